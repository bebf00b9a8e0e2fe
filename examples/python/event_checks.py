"""The reasons not to trust a bound: data unlike noise, and a posterior that missed the event.

Each check returns its complaints, and none if all is well.
"""

from typing import Any

import numpy as np
from scipy import ndimage, signal
from whitening import Whitened

import plunge

RATE, TILE_S = 2048, 0.25  # of the spectrogram, whose tiles have a mean power of 1 in noise
# The power of one tile or frequency is exponential, so the loudest of 10^4 is near 10. The errors
# of the noise's spectrum can double that.
LOUDEST = 30
LEVELS, FEWEST_TILES = (0.4, 2.5), 40  # the mean power of so many tiles lies between these

LEAST_SNR = 8  # the usual threshold of a detection
WIDEST = 0.5  # the standard deviation along the narrowest direction, over the prior's
END_OF_PRIOR, MOST_AT_END = 0.05, 0.1  # a share of the prior, and of the posterior
HIGHEST_BOUND = 0.85  # as a share of the prior, which by itself gives 0.9


def _spectrogram(data: Whitened) -> tuple[Any, Any, Any]:
    """The frequencies, GPS times and powers of the tiles. They are NaN where there are no data."""
    spectrum = np.zeros(RATE * data.duration // 2 + 1, complex)
    is_used = np.zeros(len(spectrum))
    bins = np.round(data.frequencies * data.duration).astype(int)
    spectrum[bins], is_used[bins] = data.spectrum, data.whitening > 0
    size = round(TILE_S * RATE)
    series = np.fft.irfft(spectrum) * RATE * data.duration**0.5 / 2
    f, t, power = signal.spectrogram(series, RATE, "hann", size, size * 3 // 4, detrend=False)
    filled = ndimage.uniform_filter1d(is_used, round(2 * data.duration / TILE_S))
    has_data = filled[np.round(f * data.duration).astype(int)] > 0.8
    return f[has_data], data.start + t, power[has_data]


def _may_hold_signal(f: Any, t: Any, chirp_mass: float) -> Any:
    """The tiles under a chirp that merges at t = 0, with room for spins and for a tile's size."""
    mass, lower_edge = chirp_mass * plunge.SOLAR_MASS_SECONDS, np.maximum(f - 2 / TILE_S, 1)
    newtonian = 5 / 256 * mass * (np.pi * mass * lower_edge[:, None]) ** (-8 / 3)
    return (t > -1.5 * newtonian - TILE_S) & (t < TILE_S)


def unlike_noise(data: Whitened, merger_time: float, chirp_mass: float | None = None) -> list[str]:
    """Look for lines, glitches and a wrong level. A chirp of the given mass may be of any size."""
    complaints = []
    is_used = data.whitening > 0
    power = abs(data.spectrum[is_used]) ** 2 / 2
    # A chirp's spectrum is smooth, so it raises the level around a frequency too.
    power /= np.maximum(ndimage.median_filter(power, 41, mode="mirror") / np.log(2), 1)
    if power.max() > LOUDEST:
        where = data.frequencies[is_used][power.argmax()]
        complaints.append(f"a line at {where:.1f} Hz has {power.max():.0f} times the noise's power")

    f, t, power = _spectrogram(data)
    t -= merger_time
    tiles: Any = power.view(np.ma.MaskedArray)
    if chirp_mass is not None:
        tiles[_may_hold_signal(f, t, chirp_mass)] = np.ma.masked
    if tiles.max() > LOUDEST:
        row, column = np.unravel_index(tiles.argmax(), tiles.shape)
        complaints.append(
            f"a burst at {t[column]:+.2f} s from the merger and {f[row]:.0f} Hz has "
            f"{tiles.max():.0f} times the noise's power"
        )
    # Tiles overlap, so only about every other one counts, along each axis.
    octaves = np.floor(np.log2(f / f[0]))
    parts = {f"from {f[octaves == n][0]:.0f} Hz": tiles[octaves == n] for n in np.unique(octaves)}
    parts |= {f"at {t[n + 2]:+.2f} s": tiles[:, n : n + 5] for n in range(len(t) - 4)}
    levels = {name: part.mean() for name, part in parts.items() if part.count() > 4 * FEWEST_TILES}
    if wrong := [name for name, level in levels.items() if not LEVELS[0] < level < LEVELS[1]]:
        worst = max(wrong, key=lambda name: abs(np.log(levels[name])))
        complaints.append(f"the power {worst} is {levels[worst]:.2g} times the noise's")
    return [f"in {data.name}, {complaint}" for complaint in complaints]


def missed_event(posterior: Any, priors: Any, snr: float) -> list[str]:
    """The mass ratio and the spins are measured poorly, and may fill their priors."""
    complaints = []
    if not snr >= LEAST_SNR:
        complaints.append(f"the best network SNR is {snr:.1f}, which noise alone may give")
    places = {name: prior.cdf(np.asarray(posterior[name])) for name, prior in priors.items()}
    # The coupling can trade with the chirp mass, so only a combination of them need be narrow.
    width = np.sqrt(12 * abs(np.linalg.eigvalsh(np.cov([*places.values()]))[0]))
    if width > WIDEST:
        complaints.append(f"at its narrowest, the posterior is {width:.0%} as wide as its prior")
    for end, distances in ("lower", places["chirp_mass"]), ("upper", 1 - places["chirp_mass"]):
        if np.mean(distances < END_OF_PRIOR) > MOST_AT_END:
            complaints.append(f"the chirp mass piles up at its prior's {end} end; see --chirp-mass")
    if np.quantile(places["sqrt_alpha_km"], 0.9) > HIGHEST_BOUND:
        complaints.append("the end of the prior on sqrt(alpha) sets the bound; see --largest-km")
    return complaints
