"""Waveforms of a small, scalar-charged black hole that spirals and plunges into a large one.

>>> import plunge
>>> t, h = plunge.modes(mass_ratio=0.2, charge=0.125, dt=0.5)
>>> print(f"{abs(h[2, 2]).max():.4f}")
0.2909

Bad input raises ValueError, with the cause. Every function takes `table`, the path of a results
file to use in place of the shipped one.
"""

import sys as _sys

from .binding.library import MEGAPARSEC_METRES, SOLAR_MASS_METRES, SOLAR_MASS_SECONDS
from .binding.library import version as _version
from .models.arrays import Modes
from .models.dressed import dressed_polarizations, dressed_spectra
from .models.dressing import dress, dress_spectra, gauss_bonnet_charge
from .models.sources import OutOfRange
from .models.spectra import mode_spectra, spectra
from .models.waveforms import Trajectory, earliest_start, modes, polarizations, trajectory
from .tables.table import Table, evaluate, self_force

__all__ = [
    "MEGAPARSEC_METRES",
    "SOLAR_MASS_METRES",
    "SOLAR_MASS_SECONDS",
    "Modes",
    "OutOfRange",
    "Table",
    "Trajectory",
    "dress",
    "dress_spectra",
    "dressed_polarizations",
    "dressed_spectra",
    "earliest_start",
    "evaluate",
    "gauss_bonnet_charge",
    "mode_spectra",
    "modes",
    "polarizations",
    "self_force",
    "spectra",
    "trajectory",
]

# A pickle names the module of each class and function. These are the modules of earlier releases.
for _name in ("_dressed", "_dressing", "_source", "_spectra", "_table", "_waveforms"):
    _sys.modules[f"{__name__}.{_name}"] = _sys.modules[__name__]


def __getattr__(name: str) -> str:
    """The version is the C library's, which loads on first use."""
    if name == "__version__":
        return _version()
    raise AttributeError(f"module 'plunge' has no attribute {name!r}")
