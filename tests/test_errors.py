"""Stated errors cover the truth at any setting, and on the default deck they are not far above it.

The truth is the shipped table, whose own errors are far smaller, or else an exact identity.
"""

import random
import re

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import plunge
from support import TABLE, first_quick, run

FIELD = ("field", "grad_v", "grad_r", "grad_phi", "accel_t", "accel_r", "mass_1")
ORBIT = ("omega_1", "rdot_1", "delta_E", "delta_L")
X = np.concatenate([np.geomspace(3e-4, 0.01, 10), np.linspace(0.012, 0.9999, 300)])
RADII = 6 / (1 + 2 * X**2)
RINGDOWN = 2 + np.geomspace(1e-4, 1e-15, 60)
SHIPPED = plunge.Table(TABLE)


def gaps_and_errors(table, name):
    radii = np.concatenate([RADII, RINGDOWN]) if name.startswith("H") else RADII
    radii = radii[radii < 5.92] if name.startswith("H2") else radii
    (found, error), (truth, truth_error) = (
        plunge.evaluate(name, radii, table=one) for one in (table, SHIPPED)
    )
    return radii, abs(found - truth), error, truth_error


def amplitudes(table):
    return [name for name in table if re.fullmatch(r"H[12]_\d_\d", name)]


def assert_covered(table, names):
    for name in names:
        _, gap, error, truth_error = gaps_and_errors(table, name)
        assert (gap / (error + truth_error)).max() < 1, name


def test_the_default_decks_errors_cover_the_truth(merger):
    table = plunge.Table(merger)
    assert_covered(table, [*FIELD, *ORBIT, *amplitudes(table)])


def caution(table, name):
    """At each radius, the stated error over the largest true one within 0.5 m1."""
    radii, gap, error, _ = gaps_and_errors(table, name)
    return error / [gap[abs(radii - radius) < 0.5].max() for radius in radii]


def is_weak(name):
    return name.startswith("H2") and int(name[5]) <= int(name[3]) - 2


def test_errors_are_within_15_times_the_truth_nearby_and_30_in_a_strong_H2(merger):
    table = plunge.Table(merger)
    for name in (*FIELD, *amplitudes(table)):
        if not is_weak(name):
            assert caution(table, name).max() < (30 if name.startswith("H2") else 15), name


def test_errors_that_may_cancel_are_typically_within_30_times_the_truth(merger):
    """In the orbit and in a weak H2 the true error is a sum of parts with either sign.

    Where they cancel by chance, no estimate can follow. So the median is held to 30, and the worst
    place to what docs/validation.md admits.
    """
    table = plunge.Table(merger)
    admitted = dict.fromkeys(ORBIT, 70) | {"rdot_1": 120}
    admitted |= dict.fromkeys(filter(is_weak, amplitudes(table)), 100)
    for name, worst in admitted.items():
        ratios = caution(table, name)
        assert np.median(ratios) < 30, name
        assert ratios.max() < worst, name


def scalar_settings(seeded):
    choices = [
        [f"scalar.steps={seeded.randint(24, 160)}"],
        [f"scalar.nodes={seeded.randint(6, 13)}"],
        [
            f"scalar.outer_cells={seeded.randint(2, 7)}",
            f"scalar.inner_cells={seeded.randint(1, 7)}",
        ],
        [f"scalar.regularization={seeded.choice([0, 2, 4])}"],
        ["scalar.tail_fit=no"],
        [f"solver.method={seeded.choice(['esdirk5', 'esdirk4', 'esdirk3', 'sdirk3'])}"],
    ]
    chosen = [word for words in choices if seeded.random() < 0.25 for word in words]
    return f"scalar.l_max={seeded.randint(0, 56)}", *chosen


@pytest.mark.parametrize("seed", first_quick(4, range(1000, 1060)))
def test_errors_cover_a_seeded_sweep_of_the_scalar_settings(tmp_path, seed):
    settings = scalar_settings(random.Random(seed))
    table = plunge.Table(run(tmp_path, "run.modules=scalar,orbit", *settings))
    assert_covered(table, FIELD + ORBIT)

    # Along the orbit the gradient is the rate of the field. This needs no table.
    at = {name: plunge.evaluate(name, RADII, table=table) for name in (*FIELD, "omega_0", "rdot_0")}
    rdot, omega = at["rdot_0"][0], at["omega_0"][0]
    weights = {"grad_v": 1 / rdot + 1 / (1 - 2 / RADII), "grad_r": 1, "grad_phi": omega / rdot}
    slope, slope_error = (
        sum(size(weight) * at[name][part] for name, weight in weights.items())
        for part, size in enumerate((np.positive, np.abs))
    )
    span, (field, error) = (RADII < 5) & (RADII > 2.01), at["field"]
    spline = CubicSpline(-RADII[span], np.transpose([slope[span], slope_error[span]]))
    fall, allowed = spline.integrate(spline.x[0], spline.x[-1])
    assert abs(field[span][0] - field[span][-1] - fall) < allowed + error[span][[0, -1]].sum()


@pytest.mark.parametrize("l_max", [0, 1, 2, 5, 10, 16, 23, 30])
def test_errors_cover_a_short_sum(tmp_path, l_max):
    table = plunge.Table(run(tmp_path, "run.modules=scalar,orbit", f"scalar.l_max={l_max}"))
    assert_covered(table, FIELD + ORBIT)
    assert l_max < 10 or plunge.evaluate("omega_1", 3.0, table=table)[1] < 0.25 * 0.0028693


@pytest.mark.slow
def test_errors_cover_every_length_of_sum(tmp_path):
    for l_max in range(3, 72):
        results = run(tmp_path, "run.modules=scalar,orbit", f"scalar.l_max={l_max}")
        assert_covered(plunge.Table(results), FIELD + ORBIT)


@pytest.mark.parametrize("seed", first_quick(2, range(1000, 1038)))
def test_errors_cover_a_seeded_sweep_of_the_gravity_settings(tmp_path, seed):
    seeded = random.Random(seed)
    choices = (
        f"gravity.steps={seeded.randint(24, 500)}",
        f"gravity.nodes={seeded.randint(6, 16)}",
        f"gravity.outer_cells={seeded.randint(4, 14)}",
        f"gravity.inner_cells={seeded.randint(1, 4)}",
        f"solver.method={seeded.choice(['esdirk5', 'esdirk4', 'esdirk3', 'sdirk3', 'stiff5'])}",
        "solver.simd=portable",
    )
    common = ("run.modules=force_table,orbit,gravity", f"force_table.file={TABLE}")
    chosen = [word for word in choices if seeded.random() < 0.4]
    table = plunge.Table(run(tmp_path, *common, f"gravity.l_max={seeded.randint(2, 4)}", *chosen))
    assert_covered(table, amplitudes(table))
