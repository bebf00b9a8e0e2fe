"""The peaks, ringdown and sum frequencies of a fresh run, found again from its waveforms."""

import numpy as np
import pytest

import plunge
from support import INPUTS, run

# A rough run, with two multipoles so that the lists of modes with and without m = 0 differ.
SETTINGS = (
    *("scalar.l_max=6", "gravity.l_max=3"),
    *("stress.l_max=3", "stress.shells=16", "stress.steps=100", "stress.nodes=8"),
)
MODES = [(2, 2), (2, 1), (3, 3), (3, 2), (3, 1)]
RATIO = 1e-5  # with a charge of 1, this is delta

# From L. Stein's qnm package: the fundamental scalar QNMs by l, and the first overtones.
SCALAR_QNM = {1: 0.292936133267 - 0.097659988914j, 2: 0.483643872211 - 0.096758775978j}
SCALAR_OVERTONE = {1: 0.264448650605 - 0.306257391559j, 2: 0.463850579020 - 0.295603936988j}
LEADING_PAIRS = {(2, 2): (1, 1), (2, 1): (1, 2), (3, 3): (1, 2), (3, 2): (2, 2), (3, 1): (1, 2)}


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    results = plunge.Table(
        run(tmp_path_factory.mktemp("shifts"), *SETTINGS, deck=INPUTS / "stress.ini")
    )
    assert list(zip(results["stress_mode_l"], results["stress_mode_m"], strict=True)) == MODES
    return results


def strain(results, mode, times, charge, stress):
    _, h = plunge.modes(RATIO, charge, times=times, modes=[mode], stress=stress, table=results)
    return h[mode] / RATIO


def shift(results, mode, times, stress):
    """The change of h per epsilon delta."""
    return (
        strain(results, mode, times, 1, stress) - strain(results, mode, times, 0, stress)
    ) / RATIO


def fit(times, h, frequencies):
    """NumPy's fit of these frequencies and their mirror modes."""
    mirrors = [-omega.conjugate() for omega in frequencies if omega.real != 0]
    terms = np.exp(-1j * np.outer(times, [*frequencies, *mirrors]))
    sizes = abs(terms[0])
    return np.linalg.lstsq(terms / sizes, h, rcond=None)[0] / sizes


def gravitational_qnms(results, mode):
    return list(results["qnm_frequency"][results.modes.index(mode)])


def test_the_headline_results_are_near_the_converged_ones(fresh):
    """Those of docs/stress.md. Without the stress the first two are 0.06 and 0.5 away."""
    assert fresh["complete_h22_peak_shift"] == pytest.approx(0.13758, abs=6e-3)
    assert fresh["complete_A220_shift"] == pytest.approx(-0.502 + 3.958j, abs=0.1)
    assert fresh["h22_sum_amplitude"] == pytest.approx(0.0177 + 0.0027j, abs=4e-4)
    assert fresh["h22_offset"] == pytest.approx(-0.0039818 - 0.0018490j, abs=1e-5)


@pytest.mark.parametrize("mode", MODES)
def test_the_peak_shift_is_that_of_the_waveform(fresh, mode):
    delays = fresh["peak_delay"]
    times = delays[fresh.modes.index(mode)] - delays[0] + np.linspace(-0.01, 0.01, 2001)
    charged, neutral = (abs(strain(fresh, mode, times, charge, True)).max() for charge in (1, 0))
    assert fresh["complete_peak_shift"][MODES.index(mode)] == pytest.approx(
        (charged - neutral) / RATIO, abs=1e-5
    )


@pytest.mark.parametrize("mode", MODES)
def test_the_qnm_shift_and_the_offset_are_those_of_the_waveform(fresh, mode):
    k, times = MODES.index(mode), np.linspace(30, 80, 101)
    qnms = gravitational_qnms(fresh, mode)
    particle = shift(fresh, mode, times, False)
    stress = shift(fresh, mode, times, True) - particle
    expected = fit(times, particle, qnms)[0]
    expected += fit(times, stress, [*qnms, fresh["sum_frequency"][k], 0])[0]
    assert fresh["complete_qnm_amplitude_shift"][k] == pytest.approx(expected, rel=2e-4)
    assert fresh["stress_offset"][k] == pytest.approx(shift(fresh, mode, [1e4], True)[0], abs=1e-6)


@pytest.mark.parametrize("mode", MODES)
def test_the_sum_frequency_and_its_amplitude_are_those_of_the_leading_pair(fresh, mode):
    (l, m), k, times = mode, MODES.index(mode), np.linspace(20, 70, 101)
    l1, l2 = LEADING_PAIRS[mode]
    one, two = SCALAR_QNM[l1], SCALAR_QNM[l2]
    assert fresh["sum_frequency"][k] == pytest.approx(one + two, abs=1e-10)

    orbit = plunge.trajectory(RATIO, 0, times=times, table=fresh)
    H = plunge.evaluate(f"H2_stress_pair_{l}_{m}", orbit.r, table=fresh)[0]
    others = [two - one.conjugate(), SCALAR_OVERTONE[l1] + two, -0.25j, 0]
    frequencies = [one + two, *gravitational_qnms(fresh, mode), *others]
    expected = fit(times, H * np.exp(-1j * m * orbit.phi), frequencies)[0]
    assert fresh["sum_amplitude"][k] == pytest.approx(expected, rel=1e-4)
