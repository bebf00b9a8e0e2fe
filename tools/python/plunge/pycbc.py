"""The approximants plunge, plunge_imr and plunge_dressed, which PyCBC finds by itself.

Beside PyCBC's own parameters they take `charge` and `table`. plunge_dressed takes `baseline`, and
aligned spins. The other two take `stress`, `allow_aliasing`, `start_s`, `end_s` and `taper_s`, and
have their peak at time zero. With f_ref = 0, plunge_imr's phase refers to the peak; plunge's always
does.
"""

from .clients.pycbc import (
    APPROXIMANTS,
    end_frequency,
    fd_sequence,
    fd_waveform,
    length_in_time,
    td_modes,
    td_waveform,
)

__all__ = [
    "APPROXIMANTS",
    "end_frequency",
    "fd_sequence",
    "fd_waveform",
    "length_in_time",
    "td_modes",
    "td_waveform",
]
