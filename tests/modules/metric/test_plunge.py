"""Gravity's self-force on the plunge."""

import shutil

import numpy as np
import pytest

import plunge
import plunge.plot
from support import (
    INPUTS,
    MERGER,
    MPI_ENVIRONMENT,
    PLUNGE,
    command,
    numbers_of,
    refusal,
    shell,
    summary,
)

METRIC = INPUTS / "metric.ini"
ROUGH = ("metric.l_max=16", "metric.waves=no", "metric.steps=24", "metric.outer_cells=6")

# f^t and f^r with k = 2, and their errors, by a prototype that shares no code with plunge.
PROTOTYPE = np.array(
    [
        (5.9, -0.00229059, 0.0540332, 5e-5, 6e-5),
        (5.0, -0.010957, 0.0861248, 6e-5, 6e-5),
        (4.0, -0.0687915, 0.183755, 9e-5, 1e-4),
        (3.5, -0.18824, 0.310162, 3e-4, 2e-4),
        (3.0, -0.576935, 0.585905, 9e-4, 4e-4),
        (2.3, -3.80572, 1.32045, 1e-1, 1e-2),
    ]
).T
RADII = 6 / (1 + 2 * np.linspace(0.01, 0.9999, 300) ** 2)


@pytest.fixture(scope="module")
def rough(shared_run):
    """About the least that the module takes, saved at every chance."""
    saving = ("checkpoint.interval=0.3", "checkpoint.keep=1000")
    return shared_run(*ROUGH, "metric.nodes=10", *saving, "-j1", deck=METRIC)


@pytest.fixture(scope="module")
def usual(shared_run):
    return shared_run(deck=METRIC)


def test_a_rough_run_meets_the_prototype_within_its_errors(rough):
    r, *expected = PROTOTYPE[:3]
    for name, values in zip(("accel_t", "accel_r"), expected, strict=True):
        found, errors = plunge.evaluate(name, r, table=rough)
        assert (abs(found - values) < errors + PROTOTYPE[3:].max(axis=0)).all(), name
        assert found[:3] == pytest.approx(values[:3], abs=2e-3)


@pytest.mark.slow
def test_the_usual_force_is_within_the_prototypes_errors(usual):
    r, f_t, f_r, t_errors, r_errors = PROTOTYPE
    assert (abs(plunge.evaluate("accel_t", r, table=usual)[0] - f_t) < t_errors).all()
    assert (abs(plunge.evaluate("accel_r", r, table=usual)[0] - f_r) < r_errors).all()
    assert summary(usual)[0]["hole_mass_drift"] < 1e-7


@pytest.mark.slow
def test_the_strain_is_the_master_equations(usual):
    r = np.r_[RADII, 2 + np.geomspace(1e-3, 1e-9, 200)]
    for mode in (f"{l}_{m}" for l in range(2, 6) for m in range(1, l + 1)):
        found, errors = plunge.evaluate(f"metric_H1_{mode}", r, table=usual)
        expected, its_errors = plunge.evaluate(f"H1_{mode}", r)
        assert abs(found - expected).max() < 1e-6, mode
        assert (abs(found - expected) < errors + its_errors).all(), mode


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["h_uu", "h_vv", "h_rr", "accel_t", "accel_r", "omega_1", "rdot_1"]
)
def test_stated_errors_cover_a_finer_run(rough, usual, name):
    (values, errors), (finer, _) = (
        plunge.evaluate(name, RADII, table=one) for one in (rough, usual)
    )
    assert (abs(values - finer) < errors).all()


def test_the_plunge_starts_from_the_circular_orbit(rough, shared_run):
    keys = ("circular.radius=6", "circular.scalar=no", "metric.l_max=16", "metric.gauge=2")
    circle = summary(shared_run(*keys, deck=INPUTS / "circular.ini"))[0]
    start = 6 / (1 + 2 * plunge.Table(rough)["x_metric"][:1] ** 2)
    for name, key in (("accel_t", "metric_F_t"), ("accel_r", "metric_F_r")):
        (value,), (error,) = plunge.evaluate(name, start, table=rough)
        assert abs(value - circle[key]) < min(error, 2e-3 * abs(value)), name


def test_a_checkpoint_in_mid_item_resumes_to_the_same_bits_on_two_ranks(rough, tmp_path):
    checkpoints = sorted(
        rough.parent.glob("checkpoint.*.nc"), key=lambda path: path.stat().st_mtime
    )
    saved = shutil.copy(checkpoints[-2], tmp_path / "saved.nc")
    words = ("run", saved, "checkpoint.interval=60", "-j1")
    shell("mpirun", "-n", 2, PLUNGE, *words, env=MPI_ENVIRONMENT)
    assert numbers_of(tmp_path / "results.nc") == numbers_of(rough)


def test_another_gauge_moves_the_orbit_and_keeps_all_items_but_one(rough, tmp_path):
    folder = shutil.copytree(rough.parent, tmp_path / "run")
    words = (*ROUGH, "metric.nodes=10", "metric.gauge=1", "-o", folder)
    assert "(11 items, 10 reused)" in command("run", METRIC, *words).stderr
    first, second = (
        plunge.evaluate("delta_L", [2.001], table=one)[0] for one in (folder / "results.nc", rough)
    )
    assert first - second == pytest.approx(-10.4 - 1.7, abs=0.15)  # the prototype's two values


def test_a_wall_time_stops_it(tmp_path):
    assert "resumes" in command("run", METRIC, "run.wall_time=0.2", "-o", tmp_path, code=3).stderr


def test_its_figure_shows_the_force(rough):
    top, _ = plunge.plot.metric_figure(plunge.Table(rough)).axes
    r, f_r = top.lines[1].get_data()
    assert np.interp(5, r[::-1], f_r[::-1]) == pytest.approx(PROTOTYPE[2, 1], abs=1e-3)


def test_no_waveform_may_use_it(rough):
    cause = "the force metric depends on the gauge"
    for deck in (MERGER, INPUTS / "imr.ini"):
        assert cause in refusal("check", deck, "metric.gauge=2")
    with pytest.raises(ValueError, match="depends on the gauge"):
        plunge.modes(0.1, table=rough)


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("background.spin=0.3", "solves a plunge only without spin"),
        ("metric.gauge=0", "this gauge is unstable"),
        ("metric.gauge=-2", "this gauge is unstable"),
        ("metric.gauge=1e3", "take k from"),
        ("metric.l_max=8", "too few l for the fit of the tail"),
    ],
)
def test_bad_keys_are_refused_before_any_work(key, cause):
    assert cause in refusal("check", METRIC, key)
