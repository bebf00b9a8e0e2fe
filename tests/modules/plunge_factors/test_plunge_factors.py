"""What the IMR model lacks on the plunge."""

import numpy as np
import pytest
from numpy.polynomial import chebyshev

import plunge
from support import INPUTS, TABLE, command, refusal, run

DECK = INPUTS / "plunge_factors.ini"


@pytest.fixture(scope="module")
def results(shared_run):
    return shared_run(deck=DECK)


def test_the_deck_gives_the_shipped_factors(results):
    own, shipped = plunge.Table(results), plunge.Table()
    names = [name for name in own if name.startswith("plunge_factor_")]
    assert len(names) == 13
    for name in names:
        assert own[name] == pytest.approx(shipped[name], abs=1e-5), name


def test_two_forces_give_the_phase_of_the_true_second_order(results):
    """Most of the phase is a few rad per nu, and the fit to it has four numbers."""
    own = plunge.Table(results)
    before_peak = own["x_plunge_factor"] < 0.69
    assert abs(own["plunge_factor_2_2"].imag[before_peak]).max() < 0.05
    assert abs(own["plunge_factor_2_2"].imag).max() < 0.25


@pytest.mark.parametrize(("mode", "limit"), [("2_2", 0.03), ("3_3", 0.1), ("4_4", 0.15)])
def test_the_plunge_begins_with_the_factor_of_the_circular_orbits(mode, limit):
    """The two sides come from separate solves of the second order. The plunge's also has the drift,
    and takes the particle's own change from the master equation."""
    table, v = plunge.Table(), 1.04
    series = table[f"imr_factor_{mode}"][:8]
    on_circles = v**2 * chebyshev.chebval(2 * v / 1.5 - 1, series)
    x = np.sqrt((v**2 - 1) / 2)
    on_plunge = np.interp(x, table["x_plunge_factor"], table[f"plunge_factor_{mode}"].real)
    assert on_plunge > 0.35
    assert on_circles == pytest.approx(on_plunge, abs=limit)


@pytest.mark.slow
def test_a_run_takes_a_users_second_order_and_factors(tmp_path):
    """A table that lacks H_second is refused. A coarser H2 gives other factors and forces."""
    message = refusal("run", DECK, "-o", tmp_path, f"plunge_factors.second_order={TABLE}")
    assert "H_second_2_2" in message
    words = (f"plunge_factors.second_order={INPUTS}/gravity.nc", "gravity.steps=60")
    factors = run(tmp_path / "factors", *words, deck=DECK)
    (tmp_path / "deck.ini").write_text("[imr_forces]\n[scalar]\nl_max = 16\n[gravity]\nl_max = 2\n")
    forces = run(
        tmp_path / "imr", f"imr_forces.plunge_factors={factors}", deck=tmp_path / "deck.ini"
    )
    own, shipped, forces = plunge.Table(factors), plunge.Table(), plunge.Table(forces)
    name = "plunge_factor_quartic_f_r"
    assert abs(own[name] - shipped[name]) > 1e-5
    moved = (forces["imr_f_r_second"] - shipped["imr_f_r_second"])[-1]  # at the horizon, s = 1
    assert moved == pytest.approx((own[name] - shipped[name]) / 2, rel=1e-6)


def test_bad_decks_are_refused_before_any_work():
    assert "gravity.l_max = 5" in refusal("check", DECK, "gravity.l_max=4")
    assert "spin" in refusal("check", DECK, "background.spin=0.5")
    imr = INPUTS / "imr.ini"
    command("check", imr, f"imr_forces.plunge_factors={INPUTS}/plunge_factors.nc")
    assert "not the results of" in refusal("check", imr, f"imr_forces.plunge_factors={TABLE}")
