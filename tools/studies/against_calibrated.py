"""The uncharged IMR model beside LAL's calibrated models."""

from collections.abc import Callable, Sequence
from pathlib import Path

import lal
import lalsimulation
import numpy as np
from scipy.optimize import minimize_scalar

import plunge

# Each model, and the largest m1/m2 at which to use it.
MODELS = {"SEOBNRv4HM_PA": 100, "TEOBResumS": 1000, "IMRPhenomTHM": 200}
TOTAL_MSUN, STEP = 60.0, 1.0  # the step is in total masses
UNIT = TOTAL_MSUN * plunge.SOLAR_MASS_SECONDS
# The signals start a little before the radius from which they are compared, in total masses.
START_RADIUS, COMPARED_FROM = 15.5, 14.5


def _hertz_at(radius: float) -> float:
    return float(radius**-1.5 / np.pi / UNIT)


def _masses(inverse_ratio: float) -> tuple[float, float]:
    return TOTAL_MSUN * inverse_ratio / (1 + inverse_ratio), TOTAL_MSUN / (1 + inverse_ratio)


def their_h22(name: str, inverse_ratio: float, chi1: float = 0.0) -> np.ndarray:
    """Face on, h_plus - i h_cross holds the modes with m = 2 alone. Only (2,2) is switched on."""
    modes, settings = lalsimulation.SimInspiralCreateModeArray(), lal.CreateDict()
    for m in (2,) if name != "IMRPhenomTHM" else (2, -2):
        lalsimulation.SimInspiralModeArrayActivateMode(modes, 2, m)
    lalsimulation.SimInspiralWaveformParamsInsertModeArray(settings, modes)
    masses = (mass * lal.MSUN_SI for mass in _masses(inverse_ratio))
    orbit = (
        1e6 * lal.PC_SI,
        0,
        0,
        0,
        0,
        0,
        STEP * UNIT,
        _hertz_at(START_RADIUS),
        _hertz_at(START_RADIUS),
    )
    plus, cross = lalsimulation.SimInspiralChooseTDWaveform(
        *masses, 0, 0, chi1, 0, 0, 0, *orbit, settings, getattr(lalsimulation, name)
    )
    h = plus.data.data - 1j * cross.data.data
    return np.asarray(h[: abs(h).argmax() + 60])


def our_h22(
    inverse_ratio: float, table: Path | None, chi1: float = 0.0, remnant: bool = True
) -> np.ndarray:
    _, plus, cross = plunge.polarizations(
        *_masses(inverse_ratio),
        1,
        model="imr",
        modes=[(2, 2)],
        f_start_hz=_hertz_at(START_RADIUS),
        dt_s=STEP * UNIT,
        end_s=60 * UNIT,
        table=table,
        spin1z=chi1,
        remnant=remnant,
    )
    return plus - 1j * cross


def from_radius(h: np.ndarray, radius: float) -> tuple[np.ndarray, float]:
    """The mode from where its frequency is that of the radius, and its phase up to the peak."""
    phase, peak = -np.unwrap(np.angle(h)), abs(h).argmax()
    samples = np.arange(peak)
    frequency = np.gradient(phase)[:peak] / STEP
    near = abs(frequency * radius**1.5 / 2 - 1) < 0.02  # a fit averages out any eccentricity
    fit = np.polynomial.Polynomial.fit(samples[near], phase[:peak][near], 6)
    start = np.interp(2 * radius**-1.5 * STEP, fit.deriv()(samples[near]), samples[near])
    around = np.polyfit([-1, 0, 1], abs(h[peak - 1 : peak + 2]), 2)
    at_peak = np.interp(peak - around[1] / (2 * around[0]), np.arange(len(h)), phase)
    return h[int(start) :], float(at_peak - fit(start))


def mismatch(ours: np.ndarray, theirs: np.ndarray, taper: float = 300) -> float:
    """In flat noise, at the best time and phase, with both tapered over their first `taper` M."""
    size = 1 << (2 * max(len(ours), len(theirs))).bit_length()
    a, b = (
        np.fft.fft(
            h * np.sin(np.pi / 2 * np.minimum(np.arange(len(h)) * STEP / taper, 1)) ** 2, size
        )
        for h in (ours, theirs)
    )
    product = a * b.conj() / (np.linalg.norm(a) * np.linalg.norm(b))
    turn, best = 2j * np.pi * np.fft.fftfreq(size), abs(np.fft.ifft(product)).argmax()
    refined = minimize_scalar(
        lambda shift: -abs(product @ np.exp(turn * (best + shift))),
        bounds=(-1, 1),
        method="bounded",
    )
    return float(1 + refined.fun)


def compare(
    name: str, inverse_ratio: float, table: Path | None = None
) -> tuple[float, float, float]:
    """Our phase less theirs from r = 14.5 M to the peak, the mismatch, and our peak over theirs."""
    ours, our_phase = from_radius(our_h22(inverse_ratio, table), COMPARED_FROM)
    theirs, their_phase = from_radius(their_h22(name, inverse_ratio), COMPARED_FROM)
    return our_phase - their_phase, mismatch(ours, theirs), abs(ours).max() / abs(theirs).max()


def _cell(name: str, inverse_ratio: float) -> str:
    try:
        return "{:+.2f} / {:.1e} / {:.3f}".format(*compare(name, inverse_ratio))
    except RuntimeError:
        return "LAL fails"


def calibrated(_folder: Path, quick: bool) -> None:
    print("Dephasing in rad / mismatch / our peak over theirs:")
    print("| ratio |", " | ".join(MODELS), "|\n|---|---|---|---|")
    for inverse_ratio in (10,) if quick else (5, 10, 20, 50, 100, 200, 500, 1000):
        cells = (
            _cell(name, inverse_ratio) if inverse_ratio <= last else ""
            for name, last in MODELS.items()
        )
        print(f"| 1:{inverse_ratio} |", " | ".join(cells), "|", flush=True)


def _isco_omega(a: float) -> float:
    return float(1 / (max(np.roots([1, 0, -6, 8 * a, -3 * a**2]).real) ** 3 + a))


def _phase_at(h: np.ndarray, omega: float) -> float:
    """Where the orbit has that frequency. A fit averages out any eccentricity."""
    phase = -np.unwrap(np.angle(h))[: abs(h).argmax() + 20]
    near = np.flatnonzero(abs(np.gradient(phase) / (2 * omega * STEP) - 1) < 0.04)
    fit = np.polynomial.Polynomial.fit(near, phase[near], 6)
    return float(fit(np.interp(2 * omega * STEP, np.asarray(fit.deriv()(near), float), near)))


def inspiral_dephasing(name: str, inverse_ratio: float, chi1: float) -> float:
    """Our phase of (2,2) less theirs, from the frequency of r = 14.5 M to 0.8 of the ISCO's."""
    ends = COMPARED_FROM**-1.5, 0.8 * _isco_omega(chi1 * inverse_ratio / (1 + inverse_ratio))
    ours, theirs = (
        _phase_at(h, ends[1]) - _phase_at(h, ends[0])
        for h in (our_h22(inverse_ratio, None, chi1), their_h22(name, inverse_ratio, chi1))
    )
    return ours - theirs


def _mismatch_near_peak(ours: np.ndarray, theirs: np.ndarray, lead: float) -> float:
    ours, theirs = (h[max(abs(h).argmax() - int(lead / STEP), 0) :] for h in (ours, theirs))
    return mismatch(ours, theirs, min(lead / 2, 300))


def merger_mismatch(inverse_ratio: float, chi1: float, lead: float, remnant: bool = True) -> float:
    """With SEOBNRv4HM_PA, from `lead` M before each one's peak."""
    ours = our_h22(inverse_ratio, None, chi1, remnant)
    return _mismatch_near_peak(ours, their_h22("SEOBNRv4HM_PA", inverse_ratio, chi1), lead)


def mode_mismatch(inverse_ratio: float, chi1: float, mode: tuple[int, int], lead: float) -> float:
    """Of any mode with IMRPhenomTHM's, from `lead` M before each one's peak."""
    masses, start = (mass * lal.MSUN_SI for mass in _masses(inverse_ratio)), _hertz_at(START_RADIUS)
    theirs = lalsimulation.SimIMRPhenomTHM_Modes(
        *masses, chi1, 0, 1e6 * lal.PC_SI, STEP * UNIT, start, start, 0, lal.CreateDict()
    )
    total = 1 + 1 / inverse_ratio
    times = total * np.arange(-2 * lead, 60, STEP)
    ours = plunge.modes(1 / inverse_ratio, model="imr", spin1z=chi1, times=times, modes=[mode])
    return _mismatch_near_peak(
        ours[1][mode], lalsimulation.SphHarmTimeSeriesGetMode(theirs, *mode).data.data, lead
    )


def slope_jump(ratio: float) -> float:
    """The jump in dh/da at a = 0 over its size, in the worst of the main modes, from -200 m1."""
    step, main = 1e-5, [(2, 2), (2, 1), (3, 3), (4, 4), (5, 5)]

    def modes_at(a: float) -> list[np.ndarray]:
        _, modes = plunge.modes(ratio, 0.3, model="imr", modes=main, start=-200, spin1z=a, spin2z=a)
        return list(modes.values())

    h = np.array([modes_at(step * k) for k in range(-2, 3)])
    below, above = h[0] - 4 * h[1] + 3 * h[2], 4 * h[3] - h[4] - 3 * h[2]
    sizes = abs(above).max(axis=1)
    return float((abs(above - below).max(axis=1)[sizes > 0] / sizes[sizes > 0]).max())


def _print_table(
    title: str, rows: Sequence[int], spins: Sequence[float], cell: Callable[[int, float], str]
) -> None:
    print(f"\n{title}\n| chi1 |", " | ".join(map(str, spins)), "|")
    for row in rows:
        print(f"| 1:{row} |", " | ".join(cell(row, chi) for chi in spins), "|", flush=True)


def _remnants(inverse_ratio: int, chi1: float) -> str:
    binary = (inverse_ratio / (1 + inverse_ratio) ** 2, chi1, 0)
    mass, spin = plunge.remnant(1 / inverse_ratio, spin1z=chi1)
    mass_gap = mass - lalsimulation.SimIMRPhenomXFinalMass2017(*binary)
    spin_gap = spin - lalsimulation.SimIMRPhenomXFinalSpin2017(*binary)
    return f"{mass:.4f} ({mass_gap:+.4f}), {spin:.3f} ({spin_gap:+.3f})"


def calibrated_spins(_folder: Path, quick: bool) -> None:
    def dephasings(row: int, chi: float) -> str:
        names = ("SEOBNRv4HM_PA", "IMRPhenomTHM")
        return ", ".join(f"{inspiral_dephasing(name, row, chi):.1f}" for name in names)

    def mismatches(row: int, chi: float) -> str:
        cases = ((100, False), (100, True), (1500, True))
        return "{:.0e} -> {:.1e}; {:.1e}".format(
            *(merger_mismatch(row, chi, *one) for one in cases)
        )

    def next_mode(row: int, chi: float) -> str:
        return f"{mode_mismatch(row, chi, (3, 3), 1500):.1e}"

    rows = (10,) if quick else (5, 10, 20, 50)
    title = "Phase of (2,2) less SEOBNRv4HM_PA's, and less IMRPhenomTHM's:"
    _print_table(title, rows, (-0.8, -0.4, 0, 0.4, 0.8), dephasings)
    title = "Mismatch from -100 M without -> with the remnant; and with it from -1500 M:"
    _print_table(title, rows if quick else (1, 5, 10, 20, 30, 100), (-0.8, 0, 0.4, 0.8), mismatches)
    title = "Mismatch of (3,3) with IMRPhenomTHM's, from -1500 M:"
    _print_table(title, rows[:3], (-0.8, 0, 0.8), next_mode)
    _print_table("M_f and a_f, less IMRPhenomX's:", (1, 3, *rows[:3]), (-0.8, 0, 0.8), _remnants)
    print("\nJump in dh/da at a = 0:", *(f"{slope_jump(ratio):.0e}" for ratio in (1e-3, 0.1, 1)))
