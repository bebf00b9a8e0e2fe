"""A series whose step is too coarse for its last moments, without what would alias."""

import math
from collections.abc import Callable

import numpy as np

from .arrays import Complexes, Reals
from .fourier import rising_edge

# The filter passes all below the first share of the Nyquist frequency, and nothing above it.
PASSED = 0.9

# The filter's response, and the join of the two parts, die out within this many samples.
_GUARD = 400

MOST_FINE_SAMPLES = 10**8


def band_limited(
    sample: Callable[[Reals], Complexes], t: Reals, safe_until: float, fastest: float
) -> Complexes:
    """Rows of a signal at the even times t, low-passed.

    `sample` gives the rows at any times. Before `safe_until` they hold nothing that the filter
    would touch, and later nothing faster than the frequency `fastest`. So only the late part is
    sampled finely.
    """
    dt = (t[-1] - t[0]) / (len(t) - 1)
    rows = sample(t)
    first = int(np.searchsorted(t, safe_until))
    if first == len(t):
        return rows
    first, fineness = max(first - 2 * _GUARD, 0), math.ceil(2 * fastest * dt)
    count = len(t) - first + 2 * _GUARD
    if count * fineness > MOST_FINE_SAMPLES:
        raise ValueError(
            f"band-limiting this series would take {count * fineness:,} fine samples, and the "
            f"limit is {MOST_FINE_SAMPLES:,}; shorten the step, or end it before the merger"
        )
    steps = np.arange(count * fineness) / fineness
    joined = rising_edge(steps / _GUARD) if first else 1.0  # the late part's share
    late = sample(t[first] + dt * steps) * (joined * rising_edge((count - steps) / _GUARD))
    f = np.fft.fftfreq(len(steps), 1 / fineness)  # in cycles per step
    passed = np.fft.fft(late) * rising_edge((1 - 2 * abs(f)) / (1 - PASSED))
    kept = np.fft.ifft(passed)[:, ::fineness][:, : len(t) - first]
    early = 1 - rising_edge(np.arange(len(t) - first) / _GUARD) if first else 0.0
    rows[:, first:] = rows[:, first:] * early + kept
    return rows
