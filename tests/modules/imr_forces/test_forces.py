"""The forces of the shipped table, against the data and the formulas that they come from."""

import lal
import lalsimulation
import numpy as np
import pytest
from numpy.polynomial import Polynomial

import plunge

# The flux at infinity is nu^2 F1 + nu^3 F2: r and F2, of Warburton, Pound, Wardell, Miller and
# Durkan (2021), from WaSABI (MIT licence). Rows below r = 6.5 feel a pole that the transition
# removes.
SECOND_ORDER_FLUX = [
    (6.5, -5.65045365e-04),
    (7.0, -2.86690125e-04),
    (8.0, -1.02583297e-04),
    (10.0, -2.18358000e-05),
    (14.0, -2.50638075e-06),
    (20.0, -2.78680451e-07),
    (30.0, -2.40402926e-08),
]


@pytest.fixture(scope="module")
def table():
    return plunge.Table()


def test_the_second_order_flux_meets_the_published_rows():
    r, F2 = np.transpose(SECOND_ORDER_FLUX)

    def at(name, radii=r):
        return plunge.evaluate(f"circular_{name}", radii)[0]

    radius_change = -at("imr_f_r_second") * r**3 * (r - 3) / (3 * (r - 2))
    power = np.log(at("imr_g", r * 1.0001) / at("imr_g", r / 1.0001)) / (2 * np.log(1.0001))
    flux_ratio = at("imr_g_second") / at("imr_g") + radius_change * power / r
    F1 = at("gw_flux_infinity") + at("gw_flux_horizon")
    assert flux_ratio == pytest.approx(F2 / F1, rel=0.014)


def taylor_f2_flux(nu, a, chi2):
    """The terms of ln(flux) to v^5, from LAL's phase and the binding energy of arXiv:1310.1528."""
    X1 = (1 + np.sqrt(1 - 4 * nu)) / 2
    X2, chi1 = 1 - X1, (a - (1 - X1) * chi2) / X1
    phase = lalsimulation.SimInspiralTaylorF2AlignedPhasing(X1, X2, chi1, chi2, lal.CreateDict())
    k = np.arange(5)
    time = [*(phase.v[:5] * (k - 5) * (k - 8) / 40), -3 / 40 * phase.vlogv[5]] / phase.v[0]
    S, Sigma = X1**2 * chi1 + X2**2 * chi2, (X1 - X2) * (X2 * chi2 - X1 * chi1)
    energy = [1, 0, -3 / 4 - nu / 12, 14 / 3 * S + 2 * Sigma]
    energy += [-27 / 8 + 19 / 8 * nu - nu**2 / 24 - a**2]
    energy += [(11 - 61 / 9 * nu) * S + (3 - 10 / 3 * nu) * Sigma]

    def logarithm(terms):
        small = Polynomial(terms) - 1
        return (small - small**2 / 2).coef[:6]

    return logarithm(energy * (1 + np.arange(6) / 2)) - logarithm(time)


@pytest.mark.parametrize("chi2", [-0.9, 0.7])
@pytest.mark.parametrize("a", [-0.7239, 0, 0.916])
def test_the_spin_terms_of_the_flux_are_those_of_taylor_f2(table, a, chi2):
    """For a small body of spin chi2, the flux's term in nu at fixed a, far away."""
    r, row = table["spins_far"], list(table["spins_spin"]).index(a)

    def far(name):
        return table[f"spins_far_imr_{name}"][row]

    Omega = 1 / (r**1.5 + a)
    u_phi = 1 / np.sqrt(r**3 - 3 * r**2 + 2 * a * r**1.5)
    f_r = far("f_r_second") + (chi2 - a) * far("f_r_per_mixed_spin")
    radius_change = -f_r * r**2 / (3 * (r**2 - 2 * r + a**2) * u_phi**2)
    slopes = far("exponent_per_mixed_spin") + far("exponent_per_spin_sum")
    b = far("g_second") / far("g") + far("spin_exponent")
    b += (chi2 - a) * (slopes + a * far("exponent_per_spin_product"))
    scaled = Polynomial.fit(r**-0.5, far("g") * r**3.5, 6)
    power = -3.5 - scaled.deriv()(r**-0.5) / scaled(r**-0.5) * r**-0.5 / 2
    ours, v = b + radius_change * power / r, Omega ** (1 / 3)

    nu = np.array([1e-4, 2e-4, 3e-4])
    theirs = np.polyfit(nu, [taylor_f2_flux(one, a, chi2) for one in nu], 2)[1]
    left = Polynomial.fit(v[:5], ((ours - Polynomial(theirs)(v)) / v**5)[:5], 3)
    assert abs(left(0)) < 0.05  # of terms at 2.5PN that reach 20


@pytest.mark.parametrize("a", [0, -0.95, 0.916])
def test_the_torque_inside_is_that_of_the_waves_without_spin(table, a):
    """At the time of the same slope in r, and short of the horizon."""
    T, g = table["spins_T"], table["spins_imr_g"][list(table["spins_spin"]).index(a)]
    c = max(np.roots([1, 0, -6, 8 * a, -3 * a**2]).real) ** 2 / (1 + np.sqrt(1 - a**2)) - 1
    x = np.tanh(np.arcsinh(np.sqrt(c / 2) * np.sinh(T)))
    expected = plunge.evaluate("imr_g", 6 / (1 + 2 * (x - x**6 / 6) ** 2))[0]
    assert g / g[0] == pytest.approx(expected / expected[0], abs=1e-4)
