"""Waveforms of a small, scalar-charged black hole that spirals and plunges into a large one.

>>> import plunge
>>> t, h = plunge.modes(mass_ratio=0.2, charge=0.125, dt=0.5)
>>> print(f"{abs(h[2, 2]).max():.4f}")
0.2909

Bad input raises ValueError, with the cause. Every function takes `table`, the path of a results
file to use in place of the shipped one.
"""

import importlib as _importlib
import sys as _sys
import typing as _typing

from .binding.library import MEGAPARSEC_METRES, SOLAR_MASS_METRES, SOLAR_MASS_SECONDS, OutOfRange
from .binding.library import version as _version
from .models.arrays import Modes
from .models.dressing import dress, dress_spectra
from .models.gauss_bonnet import gauss_bonnet_charge, gauss_bonnet_parameters
from .models.spectra import mode_spectra, spectra, time_at_frequency
from .models.waveforms import (
    Remnant,
    Trajectory,
    earliest_start,
    modes,
    polarizations,
    remnant,
    trajectory,
)
from .tables.fluxes import Fluxes, fluxes
from .tables.table import Table, evaluate, self_force

if _typing.TYPE_CHECKING:
    from .models.dressed import dressed_polarizations, dressed_spectra

    __version__: str

# Only work with LAL or a client needs these, so they load on first use, to keep the import quick.
_LOADED_LATE = {
    "dressed_polarizations": ".models.dressed",
    "dressed_spectra": ".models.dressed",
}

__all__ = [
    "MEGAPARSEC_METRES",
    "SOLAR_MASS_METRES",
    "SOLAR_MASS_SECONDS",
    "Fluxes",
    "Modes",
    "OutOfRange",
    "Remnant",
    "Table",
    "Trajectory",
    "dress",
    "dress_spectra",
    "dressed_polarizations",
    "dressed_spectra",
    "earliest_start",
    "evaluate",
    "fluxes",
    "gauss_bonnet_charge",
    "gauss_bonnet_parameters",
    "mode_spectra",
    "modes",
    "polarizations",
    "remnant",
    "self_force",
    "spectra",
    "time_at_frequency",
    "trajectory",
]

# A pickle names the module of each class and function. These are the modules of earlier releases.
for _name in ("_dressed", "_dressing", "_source", "_spectra", "_table", "_waveforms"):
    _sys.modules[f"{__name__}.{_name}"] = _sys.modules[__name__]


def _look_up(name: str) -> object:
    if name == "__version__":  # the C library's, which also loads on first use
        return _version()
    if name not in _LOADED_LATE:
        raise AttributeError(f"module 'plunge' has no attribute {name!r}")
    value = globals()[name] = getattr(_importlib.import_module(_LOADED_LATE[name], __name__), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *_LOADED_LATE})


if not _typing.TYPE_CHECKING:  # a type checker would take it to define every misspelt name
    __getattr__ = _look_up
