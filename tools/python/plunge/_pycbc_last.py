"""Registers with PyCBC what its entry points cannot express. PyCBC loads this entry point last.

- Given an estimate of the length, PyCBC replaces an approximant's generator in time by one made
  from its spectra. Ours is put back.
- PyCBC does not tell that estimate which approximant it is for, so each gets its own.
- PyCBC has no entry point for modes.

Those tables are private to PyCBC. If one has moved, PyCBC must still load.
"""

import warnings
from functools import partial
from importlib import import_module

from .pycbc import APPROXIMANTS, end_frequency, fd_modes, length_in_time, td_modes, td_waveform

__all__ = ["end_frequency"]


def _length_of(name: str, **parameters: object) -> float:
    return length_in_time(**parameters | {"approximant": name})


def _register(module: str, table: str, entries: dict[str, object]) -> None:
    try:
        getattr(import_module(f"pycbc.waveform.{module}"), table).update(entries)
    except (ImportError, AttributeError):
        warnings.warn(
            f"this PyCBC has no {module}.{table}, so some calls of plunge's approximants will fail "
            "or fall back on PyCBC's own methods",
            stacklevel=1,
        )


_register("waveform", "cpu_td", dict.fromkeys(APPROXIMANTS, td_waveform))
_register(
    "waveform",
    "_filter_time_lengths",
    {name + end: partial(_length_of, name) for name in APPROXIMANTS for end in ("", "_INTERP")},
)
_register("waveform_modes", "_mode_waveform_td", dict.fromkeys(APPROXIMANTS, td_modes))
_register("waveform_modes", "_mode_waveform_fd", dict.fromkeys(APPROXIMANTS, fd_modes))
