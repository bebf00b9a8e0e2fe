"""The IMR model in the frequency domain."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..binding.library import FOR_TRAJECTORY, SOLAR_MASS_SECONDS, OutOfRange, call, library
from ..binding.structs import Request
from ..tables.table import TableLike
from .arrays import Complexes, Mode, Reals, in_rising_order, mode_tuple
from .keywords import shows_parameters_of
from .request import PreparedRequest, new_request, physical_request, set_optional, set_positive

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ..binding.parameters import Parameters

_shows_parameters = shows_parameters_of("imr")

# In total masses. A window's edge may not lie between these, where no frequency has one time.
_MERGER_BEGINS, _RINGDOWN_ENDS = -100.0, 100.0


def _orbital_band(
    request: Request, table: TableLike, start: float | None, end: float | None
) -> tuple[float, float]:
    """The orbit's frequencies at the edges of a window."""
    mass = request.primary_mass_msun
    unit = (1 + request.mass_ratio) * (1 if math.isnan(mass) else mass * SOLAR_MASS_SECONDS)
    band = [0.0, math.inf]
    for side, time in enumerate((start, end)):
        if time is None or (side == 1 and time >= _RINGDOWN_ENDS * unit):
            continue
        if not time <= _MERGER_BEGINS * unit:
            raise ValueError(
                f"a window must start before the merger, at {_MERGER_BEGINS * unit:.6g}, and end "
                f"before it too or after {_RINGDOWN_ENDS * unit:.6g}; use a series in time"
            )
        prepared = PreparedRequest(table, Request.from_buffer_copy(request), [time])
        try:
            omega = prepared.fill_rows(library.plunge_signal_trajectory, FOR_TRAJECTORY, 5)[-1, 0]
        except OutOfRange as error:  # to the C library, either edge is the start of an orbit
            edge = ("a start at", "an end at")[side]
            raise OutOfRange(str(error).replace("a start at", edge)) from None
        band[side] = omega / (2 * math.pi)
    if band[0] >= band[1]:
        raise ValueError(f"the window's end, {end}, does not lie after its start, {start}")
    return band[0], band[1]


def _parts_in_band(
    modes: Iterable[Mode], f: Reals, band: tuple[float, float]
) -> list[tuple[list[Mode], slice]]:
    """The modes of each |m|, and those of the rising frequencies that they pass in the window."""
    parts = []
    for m in sorted({abs(m) for _, m in modes}):
        first, end = np.searchsorted(f, np.multiply(max(m, 1), band))
        if first < end:
            parts.append(([one for one in modes if abs(one[1]) == m], slice(first, end)))
    return parts


@_shows_parameters
def mode_spectra(
    frequencies: ArrayLike,
    mass_ratio: float,
    charge: float = 0.0,
    *,
    modes: Iterable[Mode] = ((2, -2),),
    primary_mass_msun: float | None = None,
    distance_mpc: float | None = None,
    reference_frequency: float | None = None,
    start: float | None = None,
    end: float | None = None,
    table: TableLike = None,
    **parameters: "Unpack[Parameters]",
) -> dict[Mode, Complexes]:
    """Return the integral of h_lm exp(-2 pi i f t) over the IMR signal, at f >= 0.

    The modes with m < 0 are the strong ones there. The limits, and `start` and `end`, are as for
    `plunge.spectra`, and the rest as for `plunge.modes`.
    """
    request = new_request("imr", mass_ratio, charge, parameters)
    set_optional(request, primary_mass_msun=primary_mass_msun, distance_mpc=distance_mpc)
    set_positive(request, reference_frequency=reference_frequency)
    f, unsort = in_rising_order(frequencies)

    def fill(some: Iterable[Mode], at: Reals) -> dict[Mode, Complexes]:
        prepared = PreparedRequest(table, request, modes=some)
        h = np.empty((len(prepared.modes), len(at)), complex)
        call(
            library.plunge_mode_spectra, *prepared.arguments, at.ctypes.data, len(at), h.ctypes.data
        )
        return dict(zip(prepared.modes, h, strict=True))

    if start is None and end is None:
        return {mode: h[unsort] for mode, h in fill(modes, f).items()}
    found = {mode: np.zeros(len(f), complex) for mode in mode_tuple(modes)}
    for some, used in _parts_in_band(found, f, _orbital_band(request, table, start, end)):
        for mode, h in fill(some, f[used]).items():
            found[mode][used] = h
    return {mode: h[unsort] for mode, h in found.items()}


@_shows_parameters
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
    start_s: float | None = None,
    end_s: float | None = None,
    table: TableLike = None,
    **parameters: "Unpack[Parameters]",
) -> tuple[Complexes, Complexes]:
    """Return the IMR model's h_plus and h_cross in frequency, with the peak at time zero.

    The signal has no start, so every mode is present at every frequency. The lowest is that of the
    highest m at r = 1e6 total masses, or at 200 in a table with a force of your own.

    `start_s` and `end_s` make an observing window, in which each mode has only the frequencies that
    it passes between those times. The cuts are sharp, as by stationary phase. The rest is as for
    `plunge.polarizations`.
    """
    request, phase = physical_request(
        "imr", (mass1_msun, mass2_msun), charge, phase_rad, parameters
    )
    set_optional(request, distance_mpc=distance_mpc)
    set_positive(request, reference_frequency=f_ref_hz)
    f, unsort = in_rising_order(frequencies_hz)

    def fill(some: Iterable[Mode] | None, at: Reals) -> Complexes:
        prepared = PreparedRequest(table, request, modes=some)
        both = np.empty((2, len(at)), complex)
        arrays = (at.ctypes.data, len(at), both[0].ctypes.data, both[1].ctypes.data)
        call(
            library.plunge_polarization_spectra,
            *prepared.arguments,
            inclination_rad,
            phase,
            *arrays,
        )
        return both

    if start_s is None and end_s is None:
        plus, cross = fill(modes, f)
        return plus[unsort], cross[unsort]
    band = _orbital_band(request, table, start_s, end_s)
    total = np.zeros((2, len(f)), complex)
    for some, used in _parts_in_band(PreparedRequest(table, request, modes=modes).modes, f, band):
        total[:, used] += fill(some, f[used])
    return total[0][unsort], total[1][unsort]


@_shows_parameters
def time_at_frequency(
    frequencies: ArrayLike,
    mass_ratio: float,
    charge: float = 0.0,
    *,
    m: int = 2,
    primary_mass_msun: float | None = None,
    table: TableLike = None,
    **parameters: "Unpack[Parameters]",
) -> Reals:
    """Return t(f): when the IMR model's modes of one m have each frequency.

    It is NaN at a frequency that only the merger reaches. The units are as for `plunge.modes`.
    """
    if m == 0:
        raise ValueError("a mode with m = 0 has no frequency")
    request = new_request("imr", mass_ratio, charge, parameters)
    set_optional(request, primary_mass_msun=primary_mass_msun)
    prepared = PreparedRequest(table, request)
    f = np.array(frequencies, float, order="C")
    f *= 2 / abs(m)
    t = np.empty(f.shape)
    call(
        library.plunge_times_of_frequencies,
        *prepared.arguments,
        f.ctypes.data,
        f.size,
        t.ctypes.data,
    )
    return t
