"""What a forecast needs: observing windows, t(f), coarse steps, and small mass ratios."""

import runpy

import numpy as np
import pytest

import plunge
from support import ROOT

YEAR = 31557600.0
SPINNING = {"spin1z": 0.9, "primary_mass_msun": 1e5}


@pytest.mark.parametrize("m", [1, 2, 5])
def test_a_mode_has_its_frequency_at_the_time_that_is_named(m):
    orbit = plunge.trajectory(0.01, 0.2, model="imr", times=[-YEAR, -1e5, -1e3], **SPINNING)
    times = plunge.time_at_frequency(m * orbit.omega / (2 * np.pi), 0.01, 0.2, m=m, **SPINNING)
    assert times == pytest.approx(orbit.time, rel=1e-7)


def test_in_a_window_every_mode_starts_and_ends_at_the_same_time():
    f, binary = np.geomspace(3e-4, 0.1, 500), {"distance_mpc": 1000, **SPINNING}
    whole = plunge.mode_spectra(f, 0.01, modes=[(2, -2), (2, -1), (3, -3), (5, -5)], **binary)
    cut = plunge.mode_spectra(f, 0.01, start=-YEAR, end=-1e4, modes=list(whole), **binary)
    for l, m in whole:
        times = plunge.time_at_frequency(f, 0.01, m=m, **SPINNING)
        inside = (times >= -YEAR) & (times <= -1e4)
        assert np.array_equal(cut[l, m] != 0, inside & (whole[l, m] != 0))
        assert cut[l, m][inside] == pytest.approx(whole[l, m][inside], rel=1e-6, abs=0)


def test_a_band_limited_series_is_the_low_part_of_a_fine_one():
    binary = (1e5, 1e3, 1000)
    span = {"model": "imr", "start_s": -2e5, "end_s": 2e4, "taper_s": 5e4, "spin1z": 0.5}
    span |= {"inclination_rad": 1}
    with pytest.raises(ValueError, match="Nyquist"):
        plunge.polarizations(*binary, dt_s=10, **span)
    t, coarse, _ = plunge.polarizations(*binary, dt_s=10, band_limit=True, **span)
    fine = plunge.polarizations(*binary, dt_s=0.5, **span)[1][:-1]
    passed = np.fft.rfftfreq(len(t) - 1, 10) < 0.045
    expected = np.fft.rfft(fine)[: len(passed)][passed] / 20
    assert np.linalg.norm(np.fft.rfft(coarse[:-1])[passed] - expected) < 1e-4 * np.linalg.norm(
        expected
    )


def test_a_year_of_the_default_model_points_to_the_whole_signal():
    with pytest.raises(ValueError, match="imr"):
        plunge.polarizations(1e6, 10, 1000, start_s=-YEAR, dt_s=10)


@pytest.mark.parametrize(("ratio", "span"), [(1e-7, 5e6), (1e-5, 2e6)])
def test_just_below_the_isco_the_merger_beats_against_the_inspiral(ratio, span):
    series = {"start": -span, "end": 400, "dt": 2, "taper": span / 4}
    t, h = plunge.modes(ratio, model="imr", modes=[(2, -2)], **series)
    f = np.fft.fftfreq(len(t), 2)
    near = abs(f * np.pi * 6**1.5 - 1) < 0.05
    expected = 2 * np.fft.fft(h[2, -2])[near] * np.exp(-2j * np.pi * f[near] * t[0])
    found = plunge.mode_spectra(f[near], ratio, modes=[(2, -2)])[2, -2]
    assert abs(found / expected - 1).max() < 1e-3


def test_the_forecast_does_not_depend_on_its_steps_and_is_near_the_published_one():
    script = runpy.run_path(ROOT / "examples/python/lisa_forecast.py")
    found = script["forecast"](script["AS_PUBLISHED"])
    assert found["with"][0] == pytest.approx(50)
    assert found["with"][1] < found["without"][1]
    assert script["bound_on_d"](found["with"][1]) == pytest.approx(0.023, rel=0.3)
    script["forecast"].__globals__["STEP_RAD"] /= 5
    finer = script["forecast"](script["AS_PUBLISHED"])
    assert finer["with"] == pytest.approx(found["with"], rel=0.01)


def test_an_edge_that_is_too_early_is_called_by_its_name():
    for edge, called in ("start_s", "a start"), ("end_s", "an end"):
        with pytest.raises(ValueError, match=rf"^{called} at -1e\+20 s is too early"):
            plunge.spectra([20.0], 20, 2, 100, **{edge: -1e20})


def test_a_band_limit_just_too_long_shows_by_how_much():
    span = {"dt_s": 3e5, "start_s": -3e8, "end_s": 3e5, "modes": [(2, 2)]}
    with pytest.raises(ValueError, match=r"take 10\d,\d{3},\d{3} fine .* limit is 100,000,000"):
        plunge.polarizations(1e6, 1e3, 1e3, model="imr", spin1z=0.9, band_limit=True, **span)
