"""The fluxes of circular orbits, for codes that evolve an inspiral themselves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..binding.library import call, library
from .table import TableLike, load


class Fluxes(NamedTuple):
    """Energy fluxes, and then their absolute errors. Each has the shape of the orbits asked for."""

    gw_infinity: NDArray[np.float64]
    gw_horizon: NDArray[np.float64]
    scalar_infinity: NDArray[np.float64]
    scalar_horizon: NDArray[np.float64]
    second_order: NDArray[np.float64]
    gw_infinity_error: NDArray[np.float64]
    gw_horizon_error: NDArray[np.float64]
    scalar_infinity_error: NDArray[np.float64]
    scalar_horizon_error: NDArray[np.float64]
    second_order_error: NDArray[np.float64]


_KINDS = len(Fluxes._fields) // 2  # in the order of plunge_flux_kind


def fluxes(spin: ArrayLike, radius: ArrayLike, *, table: TableLike = None) -> Fluxes:
    """Return the energy fluxes of circular, equatorial orbits, through infinity and the horizon.

    `spin` runs from -0.95 to 0.95, and is negative for a retrograde orbit. `radius` is Boyer and
    Lindquist's, in units of the large mass, from the ISCO to 1e6. The two broadcast together, and
    anything outside those ranges raises ValueError.

    Gravity's fluxes are per mass_ratio**2, and the scalar field's per (mass_ratio * charge)**2.
    `second_order` is Phi: at a fixed M Omega and spin, with the total mass M and the symmetric mass
    ratio nu, gravity's flux at infinity is nu**2 * gw_infinity * (1 + nu * Phi).
    """
    results = load(table)
    if np.iscomplexobj(spin) or np.iscomplexobj(radius):
        raise ValueError("a spin and a radius must be real")
    spins, radii = (np.array(one, float, order="C") for one in np.broadcast_arrays(spin, radius))
    rows = np.empty((2 * _KINDS, spins.size))
    for kind in range(_KINDS):
        call(
            library.plunge_fluxes,
            results._fluxes,
            kind,
            spins.ctypes.data,
            radii.ctypes.data,
            spins.size,
            rows[kind].ctypes.data,
            rows[_KINDS + kind].ctypes.data,
        )
    return Fluxes(*rows.reshape(len(rows), *spins.shape))
