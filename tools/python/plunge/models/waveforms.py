"""Modes, polarizations and the trajectory."""

import math
import warnings
from collections.abc import Iterable
from ctypes import byref, c_double
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..binding.library import FOR_MODES, FOR_POLARIZATIONS, FOR_TRAJECTORY, call, library
from ..binding.structs import Request
from ..tables.table import TableLike, listed_modes
from .request import Mode, Order, Reals, choose_model, either_unit, heavier_first, or_default


class Modes(dict[Mode, NDArray[np.complex128]]):
    """Modes by (l, m). A missing (l, -m) is worked out from its partner."""

    def __missing__(self, mode: Mode) -> NDArray[np.complex128]:
        if not (isinstance(mode, tuple) and len(mode) == 2 and (mode[0], -mode[1]) in self):
            raise KeyError(f"the mode {mode} was not generated; there are {list(self)}")
        partner = self[mode[0], -mode[1]].conj()
        return -partner if mode[0] % 2 else partner

    def get(self, mode: Mode, default: Any = None) -> Any:
        try:
            return self[mode]
        except KeyError:
            return default


class Trajectory(NamedTuple):
    """r_p, phi_p, dr_p/dt and dphi_p/dt on the slice that reaches the observer at each time."""

    time: Reals
    r: Reals
    phi: Reals
    rdot: Reals
    omega: Reals


def modes(
    mass_ratio: float,
    charge: float = 0.0,
    *,
    modes: Iterable[Mode] | None = None,
    dt: float | None = None,
    start: float | None = None,
    end: float | None = None,
    times: ArrayLike | None = None,
    taper: float = 0.0,
    primary_mass_msun: float | None = None,
    distance_mpc: float | None = None,
    allow_aliasing: bool = False,
    table: TableLike = None,
    model: str = "plunge",
    start_radius: float | None = None,
    start_frequency: float | None = None,
    f_start_hz: float | None = None,
    reference_frequency: float | None = None,
    f_ref_hz: float | None = None,
    stress: bool | None = None,
) -> tuple[Reals, Modes]:
    """Return the times and the modes: `t, h = modes(0.2, 0.125)`, then `h[2, 2]`.

    mass_ratio is m2/m1, at most 1, and charge is q/m2. `modes` lists the (l, m) wanted; the
    default is all. Times count from the peak of |h22|, in units of m1, and h is r h_lm / m1.
    With primary_mass_msun and distance_mpc, times are in seconds and h is strain, with LAL's signs.

    By default the times run from -100 m1, or from `earliest_start` if that is later, to 100 m1 in
    steps of 0.5 m1. `times` replaces start, end and dt. The modes rise from zero over the
    duration `taper`. A dt too long for a mode's ringdown is refused, unless allow_aliasing is set.

    `model` is "plunge", the paper's, or "imr", the whole signal. That starts at -1000 m1, at
    `start`, at `start_radius` in m1, or at `start_frequency`. Its phase refers to the peak, or as
    in LAL to `reference_frequency`. Frequencies are twice the orbit's, in cycles per unit of time;
    `f_start_hz` and `f_ref_hz` are their names in physical units.

    `stress` says whether the waves of the scalar field's stress-energy are included. By default the
    IMR model has them if its table does, and the plunge model is the paper's, without them.
    """
    optional = or_default(
        primary_mass_msun=primary_mass_msun, distance_mpc=distance_mpc, start=start, end=end, dt=dt
    )
    request = Request(0, mass_ratio, charge, *optional, taper, allow_aliasing=allow_aliasing)
    choose_model(
        request,
        model,
        start_radius,
        either_unit("start", start_frequency, f_start_hz, primary_mass_msun),
        either_unit("reference", reference_frequency, f_ref_hz, primary_mass_msun),
        stress,
    )
    order = Order(table, request, times, modes)
    count = order.solve(FOR_MODES)
    t, h = np.empty(count), np.empty((len(order.modes), count), complex)
    call(library.plunge_signal_modes, order.signal, t.ctypes.data, h.ctypes.data)
    return t, Modes(zip(order.modes, h, strict=True))


def polarizations(
    mass1_msun: float,
    mass2_msun: float,
    distance_mpc: float,
    *,
    charge: float = 0.0,
    inclination_rad: float = 0.0,
    phase_rad: float = 0.0,
    modes: Iterable[Mode] | None = None,
    dt_s: float | None = None,
    start_s: float | None = None,
    end_s: float | None = None,
    times_s: ArrayLike | None = None,
    taper_s: float = 0.0,
    allow_aliasing: bool = False,
    table: TableLike = None,
    model: str = "plunge",
    start_radius: float | None = None,
    f_start_hz: float | None = None,
    f_ref_hz: float | None = None,
    stress: bool | None = None,
) -> tuple[Reals, Reals, Reals]:
    """Return the times in seconds from the peak, h_plus and h_cross, in LAL's convention.

    The masses are redshifted and may come in either order; the lighter body has the charge.
    Each mode in `modes` brings its partner (l, -m). By default, each l > 2 that would ring above
    the Nyquist frequency is left out, with a warning. The rest is as for `plunge.modes`.
    """
    mass1_msun, mass2_msun, phase_rad = heavier_first(mass1_msun, mass2_msun, phase_rad)
    optional = or_default(distance_mpc=distance_mpc, start_s=start_s, end_s=end_s, dt_s=dt_s)
    request = Request(
        0,
        mass2_msun / mass1_msun,
        charge,
        mass1_msun,
        *optional,
        taper_s,
        allow_aliasing=allow_aliasing,
    )
    choose_model(request, model, start_radius, f_start_hz, f_ref_hz, stress)
    order = Order(table, request, times_s, modes)
    t, h_plus, h_cross = order.fill_rows(
        library.plunge_signal_polarizations, FOR_POLARIZATIONS, 3, inclination_rad, phase_rad
    )
    if (
        modes is None
        and (kept := listed_modes(library.plunge_signal_mode_list, order.signal)) != order.modes
    ):
        cause = "they ring above the Nyquist frequency"
        warnings.warn(f"the modes with l > {kept[-1][0]} are left out, as {cause}", stacklevel=2)
    return t, h_plus, h_cross


def trajectory(
    mass_ratio: float,
    charge: float = 0.0,
    *,
    dt: float | None = None,
    start: float | None = None,
    end: float | None = None,
    times: ArrayLike | None = None,
    primary_mass_msun: float | None = None,
    table: TableLike = None,
    model: str = "plunge",
    start_radius: float | None = None,
    start_frequency: float | None = None,
    f_start_hz: float | None = None,
    reference_frequency: float | None = None,
    f_ref_hz: float | None = None,
    stress: bool | None = None,
) -> Trajectory:
    """Return the orbit, on the times of `plunge.modes`.

    It is in units of m1, or with primary_mass_msun in seconds, metres and radians.
    """
    optional = or_default(
        primary_mass_msun=primary_mass_msun, distance_mpc=None, start=start, end=end, dt=dt
    )
    request = Request(0, mass_ratio, charge, *optional)
    choose_model(
        request,
        model,
        start_radius,
        either_unit("start", start_frequency, f_start_hz, primary_mass_msun),
        either_unit("reference", reference_frequency, f_ref_hz, primary_mass_msun),
        stress,
    )
    order = Order(table, request, times)
    return Trajectory(*order.fill_rows(library.plunge_signal_trajectory, FOR_TRAJECTORY, 5))


def earliest_start(
    mass_ratio: float, charge: float = 0.0, *, table: TableLike = None, model: str = "plunge"
) -> float:
    """Return the earliest time at which the model holds, in m1 from the peak."""
    order, start = (
        Order(table, choose_model(Request(0, mass_ratio, charge, math.nan), model)),
        c_double(),
    )
    call(library.plunge_earliest_start, *order.head, byref(start))
    return start.value
