"""Gravity's self-force on circular orbits, against published values and exact identities."""

import numpy as np
import pytest

from support import INPUTS, evaluate, refusal, summary

CIRCULAR = INPUTS / "circular.ini"

# f^r with Berndtson's monopole, from the Black Hole Perturbation Toolkit's h1Lorenz.
PUBLISHED_F_R = {5: 0.07725203799724, 6: 0.0496856690537, 50: 0.0007702277820057}

# z1 by spin and radius, from a fit to the Toolkit's WaSABI (arXiv:2510.16112) that is good to 1e-6.
PUBLISHED_Z1 = {(-0.8, 28.1): 0.03493675, (0.9, 2.9): 0.11561861}


@pytest.fixture(scope="module")
def circle(shared_run):
    def results(a, r, *overrides):
        orbit = (f"background.spin={a}", f"circular.radius={r}", "circular.scalar=no")
        return shared_run(*orbit, *(overrides or ["metric.l_max=auto"]), deck=CIRCULAR)

    return results


def geodesic(a, r):
    """E, L, Omega and u^t."""
    v = r**-0.5
    root = np.sqrt(1 - 3 * v**2 + 2 * a * v**3)
    E, L = 1 - 2 * v**2 + a * v**3, (1 - 2 * a * v**3 + a**2 * v**4) / v
    return E / root, L / root, 1 / (r**1.5 + a), (1 + a * v**3) / root


def assert_conserved(values, a, r):
    """The torque is what the waves carry off, and the particle holds its own E and L."""
    E, L, Omega, u_t = geodesic(a, r)
    torque = -u_t * (values["gw_flux_infinity"] + values["gw_flux_horizon"]) / Omega
    f_t = torque * ((r**2 + a**2 + 2 * a**2 / r) * Omega - 2 * a / r) / (r**2 - 2 * r + a**2)
    assert values["metric_F_t"] == pytest.approx(f_t, rel=1e-7, abs=0)
    assert values["mass_jump"] == pytest.approx(E, abs=1e-8)
    assert values["angular_momentum_jump"] == pytest.approx(L, abs=1e-8)
    assert values["hole_mass_change"] == pytest.approx(-Omega * L, abs=1e-8)


@pytest.mark.parametrize("r", [pytest.param(5, marks=pytest.mark.slow), 50])
def test_the_force_without_spin_is_the_published_one(circle, r):
    values, errors = summary(circle(0, r))
    assert values["metric_F_r"] == pytest.approx(PUBLISHED_F_R[r], rel=1e-6)
    assert errors["metric_F_r"] < 1e-6 * values["metric_F_r"]
    assert_conserved(values, 0, r)


@pytest.mark.slow
@pytest.mark.parametrize(("a", "r", "l_max"), [(-0.8, 28.1, 16), (0.9, 2.9, 26)])
def test_the_redshift_with_spin_is_the_published_one(circle, a, r, l_max):
    values, _ = summary(circle(a, r, f"metric.l_max={l_max}"))
    assert values["redshift_z1"] == pytest.approx(PUBLISHED_Z1[a, r], abs=2e-6)
    assert_conserved(values, a, r)


@pytest.mark.slow
def test_the_gauge_changes_the_force_but_not_the_redshift(circle):
    (lorenz, errors), (other, _) = (
        summary(circle(0, 6, "metric.l_max=18", f"metric.gauge={k}")) for k in (0, 2)
    )
    assert abs(lorenz["metric_F_r"] - PUBLISHED_F_R[6]) < errors["metric_F_r"]
    assert abs(other["metric_F_r"] - lorenz["metric_F_r"]) > 1e-3
    assert other["hole_mass_change"] == pytest.approx(0, abs=1e-12)
    assert other["redshift_z1"] == pytest.approx(lorenz["redshift_z1"], abs=1e-9)


def test_h_uu_is_the_sum_of_its_components(circle):
    names = ("h_uu", "h_vv", "h_vphi", "h_phiphi")
    h = {name: values[0] for name, values in evaluate(circle(0, 50), [50], *names).items()}
    *_, Omega, u_t = geodesic(0, 50)
    contracted = u_t**2 * (h["h_vv"] + 2 * Omega * h["h_vphi"] + Omega**2 * h["h_phiphi"])
    assert contracted == pytest.approx(h["h_uu"], rel=1e-8)


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        (("metric.l_max=12",), "metric.l_max: these are too few l for the fit of the tail"),
        (("metric.gauge=-1",), "metric.gauge: this gauge is unstable"),
        (("metric.gauge=2", "background.spin=0.5"), "there is only Lorenz gauge"),
        (("metric.steps=50",), "takes no steps"),
        (("metric.l_max=20", "scalar.l_max=4"), "circular and scalar cannot share a run"),
    ],
)
def test_bad_keys_are_refused_before_any_work(overrides, cause):
    assert cause in refusal("check", CIRCULAR, *overrides)
