"""Registers with PyCBC what its entry points cannot express. PyCBC loads this entry point last.

- Given an estimate of the length, PyCBC replaces an approximant's generator in time by one made
  from its spectra. Ours is put back.
- PyCBC does not tell that estimate which approximant it is for, so each gets its own.
- PyCBC has no entry point for modes.
"""

from functools import partial
from importlib import import_module

from .pycbc import APPROXIMANTS, end_frequency, length_in_time, td_modes, td_waveform

__all__ = ["end_frequency"]


def _length_of(name: str, **parameters: object) -> float:
    return length_in_time(**parameters | {"approximant": name})


_waveforms = import_module("pycbc.waveform.waveform")
for _name in APPROXIMANTS:
    _waveforms.cpu_td[_name] = td_waveform
    for _key in (_name, f"{_name}_INTERP"):
        _waveforms._filter_time_lengths[_key] = partial(_length_of, _name)
    import_module("pycbc.waveform.waveform_modes")._mode_waveform_td[_name] = td_modes
