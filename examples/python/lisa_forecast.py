"""How well LISA could bound a scalar charge: a Fisher forecast, with and without the merger.

The parameters are the two masses, the large hole's spin, the time, the phase, the distance and the
square of the charge, at a charge of zero. Each mode is averaged over the sky and the orientation,
and starts at the same time. The literature's charge is d = 2 lambda.
"""

from typing import Any, NamedTuple

import numpy as np

import plunge

YEAR = 31557600.0
MODES = [(2, -2), (2, -1), (3, -3), (3, -2), (4, -4), (5, -5)]  # those of positive frequency
POINTS = 3000
STEP_RAD = 0.5  # each difference turns the phase of (2,2) by about this much


class Source(NamedTuple):
    mass1: float
    mass2: float
    spin: float
    years: float
    snr: float  # of the whole signal


SOURCES = [Source(1e6, 10, 0.9, 1, 50), Source(1e5, 1e3, 0.9, 1, 50)]

# Speri et al., arXiv:2406.07607, find d < 0.023 at 95% for this one, on an eccentric orbit. Our
# spin is a little below their 0.95, which is the table's edge, so that a central difference fits.
AS_PUBLISHED, PUBLISHED_BOUND = Source(1e6, 10, 0.949, 2, 50), 0.023


def lisa_noise(f: Any) -> Any:
    """Averaged over the sky, with four years' Galactic binaries: arXiv:1803.01944."""
    arm, transfer = 2.5e9, 19.09e-3
    metrology = 1.5e-11**2 * (1 + (2e-3 / f) ** 4)
    acceleration = 3e-15**2 * (1 + (4e-4 / f) ** 2) * (1 + (f / 8e-3) ** 4) / (2 * np.pi * f) ** 4
    both = metrology + 2 * (1 + np.cos(f / transfer) ** 2) * acceleration
    low = np.minimum(f, 0.02)  # above this the Galaxy has long been silent
    galaxy = np.exp(-(low**0.138) - 221 * low * np.sin(521 * low))
    galaxy *= 9e-45 * low ** (-7 / 3) * (1 + np.tanh(1680 * (1.13e-3 - low)))
    return 10 / (3 * arm**2) * both * (1 + 0.6 * (f / transfer) ** 2) + galaxy


def binary(source: Source, change: Any = (0, 0, 0, 0)) -> dict[str, Any]:
    """plunge's keywords, after a change of ln m1, ln m2, the spin and the square of the charge."""
    mass1, mass2 = np.array([source.mass1, source.mass2]) * np.exp(change[:2])
    masses = {"mass_ratio": mass2 / mass1, "primary_mass_msun": mass1}
    return masses | {"spin1z": source.spin + change[2], "charge_squared": change[3]}


def orbital_frequencies(source: Source) -> tuple[float, float]:
    """In hertz: when the observation begins, and at the ISCO."""
    start = plunge.trajectory(**binary(source), model="imr", times=[-source.years * YEAR])
    total, a = source.mass1 + source.mass2, source.spin * source.mass1 / sum(source[:2])
    root_of_isco = max(np.roots([1, 0, -6, 8 * a, -3 * a**2]).real)
    at_isco = 1 / (root_of_isco**3 + a) / (total * plunge.SOLAR_MASS_SECONDS)
    return start.omega[0] / (2 * np.pi), at_isco / (2 * np.pi)


def spectrum(source: Source, mode: tuple[int, int], f: Any, change: Any) -> Any:
    """The distance is arbitrary, since the SNR is given."""
    return plunge.mode_spectra(f, modes=[mode], distance_mpc=1000, **binary(source, change))[mode]


def log_slope(source: Source, mode: tuple[int, int], f: Any, step: Any) -> Any:
    """A difference of logarithms is exact for a phase that is linear in the parameter."""
    above, below = (spectrum(source, mode, f, change) for change in (step, -step))
    return np.log(above / below) / (2 * step.sum())


def derivatives(source: Source, mode: tuple[int, int], f: Any, steps: Any) -> Any:
    """One mode's spectrum, differentiated along the four of `binary`, the time, phase and size."""
    logs = [log_slope(source, mode, f, step) for step in np.diag(steps)]
    logs += [2j * np.pi * f, np.full(len(f), 1j * mode[1]), np.ones(len(f))]
    return spectrum(source, mode, f, np.zeros(4)) * np.array(logs)


def choose_steps(source: Source, lowest: float) -> Any:
    """From the phase that each parameter turns at the start, which is the most."""
    slopes = [log_slope(source, (2, -2), [2 * lowest], step)[0] for step in 1e-8 * np.eye(4)]
    return STEP_RAD / np.abs(slopes)


def forecast(source: Source) -> dict[str, tuple[float, float]]:
    """The SNR and the error of lambda^2, with the merger and up to the ISCO."""
    lowest, at_isco = orbital_frequencies(source)
    steps, columns, is_inspiral = choose_steps(source, lowest), [], []
    for mode in MODES:
        edges = -mode[1] * np.geomspace(lowest, 2.5 * at_isco, POINTS + 1)
        f = np.sqrt(edges[1:] * edges[:-1])
        weights = np.sqrt(np.diff(edges) / lisa_noise(f))
        columns.append(derivatives(source, mode, f, steps) * weights)
        is_inspiral.append(f < -mode[1] * at_isco)
    whitened = np.hstack(columns)
    whitened *= source.snr / np.linalg.norm(whitened[-1])
    found = {}
    for name, part in ("with", whitened), ("without", whitened[:, np.hstack(is_inspiral)]):
        # Inverting the Fisher matrix itself would square its condition number.
        design = np.hstack([part.real, part.imag]).T
        scales = np.linalg.norm(design, axis=0)
        _, values, vectors = np.linalg.svd(design / scales, full_matrices=False)
        found[name] = scales[-1], float(np.linalg.norm(vectors[:, 3] / values) / scales[3])
    return found


def bound_on_d(error: float) -> float:
    """At 95%, for a prior that is flat in the square of the charge, and only positive."""
    return float(2 * np.sqrt(1.96 * error))


def dephasing(source: Source, frequency: float) -> float:
    """Of (2,2) from that frequency to the merger, in radians per lambda^2."""
    flat = {(2, -2): [1 + 0j]}
    slope = plunge.dress_spectra([frequency], flat, charge=0, derivative=True, **binary(source))
    return float(slope[2, -2].imag[0])


def main() -> None:
    print("m1,m2,spin,years,merger,SNR,error of lambda^2,bound on d at 95%")
    for source in *SOURCES, AS_PUBLISHED:
        for name, (snr, error) in forecast(source).items():
            words = (*(f"{one:g}" for one in source[:4]), name, f"{snr:.1f}", f"{error:.2e}")
            print(*words, f"{bound_on_d(error):.4f}", sep=",")
    print(f"# published for the last source, with eccentricity: d < {PUBLISHED_BOUND}")
    year = dephasing(SOURCES[0], 3.2192e-3)  # a year before the ISCO
    print(f"# the first source's last year dephases by {year:.0f} rad per lambda^2")


if __name__ == "__main__":
    main()
