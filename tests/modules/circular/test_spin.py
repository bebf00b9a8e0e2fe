"""Circular orbits about a spinning hole."""

import functools

import pytest

from support import INPUTS, command, evaluate, refusal, run, summary

DECK = INPUTS / "circular.ini"
RETROGRADE_ISCO, PROGRADE_ISCO = (-0.9, 8.717352279606489), (0.95, 1.937237878139662)
AMPLITUDES_ONLY = ("circular.scalar=no", "circular.gw_flux_l_max=2")

# From pybhpt 0.9.11, whose rounding is below this share of each figure.
ROUNDING = 2e-12
FLUX_NAMES = ("gw_flux_infinity", "gw_flux_horizon", "flux_infinity", "flux_horizon")
FLUXES = {
    RETROGRADE_ISCO: (1.743013480053e-4, 2.102997115403e-6, 6.548904053481e-5, 4.394801513632e-6),
    (0.9, 10): (5.049093912819e-5, -1.223365968703e-7, 2.768800540231e-5, -8.075193539176e-7),
    PROGRADE_ISCO: (5.983334773179e-2, -3.088743332379e-3, 6.348571656961e-3, -1.016720286892e-3),
}
AMPLITUDES = [
    (RETROGRADE_ISCO, 2, 2, complex(-6.1729842615399e-01, -4.2848514457685e-01)),
    (RETROGRADE_ISCO, 3, 2, complex(-2.6025733229218e-02, -1.1894181766269e-02)),
    (RETROGRADE_ISCO, 5, 1, complex(-5.3388478874845e-07, 4.0714661226828e-06)),
    (PROGRADE_ISCO, 2, 2, complex(-1.5555737878894e00, -1.5875335967554e-01)),
    (PROGRADE_ISCO, 3, 2, complex(-1.6819629117635e-01, 3.5493762658960e-02)),
    (PROGRADE_ISCO, 5, 1, complex(1.6180285351884e-05, 8.7426528391557e-06)),
]
# F_t and F_r of Warburton and Barack, arXiv:1003.1860, Tables II and III. Far out, the last two
# digits of their F_r are uncertain.
FORCES = {
    (-0.9, 10): (4.60475173e-5, 4.939995e-5),
    (0.5, 6): (2.78394798e-4, -2.421685e-5),
    (0.9, 10): (3.17760168e-5, -1.768232e-5),
    (0.9, 50): (5.29138807e-8, -1.452810e-8),
}


def on_orbit(a, radius):
    return f"background.spin={a}", f"circular.radius={radius}"


@pytest.fixture(scope="module")
def solve(tmp_path_factory):
    @functools.cache
    def results(orbit, *overrides):
        return run(tmp_path_factory.mktemp("orbit"), *on_orbit(*orbit), *overrides, deck=DECK)

    return results


def amplitude(results, radius, l, m):
    """H and its stated error."""
    found = evaluate(results, [radius], f"H1_{l}_{m}")
    return found[f"H1_{l}_{m}"][0], found[f"H1_{l}_{m}_error"][0]


@pytest.mark.parametrize("orbit", FLUXES)
def test_the_fluxes(solve, orbit):
    values, errors = summary(solve(orbit))
    for name, expected in zip(FLUX_NAMES, FLUXES[orbit], strict=True):
        assert abs(values[name] - expected) < errors[name] + ROUNDING * abs(expected)
        assert errors[name] < 1e-8 * abs(expected)


@pytest.mark.parametrize(("orbit", "l", "m", "expected"), AMPLITUDES)
def test_the_amplitudes(solve, orbit, l, m, expected):
    H, error = amplitude(solve(orbit), orbit[1], l, m)
    assert abs(H - expected) < error < 1e-8 * abs(expected)


def test_a_weak_amplitude_keeps_its_digits(solve):
    """KLU solves the coupled matrix at once, so it has no passes that could stop too early."""
    batched, klu = (
        amplitude(solve(RETROGRADE_ISCO, *AMPLITUDES_ONLY, linear), RETROGRADE_ISCO[1], 8, 1)
        for linear in ("solver.linear=batched", "solver.linear=klu")
    )
    assert abs(batched[0] - klu[0]) < batched[1] < 1e-8 * abs(klu[0])


@pytest.mark.parametrize("orbit", FORCES)
def test_the_self_force(solve, orbit):
    values, _ = summary(solve(orbit))
    F_t, F_r = FORCES[orbit]
    assert values["F_t"] == pytest.approx(F_t, rel=1e-8, abs=0)
    assert values["F_r"] == pytest.approx(F_r, rel=1e-5, abs=0)


@pytest.mark.parametrize("orbit", [(-0.9, 6), RETROGRADE_ISCO, PROGRADE_ISCO, (0.9, 1000)])
def test_the_flux_balances_the_force(solve, orbit):
    """The hole gives energy out when it turns faster than the orbit, as it does here for a > 0."""
    a, r = orbit
    values, _ = summary(solve(orbit))
    u_t = (1 + a / r**1.5) / (1 - 3 / r + 2 * a / r**1.5) ** 0.5
    flux = values["flux_infinity"] + values["flux_horizon"]
    assert values["F_t"] == pytest.approx(u_t * flux, rel=1e-10, abs=0)
    assert a * values["flux_horizon"] < 0
    assert a * values["gw_flux_horizon"] < 0


def test_a_far_orbit_has_the_post_newtonian_fluxes(solve):
    """The leading terms of Tagoshi, Mano and Takasugi, gr-qc/9705057."""
    a, r = 0.9, 1e5
    values, _ = summary(solve((a, r)))
    quadrupole = 32 / 5 / r**5
    assert values["gw_flux_infinity"] / quadrupole == pytest.approx(1 - 1247 / 336 / r, rel=1e-6)
    absorbed = -a / 4 * (1 + 3 * a**2) / r**2.5
    assert values["gw_flux_horizon"] / quadrupole == pytest.approx(absorbed, rel=1e-4, abs=0)


@pytest.mark.parametrize(("radius", "is_lost"), [(100, False), (1e4, True)])
def test_a_force_that_is_lost_in_rounding_gets_a_warning(tmp_path, radius, is_lost):
    done = command("run", DECK, "-o", tmp_path, *on_orbit(0.9, radius))
    assert ("F_r may err" in done.stderr) == is_lost


@pytest.mark.parametrize(
    ("a", "radius", "cause"),
    [
        (0.9, 1.5, "outside the light ring, at 1.55785463"),
        (-0.9, 3.9, "outside the light ring, at 3.91026794"),
        (0.9, 1.56, "the sums over l do not converge"),
    ],
)
def test_an_orbit_too_near_the_hole_is_refused(tmp_path, a, radius, cause):
    message = refusal("run", DECK, "-o", tmp_path, *on_orbit(a, radius))
    assert "circular.radius" in message
    assert cause in message


def test_amplitudes_are_given_beside_the_light_ring(solve):
    H, error = amplitude(solve((0.9, 1.56), *AMPLITUDES_ONLY), 1.56, 2, 2)
    assert error < 1e-8 * abs(H)
