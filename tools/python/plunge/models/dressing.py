"""The charge on top of the modes of any model of GR."""

import math
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..binding.library import (
    FOR_TRAJECTORY,
    IN_FREQUENCY,
    IN_TIME,
    SOLAR_MASS_SECONDS,
    OutOfRange,
    call,
    library,
)
from ..binding.structs import Request
from ..tables.table import TableLike
from .arrays import Complexes, Mode, Modes, Reals, in_rising_order
from .gauss_bonnet import warn_if_series_fails
from .keywords import checked, shows_parameters_of
from .mode_checks import LARGEST_TURN, check_geometric_frequencies, check_modes_in_time
from .request import PreparedRequest, dipole_of, new_request, set_optional

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ..binding.parameters import Parameters

_shows_parameters = shows_parameters_of("dressing")

LARGEST_SPIN = 0.95

# A mode turns the wrong way if its phase does so in this fraction of the steps.
_MOST_STEPS = 0.9


def within_table(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """A baseline's spin may lie beyond ours. The ratio then takes our largest."""
    held = dict(parameters)
    for name in ("spin1z", "spin2z"):
        if not abs(spin := held.get(name, 0.0)) <= 1:
            raise OutOfRange(f"{name} = {spin}, but a spin lies between -1 and 1")
        if abs(spin) > LARGEST_SPIN:
            held[name] = math.copysign(LARGEST_SPIN, spin)
            warnings.warn(
                f"a spin lies beyond {LARGEST_SPIN}, so the charge's effect is that at "
                f"{LARGEST_SPIN}. For a small body near the ISCO that is far too small: at a spin "
                "of 0.99, by 63% for 1e6 + 10 Msun at 10 mHz, though by only 1% for 23 + 2.6 Msun "
                "at 20 Hz",
                stacklevel=1,  # from one place, so that a sampler shows it once
            )
    return held


def dressing_request(
    mass_ratio: float, charge: float, primary_mass_msun: float | None, parameters: Mapping[str, Any]
) -> Request:
    """The binary whose charged and uncharged IMR modes make the ratios."""
    of_orbit = within_table(checked("dressing", parameters))
    primary_charge = of_orbit.pop("primary_charge", 0.0)
    request = new_request("imr", mass_ratio, charge, of_orbit)
    request.primary_charge = primary_charge
    set_optional(request, primary_mass_msun=primary_mass_msun)
    return request


def _orbital_speed(request: Request, frequency: float, modes: Iterable[Mode]) -> float:
    """(M Omega)^(1/3), when the first of the modes reaches a frequency."""
    m1 = request.primary_mass_msun * SOLAR_MASS_SECONDS
    total_mass = (1 + request.mass_ratio) * (1 if math.isnan(m1) else m1)
    highest_m = max(abs(m) or 1 for _, m in modes)
    return float((2 * math.pi * frequency * total_mass / highest_m) ** (1 / 3))


def ratios(
    domain: int,
    points: ArrayLike,
    modes: Iterable[Mode],
    request: Request,
    derivative: bool,
    table: TableLike,
) -> Complexes:
    """Our charged modes over our uncharged ones, with a row for each mode."""
    prepared = PreparedRequest(table, request, modes=modes)
    rising, unsort = in_rising_order(points)
    found = np.empty((1 + derivative, len(prepared.modes), len(rising)), complex)
    inputs = (domain, rising.ctypes.data, len(rising))
    outputs = (found[0].ctypes.data, found[1].ctypes.data if derivative else None)
    call(library.plunge_dressing, *prepared.arguments, *inputs, *outputs)
    if request.primary_charge and domain == IN_FREQUENCY and rising[-1] > 0:
        speed = _orbital_speed(request, rising[rising > 0][0], prepared.modes)
        warn_if_series_fails(dipole_of(request), request.primary_charge, speed)
    return np.asarray(found[-1][:, unsort])


def _as_arrays(points: ArrayLike, modes: Mapping[Mode, ArrayLike]) -> dict[Mode, Complexes]:
    if not isinstance(modes, Mapping):
        raise ValueError("the modes must be a mapping from (l, m) to an array")
    arrays = {mode: np.asarray(values) for mode, values in modes.items()}
    for mode, values in arrays.items():
        if values.shape != np.shape(points):
            raise ValueError(f"the mode {mode} has shape {values.shape}, not {np.shape(points)}")
    return arrays


def find_peak(t: Reals, modes: Mapping[Mode, Complexes]) -> float:
    """The time at which |h22| peaks. It is 0 if the modes do not hold that peak."""
    sign = 1 if (2, 2) in modes else -1
    h = modes.get((2, 2 * sign))
    if h is None or len(h) < 3:
        return 0.0
    turns = sign * np.angle(h[1:] * h[:-1].conj()) * np.sign(np.diff(t))
    turns_backwards = (turns > 0).mean() > _MOST_STEPS and abs(turns).max() < LARGEST_TURN
    if turns_backwards or not np.iscomplexobj(h):
        raise ValueError("modes with m > 0 must be complex, and go as exp(-i m phi) as LAL's do")
    top = int(abs(h).argmax())
    # A signal that ends before its ringdown has no peak, though its end may be tapered.
    if not 0 < top < len(h) - 1 or (t <= 0).all():
        return 0.0
    # The vertex of the parabola through the three highest samples.
    (before, after), (left, right) = t[[top - 1, top + 1]] - t[top], abs(h[[top - 1, top + 1]])
    rise, fall = (left - abs(h[top])) / before, (right - abs(h[top])) / after
    return float(t[top] + (rise * after - fall * before) / (2 * (rise - fall)))


def dress_from_peak(
    t: Reals, modes: Mapping[Mode, Complexes], request: Request, derivative: bool, table: TableLike
) -> Modes:
    factors = ratios(IN_TIME, t, modes, request, derivative, table)
    for factor, h in zip(factors, modes.values(), strict=True):
        factor *= h
    return Modes(zip(modes, factors, strict=True))


@_shows_parameters
def dress(
    t: ArrayLike,
    modes: Mapping[Mode, ArrayLike],
    mass_ratio: float,
    charge: float,
    *,
    primary_mass_msun: float | None = None,
    peak_time: float | None = None,
    derivative: bool = False,
    table: TableLike = None,
    **parameters: "Unpack[Parameters]",
) -> Modes:
    """Return another model's modes, each times our charged mode over our uncharged one.

    `modes` maps (l, m) to an array at the times t, of a binary whose spins are aligned. The times
    are in units of m1, or in seconds if primary_mass_msun is given. The peak of |h22| is found from
    the modes; if they do not hold it, give `peak_time` or count t from it. With `derivative` the
    result is the derivative along charge**2, with primary_charge/charge held fixed. Give the modes'
    own spins. If their frequency is not that of this binary, you are warned.
    """
    times, arrays = np.asarray(t, float), _as_arrays(t, modes)
    if peak_time is None:
        rising, _ = in_rising_order(times)
        peak_time = find_peak(times, arrays) if (rising == times).all() else 0.0
    request = dressing_request(mass_ratio, charge, primary_mass_msun, parameters)
    dressed = dress_from_peak(times - peak_time, arrays, request, derivative, table)

    def orbital_rate(time: float) -> float:
        gr = Request.from_buffer_copy(request)
        gr.charge = gr.charge_squared = gr.primary_charge = 0
        orbit = PreparedRequest(table, gr, [min(time, 0)])
        return float(orbit.fill_rows(library.plunge_signal_trajectory, FOR_TRAJECTORY, 5)[-1, 0])

    check_modes_in_time(times - peak_time, arrays, orbital_rate)
    return dressed


@_shows_parameters
def dress_spectra(
    frequencies: ArrayLike,
    modes: Mapping[Mode, ArrayLike],
    mass_ratio: float,
    charge: float,
    *,
    primary_mass_msun: float | None = None,
    derivative: bool = False,
    table: TableLike = None,
    **parameters: "Unpack[Parameters]",
) -> dict[Mode, Complexes]:
    """`dress` for modes in LAL's frequency domain, at any frequencies of either sign.

    They are in cycles per m1, or in hertz if primary_mass_msun is given. Each array may also be one
    mode's part of a polarization.
    """
    f, arrays = np.asarray(frequencies, float), _as_arrays(frequencies, modes)
    dressed = {mode: np.zeros(f.shape, complex) for mode in arrays}
    request = dressing_request(mass_ratio, charge, primary_mass_msun, parameters)
    if primary_mass_msun is None:
        check_geometric_frequencies(f)
    for mode, h in arrays.items():
        if (used := h != 0).any():  # a model's zeros may lie below our lowest frequency
            (factor,) = ratios(IN_FREQUENCY, abs(f[used]), [mode], request, derivative, table)
            dressed[mode][used] = h[used] * np.where(f[used] < 0, factor.conj(), factor)
    return dressed
