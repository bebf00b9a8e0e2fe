"""The forces of the shipped table, against the data and the formulas that they come from."""

import lal
import lalsimulation
import numpy as np
import pytest
from numpy.polynomial import Polynomial

import plunge
from support import time_and_phase

# The flux at infinity is nu^2 F1 + nu^3 F2: r and F2, of Warburton, Pound, Wardell, Miller and
# Durkan (2021), from WaSABI (MIT licence). It counts the energy in flight, and the torque's flux
# does not, so the two part further in. test_second_order.py meets the rows there.
SECOND_ORDER_FLUX = [(20.0, -2.78680451e-07), (30.0, -2.40402926e-08)]

# From WaSABI too. By l, m and r, A_lm of Wardell et al., arXiv:2112.12265.
SECOND_ORDER_AMPLITUDES = [
    (2, 2, 10, 0.08727),
    (2, 2, 20, 0.05816),
    (2, 1, 20, -1.978),
    (3, 3, 10, -1.87198),
    (3, 2, 20, -2.93003),
    (4, 4, 20, -2.86416),
    (5, 5, 20, -3.81824),
]

# By a and r, the flux's relative change per nu chi2, of Piovano and van de Meent.
SMALL_SPIN_FLUX = [
    (0.9000973, 3.5859726, -0.0829007),
    (0.9000973, 8.5213024, -0.0229633),
    (0.4807061, 6.1378014, -0.0887107),
    (-0.7051094, 10.1461543, -0.0832666),
]


@pytest.fixture(scope="module")
def table():
    return plunge.Table()


def second_order_flux(r):
    """Phi, from the forces of the table without spin."""

    def at(name, radii=r):
        return plunge.evaluate(f"circular_{name}", radii)[0]

    radius_change = -at("imr_f_r_second") * r**3 * (r - 3) / (3 * (r - 2))
    power = np.log(at("imr_g", r * 1.0001) / at("imr_g", r / 1.0001)) / (2 * np.log(1.0001))
    return at("imr_g_second") / at("imr_g") + radius_change * power / r


def test_the_forces_hold_the_computed_flux():
    r = np.geomspace(6.01, 190, 9)
    assert second_order_flux(r) == pytest.approx(plunge.fluxes(0, r).second_order, rel=1e-4)


def test_the_second_order_flux_meets_the_published_rows():
    r, F2 = np.transpose(SECOND_ORDER_FLUX)
    assert second_order_flux(r) == pytest.approx(F2 / plunge.fluxes(0, r).gw_infinity, rel=0.014)


def time_at(ratio, Omega, **others):
    """In m1, as waveforms take it."""
    return (1 + ratio) * time_and_phase(ratio, 0, Omega, **others)[0]


@pytest.mark.parametrize(("l", "m", "r", "published"), SECOND_ORDER_AMPLITUDES)
def test_the_models_amplitudes_have_the_published_second_order(l, m, r, published):
    """At the wave's own frequency, which lags the orbit's. Two mass ratios give the slope in nu."""

    def log_size(ratio):
        times = time_at(ratio, r**-1.5) + np.linspace(-300, 300, 121)
        h = plunge.modes(ratio, model="imr", times=times, modes=[(l, m)])[1][l, m]
        phase = np.polynomial.Polynomial.fit(times, -np.unwrap(np.angle(h)), 4)
        Omega = phase.deriv()(times) * (1 + ratio) / m
        return np.interp(r**-1.5, Omega, np.log(abs(h) * (1 + ratio) / ratio))

    ratios = np.array([1e-3, 3e-3, 5e-3])
    slope = np.polyfit(ratios / (1 + ratios) ** 2, [log_size(one) for one in ratios], 2)[1]
    assert slope == pytest.approx(published, abs=0.03)


@pytest.mark.parametrize(("a", "r", "published"), SMALL_SPIN_FLUX)
def test_the_small_bodys_spin_changes_the_chirp_by_its_published_flux(a, r, published):
    """dOmega/dt is the flux over -dE/dOmega. The first law gives the spin's part of that energy."""
    Omega, ratio, step = 1 / (r**1.5 + a), 1e-4, 1e-2

    def energy(Omega, spin):
        def redshift_and_precession(Omega):
            r = (1 / Omega - a) ** (2 / 3)
            z = np.sqrt(1 - 3 / r + 2 * a / r**1.5) / (1 + a / r**1.5)
            return z + spin * (Omega - z / r**1.5)

        ends = redshift_and_precession(Omega * np.array([1.001, 0.999]))
        return redshift_and_precession(Omega) - (ends[0] - ends[1]) / 0.002

    def log_flux(chi2):
        ends = Omega * np.array([1 - step, 1 + step])
        times = [time_at(ratio, one, spin1z=a, spin2z=chi2) for one in ends]
        lost = energy(ends[0], ratio * chi2) - energy(ends[1], ratio * chi2)
        return np.log(lost / (times[1] - times[0]))

    assert (log_flux(0.9) - log_flux(-0.9)) / (1.8 * ratio) == pytest.approx(published, rel=0.02)


@pytest.mark.parametrize("a", [-0.8, 0, 0.8])
def test_the_small_bodys_spin_changes_the_amplitudes_as_post_newtonian_theory_says(a):
    """Per nu chi2 at a fixed a, the leading terms are 2/3 v^3 in (2,2), and 3 v in (2,1)."""
    ratio, v = 2e-3, 0.2

    def log_sizes(chi2):
        spins = {"spin1z": a + ratio * (a - chi2), "spin2z": chi2}
        times = [time_at(ratio, v**3, **spins)]
        h = plunge.modes(ratio, model="imr", times=times, **spins)[1]
        return np.log(abs(np.concatenate([h[2, 2], h[2, 1]])))

    slopes = (log_sizes(0.9) - log_sizes(-0.9)) / (1.8 * ratio)
    assert slopes == pytest.approx([2 / 3 * v**3, 3 * v], rel=0.25, abs=5e-3)  # the next terms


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
    b = far("g_second") / far("g") + far("spin_exponent")
    b += (chi2 - a) * far("exponent_per_mixed_spin")
    scaled = Polynomial.fit(r**-0.5, far("g") * r**3.5, 6)
    power = -3.5 - scaled.deriv()(r**-0.5) / scaled(r**-0.5) * r**-0.5 / 2
    ours, v = b + radius_change * power / r, Omega ** (1 / 3)

    nu = np.array([1e-4, 2e-4, 3e-4])
    theirs = np.polyfit(nu, [taylor_f2_flux(one, a, chi2) for one in nu], 2)[1]
    theirs[5] += (chi2 - a) * (1 + 9 * a**2) / 4  # from the horizon's flux, which TaylorF2 lacks
    left = (ours - Polynomial(theirs)(v)) / v**5
    # Of terms at 2.5PN from 16 to 62. What is left is of 3PN, and further out it is rounding.
    assert abs(left[:5]).max() < 1


@pytest.mark.parametrize("a", [0, -0.95, 0.916])
def test_the_torque_inside_is_that_of_the_waves_without_spin(table, a):
    """At the time of the same slope in r, and short of the horizon."""
    T, g = table["spins_T"], table["spins_imr_g"][list(table["spins_spin"]).index(a)]
    c = max(np.roots([1, 0, -6, 8 * a, -3 * a**2]).real) ** 2 / (1 + np.sqrt(1 - a**2)) - 1
    x = np.tanh(np.arcsinh(np.sqrt(c / 2) * np.sinh(T)))
    expected = plunge.evaluate("imr_g", 6 / (1 + 2 * (x - x**6 / 6) ** 2))[0]
    assert g / g[0] == pytest.approx(expected / expected[0], abs=1e-4)
