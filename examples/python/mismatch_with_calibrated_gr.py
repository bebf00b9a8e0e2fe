"""What geodesic order is worth: the (2,2) mode against IMRPhenomT, which is calibrated to
numerical relativity.

The mismatch has flat noise, covers 50 total masses before the peak to 80 after, and is minimised
over time and phase. The second figure also frees the total mass, as a search would.
"""

import lal
import lalsimulation
import numpy as np
from scipy.optimize import minimize_scalar

import plunge

TIMES = np.arange(-50, 80, 0.1)  # in total masses, from the peak
WINDOW = np.sin(np.pi / 2 * np.clip((TIMES + 50) / 20, 0, 1)) ** 2


def calibrated(ratio: float) -> np.ndarray:
    """Face on, h_plus - i h_cross is the (2,2) mode alone."""
    total = 60.0
    unit, m1 = total * plunge.SOLAR_MASS_SECONDS, total / (1 + ratio) * lal.MSUN_SI
    orbit = (1e6 * lal.PC_SI, 0, 0, 0, 0, 0, 0.05 * unit, 30.0, 30.0)
    plus, cross = lalsimulation.SimInspiralChooseTDWaveform(
        m1, ratio * m1, *[0.0] * 6, *orbit, None, lalsimulation.IMRPhenomT
    )
    h = plus.data.data - 1j * cross.data.data
    times = 0.05 * (np.arange(len(h)) - abs(h).argmax())
    return np.asarray(np.interp(TIMES, times, h))


def mismatch(log_mass: float, ratio: float, target: np.ndarray) -> float:
    times = TIMES * (1 + ratio) / np.exp(log_mass)
    ours = WINDOW * plunge.modes(ratio, modes=[(2, 2)], times=times)[1][2, 2]
    theirs, size = WINDOW * target, 2 * len(TIMES)
    overlaps = np.fft.ifft(np.fft.fft(ours, size) * np.fft.fft(theirs, size).conj())
    return float(1 - abs(overlaps).max() / np.linalg.norm(ours) / np.linalg.norm(theirs))


def main() -> None:
    print("mass_ratio,mismatch,mismatch_at_best_mass,best_mass_over_true")
    for larger in (5, 10, 20):
        arguments = (1 / larger, calibrated(1 / larger))
        best = minimize_scalar(mismatch, bounds=(-0.4, 0.4), args=arguments, method="bounded")
        print(f"1:{larger},{mismatch(0, *arguments):.4f},{best.fun:.4f},{np.exp(best.x):.3f}")


if __name__ == "__main__":
    main()
