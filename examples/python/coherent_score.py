"""The likelihood of a (2,2) waveform, marginalised over all that does not change its shape.

Those are the time, the phase, the distance, the sky position and the orientation. Each detector
then sees one template times a complex number, and with a delay (Roulet et al., arXiv:2404.02435).
"""

from typing import Any

import numpy as np
from scipy.special import i0e, logsumexp

TIME_STEP = 1 / 4096  # in seconds; the delays are rounded to it
TIME_REACH = 0.05  # the merger lies within this many seconds of the given time
DIRECTIONS, PER_DELAY, BEST_PAIRS = 6000, 48, 200
LEAST_SNR = 4  # this bounds the distance, whose prior is uniform in volume


def _over_distance_and_phase(snr: Any) -> Any:
    """ln of the likelihood at a matched-filter SNR, summed over the SNR that the signal has."""
    own = np.arange(LEAST_SNR, snr[-1] + 8, 0.05)[:, None]
    return logsumexp(np.log(i0e(own * snr)) + own * snr - own**2 / 2 - 4 * np.log(own), axis=0)


class CoherentScore:
    """`detectors` are bilby's, with their data and noise."""

    def __init__(self, detectors: Any, merger_time: float, seed: int) -> None:
        first = detectors[0]
        self.band, self.frequencies = first.frequency_mask, first.frequency_array
        self.size = round(first.duration / TIME_STEP)
        noise = np.array([one.power_spectral_density_array[self.band] for one in detectors])
        self.weights = 4 / (first.duration * noise)
        self.data = np.array([one.frequency_domain_strain[self.band] for one in detectors])
        self.data *= self.weights
        self._draw_directions(detectors, merger_time, np.random.default_rng(seed))
        centre, reach = (merger_time - first.start_time) / TIME_STEP, TIME_REACH / TIME_STEP
        times = np.arange(round(centre - reach), round(centre + reach))
        self.arrivals = times[:, None] + self.delays.T[:, None]  # [detector, time, set of delays]
        self.snrs = np.arange(0, 100, 0.02)
        self.by_snr = _over_distance_and_phase(self.snrs)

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

    def __call__(self, template: Any) -> tuple[float, float]:
        """ln L up to a constant, and the best network SNR, of h_plus face on within the band."""
        powers = self.weights @ abs(template) ** 2
        spectra = np.zeros((len(powers), self.size), complex)
        spectra[:, np.flatnonzero(self.band)] = self.data * template.conj()
        overlaps = np.fft.ifft(spectra, norm="forward")
        # The detectors' SNRs in quadrature bound the coherent one, so only the best pairs count.
        squares = abs(overlaps) ** 2 / powers[:, None]
        bounds = sum(own[arrival] for own, arrival in zip(squares, self.arrivals, strict=True))
        best = np.argpartition(bounds, -BEST_PAIRS, axis=None)[-BEST_PAIRS:]
        time, delay = np.unravel_index(best, np.shape(bounds))
        seen = np.take_along_axis(overlaps, self.arrivals[:, time, delay], 1).T[..., None]
        sizes = np.sqrt(abs(self.responses) ** 2 @ powers)[delay]
        snr = abs(self.responses[delay].conj() @ seen)[..., 0] / sizes
        logs = np.interp(snr, self.snrs, self.by_snr)
        volumes = self.shares[delay, None] * sizes**3
        return logs.max() + np.log((volumes * np.exp(logs - logs.max())).sum()), snr.max()
