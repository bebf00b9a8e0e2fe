"""The models as PyCBC, bilby and gwsignal ask for them."""
