"""How well dressing in time and dressing in frequency agree, on one baseline."""

from pathlib import Path

import lal
import lalsimulation
import numpy as np

import plunge

MASS1, MASS2, DT, SIZE = 23.0, 2.6, 1 / 2048, 1 << 17
START_HZ = 15  # below the band, to leave room for the taper


def compare(charge: float, spin: float) -> tuple[float, float]:
    """IMRPhenomTHM's (2,2): the mismatch between the two, and that of the first with GR.

    Both are in Advanced LIGO from 20 Hz, at the best time and phase.
    """
    masses, spins = (MASS1 * lal.MSUN_SI, MASS2 * lal.MSUN_SI), (0, 0, spin, 0, 0, 0)
    binary = (*masses, *spins, START_HZ, START_HZ, 1e8 * lal.PC_SI)
    modes = lalsimulation.SimInspiralChooseTDModes(
        0, DT, *binary, None, 2, lalsimulation.IMRPhenomTHM
    )
    series = lalsimulation.SphHarmTimeSeriesGetMode(modes, 2, -2)
    t = float(series.epoch) + DT * np.arange(series.data.length)
    gr = series.data.data * np.sin(np.pi / 2 * np.minimum((t - t[0]) / 3, 1)) ** 2
    f = np.fft.fftfreq(SIZE, DT)
    band = f >= 20
    dressed = plunge.dress(t, {(2, -2): gr}, MASS2 / MASS1, charge, primary_mass_msun=MASS1)
    undressed, in_time = (np.fft.fft(h, SIZE)[band] for h in (gr, dressed[2, -2]))
    in_frequency = plunge.dress_spectra(
        f[band], {(2, -2): undressed}, MASS2 / MASS1, charge, primary_mass_msun=MASS1
    )[2, -2]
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
    print(
        "| charge | against GR | time against frequency | with a spin of 0.5 |\n|---|---|---|---|"
    )
    for charge in (0.1,) if quick else (0.03, 0.1, 0.3, 1):
        (between, from_gr), (spinning, _) = compare(charge, 0), compare(charge, 0.5)
        print(f"| {charge} | {from_gr:.2g} | {between:.0e} | {spinning:.0e} |", flush=True)
