"""Merger-ringdown waveforms of a small, scalar-charged black hole plunging into a large one.

>>> import plunge
>>> t, h = plunge.modes(mass_ratio=0.2, charge=0.125, dt=0.5)
>>> print(f"{abs(h[2, 2]).max():.4f}")
0.2909

Bad input raises ValueError, with the cause. Every function takes `table`, the path of a results
file to use in place of the shipped one.
"""

from ._library import MEGAPARSEC_METRES, SOLAR_MASS_METRES, SOLAR_MASS_SECONDS
from ._library import version as _version
from ._table import Table, evaluate, self_force
from ._waveforms import Modes, Trajectory, earliest_start, modes, polarizations, trajectory

__version__ = _version()

__all__ = [
    "MEGAPARSEC_METRES",
    "SOLAR_MASS_METRES",
    "SOLAR_MASS_SECONDS",
    "Modes",
    "Table",
    "Trajectory",
    "earliest_start",
    "evaluate",
    "modes",
    "polarizations",
    "self_force",
    "trajectory",
]
