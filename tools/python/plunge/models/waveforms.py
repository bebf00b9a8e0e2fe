"""Modes, polarizations, the trajectory and the remnant."""

import math
import warnings
from collections.abc import Callable, Iterable
from ctypes import byref, c_double
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..binding.library import (
    FOR_MODES,
    FOR_POLARIZATIONS,
    FOR_TRAJECTORY,
    MODEL_NUMBERS,
    SOLAR_MASS_SECONDS,
    call,
    library,
)
from ..binding.structs import Request
from ..tables.table import TableLike, listed_modes
from .arrays import Complexes, Mode, Modes, Reals
from .band_limit import PASSED, band_limited
from .fourier import rising_edge
from .keywords import shows_parameters_of
from .request import (
    PreparedRequest,
    either_unit,
    new_request,
    physical_request,
    set_optional,
    set_positive,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ..binding.parameters import Parameters

_shows_parameters = shows_parameters_of(*MODEL_NUMBERS)


class Trajectory(NamedTuple):
    """r_p, phi_p, dr_p/dt and dphi_p/dt on the slice that reaches the observer at each time."""

    time: Reals
    r: Reals
    phi: Reals
    rdot: Reals
    omega: Reals


FASTEST_RINGING = 3.0  # in radians per m1; at any spin, no mode has much of its spectrum above it


def _band_limit(
    prepared: PreparedRequest, request: Request, sample: Callable[[PreparedRequest], Complexes]
) -> tuple[Reals, Complexes]:
    """The request's series, low-passed. `sample` makes its rows."""
    if request.times or request.model != MODEL_NUMBERS["imr"]:
        raise ValueError('band_limit needs model="imr", and a step in place of given times')
    taper, request.taper, request.allow_aliasing = request.taper, 0, True
    t = prepared.fill_rows(library.plunge_signal_trajectory, FOR_TRAJECTORY, 5)[0]
    if len(t) < 2:
        raise ValueError("band_limit needs two or more samples")
    at_times = Request.from_buffer_copy(request)
    at_times.start = at_times.end = at_times.dt = math.nan
    at_times.start_radius = at_times.start_frequency = 0
    highest_m = max(abs(m) for _, m in prepared.modes)
    safe, when = c_double(0.9 * PASSED / (highest_m * (t[1] - t[0]))), c_double()  # of (2,2)
    call(library.plunge_times_of_frequencies, *prepared.arguments, byref(safe), 1, byref(when))
    mass = request.primary_mass_msun
    m1 = 1 if math.isnan(mass) else mass * SOLAR_MASS_SECONDS

    def rows_at(times: Reals) -> Complexes:
        rows = sample(PreparedRequest(prepared.table, at_times, times, prepared.modes))
        return rows * rising_edge((times - t[0]) / taper) if taper else rows

    safe_until = float(np.fmin(when.value, -200 * m1))
    return t, band_limited(rows_at, t, safe_until, FASTEST_RINGING / (2 * math.pi * m1))


def _mode_rows(prepared: PreparedRequest) -> tuple[Reals, Complexes]:
    count = prepared.solve(FOR_MODES)
    t, h = np.empty(count), np.empty((len(prepared.modes), count), complex)
    call(library.plunge_signal_modes, prepared.signal, t.ctypes.data, h.ctypes.data)
    return t, h


@_shows_parameters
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
    band_limit: bool = False,
    table: TableLike = None,
    model: str = "plunge",
    start_radius: float | None = None,
    start_frequency: float | None = None,
    f_start_hz: float | None = None,
    reference_frequency: float | None = None,
    f_ref_hz: float | None = None,
    **parameters: "Unpack[Parameters]",
) -> tuple[Reals, Modes]:
    """Return the times and the modes: `t, h = modes(0.2, 0.125)`, then `h[2, 2]`.

    mass_ratio is m2/m1, at most 1, and charge is q/m2, which is half the literature's d. `modes`
    lists the (l, m) wanted; the default is all.

    Times count from the peak of |h22|, in units of m1, and h is r h_lm / m1. With
    spins, that origin keeps the delay from the light ring that it has without them.
    With primary_mass_msun and distance_mpc, times are in seconds and h is strain, with LAL's signs.

    By default the times run from -100 m1, or from `earliest_start` if that is later, to 100 m1 in
    steps of 0.5 m1. `times` replaces start, end and dt. The modes rise from zero over the
    duration `taper`. A dt too long for a mode's ringdown is refused, unless allow_aliasing is set,
    or band_limit. That low-passes the IMR signal, from 0.9 of the Nyquist frequency.

    `model` is "plunge", the paper's, or "imr", the whole signal. The IMR model starts at -1000 m1,
    unless you give `start`, `start_radius` in m1, or `start_frequency`. Its phase is counted from
    the peak, or as in LAL from `reference_frequency`. These frequencies are twice the orbit's, in
    cycles per unit of time. In physical units they may be called `f_start_hz` and `f_ref_hz`.
    """
    request = new_request(model, mass_ratio, charge, parameters)
    request.taper, request.allow_aliasing = taper, allow_aliasing
    set_optional(
        request,
        primary_mass_msun=primary_mass_msun,
        distance_mpc=distance_mpc,
        start=start,
        end=end,
        dt=dt,
    )
    set_positive(
        request,
        start_radius=start_radius,
        start_frequency=either_unit("start", start_frequency, f_start_hz, primary_mass_msun),
        reference_frequency=either_unit(
            "reference", reference_frequency, f_ref_hz, primary_mass_msun
        ),
    )
    prepared = PreparedRequest(table, request, times, modes)
    if band_limit:
        t, h = _band_limit(prepared, request, lambda one: _mode_rows(one)[1])
    else:
        t, h = _mode_rows(prepared)
    return t, Modes(zip(prepared.modes, h, strict=True))


@_shows_parameters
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
    band_limit: bool = False,
    table: TableLike = None,
    model: str = "plunge",
    start_radius: float | None = None,
    f_start_hz: float | None = None,
    f_ref_hz: float | None = None,
    **parameters: "Unpack[Parameters]",
) -> tuple[Reals, Reals, Reals]:
    """Return the times in seconds from the peak, h_plus and h_cross, in LAL's convention.

    The masses are redshifted and may come in either order; the lighter body has the charge.
    Each mode in `modes` brings its partner (l, -m). By default, each l > 2 that would ring above
    the Nyquist frequency is left out, with a warning. The rest is as for `plunge.modes`.
    """
    request, phase = physical_request(
        model, (mass1_msun, mass2_msun), charge, phase_rad, parameters
    )
    request.taper, request.allow_aliasing = taper_s, allow_aliasing
    set_optional(request, distance_mpc=distance_mpc, start_s=start_s, end_s=end_s, dt_s=dt_s)
    set_positive(
        request, start_radius=start_radius, start_frequency=f_start_hz, reference_frequency=f_ref_hz
    )
    prepared = PreparedRequest(table, request, times_s, modes)

    def rows(one: PreparedRequest) -> Reals:
        function = library.plunge_signal_polarizations
        return one.fill_rows(function, FOR_POLARIZATIONS, 3, inclination_rad, phase)

    if band_limit:
        t, (h,) = _band_limit(prepared, request, lambda one: np.array([[0, 1, 1j]]) @ rows(one))
        return t, h.real.copy(), h.imag.copy()
    t, h_plus, h_cross = rows(prepared)
    if modes is None:
        kept = listed_modes(library.plunge_signal_mode_list, prepared.signal)
        if kept != prepared.modes:
            warnings.warn(
                f"the modes with l > {kept[-1][0]} are left out, as they ring above the Nyquist "
                "frequency",
                stacklevel=2,
            )
    return t, h_plus, h_cross


@_shows_parameters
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
    **parameters: "Unpack[Parameters]",
) -> Trajectory:
    """Return the orbit, on the times of `plunge.modes`.

    It is in units of m1, or with primary_mass_msun in seconds, metres and radians.
    """
    request = new_request(model, mass_ratio, charge, parameters)
    set_optional(request, primary_mass_msun=primary_mass_msun, start=start, end=end, dt=dt)
    set_positive(
        request,
        start_radius=start_radius,
        start_frequency=either_unit("start", start_frequency, f_start_hz, primary_mass_msun),
        reference_frequency=either_unit(
            "reference", reference_frequency, f_ref_hz, primary_mass_msun
        ),
    )
    prepared = PreparedRequest(table, request, times)
    return Trajectory(*prepared.fill_rows(library.plunge_signal_trajectory, FOR_TRAJECTORY, 5))


@_shows_parameters
def earliest_start(
    mass_ratio: float,
    charge: float = 0.0,
    *,
    table: TableLike = None,
    model: str = "plunge",
    **parameters: "Unpack[Parameters]",
) -> float:
    """Return the earliest time at which the model holds, in m1 from the peak."""
    prepared = PreparedRequest(table, new_request(model, mass_ratio, charge, parameters))
    start = c_double()
    call(library.plunge_earliest_start, *prepared.arguments, byref(start))
    return start.value


class Remnant(NamedTuple):
    """The final hole: its mass over the binary's total mass, and its dimensionless spin."""

    mass: float
    spin: float


def remnant(
    mass_ratio: float,
    charge: float = 0.0,
    spin1z: float = 0.0,
    spin2z: float = 0.0,
    *,
    table: TableLike = None,
) -> Remnant:
    """Return M_f/M and a_f, from the IMR model's orbit as it crosses the horizon."""
    request = new_request("imr", mass_ratio, charge, {"spin1z": spin1z, "spin2z": spin2z})
    prepared = PreparedRequest(table, request)
    mass, spin = c_double(), c_double()
    call(library.plunge_remnant, *prepared.arguments, byref(mass), byref(spin))
    return Remnant(mass.value, spin.value)
