"""A static potential conserves E + delta V and L, so its orbit is known exactly."""

import random

import numpy as np
import pytest

import plunge
from support import MERGER, command, evaluate, first_quick, refusal, run, summary


@pytest.fixture(scope="module")
def plugin(build_library):
    return f"run.plugins={build_library('modules/orbit/potential_plugin.c')}"


def exact_orbit(r, power):
    """The totals are those of the shifted ISCO, where rdot^2 and its first two slopes vanish."""
    energy, momentum = 8**0.5 / 3, 12**0.5
    # The slopes of rdot^2 = E^2 - f (1 + L^2/r^2), by the total energy, L and the ISCO's radius.
    barrier = np.polynomial.Polynomial([0, 0, 1, -2])  # f/r^2, in 1/r

    def slope(function, order):
        powers = np.arange(len(function.coef))
        falling = np.prod([-powers - k for k in range(order)], axis=0)
        return (function.coef * falling * 6.0 ** (-powers - order)).sum()

    third = -slope(np.polynomial.Polynomial([1, -2]) + 12 * barrier, 3)
    matrix = [
        [2 * energy * (k == 0), -2 * momentum * slope(barrier, k), third * (k == 2)]
        for k in range(3)
    ]
    drive = [2 * energy * np.prod(power - np.arange(k)) / 6**k for k in range(3)]
    total, delta_l, _ = np.linalg.solve(matrix, drive)
    delta_e = total - (r / 6) ** power
    omega = (1 - 2 / r) * momentum / (energy * r**2)
    return {
        "delta_E": delta_e,
        "delta_L": delta_l,
        "omega_1": omega * (delta_l / momentum - delta_e / energy),
    }


def test_the_exact_peak_shift(plugin, tmp_path):
    values, errors = summary(run(tmp_path, plugin, "run.modules=potential,orbit"))
    exact = exact_orbit(3.0, 2)["omega_1"]
    assert exact == pytest.approx(0.4690971, abs=5e-8)
    assert abs(values["omega_peak_shift"] - exact) < errors["omega_peak_shift"] < 3e-8


@pytest.mark.parametrize("seed", first_quick(8, range(40)))
def test_the_errors_cover_the_truth_for_any_sampling(plugin, tmp_path, seed):
    seeded = random.Random(seed)
    settings = {
        "power": seeded.uniform(-6, 6),
        "samples": int(30 * 50 ** seeded.random()),
        "first": seeded.choice([0, 0, 0.01, 0.05]),
        "last": seeded.choice([0.951, 0.99, 0.999999]),
    }
    overrides = [f"potential.{key}={value}" for key, value in settings.items()]
    results = run(tmp_path, plugin, "run.modules=potential,orbit", *overrides)
    radii = 6 / (1 + 2 * np.linspace(0.003, 0.9999, 200) ** 2)
    expected = exact_orbit(radii, settings["power"])
    found = evaluate(results, radii, *expected)
    for name, exact in expected.items():
        assert (abs(found[name] - exact) / found[f"{name}_error"]).max() < 1, name


@pytest.mark.parametrize("setting", ["potential.samples=16", "potential.kink=0.01"])
def test_a_plugins_samples_are_checked_as_a_force_files_are(plugin, tmp_path, setting):
    message = refusal("run", MERGER, plugin, "run.modules=potential", setting, "-o", tmp_path)
    assert "the force potential: too coarse or noisy near the ISCO" in message


@pytest.mark.parametrize("order", [1, 3, 4])
def test_a_force_may_have_any_power_of_the_charge(plugin, tmp_path, order):
    common = (plugin, "run.modules=potential,orbit,gravity", "gravity.l_max=2")
    charged = run(tmp_path / "charged", *common, f"potential.order={order}")
    neutral = run(tmp_path / "neutral", *common, f"potential.coupling={1e-4 * (-0.5) ** order}")
    found, opposite = (
        plunge.modes(0.2, one, start=-50, table=charged)[1][2, 2] for one in (-0.5, 0.5)
    )
    assert found == pytest.approx(plunge.modes(0.2, start=-50, table=neutral)[1][2, 2], abs=1e-12)
    assert (found == opposite).all() == (order % 2 == 0)


@pytest.mark.slow
def test_the_imr_table_has_both_signs_of_an_odd_force(plugin, tmp_path):
    (tmp_path / "deck.ini").write_text(
        "[potential]\norder = 1\npower = -2\ncoupling = 0.01\n[gravity]\nl_max = 2\n"
        "[inspiral]\nradii = 16\ngravity_l_max = 8\n"
        "[imr]\nl_max = 2\ncharge = -0.7\nmass_ratio = 0.2\ncharge_nodes = 3\nlargest_charge = 1\n"
    )
    command("run", tmp_path / "deck.ini", plugin, "-o", tmp_path)
    table = plunge.Table(tmp_path / "results.nc")
    as_solved = {"model": "imr", "times": [0], "table": table, "remnant": False}
    peaks = [
        abs(plunge.modes(0.2, one, **as_solved)[1][2, 2][0]) / (0.2 / 1.2) for one in (-0.7, 0.7)
    ]
    assert peaks[0] == pytest.approx(table["imr_h22_peak"], abs=2e-4)
    assert abs(peaks[1] - peaks[0]) > 1e-3
