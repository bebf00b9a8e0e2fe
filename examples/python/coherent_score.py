"""The likelihood of a (2,2) waveform, marginalised over all that does not change its shape.

Those are the time, the phase, the distance, the sky position and the orientation. Each detector
then sees one template times a complex number, and with a delay (Roulet et al., arXiv:2404.02435).
"""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from bilby.gw.detector import get_empty_interferometer
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.special import i0e, logsumexp
from whitening import Whitened

TIME_STEP = 1 / 4096  # in seconds; the delays are rounded to it
TIME_REACH = 0.05  # the merger lies within this many seconds of the given time
DIRECTIONS, PER_DELAY, BEST_PAIRS = 6000, 48, 200
LEAST_SNR = 4  # this bounds the distance, whose prior is uniform in volume
SNR_STEP, TABLE_END = 0.02, 100


@cache
def _slow_part() -> Any:
    """ln of the likelihood less SNR^2/2, at each step of the matched-filter SNR."""
    snr = np.arange(0, TABLE_END, SNR_STEP)
    own = np.arange(LEAST_SNR, TABLE_END + 8, 0.05)[:, None]
    return logsumexp(np.log(i0e(own * snr)) - (own - snr) ** 2 / 2 - 4 * np.log(own), axis=0)


def _over_distance_and_phase(snr: Any) -> Any:
    """ln of the likelihood at a matched-filter SNR, summed over the SNR that the signal has."""
    # The table is even, so this needs no search, which is most of the time of np.interp.
    table = _slow_part()
    place = np.minimum(snr / SNR_STEP, len(table) - 2)
    below = place.astype(int)
    return snr**2 / 2 + table[below] + (place - below) * np.diff(table)[below]


class CoherentScore:
    """Call it with a template at `frequencies`."""

    def __init__(self, data: list[Whitened], merger_time: float, seed: int) -> None:
        self.data, self.frequencies, duration = data, data[0].frequencies, data[0].duration
        self.size, self.first_bin = (
            round(duration / TIME_STEP),
            round(self.frequencies[0] * duration),
        )
        self.weights = np.array([one.whitening**2 for one in data])
        # Times count from the first detector's start. Another's may differ by part of a sample.
        lags = np.array([[one.start - data[0].start] for one in data])
        self.shifts = np.exp(-2j * np.pi * self.frequencies * lags)
        self.weighted = self.shifts * [one.spectrum * one.whitening for one in data]
        detectors = [get_empty_interferometer(one.name) for one in data]
        self._draw_directions(detectors, merger_time, np.random.default_rng(seed))
        centre, reach = (merger_time - data[0].start) / TIME_STEP, TIME_REACH / TIME_STEP
        self.time_count, earliest = 2 * round(reach), round(centre - reach) + self.delays.min()
        self.steps = earliest + np.arange(self.time_count + np.ptp(self.delays))
        self.delays -= self.delays.min()
        self.gains = abs(self.responses) ** 2

    def _draw_directions(self, detectors: Any, time: float, random: Any) -> None:
        """Sorts directions by their delays, and keeps the same number for each set of delays."""
        ra, psi = random.uniform(0, 2 * np.pi, (2, DIRECTIONS))
        sin_dec, cosine = random.uniform(-1, 1, (2, DIRECTIONS))
        arrivals = np.empty((DIRECTIONS, len(detectors)))
        responses = np.empty(arrivals.shape, complex)
        for k, n in np.ndindex(arrivals.shape):
            sky = (ra[k], np.arcsin(sin_dec[k]), time)
            arrivals[k, n] = detectors[n].time_delay_from_geocenter(*sky)
            plus, cross = (
                detectors[n].antenna_response(*sky, psi[k], name) for name in ("plus", "cross")
            )
            responses[k, n] = plus * (1 + cosine[k] ** 2) / 2 - 1j * cross * cosine[k]
        steps = np.round((arrivals - arrivals[:, :1]) / TIME_STEP).astype(int)
        self.delays, group = np.unique(steps, axis=0, return_inverse=True)
        # Directions are drawn by the volume that they see, so that few are wasted.
        volume = np.linalg.norm(responses, axis=1) ** 3
        kept, shares = [], []
        for number in range(len(self.delays)):
            members = np.flatnonzero(group.ravel() == number)
            shares.append(volume[members].sum())
            kept.append(random.choice(members, PER_DELAY, p=volume[members] / shares[-1]))
        self.responses = (responses / volume[:, None] ** (1 / 3))[np.array(kept)]
        self.shares = np.array(shares) / (volume.sum() * PER_DELAY)

    def _overlaps(self, template: Any) -> Any:
        """Of each detector's data with the template, at the times `steps`."""
        spectra = np.zeros((len(self.data), self.size), complex)
        spectra[:, self.first_bin : self.first_bin + len(template)] = (
            self.weighted * template.conj()
        )
        return fft.ifft(spectra, norm="forward", overwrite_x=True)[:, self.steps]

    def residuals(self, template: Any) -> list[Whitened]:
        """Each detector's data, less the template at the time, phase and size that fit it best."""
        left = []
        for one, overlaps, shift in zip(
            self.data, self._overlaps(template), self.shifts, strict=True
        ):
            best = abs(overlaps).argmax()
            delay = np.exp(-2j * np.pi * self.frequencies * self.steps[best] * TIME_STEP)
            white = template * one.whitening * delay / shift
            fit = white * overlaps[best] / np.vdot(white, white)
            left.append(replace(one, spectrum=one.spectrum - fit))
        return left

    def __call__(self, template: Any) -> tuple[float, float]:
        """ln L up to a constant, and the best network SNR, of h_plus face on."""
        powers, overlaps = self.weights @ abs(template) ** 2, self._overlaps(template)
        # The detectors' SNRs in quadrature bound the coherent one, so only the best pairs count.
        squares = sliding_window_view(abs(overlaps) ** 2 / powers[:, None], self.time_count, 1)
        bounds = sum(own[delays] for own, delays in zip(squares, self.delays.T, strict=True))
        best = np.argpartition(bounds, -BEST_PAIRS, axis=None)[-BEST_PAIRS:]
        delay, time = np.divmod(best, self.time_count)
        seen = np.take_along_axis(overlaps, time + self.delays[delay].T, 1).T[..., None]
        sizes = np.sqrt(self.gains @ powers)
        snr = abs(self.responses[delay] @ seen.conj())[..., 0] / sizes[delay]
        logs = _over_distance_and_phase(snr)
        volumes = (self.shares[:, None] * sizes**3)[delay]
        return logs.max() + np.log((volumes * np.exp(logs - logs.max())).sum()), snr.max()
