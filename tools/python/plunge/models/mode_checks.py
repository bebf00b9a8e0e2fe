"""What another model's modes give away: wrong units, another origin of time, or precession."""

import warnings
from collections.abc import Callable, Mapping

import numpy as np

from .arrays import Complexes, Mode, Reals

# A phase can be followed if no step turns it by more than this, which is safely less than pi.
LARGEST_TURN = 2.0

# Early on, models of GR agree on the frequency at a time to a few percent. Times in total masses
# put it 20% off at 1:3.
_FREQUENCY_MARGIN = 0.1

# The frequency is read where |h22| first passes this share of its peak's, after any taper, and over
# this share of the samples from there to the peak.
_AUDIBLE, _SPAN = 0.02, 0.1

_FASTEST_RINGING = 0.5  # in cycles per m1; every mode has ended below this


def _rate(t: Reals, h: Complexes) -> float:
    """The mode's usual angular frequency, or NaN if its samples do not resolve it."""
    turns = np.angle(h[:-1] * h[1:].conj())
    return float(np.median(turns / np.diff(t))) if abs(turns).max() < LARGEST_TURN else np.nan


def check_modes_in_time(
    t: Reals, modes: Mapping[Mode, Complexes], orbital_rate: Callable[[float], float]
) -> None:
    """The times rise, and count from the peak. `orbital_rate` is that of our own GR orbit."""
    sign = 1 if (2, 2) in modes else -1
    if (h22 := modes.get((2, 2 * sign))) is None or len(t) < 8 or not (np.diff(t) > 0).all():
        return
    first, top = int((abs(h22) > _AUDIBLE * abs(h22).max()).argmax()), int(abs(h22).argmax())
    early = slice(first, first + max(int(_SPAN * (top - first)), 6))
    if len(t[early]) < 3 or not (rate := sign * _rate(t[early], h22[early]) / 2) > 0:
        return
    expected = orbital_rate(float(np.median(t[early])))
    if not abs(rate / expected - 1) < _FREQUENCY_MARGIN:
        warnings.warn(
            f"(2,2) starts with {rate / expected:.3g} times the frequency that this binary has "
            "then, so the dephasing will be wrong. Times are in m1, or in seconds with "
            "primary_mass_msun, and count from the peak unless it is among them or is peak_time",
            stacklevel=3,
        )
    for (l, m), h in modes.items():
        is_strong = abs(h[early]).min() > 1e-4 * abs(h22[early]).max()
        if is_strong and l == 2 and abs(_rate(t[early], h[early]) / rate - m) > 0.5:
            warnings.warn(
                f"the mode ({l},{m}) does not turn {m} times for each orbit, so the binary "
                "seems to precess. Dress the modes of its precessing frame, or use the baseline "
                "IMRPhenomXPHM",
                stacklevel=3,
            )
            return


def check_geometric_frequencies(frequencies: Reals) -> None:
    used = abs(frequencies[frequencies != 0])
    if used.size > 1 and used.min() > _FASTEST_RINGING:
        warnings.warn(
            "every frequency lies above the ringdown, in cycles per m1, so nothing is dephased; "
            "if they are in hertz, give primary_mass_msun",
            stacklevel=3,
        )
