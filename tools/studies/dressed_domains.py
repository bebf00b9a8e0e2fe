"""How well dressing in time and dressing in frequency agree, on one baseline."""

from pathlib import Path
from typing import Any

import lal
import lalsimulation
import numpy as np

import plunge

MASS1, MASS2, DT, SIZE = 23.0, 2.6, 1 / 2048, 1 << 17
START_HZ = 15  # below the band, to leave room for the taper


def compare(charge: float, spin: float, l: int = 2, m: int = 2) -> tuple[float, float]:
    """One of IMRPhenomTHM's modes: the mismatch between the two, and that of the first with GR.

    Both are in Advanced LIGO from where (2,2) has 20 Hz, at the best time and phase.
    """
    masses, spins = (MASS1 * lal.MSUN_SI, MASS2 * lal.MSUN_SI), (0, 0, spin, 0, 0, 0)
    binary = (*masses, *spins, START_HZ, START_HZ, 1e8 * lal.PC_SI)
    modes = lalsimulation.SimInspiralChooseTDModes(
        0, DT, *binary, None, 5, lalsimulation.IMRPhenomTHM
    )
    series = lalsimulation.SphHarmTimeSeriesGetMode(modes, l, -m)
    t = float(series.epoch) + DT * np.arange(series.data.length)
    gr = series.data.data * np.sin(np.pi / 2 * np.minimum((t - t[0]) / 3, 1)) ** 2
    f = np.fft.fftfreq(SIZE, DT)
    band, mode = f >= max(10 * m, 15), (l, -m)
    same: dict[str, Any] = {"mass_ratio": MASS2 / MASS1, "primary_mass_msun": MASS1, "spin1z": spin}
    h22 = lalsimulation.SphHarmTimeSeriesGetMode(modes, 2, -2).data.data  # it gives the peak
    dressed = plunge.dress(t, {(2, -2): h22} | {mode: gr}, charge=charge, **same)
    undressed, in_time = (np.fft.fft(h, SIZE)[band] for h in (gr, dressed[mode]))
    in_frequency = plunge.dress_spectra(f[band], {mode: undressed}, charge=charge, **same)[mode]
    weights = (
        np.array([lalsimulation.SimNoisePSDaLIGOZeroDetHighPower(one) for one in f[band]]) ** -0.5
    )

    def mismatch(a: np.ndarray, b: np.ndarray) -> float:
        product = (
            a * b.conj() * weights**2 / np.linalg.norm(a * weights) / np.linalg.norm(b * weights)
        )
        best = np.fft.fftfreq(SIZE, 1 / (SIZE * DT))[abs(np.fft.ifft(product, SIZE)).argmax()]
        for reach in (DT, DT / 10, DT / 100):
            shifts = best + reach * np.linspace(-1, 1, 21)
            overlaps = abs(np.exp(2j * np.pi * np.outer(shifts, f[band])) @ product)
            best = shifts[overlaps.argmax()]
        return float(1 - overlaps.max())

    return mismatch(in_time, in_frequency), mismatch(in_time, undressed)


def dressed_domains(_folder: Path, quick: bool) -> None:
    spins = (0.5,) if quick else (-0.8, -0.4, 0, 0.4, 0.8)
    print("Time against frequency:\n| chi1 |", " | ".join(map(str, spins)), "|")
    main = [(1, 2, 2), (1, 2, 1), (1, 3, 3), (1, 4, 4), (0.1, 2, 2), (0.1, 3, 3)]
    for charge, l, m in main[:1] if quick else main:
        cells = (f"{compare(charge, spin, l, m)[0]:.1e}" for spin in spins)
        print(f"| ({l},{m}) at {charge} |", " | ".join(cells), "|", flush=True)
    print("\nThe dephasing of 23 + 2.6 Msun from 20 Hz and of 1e6 + 10 Msun from 3.2 mHz, by spin:")
    for spin in (0.91, 0.95):
        slopes = (
            plunge.dress_spectra(
                [f], {(2, -2): [1 + 0j]}, q, 0, primary_mass_msun=mass, spin1z=spin, derivative=True
            )[2, -2].imag[0]
            for f, q, mass in ((20, MASS2 / MASS1, MASS1), (3.2e-3, 1e-5, 1e6))
        )
        print(spin, *(f"{one:.1f}" for one in slopes))
