"""A generator for LAL's gwsignal interface: `GenerateFDWaveform(parameters, Generator("imr"))`."""

from .clients.gwsignal import Generator

__all__ = ["Generator"]
