"""From a detector's strain to the whitened excerpt around an event.

A filter takes away the signal with the noise. So where the strain was notched or band-passed, its
low spectrum is no sign of a good detector, and those frequencies must get no weight.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage, signal

AFTER_MERGER_S = 1
SEGMENT_S, FEWEST_SEGMENTS = 2, 12  # of the noise's spectrum; they overlap by half
MARGIN_S = 2  # beside the analysed excerpt: a taper of 1 s, and room for the whitening to ring
GATE_S, GATE_TAPER_S = 0.01, 0.5  # strain that stands still this long was gated
BELOW_NYQUIST = 0.8  # above this share, the filter against aliasing has acted
SENSITIVE_HZ = 100  # every ground-based detector's noise is near its lowest here
# The spectrum, as a share of its level nearby. One frequency scatters more than a level does.
NOTCHED, FILTERED, UNTOUCHED = 0.1, 0.25, 0.8


@dataclass
class Whitened:
    """One detector's data. In noise, each frequency with a weight has a mean |spectrum|^2 of 2."""

    name: str
    start: float  # a GPS time
    duration: int
    frequencies: Any
    spectrum: Any
    whitening: Any  # multiplies a signal's spectrum; 0 where the strain is of no use


def _missing(strain: Any) -> Any:
    """The samples in a gap or a gate."""
    values, rate = strain.value, strain.sample_rate.value
    is_still = np.append(False, values[1:] == values[:-1])
    in_gate = ndimage.minimum_filter1d(is_still, max(round(GATE_S * rate), 3))
    with_tapers = ndimage.maximum_filter1d(in_gate, 2 * round((GATE_S + GATE_TAPER_S) * rate))
    return with_tapers | ~np.isfinite(values)


def _noise_spectrum(name: str, values: Any, rate: float) -> tuple[Any, Any]:
    """The median over all whole segments, on which one signal has little effect."""
    size = round(SEGMENT_S * rate)
    segments = np.lib.stride_tricks.sliding_window_view(values, size)[:: size // 2]
    segments = segments[np.isfinite(segments).all(axis=1)]
    if len(segments) < FEWEST_SEGMENTS:
        raise SystemExit(
            f"{name} has too little strain to estimate its noise: give at least "
            f"{(FEWEST_SEGMENTS + 1) * SEGMENT_S / 2:g} s without gaps or gates"
        )
    f, spectra = signal.periodogram(segments, rate, "hann")
    # The median of n exponential variates is on average 1 - 1/2 + 1/3 - ... + 1/n of their mean.
    orders = np.arange(1, len(segments) + len(segments) % 2)
    return f[1:], np.median(spectra, axis=0)[1:] / np.sum((-1.0) ** (orders + 1) / orders)


def _level(f: Any, noise: Any, reach: float) -> Any:
    """The median within a factor `reach` of each frequency, which passes over lines and notches."""
    ends = zip(np.searchsorted(f, f / reach), np.searchsorted(f, f * reach, "right"), strict=True)
    return np.array([np.median(noise[low:high]) for low, high in ends])


def _edge(f: Any, level: Any) -> float:
    """Where a band-pass begins to act. Away from the first frequency, true noise would rise."""
    fallen = np.flatnonzero(level < FILTERED * np.maximum.accumulate(level))
    if not len(fallen):
        return float(f[-1])
    f, level = f[: fallen[0]], level[: fallen[0]]
    shoulder = level[abs(np.log2(f / f[-1])) < 0.5].max()
    return float(f[level >= UNTOUCHED * shoulder][-1])


def _unfiltered(f: Any, noise: Any) -> Any:
    """The frequencies that are inside any band-pass, and outside any notch."""
    level, is_above = _level(f, noise, 1.15), f >= SENSITIVE_HZ
    lowest = _edge(f[~is_above][::-1], level[~is_above][::-1])
    highest = _edge(f[is_above], level[is_above])
    # The first level follows a band-pass, and the second spans a wide notch.
    share = noise / np.maximum(level, _level(f, noise, 1.4))
    notches = ndimage.binary_propagation(share < NOTCHED, mask=share < UNTOUCHED)
    return (f >= lowest) & (f <= highest) & ~ndimage.binary_dilation(notches, iterations=2)


def _unbroken_excerpt(name: str, strain: Any, is_missing: Any, start: int, end: int) -> Any:
    """The strain from start to end, with its margins."""
    if not strain.span[0] + MARGIN_S <= start < end <= strain.span[1] - MARGIN_S:
        raise SystemExit(
            f"the strain of {name} covers {strain.span}, and must cover "
            f"{start - MARGIN_S} to {end + MARGIN_S}"
        )
    rate = strain.sample_rate.value
    first = round((start - MARGIN_S - strain.t0.value) * rate)
    wanted = slice(first, first + round((end - start + 2 * MARGIN_S) * rate))
    if len(broken := strain.times.value[wanted][is_missing[wanted]]):
        raise SystemExit(
            f"the strain of {name} has a gap or a gate between {broken[0]:.2f} and "
            f"{broken[-1]:.2f}, and must be whole from {start - MARGIN_S} to {end + MARGIN_S}; "
            "lower --duration, or leave this detector out"
        )
    return strain[wanted]


def whiten(name: str, strain: Any, merger_time: float, duration: int, band: Any) -> Whitened:
    """`strain` is a TimeSeries of gwpy, and `band` the lowest and highest frequency wanted."""
    strain, rate = strain.astype(float), strain.sample_rate.value
    if rate < 256 or rate % 1:
        raise SystemExit(f"{name} is sampled at {rate:g} Hz, and needs a whole rate from 256 Hz up")
    end, is_missing = round(merger_time) + AFTER_MERGER_S, _missing(strain)
    excerpt = _unbroken_excerpt(name, strain, is_missing, end - duration, end)
    f, noise = _noise_spectrum(name, np.where(is_missing, np.nan, strain.value), rate)
    is_near = (f > band[0] / 2) & (f < 2 * band[1]) | (abs(f - SENSITIVE_HZ) < 20)
    f, noise = f[is_near], noise[is_near]
    highest = min(band[1], BELOW_NYQUIST * rate / 2)
    is_used = _unfiltered(f, noise) & (f >= band[0]) & (f <= highest)
    if is_used.sum() < 20 * SEGMENT_S:
        raise SystemExit(f"less than 20 Hz of the strain of {name} is in the band and unfiltered")

    def weights(frequencies: Any) -> Any:
        is_inside = np.interp(frequencies, f, is_used, 0, 0) == 1
        return is_inside * np.interp(frequencies, f, noise**-0.5)

    # Whiten before cutting, since a cut leaks loud frequencies into quiet ones.
    tapered = excerpt.value * signal.windows.tukey(len(excerpt), 2 / excerpt.duration.value)
    spectrum = np.fft.rfft(tapered) * weights(np.fft.rfftfreq(len(excerpt), 1 / rate))
    margin = round(MARGIN_S * rate)
    white = np.fft.irfft(spectrum, len(excerpt))[margin:-margin]

    bins = np.arange(np.ceil(band[0] * duration), np.floor(band[1] * duration) + 1).astype(int)
    frequencies, scale = bins / duration, 2 / duration**0.5
    whitening = scale * weights(frequencies)
    spectrum = np.fft.rfft(white).take(bins, mode="clip") * scale / rate * (whitening > 0)
    start = excerpt.t0.value + MARGIN_S
    return Whitened(name, start, duration, frequencies, spectrum, whitening)
