"""The charge on top of the modes of any model of GR."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..binding.library import IN_FREQUENCY, IN_TIME, call, library
from ..binding.structs import Request
from ..tables.table import TableLike
from .request import Mode, Order, Reals, choose_model, in_rising_order, or_default
from .spectra import Complexes
from .waveforms import Modes


def gauss_bonnet_charge(sqrt_alpha_km: float, mass1_msun: float, mass2_msun: float) -> float:
    """Return the `charge` of a binary in scalar Gauss-Bonnet gravity, from source-frame masses.

    The Lagrangian is R/16 pi - (grad phi)^2/2 + alpha phi G, and neither hole spins.
    """
    if not (mass1_msun > 0 and mass2_msun > 0 and sqrt_alpha_km >= 0):
        raise ValueError("the masses must be positive, and the coupling may not be negative")
    return float(library.plunge_gauss_bonnet_charge(sqrt_alpha_km, mass1_msun, mass2_msun))


def ratios(
    domain: int,
    points: ArrayLike,
    modes: Iterable[Mode],
    binary: tuple[float, float, float | None],
    derivative: bool,
    table: TableLike,
) -> Complexes:
    """By mode and point. The binary is its mass ratio, charge and primary mass."""
    request = Request(0, *binary[:2], *or_default(primary_mass_msun=binary[2]))
    order = Order(table, choose_model(request, "imr"), modes=modes)
    rising, back = in_rising_order(points)
    found = np.empty((1 + derivative, len(order.modes), len(rising)), complex)
    arrays = (found[0].ctypes.data, found[1].ctypes.data if derivative else None)
    call(library.plunge_dressing, *order.head, domain, rising.ctypes.data, len(rising), *arrays)
    return np.asarray(found[-1][:, back])


def _checked(points: ArrayLike, modes: Mapping[Mode, ArrayLike]) -> dict[Mode, Complexes]:
    if not isinstance(modes, Mapping):
        raise ValueError("the modes must be a mapping from (l, m) to an array")
    arrays = {mode: np.asarray(values) for mode, values in modes.items()}
    for mode, values in arrays.items():
        if values.shape != np.shape(points):
            raise ValueError(f"the mode {mode} has shape {values.shape}, not {np.shape(points)}")
    return arrays


def find_peak(t: Reals, modes: Mapping[Mode, Complexes]) -> float:
    """The time at which |h22| peaks. Without that peak, the times must count from it already."""
    sign = 1 if (2, 2) in modes else -1
    h = modes.get((2, 2 * sign))
    if h is None or len(h) < 3:
        return 0.0
    turns = sign * np.angle(h[1:] * h[:-1].conj()) * np.sign(np.diff(t))
    if not np.iscomplexobj(h) or ((turns > 0).mean() > 0.9 and abs(turns).max() < 2):
        raise ValueError("modes with m > 0 must be complex, and go as exp(-i m phi) as LAL's do")
    top = int(abs(h).argmax())
    # A signal that ends before its ringdown has no peak, though its end may be tapered.
    if not 0 < top < len(h) - 1 or (t <= 0).all():
        return 0.0
    (before, after), (left, right) = t[[top - 1, top + 1]] - t[top], abs(h[[top - 1, top + 1]])
    rise, fall = (left - abs(h[top])) / before, (right - abs(h[top])) / after
    return float(t[top] + (rise * after - fall * before) / (2 * (rise - fall)))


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
) -> Modes:
    """Return another model's modes, each times our charged mode over our uncharged one.

    `modes` maps (l, m) to an array at the times t, of a binary whose spins are aligned. The times
    are in units of m1, or in seconds if primary_mass_msun is given. The peak of |h22| is found from
    the modes; if they do not hold it, give `peak_time` or count t from it. With `derivative` the
    result is the derivative along charge**2.
    """
    times, arrays = np.asarray(t, float), _checked(t, modes)
    if peak_time is None:
        rising, _ = in_rising_order(times)
        peak_time = find_peak(times, arrays) if (rising == times).all() else 0.0
    binary = (mass_ratio, charge, primary_mass_msun)
    factors = ratios(IN_TIME, times - peak_time, arrays, binary, derivative, table)
    for factor, h in zip(factors, arrays.values(), strict=True):
        factor *= h
    return Modes(zip(arrays, factors, strict=True))


def dress_spectra(
    frequencies: ArrayLike,
    modes: Mapping[Mode, ArrayLike],
    mass_ratio: float,
    charge: float,
    *,
    primary_mass_msun: float | None = None,
    derivative: bool = False,
    table: TableLike = None,
) -> dict[Mode, Complexes]:
    """`dress` for modes in LAL's frequency domain, at any frequencies of either sign.

    They are in cycles per m1, or in hertz if primary_mass_msun is given. Each array may also be one
    mode's share of a polarization.
    """
    f, arrays = np.asarray(frequencies, float), _checked(frequencies, modes)
    dressed = {mode: np.zeros(f.shape, complex) for mode in arrays}
    binary = (mass_ratio, charge, primary_mass_msun)
    for mode, h in arrays.items():
        if (used := h != 0).any():  # a model's zeros may lie below our lowest frequency
            (factor,) = ratios(IN_FREQUENCY, abs(f[used]), [mode], binary, derivative, table)
            dressed[mode][used] = h[used] * np.where(f[used] < 0, factor.conj(), factor)
    return dressed
