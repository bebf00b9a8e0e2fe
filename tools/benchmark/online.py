"""Benchmarks of waveform generation, from Python, on one thread."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import plunge

THM_MODES = [(2, 2), (2, 1), (3, 3), (4, 4), (5, 5)]
SAMPLES, CALLS, MASS, LARGEST_SPIN = 5000, 300, 50.0, 0.8


def _lal_call(approximant: str, f_start: float, dt: float, ratio: float) -> int:
    import lal
    import lalsimulation

    masses = (MASS * lal.MSUN_SI, ratio * MASS * lal.MSUN_SI)
    orbit = (1e8 * lal.PC_SI, 0.7, 0.3, 0, 0, 0, dt, f_start, f_start)
    code = lalsimulation.GetApproximantFromString(approximant)
    plus, _ = lalsimulation.SimInspiralChooseTDWaveform(*masses, *[0.0] * 6, *orbit, None, code)
    return int(plus.data.length)


def _seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _compare(approximant: str, modes: list[tuple[int, int]], dt_m1: float, f_start: float) -> None:
    """Each call has new parameters, and ours gets as many samples as LAL's just returned."""
    unit, random = MASS * plunge.SOLAR_MASS_SECONDS, np.random.default_rng(1)
    dt, start = dt_m1 * unit, -80 * unit
    theirs, polarization_times, mode_times, lengths = [], [], [], []
    for _ in range(CALLS):
        ratio, charge = random.uniform(0.19, 0.21), random.uniform(0, 0.1)
        began = time.perf_counter()
        lengths.append(_lal_call(approximant, f_start, dt, ratio))
        theirs.append(time.perf_counter() - began)
        end = start + (lengths[-1] - 1) * dt
        polarizations = partial(
            plunge.polarizations,
            MASS,
            ratio * MASS,
            100,
            charge=charge,
            inclination_rad=0.7,
            phase_rad=0.3,
            modes=modes,
            dt_s=dt,
            start_s=start,
            end_s=end,
        )
        polarization_times.append(_seconds(polarizations))
        mode_times.append(
            _seconds(
                partial(
                    plunge.modes, ratio, charge, modes=modes, dt=dt_m1, start=-80, end=end / unit
                )
            )
        )
    lal_time, ours, each = (
        1e6 * statistics.median(times) for times in (theirs, polarization_times, mode_times)
    )
    print(
        f"{approximant}, {np.median(lengths):.0f} samples of {dt_m1} m1: {lal_time:.0f} us; "
        f"polarizations {ours:.0f} us ({lal_time / ours:.1f} times), "
        f"modes {each:.0f} us ({lal_time / each:.1f} times)"
    )


def waveform() -> None:
    """The plunge model against LAL, at two steps. At the longer, ours is mostly ringdown."""
    for dt_m1 in (0.125, 0.5):
        dt, low, high = dt_m1 * MASS * plunge.SOLAR_MASS_SECONDS, 5.0, 100.0
        for _ in range(20):  # bisect for the start at which LAL returns SAMPLES samples
            f_start = (low + high) / 2
            too_long = _lal_call("IMRPhenomT", f_start, dt, 0.2) > SAMPLES
            low, high = (f_start, high) if too_long else (low, f_start)
        _compare("IMRPhenomTHM", THM_MODES, dt_m1, low)
        _compare("IMRPhenomT", [(2, 2)], dt_m1, low)


def _imr_against(approximant: str, mass1: float, mass2: float, f_start: float, calls: int) -> None:
    """Each call has new masses, and new spins up to LARGEST_SPIN."""
    import lal
    import lalsimulation

    random, code = np.random.default_rng(2), getattr(lalsimulation, approximant)
    dt, theirs, ours = 1 / 4096, [], []
    for _ in range(calls):
        m1, m2 = np.array([mass1, mass2]) * random.uniform(0.99, 1.01, 2)
        orbit = (1e8 * lal.PC_SI, 0.7, 0.3, 0, 0, 0, dt, f_start, f_start, None, code)
        chi1, chi2 = random.uniform(-LARGEST_SPIN, LARGEST_SPIN, 2)
        binary = (m1 * lal.MSUN_SI, m2 * lal.MSUN_SI, 0, 0, chi1, 0, 0, chi2)
        theirs.append(_seconds(partial(lalsimulation.SimInspiralChooseTDWaveform, *binary, *orbit)))
        call = partial(
            plunge.polarizations,
            m1,
            m2,
            100,
            charge=random.uniform(0, 0.1),
            inclination_rad=0.7,
            phase_rad=0.3,
            modes=THM_MODES,
            model="imr",
            dt_s=dt,
            f_start_hz=f_start,
            f_ref_hz=f_start,
            spin1z=chi1,
            spin2z=chi2,
        )
        ours.append(_seconds(call))
    lal_time, our_time = (1e3 * statistics.median(times) for times in (theirs, ours))
    print(
        f"{approximant}, {mass1} + {mass2} Msun from {f_start} Hz: "
        f"{lal_time:.1f} ms; ours {our_time:.2f} ms ({lal_time / our_time:.1f} times)"
    )


def imr() -> None:
    """The IMR model's five main modes against LAL, at 4096 Hz."""
    _imr_against("IMRPhenomTHM", 60, 6, 20, CALLS)
    _imr_against("TEOBResumS", 100, 0.1, 20, 3)


def _side_by_side(
    label: str, theirs: Callable[[float], object], ours: Callable[[float], object], calls: int
) -> None:
    """Time two functions in turn. Each call scales a mass anew, so that no cache can help."""
    factors = np.random.default_rng(3).uniform(0.99, 1.01, calls)
    times = [[_seconds(partial(call, factor)) for call in (theirs, ours)] for factor in factors]
    first, second = 1e3 * np.median(times, axis=0)
    print(f"{label}: {first:.3g} ms; ours {second:.3g} ms, {second / first:.2f} of it", flush=True)


def dressing() -> None:
    """A dressed call against its baseline, for 23 + 2.6 Msun from 20 Hz."""
    from pycbc.types import Array
    from pycbc.waveform import get_fd_waveform, get_fd_waveform_sequence, get_td_waveform

    def call(generate: Callable[..., object], settings: dict[str, object], factor: float) -> object:
        binary = {"mass1": 23 * factor, "mass2": 2.6, "spin1z": 0.5 * factor, "inclination": 0.8}
        return generate(
            **binary, f_lower=20, delta_t=1 / 4096, delta_f=1 / 16, f_final=1024, **settings
        )

    for baseline, generate, calls in (
        ("IMRPhenomXHM", get_fd_waveform, 100),
        ("IMRPhenomXPHM", partial(get_fd_waveform, spin1x=0.4), 50),
        ("IMRPhenomTHM", get_td_waveform, 50),
        ("SEOBNRv4HM_PA", get_td_waveform, 15),
    ):
        dressed = {"approximant": "plunge_dressed", "baseline": baseline, "charge": 0.1}
        plain = partial(call, generate, {"approximant": baseline})
        _side_by_side(baseline, plain, partial(call, generate, dressed), calls)
    listed = partial(get_fd_waveform_sequence, sample_points=Array(np.geomspace(20, 1024, 120)))
    dressed = {"approximant": "plunge_dressed", "baseline": "IMRPhenomXAS", "charge": 0.1}
    plain = partial(call, listed, {"approximant": "IMRPhenomXAS", "f_ref": 20})
    _side_by_side("IMRPhenomXAS at 120 frequencies", plain, partial(call, listed, dressed), 200)


def short_dressing() -> None:
    """`dressed_spectra` against LAL's own call of IMRPhenomXAS, at 120 frequencies."""
    import lal
    import lalsimulation

    f = np.geomspace(20, 1024, 120)

    def theirs(factor: float) -> object:
        points = lal.CreateREAL8Vector(len(f))
        points.data = f
        binary = (23 * factor * lal.MSUN_SI, 2.6 * lal.MSUN_SI, 0, 0, 0.5 * factor, 0, 0, 0)
        view = (20, 1e8 * lal.PC_SI, 0.8, lal.CreateDict(), lalsimulation.IMRPhenomXAS, points)
        return lalsimulation.SimInspiralChooseFDWaveformSequence(0, *binary, *view)

    def ours(charge: float, factor: float) -> object:
        binary = (23 * factor, 2.6, 100)
        return plunge.dressed_spectra(
            "IMRPhenomXAS", f, *binary, charge=charge, inclination_rad=0.8, spin1z=0.5 * factor
        )

    for charge in (0.1, 0):
        _side_by_side(f"charge {charge}", theirs, partial(ours, charge), 1000)


def through_bilby() -> None:
    """The IMR model against IMRPhenomXHM through bilby, on the same grid and modes."""
    import bilby

    import plunge.bilby

    bilby.core.utils.logger.setLevel("ERROR")
    shared = {"minimum_frequency": 20, "mode_array": [(2, 2), (2, 1), (3, 3), (3, 2), (4, 4)]}
    both_signs = [(l, sign * m) for l, m in shared["mode_array"] for sign in (1, -1)]  # type: ignore[attr-defined]

    def call(generator: Any, masses: tuple[float, float], factor: float) -> object:
        chi_1, chi_2 = LARGEST_SPIN * np.sin(np.array([1e4, 1e5]) * factor)  # new on each call
        binary = {"mass_1": masses[0] * factor, "mass_2": masses[1], "chi_1": chi_1, "chi_2": chi_2}
        rest = {"luminosity_distance": 100, "theta_jn": 0.8, "phase": 0.3, "charge": 0.1}
        return generator.frequency_domain_strain(binary | rest)

    for masses, duration in (((23, 2.6), 16), ((60, 6), 4)):
        theirs = bilby.gw.WaveformGenerator(
            duration,
            2048,
            frequency_domain_source_model=bilby.gw.source.lal_binary_black_hole,
            waveform_arguments=shared
            | {"waveform_approximant": "IMRPhenomXHM", "mode_array": both_signs},
        )
        ours = plunge.bilby.waveform_generator(duration, 2048, model="imr", **shared)
        label = f"{masses[0]} + {masses[1]} Msun, {duration} s"
        _side_by_side(label, partial(call, theirs, masses), partial(call, ours, masses), 100)


_ONE_CALL = """
import re, sys, time, plunge
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
count, model = int(sys.argv[1]), sys.argv[2]
plunge.modes(0.2, modes=[(2, 2)], model=model, start=-80)
print(5, file=open("/proc/self/clear_refs", "w"), flush=True)  # forgets the peak so far
if model == "imr":  # 10^7 samples are a year at 10^6 Msun
    binary = dict(mass_ratio=1e-5, charge=0.1, spin1z=0.9, start=-0.64 * count, end=0, dt=0.64)
else:
    binary = dict(mass_ratio=0.2, charge=0.125, start=-80, end=120, dt=200 / count)
before, times = peak(), []
for _ in range(5):
    start = time.perf_counter()
    plunge.modes(**binary, modes=[(2, 2)], model=model)
    times.append(time.perf_counter() - start)
print(f"{model}, {count:.0e} samples: {1e9 * min(times) / count:.1f} ns and "
      f"{1024 * (peak() - before) / count:.0f} bytes each")
"""


def samples() -> None:
    """Time and memory of one mode against the number of samples, each in a new process."""
    for model in ("imr", "plunge"):
        for power in range(4, 8):
            subprocess.run([sys.executable, "-c", _ONE_CALL, str(10**power), model], check=True)


_FIRST_CALL = """
import time
start = time.perf_counter()
import numpy
middle = time.perf_counter()
import plunge
plunge.modes(0.05, 0.1, spin1z=0.7, model="imr", start=-5000)
print(time.perf_counter() - start, middle - start)
"""


def first_call() -> None:
    """`import plunge` and the first waveform with spin, in a new process."""
    runs = [subprocess.check_output([sys.executable, "-c", _FIRST_CALL]).split() for _ in range(9)]
    whole, numpy = np.median(np.array(runs, float), axis=0)
    print(f"{whole:.3f} s, of which importing NumPy takes {numpy:.3f} s")
