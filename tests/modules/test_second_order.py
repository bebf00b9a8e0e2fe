"""Gravity's waves at second order on circular orbits, against published values and limits."""

import netCDF4
import pytest

from support import INPUTS, MERGER, refusal, summary

CIRCULAR = INPUTS / "circular.ini"
SMALL = ("l_max=4", "shells=18", "nodes=12")

# A mode is M (nu h1 + nu^2 h_nu). These are h1 and h_nu without spin at r = 10, from the Black Hole
# Perturbation Toolkit's WaSABI (Wardell et al., arXiv:2112.12265).
PUBLISHED_MODES = {
    "2_1": (0.01359400406 + 0.06833642405j, -0.02002952995 - 0.1383956761j),
    "2_2": (-0.560320396 + 0.1528804192j, -0.009923607135 + 0.1561935512j),
    "3_2": (-0.01620420831 + 0.006225749085j, 0.04761521991 - 0.01689154927j),
    "3_3": (-0.05915377578 - 0.1201908447j, 0.06480337005 + 0.2476007572j),
    "4_3": (-0.002512099818 - 0.004266646247j, 0.009254128186 + 0.01661937428j),
    "4_4": (0.0313654762 - 0.02268664428j, -0.09577152511 + 0.05233132564j),
}


@pytest.fixture(scope="module")
def circle(shared_run):
    def results(a, r, *keys):
        orbit = (f"background.spin={a}", f"circular.radius={r}", "circular.scalar=no")
        return shared_run(*orbit, *(f"second_order.{key}" for key in keys), deck=CIRCULAR)

    return results


def amplitude(results, mode):
    """A_lm and its stated error."""
    with netCDF4.Dataset(results) as file:
        return tuple(float(file[f"A_second_{mode}{end}"][...]) for end in ("", "_error"))


@pytest.mark.parametrize("mode", PUBLISHED_MODES)
def test_the_amplitudes_without_spin_are_the_published_ones(circle, mode):
    h1, h_nu = PUBLISHED_MODES[mode]
    assert amplitude(circle(0, 10, *SMALL), mode)[0] == pytest.approx((h_nu / h1).real, abs=1e-3)


@pytest.mark.slow
def test_the_stated_errors_cover_a_finer_run(circle):
    rough, fine = circle(0, 10, *SMALL), circle(0, 10, "l_max=8", "nodes=16", "outer_cells=14")
    for mode in PUBLISHED_MODES:
        value, error = amplitude(rough, mode)
        assert abs(value - amplitude(fine, mode)[0]) < error < 1e-2
    (values, errors), (finer, _) = summary(rough), summary(fine)
    assert abs(values["flux_second"] - finer["flux_second"]) < errors["flux_second"] < 1e-2


@pytest.mark.slow
def test_the_flux_with_spin_has_its_post_newtonian_limit(circle):
    """The series to 3PN (Blanchet et al., arXiv:2304.11185), with its spin terms to 2.5PN."""
    a, r = 0.8, 40
    v = (r**1.5 + a) ** (-1 / 3)
    of_spin = 1.5 * a * v**3 + (1891 / 224 + 1649 / 144) * a * v**5
    # Those terms hold at a fixed mass-weighted spin, (1 - nu) chi1. This is -a dln(flux)/da.
    of_spin += a * (11 / 4 * v**3 - 33 / 8 * a * v**4 + (59 / 16 + 11 / 4 * 1247 / 336) * v**5)
    series = -35 / 12 * v**2 + 7.570188 * v**4 - 39.662607 * v**5 + 4.848581 * v**6 + of_spin
    left_out = 20 * v**6  # the spin's terms at 3PN, whose numbers grow as those before
    assert left_out < of_spin / 10
    assert summary(circle(a, r, *SMALL))[0]["flux_second"] == pytest.approx(series, abs=left_out)


@pytest.mark.slow
def test_the_amplitudes_near_a_fast_hole_are_the_prototypes(circle):
    """We know of no published value. These are by a prototype that shares no code with plunge."""
    for mode, expected in {"2_2": 0.3544, "3_3": -1.3646, "4_4": -2.3179}.items():
        value, error = amplitude(circle(0.8, 3.6, "l_max=4"), mode)
        assert abs(value - expected) < 1e-4 + error < 1e-2


def test_too_few_shells_and_the_plunge_are_refused():
    few = refusal("check", CIRCULAR, "second_order.l_max=7", "second_order.shells=14")
    assert "second_order.shells: these are too few shells for the waves of l = 7" in few
    assert "not computed on the plunge" in refusal("check", MERGER, "second_order.l_max=4")
