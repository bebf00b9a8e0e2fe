"""The IMR model in the frequency domain."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..binding.library import call, library
from ..binding.structs import Request
from ..tables.table import TableLike
from .request import Mode, Order, choose_model, heavier_first, in_rising_order, or_default

Complexes = NDArray[np.complex128]


def _request(
    mass_ratio: float, charge: float, mass: float | None, distance: float | None
) -> Request:
    optional = or_default(primary_mass_msun=mass, distance_mpc=distance)
    return Request(0, mass_ratio, charge, *optional, *or_default(start=None, end=None, dt=None))


def mode_spectra(
    frequencies: ArrayLike,
    mass_ratio: float,
    charge: float = 0.0,
    *,
    modes: Iterable[Mode] = ((2, -2),),
    primary_mass_msun: float | None = None,
    distance_mpc: float | None = None,
    reference_frequency: float | None = None,
    stress: bool | None = None,
    table: TableLike = None,
) -> dict[Mode, Complexes]:
    """Return the integral of h_lm exp(-2 pi i f t) over the whole IMR signal, at any f >= 0.

    The modes with m < 0 are the strong ones there. The rest is as for `plunge.modes`.
    """
    request = _request(mass_ratio, charge, primary_mass_msun, distance_mpc)
    choose_model(request, "imr", None, None, reference_frequency, stress)
    order, (f, back) = Order(table, request, modes=modes), in_rising_order(frequencies)
    h = np.empty((len(order.modes), len(f)), complex)
    call(library.plunge_mode_spectra, *order.head, f.ctypes.data, len(f), h.ctypes.data)
    return dict(zip(order.modes, h[:, back], strict=True))


def spectra(
    frequencies_hz: ArrayLike,
    mass1_msun: float,
    mass2_msun: float,
    distance_mpc: float,
    *,
    charge: float = 0.0,
    inclination_rad: float = 0.0,
    phase_rad: float = 0.0,
    modes: Iterable[Mode] | None = None,
    f_ref_hz: float | None = None,
    stress: bool | None = None,
    table: TableLike = None,
) -> tuple[Complexes, Complexes]:
    """Return the IMR model's h_plus and h_cross at any frequencies, with the peak at time zero.

    Every mode is whole at every frequency. The rest is as for `plunge.polarizations`.
    """
    m1, m2, phase = heavier_first(mass1_msun, mass2_msun, phase_rad)
    request = _request(m2 / m1, charge, m1, distance_mpc)
    choose_model(request, "imr", None, None, f_ref_hz, stress)
    order, (f, back) = Order(table, request, modes=modes), in_rising_order(frequencies_hz)
    plus, cross = np.empty((2, len(f)), complex)
    arrays = (f.ctypes.data, len(f), plus.ctypes.data, cross.ctypes.data)
    call(library.plunge_polarization_spectra, *order.head, inclination_rad, phase, *arrays)
    return plus[back], cross[back]
