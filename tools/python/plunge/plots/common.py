"""What the figures share."""

from ctypes import byref, sizeof

import numpy as np

from ..binding.library import call, library
from ..binding.structs import Hole
from ..models.arrays import Reals
from ..tables.table import Table

RADIUS_LABEL = "$r_p/m_1$"
TIME_LABEL = r"$(u - u_\mathrm{peak})/m_1$"


def hole_of(table: Table) -> Hole:
    """The large hole for which the results were computed."""
    hole = Hole(size=sizeof(Hole))
    call(library.plunge_results_hole, table._results, byref(hole))
    return hole


def metric_f(hole: Hole, radii: Reals) -> Reals:
    """f = dr/dr_star, which is 1 - 2/r without spin."""
    return np.array([library.plunge_hole_f(byref(hole), r) for r in radii])
