"""The fast IMR model: its starts, its phase, its smoothness, its limits, and LAL beside it."""

import re
import runpy

import lal
import lalsimulation
import numpy as np
import pytest

import plunge
from support import ROOT, refusal, waveform

IMR = {"model": "imr"}


def test_the_whole_signal_peaks_at_zero_and_rings_on():
    t, h = plunge.modes(mass_ratio=0.05, charge=0.1, model="imr", start=-5000)
    assert (t[0], t[-1], len(h)) == (-5000, 100, 14)
    assert t[abs(h[2, 2]).argmax()] == 0
    assert np.angle(h[2, 2][t == 0]) == pytest.approx(0, abs=1e-7)
    t, late = plunge.modes(0.05, 0.1, **IMR, start=60, end=90, dt=0.25, remnant=False)
    frequency = 1j * np.gradient(np.unwrap(np.angle(late[2, 2])) * 1j + np.log(abs(late[2, 2])), t)
    assert 1.05 * frequency.mean() == pytest.approx(0.373672 - 0.088962j, abs=2e-3)
    assert plunge.modes(0.05, **IMR, times=[1e9])[1][2, 2] == 0


def test_the_early_inspiral_is_the_quadrupoles():
    orbit = plunge.trajectory(0.25, **IMR, start_radius=1.25 * 190, end=-1e8, dt=1e8)
    x, nu = (1.25 * orbit.omega[0]) ** (2 / 3), 0.16
    h22 = plunge.modes(0.25, **IMR, times=orbit.time[:1])[1][2, 2][0]
    assert abs(h22) / 1.25 == pytest.approx(8 * (np.pi / 5) ** 0.5 * nu * x, rel=3 * x)
    chirp = 1 + (743 / 252 + 11 / 3 * nu) * x - 32 * np.pi / 5 * x**1.5  # Blanchet's review
    assert -orbit.time[0] / 1.25 == pytest.approx(5 / (256 * nu * x**4) * chirp, rel=20 * x**2)


def test_the_three_starts_agree():
    by_radius = plunge.trajectory(0.1, 0.2, **IMR, start_radius=15)
    frequency = by_radius.omega[0] / np.pi
    unit = 30 * plunge.SOLAR_MASS_SECONDS
    in_hertz = plunge.trajectory(0.1, 0.2, **IMR, f_start_hz=frequency / unit, primary_mass_msun=30)
    flags = ("--mass-ratio", 0.1, "--charge", 0.2, "--model", "imr", "--trajectory", "--dt", 100)
    assert by_radius.r[0] == pytest.approx(15, abs=1e-9)
    for start in (
        in_hertz.time[0] / unit,
        waveform(*flags, "--start-radius", 15)["time"][0],
        waveform(*flags, "--start-frequency", frequency)["time"][0],
    ):
        assert start == pytest.approx(by_radius.time[0], rel=1e-9)


@pytest.mark.parametrize(("ratio", "charge", "chi"), [(1, 2, 0.95), (0.1, 0, 0), (1e-3, 1, -0.9)])
def test_a_short_signal_is_the_end_of_a_long_one(ratio, charge, chi):
    """Its orbit is spared the panels beyond r = 200."""
    binary = {**IMR, "spin1z": chi, "modes": [(2, 2), (3, 2)], "dt": 50, "allow_aliasing": True}
    t, short = plunge.modes(ratio, charge, **binary, start_frequency=4e-3 / (1 + ratio))
    del binary["dt"]
    long = plunge.modes(ratio, charge, **binary, times=t)[1]
    for mode in binary["modes"]:
        assert short[mode] == pytest.approx(long[mode], abs=1e-8 * abs(long[mode]).max())


def test_the_trajectory_obeys_its_own_rates():
    orbit = plunge.trajectory(0.2, 0.5, **IMR, start=-400, end=20, dt=0.01)
    t = orbit.time + orbit.r + 2.4 * np.log(orbit.r / 2.4 - 1)
    assert np.gradient(orbit.r, t)[1:-1] == pytest.approx(orbit.rdot[1:-1], abs=1e-6)
    assert np.gradient(orbit.phi, t)[1:-1] == pytest.approx(orbit.omega[1:-1], abs=1e-6)


def test_lals_phase_is_zero_at_the_reference_frequency():
    orbit = plunge.trajectory(0.1, 0.2, **IMR, start_frequency=0.005, reference_frequency=0.005)
    r_star = orbit.r[0] + 2.2 * np.log(orbit.r[0] / 2.2 - 1)
    assert orbit.omega[0] == pytest.approx(0.005 * np.pi, abs=1e-9)
    assert orbit.phi[0] == pytest.approx(orbit.omega[0] * r_star, abs=1e-9)


def test_polarizations_sum_the_modes_and_any_times_give_the_same():
    t, plus, cross = plunge.polarizations(
        50, 5, 100, charge=0.3, inclination_rad=1, phase_rad=2, **IMR, f_start_hz=25, end_s=0.1
    )
    some = np.sort(np.random.default_rng(0).choice(len(t), 200))
    h = plunge.modes(0.1, 0.3, **IMR, times=t[some], primary_mass_msun=50, distance_mpc=100)[1]
    total = sum(
        h[l, sign * m] * lal.SpinWeightedSphericalHarmonic(1, np.pi / 2 - 2, -2, l, sign * m)
        for l, m in h
        for sign in (1, -1)
    )
    assert abs((plus - 1j * cross)[some] - total).max() < 1e-12 * abs(total).max()


@pytest.mark.parametrize(("ratio", "charge"), [(0.02, 0.1163), (0.22, 0.9), (0.45, 1.9)])
@pytest.mark.parametrize("direction", [(1, 0), (0, 1)])
def test_it_is_smooth_in_its_parameters(ratio, charge, direction):
    times, steps = np.linspace(-2000, 90, 300), 1e-6 * np.arange(60)
    h = [
        plunge.modes(
            ratio * (1 + step * direction[0]), charge + step * direction[1], **IMR, times=times
        )[1][3, 3]
        for step in steps
    ]
    assert abs(np.diff(h, 3, axis=0)).max() < 2e-7 * abs(h[0]).max()


@pytest.mark.parametrize("reference", [None, 20])
def test_it_is_continuous_through_equal_masses(reference):
    common = {"charge": 0.5, "inclination_rad": 1, "f_ref_hz": reference, "start_s": -0.3, **IMR}
    below, above = (
        plunge.polarizations(30, mass2, 100, **common, end_s=0.05, dt_s=1 / 4096)[1]
        for mass2 in (30 - 1e-8, 30 + 1e-8)
    )
    assert abs(below - above).max() < 1e-6 * abs(below).max()
    assert not plunge.modes(1, 0.5, **IMR)[1][3, 3].any()


def test_an_inspiral_needs_no_rate_for_its_ringdown():
    assert len(plunge.modes(1e-4, **IMR, start=-1e6, end=-9e5, dt=8)[0]) == 12501
    with pytest.raises(ValueError, match=r"\(5,5\).*Nyquist"):
        plunge.modes(1e-4, **IMR, start=-1e6, end=-9e5, dt=20)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"mass_ratio": 9e-8}, "the limit is 1e-07"),
        ({"charge": -2.1}, "the limit is 2"),
        ({"start": -1e30}, r"too early; the limit is -\d\.\d+e\+23 m1"),
        ({"start_radius": 2e6}, "total masses"),
        ({"start_radius": 230}, "samples; the limits are"),
        ({"start_frequency": 1e-11}, "the limits are"),
        ({"reference_frequency": 0.1}, "reference frequency 0.1 is outside"),
        ({"start_radius": 0}, "must be positive"),
        ({"start_radius": 12, "start": -100}, "only one"),
        ({"f_start_hz": 20}, "needs primary_mass_msun"),
        ({"modes": [(2, 0)]}, r"no mode \(2,0\)"),
        ({"modes": [(6, 6)]}, "l <= 5"),
        ({"model": "plunge", "start_radius": 5}, "needs the model imr"),
        ({"model": "IMRPhenomT"}, "model is"),
        ({"table": ROOT / "tests/data/format-1/results.nc"}, "no table for the model imr"),
    ],
)
def test_bad_input_names_the_limit(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        plunge.modes(**{"mass_ratio": 0.1, **IMR} | arguments)


def test_the_limits_that_errors_name_can_be_used():
    binary = ("--mass-ratio", 0.5, "--model", "imr", "--trajectory", "--dt", 1e22)
    for flag in ("--start-radius", "--start-frequency"):
        limits = re.search(r"limits are (\S+) and (\S+)", refusal("waveform", *binary, flag, 1e9))
        for limit in limits.groups():
            assert len(waveform(*binary, flag, limit)["time"]) > 0


def test_each_mode_has_the_phase_of_lals_at_the_reference_frequency():
    binary = (30 * lal.MSUN_SI, 5 * lal.MSUN_SI, *[0] * 6, 12, 12, 1e6 * lal.PC_SI)
    theirs = lalsimulation.SimInspiralChooseTDModes(
        0, 1 / 4096, *binary, None, 5, lalsimulation.TaylorT4
    )
    common = {"primary_mass_msun": 30, "f_start_hz": 12, "f_ref_hz": 12, **IMR}
    ours = plunge.modes(1 / 6, **common, distance_mpc=1)[1]
    for l, m in ours:
        # At leading order (4,3) and (5,3) have the phase of (3,3) (Blanchet, arXiv:1310.1528).
        # LAL's TaylorT4 has them off by i and -1.
        expected = lalsimulation.SphHarmTimeSeriesGetMode(theirs, 3 if m == 3 else l, m)
        assert abs(np.angle(ours[l, m][0] / expected.data.data[0])) < 0.3, (l, m)


@pytest.mark.parametrize("name", ["SEOBNRv4HM_PA", "IMRPhenomTHM"])
def test_the_polarizations_start_as_lals(name):
    orbit = (1e6 * lal.PC_SI, 1.0, 0.4, 0, 0, 0, 1 / 4096, 12, 12, None)
    plus, cross = lalsimulation.SimInspiralChooseTDWaveform(
        30 * lal.MSUN_SI, 5 * lal.MSUN_SI, *[0] * 6, *orbit, getattr(lalsimulation, name)
    )
    _, our_plus, our_cross = plunge.polarizations(
        30, 5, 1, inclination_rad=1, phase_rad=0.4, **IMR, f_start_hz=12, f_ref_hz=12, dt_s=1 / 4096
    )
    theirs, ours = (plus.data.data - 1j * cross.data.data)[:800], (our_plus - 1j * our_cross)[:800]
    assert np.linalg.norm(ours - theirs) < 0.15 * np.linalg.norm(theirs)


@pytest.mark.parametrize("name", ["SEOBNRv4HM_PA", "TEOBResumS", "IMRPhenomTHM"])
def test_it_stays_in_phase_with_calibrated_models(name):
    compare = runpy.run_path(ROOT / "tools/studies/against_calibrated.py")["compare"]
    dephasing, mismatch, peak = compare(name, 20)
    assert abs(dephasing) < 1
    assert mismatch < 3e-3
    assert 0.95 < peak < 1
