"""The table of fluxes: against other codes and direct solves, and as other codes use it."""

import sys

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import plunge
from support import INPUTS, ROOT, TABLE, columns, refusal, shell, summary

DECK = INPUTS / "fluxes.ini"
FIRST_ORDER = ("gw_infinity", "gw_horizon", "scalar_infinity", "scalar_horizon")
ROUGH = ("second_order.radii=6", "second_order.l_max=4", "second_order.shells=18")

# The spin, the radius, and gravity's two fluxes, from the Black Hole Perturbation Toolkit's WaSABI.
WASABI = [
    (-0.9418891068887, 9.049330327662, 1.424348725541e-04, 1.628080183932e-06),
    (-0.5384761101323, 54595.27935623, 1.319397103118e-23, 4.769386854678e-36),
    (-0.1657728687192, 20.44156289135, 1.699302605636e-06, 7.410909549574e-11),
    (0.3462008222237, 5.200504655047, 1.592217990727e-03, -5.606312941927e-07),
    (0.5940737432604, 360.9857768374, 1.034653994581e-12, -1.297114705283e-19),
    (0.8203997520783, 3.479938127411, 7.331013399300e-03, -1.091491504586e-04),
    (0.9451834891891, 2.074577375726, 4.795826895243e-02, -2.293666349294e-03),
]
# The same with the scalar field's two, by pybhpt 0.9.11. The long radii are those of the ISCO.
PYBHPT = [
    (-0.9, 8.717352279606489, 1.7430134801e-4, 2.1029971154e-6, 6.5489040535e-5, 4.3948015136e-6),
    (-0.5, 20, 1.9475995431e-6, 3.9698217173e-10, 2.0322386258e-6, 1.4949010603e-8),
    (0, 6, 9.3727041072e-4, 3.0689455904e-6, 2.4734970367e-4, 7.8502634650e-6),
    (0.7, 10, 5.2502294924e-5, -6.9400784241e-8, 2.8364233518e-5, -6.2850964220e-7),
    (0.95, 1.937237878139662, 5.9833347732e-2, -3.0887433324e-3, 6.3485716570e-3, -1.0167202869e-3),
]


@pytest.mark.parametrize("row", WASABI + PYBHPT)
def test_the_first_order_is_that_of_other_codes(row):
    found = plunge.fluxes(*row[:2])._asdict()
    for name, expected in zip(FIRST_ORDER, row[2:], strict=False):
        assert abs(found[name] - expected) < found[f"{name}_error"] < 1e-7 * abs(expected)


def test_the_horizon_takes_nothing_from_an_orbit_that_turns_with_it():
    a = 0.2
    horizon_omega = a / (2 * (1 + np.sqrt(1 - a * a)))
    found = plunge.fluxes(a, (1 / horizon_omega - a) ** (2 / 3) * np.array([0.99, 1, 1.01]))
    for inside, at, outside in (found.gw_horizon, found.scalar_horizon):
        assert outside < 0 < inside
        assert abs(at) < 1e-12 * inside


@pytest.mark.parametrize(
    ("a", "r"), [(0, 7.5), pytest.param(0.6, 4.2, marks=pytest.mark.slow)], ids=["0", "0.6"]
)
def test_phi_is_the_fourier_form_of_a_direct_solve(shared_run, a, r):
    keys = (f"background.spin={a}", f"circular.radius={r}", "circular.scalar=no")
    values, errors = summary(
        shared_run(*keys, "second_order.l_max=5", deck=INPUTS / "circular.ini")
    )
    found = plunge.fluxes(a, r)
    miss = abs(found.second_order - values["flux_second_fourier"])
    assert miss < found.second_order_error + errors["flux_second_fourier"]
    assert miss < abs(found.second_order - values["flux_second"]) / 5


def test_spins_and_radii_broadcast_together():
    spins, radii = np.array([[-0.95], [0.3], [0.95]]), np.array([9, 50, 1e6])[::-1]
    together = plunge.fluxes(spins, radii)
    for i, j in np.ndindex(3, 3):
        assert [one[i, j] for one in together] == list(plunge.fluxes(spins[i, 0], radii[j]))
    assert plunge.fluxes(0.5, []).second_order.shape == (0,)


@pytest.mark.parametrize(
    ("spin", "radius", "cause"),
    [
        (0.951, 10, "the spin 0.951 is outside the table of fluxes, from -0.95 to 0.95"),
        (-1, 10, "the spin -1 is outside"),
        (np.nan, 10, "the spin nan is outside"),
        (0, 5.999, "the radius 5.999 is outside .* from the ISCO, 6, to 1e"),
        ([0.9, -0.9], 8, "the radius 8 is outside .* at the spin -0.9"),
        (0, 1.1e6, "the radius 1100000 is outside"),
        (0, [10, np.nan], "the radius nan is outside"),
        (0, 10 + 1j, "must be real"),
    ],
)
def test_an_orbit_outside_the_table_is_refused(spin, radius, cause):
    with pytest.raises(ValueError, match=cause):
        plunge.fluxes(spin, radius)


def test_results_without_fluxes_are_refused():
    with pytest.raises(ValueError, match="hold no table of fluxes"):
        plunge.fluxes(0, 10, table=TABLE)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (("second_order.radii=auto",), "second_order"),
        (("run.modules=fluxes",), "[fluxes] needs a valid [second_order]"),
        (("circular.radius=10",), "chooses its own radii"),
        (("background.spin=" + ",".join(str(k / 50) for k in range(33)),), "at most 32 spins"),
    ],
)
def test_a_deck_that_can_give_no_table_is_refused(keys, cause):
    assert cause in refusal("check", DECK, *keys)


@pytest.mark.slow
def test_an_orbit_of_the_shipped_table_is_what_the_code_gives_today(shared_run):
    shipped, spin, orbit = plunge.Table(), 4, 5
    a, v = shipped["orbits_spin_second"][spin], shipped["orbits_v_second"][orbit]
    isco = brentq(lambda r: r**2 - 6 * r + 8 * a * r**0.5 - 3 * a**2, 2, 10, xtol=1e-14)
    keys = (f"background.spin={a}", f"circular.radius={isco / v**2}", "circular.scalar=no")
    values = summary(shared_run(*keys, "second_order.l_max=7", deck=INPUTS / "circular.ini"))[0]
    for name in ("flux_second", "A_second_2_2", "A_second_2_1"):
        assert values[name] == pytest.approx(shipped[f"orbits_{name}"][spin, orbit], abs=1e-5)


@pytest.mark.slow
def test_a_rough_table_of_ones_own_agrees_with_the_shipped_one(shared_run):
    own = shared_run("background.spin=0", *ROUGH, "fluxes.radii=10", deck=DECK)
    radii = np.geomspace(6, 1e6, 40)
    found, shipped = np.array(plunge.fluxes(0, radii, table=own)), np.array(plunge.fluxes(0, radii))
    assert np.all(abs(found[:5] - shipped[:5]) < found[5:] + shipped[5:])
    assert found[:5] == pytest.approx(shipped[:5], rel=2e-3, abs=0)
    with pytest.raises(ValueError, match="from 0 to 0"):
        plunge.fluxes(0.1, 10, table=own)


@pytest.mark.slow
def test_a_trajectory_of_fast_emri_waveforms_follows_our_orbit():
    table = columns(shell(sys.executable, ROOT / "examples/python/emri_trajectory.py").stdout)
    nu = 1e-5 / (1 + 1e-5) ** 2  # the example's
    assert len(table["spin"]) == 3

    # Our orbit has the conservative part of the second order too, which is of relative order nu.
    assert table["their_phase"] == pytest.approx(table["our_phase"], rel=10 * nu)
    assert table["their_dephasing"] == pytest.approx(table["our_dephasing"], rel=10 * nu)

    def phase_per_radius(r, a):
        """With E differenced, as a check on the example's own slope."""
        v = (r + 1e-20j) ** -0.5
        E = (1 - 2 * v**2 + a * v**3) / np.sqrt(1 - 3 * v**2 + 2 * a * v**3)
        flux = plunge.fluxes(a, r)
        total = flux.gw_infinity * (1 + nu * flux.second_order) + flux.gw_horizon
        return E.imag / 1e-20 / (nu * total * (r**1.5 + a))

    for a, start, end, phase in zip(*list(table.values())[:4], strict=True):
        by_quadrature = quad(phase_per_radius, end, start, args=(a,), epsabs=1e-5)[0]
        assert phase == pytest.approx(by_quadrature, abs=0.01)
