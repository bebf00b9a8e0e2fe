"""The Fourier transform of a series, at frequencies that need not be evenly spaced."""

import numpy as np

from .arrays import Complexes, Reals

# With these two the spectrum is interpolated to about 1e-7.
PADDING = 4  # the FFT is at least this many times as long as the series
TAPS = 12  # the number of its bins that are summed for each frequency


def rising_edge(fraction: Reals) -> Reals:
    """Half a Hann window, from 0 to 1."""
    return np.asarray(np.sin(np.pi / 2 * np.clip(fraction, 0, 1)) ** 2)


def transform(
    start: float, dt: float, plus: Reals, cross: Reals, frequencies: Reals
) -> tuple[Complexes, Complexes]:
    """The spectra of two series at any frequencies, and zero above their Nyquist frequency.

    The bins of an FFT are interpolated with Gaussian weights. That alone would multiply the series
    by a Gaussian in time, so the series is first divided by it.
    """
    count, middle = len(plus), len(plus) // 2
    size = 1 << max(PADDING * count, 2 * TAPS).bit_length()
    variance = TAPS / (4 * np.pi * (1 - count / (2 * size)))  # in squared bins
    steps = np.arange(count) - middle
    padded = np.zeros((2, size))
    padded[:, steps] = np.array([plus, cross]) * np.exp(2 * variance * (np.pi * steps / size) ** 2)
    bins = np.fft.fft(padded)
    inside = frequencies < 0.5 / dt
    places = frequencies[inside] * dt * size
    near = places.astype(int)[:, None] + np.arange(1 - TAPS // 2, 1 + TAPS // 2)
    weights = np.exp(-((near - places[:, None]) ** 2) / (2 * variance))
    delay = np.exp(-2j * np.pi * frequencies[inside] * (start + middle * dt))
    spectra = np.zeros((2, len(frequencies)), complex)
    sums = np.einsum("pft,ft->pf", bins[:, near], weights)
    spectra[:, inside] = sums * delay * (dt / np.sqrt(2 * np.pi * variance))
    return spectra[0], spectra[1]
