"""The approximants plunge, plunge_imr and plunge_dressed, which PyCBC finds by itself.

Beside PyCBC's own parameters, all three take `table`, and one of `charge`, `charge_squared` and
`sqrt_alpha_km`; the last goes with `redshift` and `neutron_star`. plunge_dressed also takes
`baseline`. The other two take `allow_aliasing`, `start_s`, `end_s`, `taper_s`, and the physical
keywords of `plunge.modes`, such as `stress`. Their peak is at time zero, or near it with spins.
plunge_imr and plunge_dressed take aligned spins, and plunge_dressed all that its baseline does.

The phase of plunge is counted from the peak. So is that of plunge_imr, unless f_ref is given.
"""

from .clients.pycbc import (
    APPROXIMANTS,
    end_frequency,
    fd_modes,
    fd_sequence,
    fd_waveform,
    length_in_time,
    td_modes,
    td_waveform,
)

__all__ = [
    "APPROXIMANTS",
    "end_frequency",
    "fd_modes",
    "fd_sequence",
    "fd_waveform",
    "length_in_time",
    "td_modes",
    "td_waveform",
]
