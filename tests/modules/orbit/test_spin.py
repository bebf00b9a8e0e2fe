"""The correction about a spinning hole, against exact orbits and the forced geodesic equation."""

import random

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

from support import MERGER, evaluate, first_quick, refusal, run, summary

SPINS = (-0.95, -0.4, 0.5, 0.95)
NAMES = ("delta_E", "delta_L", "omega_1", "rdot_1")
TINY = 1e-30  # a complex step


class Hole:
    """Kerr's equator, from its metric alone. Indices run over t, r and phi."""

    def __init__(self, a):
        self.a = a
        self.horizon = 1 + (1 - a**2) ** 0.5
        # Bardeen, Press and Teukolsky, Astrophys. J. 178, 347 (1972).
        r = self.isco = brentq(lambda r: r**2 - 6 * r + 8 * a * r**0.5 - 3 * a**2, 1, 9, xtol=1e-15)
        self.E = (1 - 2 / (3 * r)) ** 0.5
        self.L = 2 * (3 * r**0.5 - 2 * a) / (3 * r) ** 0.5

    def radius(self, x):
        return self.isco / (1 + (self.isco / self.horizon - 1) * x**2)

    def metric(self, r):
        a = self.a
        return np.array(
            [
                [2 / r - 1, 0, -2 * a / r],
                [0, r**2 / (r**2 - 2 * r + a**2), 0],
                [-2 * a / r, 0, r**2 + a**2 * (1 + 2 / r)],
            ]
        )

    def velocity(self, r, energy, momentum):
        """The four-velocity of an infalling body."""
        metric = self.metric(r)
        u = np.linalg.solve(metric, [-energy, 0, momentum])
        u[1] = -np.sqrt((energy * u[0] - momentum * u[2] - 1) / metric[1, 1])
        return u

    def radial_terms(self, energy, momentum):
        """(u^r)^2, as a polynomial in 1/r."""
        a, binding = self.a, energy**2 - 1
        return np.array(
            [binding, 2, a**2 * binding - momentum**2, 2 * (momentum - a * energy) ** 2]
        )


def slopes_at_isco(hole, terms, powers):
    """A sum of powers of r, and its first two slopes."""
    values = terms * hole.isco**powers
    return np.array([values.sum(), values @ powers, values @ (powers * (powers - 1))])


def exact_orbit(hole, x, v_power, w_power):
    """The totals E + V and L + W leave (u^r)^2 and its slope zero at the ISCO."""
    powers = -np.arange(4.0)
    per_e = hole.radial_terms(hole.E + 1j * TINY, hole.L).imag / TINY
    per_l = hole.radial_terms(hole.E, hole.L + 1j * TINY).imag / TINY
    matrix = np.transpose([slopes_at_isco(hole, one, powers)[:2] for one in (per_e, per_l)])
    drive = sum(
        slopes_at_isco(hole, one / hole.isco**power, powers + power)[:2]
        for one, power in ((per_e, v_power), (per_l, w_power))
    )
    total_e, total_l = np.linalg.solve(matrix, drive)
    r = hole.radius(x)
    delta_e, delta_l = total_e - (r / hole.isco) ** v_power, total_l - (r / hole.isco) ** w_power
    u = np.transpose(
        [
            hole.velocity(one, hole.E + 1j * TINY * e, hole.L + 1j * TINY * l)
            for one, e, l in zip(r, delta_e, delta_l, strict=True)
        ]
    )
    # Near the ISCO (u^r)^2 has cancelled to rounding, so take the geodesic's from its closed form.
    geodesic = (1 - hole.E**2) * (hole.isco / r - 1) ** 3
    u[1] = -np.sqrt(geodesic + 1j * (u[1] ** 2).imag)
    rates = (u / u[0]).imag / TINY
    return {"delta_E": delta_e, "delta_L": delta_l, "omega_1": rates[2], "rdot_1": rates[1]}


@pytest.fixture(scope="module")
def potentials(build_library):
    library = build_library("modules/orbit/spin_plugin.c")
    return f"run.plugins={library}", "run.modules=potentials,orbit"


@pytest.fixture(scope="module")
def drag(build_library):
    return f"run.plugins={build_library('../examples/drag/drag.c')}", "run.modules=drag,orbit"


@pytest.mark.parametrize("a", SPINS)
def test_the_peak_and_its_exact_shift(potentials, tmp_path, a):
    hole, results = Hole(a), run(tmp_path, *potentials, f"background.spin={a}")
    values, errors = summary(results)

    def omega(x):
        u = hole.velocity(hole.radius(x), hole.E, hole.L)
        return u[2] / u[0]

    peak = minimize_scalar(lambda x: -omega(x), bounds=(0.1, 0.999), options={"xatol": 1e-9})
    assert values["omega_peak"] == pytest.approx(-peak.fun, abs=1e-13)
    assert values["omega_peak_radius"] == pytest.approx(hole.radius(peak.x), abs=1e-6)
    x = brentq(lambda x: hole.radius(x) - values["omega_peak_radius"], 0, 1, xtol=1e-15)
    exact = exact_orbit(hole, np.array([x]), 2, -1)["omega_1"][0]
    assert abs(values["omega_peak_shift"] - exact) < errors["omega_peak_shift"] < 3e-8
    ends = evaluate(results, [hole.isco - 1e-14, hole.horizon + 1e-14], "omega_0")["omega_0"]
    assert ends == pytest.approx([1 / (hole.isco**1.5 + a), a / (2 * hole.horizon)], abs=1e-11)


def worst_misses(potentials, folder, a, settings):
    """The largest ratio of each quantity's true error to its stated one."""
    overrides = [f"potentials.{key}={value}" for key, value in settings.items()]
    results = run(folder, *potentials, f"background.spin={a}", *overrides)
    # Nearer the ends the exact values lose their own digits.
    hole, x = Hole(a), np.linspace(0.05, 0.9995, 100)
    expected = exact_orbit(hole, x, settings["v_power"], settings["w_power"])
    found = evaluate(results, hole.radius(x), *NAMES)
    return {
        name: (abs(found[name] - expected[name]) / found[f"{name}_error"]).max() for name in NAMES
    }


@pytest.mark.parametrize("seed", first_quick(4, range(16)))
def test_the_errors_cover_the_truth_for_any_sampling(potentials, tmp_path, seed):
    seeded = random.Random(seed)
    settings = {
        "v_power": seeded.uniform(-6, 6),
        "w_power": seeded.uniform(-6, 6),
        "samples": int(45 * 30 ** seeded.random()),
        "first": seeded.choice([0, 0, 0.01, 0.05]),
        "last": seeded.choice([0.951, 0.99, 0.999999]),
    }
    assert max(worst_misses(potentials, tmp_path, SPINS[seed % 4], settings).values()) < 1


@pytest.mark.parametrize("a", SPINS)
@pytest.mark.parametrize("component", ["t_error", "r_error"])
@pytest.mark.parametrize(("growth", "signed"), [(0, 0), (9, 0), (9, 1)])
def test_the_errors_follow_those_of_the_force(potentials, tmp_path, a, component, growth, signed):
    """An error in one component alone is not regular at the horizon."""
    settings = {"v_power": 2, "w_power": -1, component: 1e-7, "growth": growth, "signed": signed}
    misses = worst_misses(potentials, tmp_path, a, settings)
    assert 0.1 < max(misses.values()) < 1, misses


def test_a_refusal_names_the_holes_own_radii(potentials, tmp_path):
    coarse = ("background.spin=-0.95", "potentials.samples=16")
    message = refusal("run", MERGER, *potentials, *coarse, "-o", tmp_path)
    assert f"4.1 < r_p <= {Hole(-0.95).isco:g}" in message


def drag_force(hole, r, u):
    """The example's drag, by a gas with E = 1 and L = 0."""
    gas = hole.velocity(r, 1.0, 0.0)
    return (hole.isco / r) ** 1.5 * (gas + (u @ hole.metric(r) @ gas) * u)


@pytest.mark.parametrize("a", [-0.95, 0, 0.95])
def test_drag_on_a_circular_orbit(drag, tmp_path, a):
    hole, r, names = Hole(a), 10, ("circular_accel_t", "circular_accel_r")
    found = evaluate(run(tmp_path, *drag, f"background.spin={a}"), [r], *names)
    u = np.array([1, 0, 1 / (r**1.5 + a)])
    expected = drag_force(hole, r, u / np.sqrt(-u @ hole.metric(r) @ u))
    assert [found[name][0] for name in names] == pytest.approx(expected[:2], rel=1e-7)


def dragged(hole, delta, r, u, radii):
    """E, L, dphi/dt and dr/dt at the radii, by the geodesic equation with drag."""

    def rates(r, u):
        metric, slope = hole.metric(r), hole.metric(r + 1j * TINY).imag / TINY
        gravity = np.linalg.solve(metric, [0, u @ slope @ u / 2, 0] - u[1] * slope @ u)
        return (gravity + delta * drag_force(hole, r, u)) / u[1]

    path = solve_ivp(rates, (r, radii[-1]), u, "DOP853", radii, rtol=1e-13, atol=1e-15).y
    down = np.transpose([hole.metric(r) @ u for r, u in zip(radii, path.T, strict=True)])
    return np.array([-down[0], down[2], path[2] / path[0], path[1] / path[0]])


@pytest.mark.parametrize("a", SPINS)
def test_drag_obeys_the_forced_geodesic_equation(drag, tmp_path, a):
    hole, delta = Hole(a), 1e-8
    radii = hole.radius(np.array([0.3, 0.5, 0.7, 0.9, 0.98]))
    found = evaluate(run(tmp_path, *drag, f"background.spin={a}"), radii, *NAMES)
    orbits = []
    for one in (delta, -delta):
        start = hole.E + one * found["delta_E"][0], hole.L + one * found["delta_L"][0]
        orbits.append(dragged(hole, one, radii[0], hole.velocity(radii[0], *start), radii))
    for name, expected in zip(NAMES, (orbits[0] - orbits[1]) / (2 * delta), strict=True):
        assert found[name] == pytest.approx(expected, abs=5e-6 * abs(expected).max()), name


@pytest.mark.parametrize("a", SPINS)
def test_the_radial_speed_keeps_the_papers_form_at_the_isco(drag, tmp_path, a):
    """The change of (u^r)^2 starts as x, and has no constant and no term in x^2."""
    hole, x = Hole(a), np.linspace(0.01, 0.12, 40)
    radii = hole.radius(x)
    found = evaluate(run(tmp_path, *drag, f"background.spin={a}"), radii, "delta_E", "delta_L")
    change = [
        np.polyval(hole.radial_terms(hole.E + 1j * TINY * e, hole.L + 1j * TINY * l)[::-1], 1 / r)
        for r, e, l in zip(radii, found["delta_E"], found["delta_L"], strict=True)
    ]
    series = np.polynomial.Polynomial.fit(x, np.imag(change) / TINY, 9).convert().coef
    assert abs(series[0]) < 1e-9 * abs(series[1])
    assert abs(series[2]) < 1e-5 * abs(series[1])


def test_a_vanishing_spin_gives_the_papers_equations(drag, tmp_path):
    radii = Hole(0).radius(np.linspace(0.003, 0.9999, 100))
    without, slight = (
        evaluate(run(tmp_path / a, *drag, f"background.spin={a}"), radii, *NAMES)
        for a in ("0", "1e-300")
    )
    for name in NAMES:
        allowed = without[f"{name}_error"] + slight[f"{name}_error"]
        assert (abs(slight[name] - without[name]) < allowed).all(), name
