"""Waveforms of a small, scalar-charged black hole that spirals and plunges into a large one.

>>> import plunge
>>> t, h = plunge.modes(mass_ratio=0.2, charge=0.125, dt=0.5)
>>> print(f"{abs(h[2, 2]).max():.4f}")
0.2909

Bad input raises ValueError, with the cause. Every function takes `table`, the path of a results
file to use in place of the shipped one.
"""

from ._dressed import dressed_polarizations, dressed_spectra
from ._dressing import dress, dress_spectra, gauss_bonnet_charge
from ._library import MEGAPARSEC_METRES, SOLAR_MASS_METRES, SOLAR_MASS_SECONDS
from ._library import version as _version
from ._source import OutOfRange
from ._spectra import mode_spectra, spectra
from ._table import Table, evaluate, self_force
from ._waveforms import Modes, Trajectory, earliest_start, modes, polarizations, trajectory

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


def __getattr__(name: str) -> str:
    """The version is the C library's, which loads on first use."""
    if name == "__version__":
        return _version()
    raise AttributeError(f"module 'plunge' has no attribute {name!r}")
