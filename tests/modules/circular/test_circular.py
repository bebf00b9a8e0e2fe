"""Circular orbits against published values."""

from decimal import Decimal

import numpy as np
import pytest

from support import INPUTS, evaluate, run, summary

# F_t and F_r of Warburton and Barack, arXiv:1003.1860, Tables II and III.
FORCES = {
    6: ("3.60907254e-4", "1.677283e-4"),
    8: ("9.77204485e-5", "4.082502e-5"),
    10: ("3.75022727e-5", "1.378448e-5"),
    20: ("2.15159216e-6", "4.93790e-7"),
}
# r, l, m and H on slices of constant t, from the Black Hole Perturbation Toolkit's WaSABI.
AMPLITUDES = [
    (6, 2, 1, (0.05038543121398254 + 0.1575725810381743j)),
    (6, 2, 2, (-0.9464403509289928 + 0.3184941760520247j)),
    (6, 5, 1, (3.173512721684036e-06 + 6.374990165707518e-06j)),
    (10, 2, 1, (0.01359400406271561 + 0.06833642404532324j)),
    (10, 2, 2, (-0.5603203959627083 + 0.1528804192290815j)),
    (10, 5, 1, (6.376683521191238e-07 + 2.354548863003627e-06j)),
]


@pytest.fixture
def solve(shared_run):
    return lambda radius: shared_run(f"circular.radius={radius}", deck=INPUTS / "circular.ini")


@pytest.mark.parametrize("radius", FORCES)
def test_the_self_force(solve, radius):
    values, _ = summary(solve(radius))
    for name, printed in zip(("F_t", "F_r"), FORCES[radius], strict=True):
        last_digit = 10.0 ** Decimal(printed).as_tuple().exponent
        assert values[name] == pytest.approx(float(printed), rel=0, abs=last_digit)


@pytest.mark.parametrize("radius", [3.5, 6, 7.3, 20, 100])
def test_the_flux_balances_the_force(solve, radius):
    """F_t falls as r^-4, so far out it loses digits to rounding."""
    values, _ = summary(solve(radius))
    flux = values["flux_infinity"] + values["flux_horizon"]
    assert values["flux_horizon"] > 0
    gap = flux / values["F_t"] / (1 - 3 / radius) ** 0.5 - 1
    assert abs(gap) < (2e-11 if radius <= 20 else 1e-10)


@pytest.mark.parametrize(("radius", "l", "m", "published"), AMPLITUDES)
def test_the_gravitational_amplitudes(solve, radius, l, m, published):
    found = evaluate(solve(radius), [radius], f"H1_{l}_{m}")[f"H1_{l}_{m}"][0]
    tortoise = radius + 2 * np.log(radius / 2 - 1)
    assert abs(found / (published * np.exp(1j * m * radius**-1.5 * tortoise)) - 1) < 4e-10


@pytest.mark.parametrize("radius", [4, 10, 300])
def test_the_errors_of_a_short_sum_cover_what_it_leaves_out(tmp_path, radius):
    words = (f"circular.radius={radius}", "circular.gravity_l_max=2", "circular.gw_flux_l_max=2")
    whole, its_errors = summary(run(tmp_path, *words, deck=INPUTS / "circular.ini"))
    for l_max in (0, 1, 2, 5, 12):
        short = run(tmp_path, *words, f"circular.l_max={l_max}", deck=INPUTS / "circular.ini")
        values, errors = summary(short)
        for name in ("field", "F_t", "F_r", "flux_infinity", "flux_horizon"):
            assert abs(values[name] - whole[name]) <= errors[name] + its_errors[name], (l_max, name)
