"""Gravity's waves at second order on circular orbits, against published values and limits."""

import netCDF4
import pytest

from support import INPUTS, command, first_quick, numbers_of, refusal, summary

CIRCULAR = INPUTS / "circular.ini"
SMALL, USUAL = ("l_max=4", "shells=18", "nodes=12"), ("l_max=5",)

# Without spin, by radius, from the Black Hole Perturbation Toolkit's WaSABI. A mode is
# M (nu h1 + nu^2 h_nu), and these are Re(h_nu/h1) (Wardell et al., arXiv:2112.12265).
MODES = ("2_1", "2_2", "3_2", "3_3", "4_3", "4_4", "5_4", "5_5")
PUBLISHED_AMPLITUDES = {
    10: (-2.004206, 0.087271, -2.909472, -1.871981, -3.840775, -2.796934, -4.776861, -3.722009),
    20: (-1.977997, 0.058165, -2.930028, -1.912799, -3.889095, -2.864163, -4.849589, -3.818239),
    30: (-1.981616, 0.04083, -2.950013, -1.938471, -3.921797, -2.904274, -4.894051, -3.871861),
}
# The term in nu^3 of the flux at infinity (Warburton, Pound, Wardell, Miller and Durkan, 2021).
PUBLISHED_FLUXES = {
    10: -2.183580e-05,
    6.5: -5.650454e-04,
    7.5: -1.658655e-04,
    20: -2.786805e-07,
    30: -2.404029e-08,
}


def deck_keys(a, r, *keys):
    orbit = (f"background.spin={a}", f"circular.radius={r}", "circular.scalar=no")
    return (*orbit, *(key if "." in key else f"second_order.{key}" for key in keys))


@pytest.fixture(scope="module")
def circle(shared_run):
    return lambda *orbit_and_keys: shared_run(*deck_keys(*orbit_and_keys), deck=CIRCULAR)


def amplitude(results, mode, kind="second"):
    """A_lm and its stated error."""
    with netCDF4.Dataset(results) as file:
        return tuple(float(file[f"A_{kind}_{mode}{end}"][...]) for end in ("", "_error"))


def flux(results):
    """Phi and its stated error."""
    return tuple(column["flux_second"] for column in summary(results))


def spinless_series(v):
    """Phi to 3PN (Blanchet et al., arXiv:2304.11185)."""
    return -35 / 12 * v**2 + 7.570188 * v**4 - 39.662607 * v**5 + 4.848581 * v**6


@pytest.mark.parametrize("r", first_quick(1, PUBLISHED_AMPLITUDES))
def test_the_amplitudes_without_spin_are_the_published_ones(circle, r):
    ours = [amplitude(circle(0, r, *USUAL), mode)[0] for mode in MODES]
    assert ours == pytest.approx(PUBLISHED_AMPLITUDES[r], abs=1e-3)


@pytest.mark.parametrize("r", first_quick(1, PUBLISHED_FLUXES))
def test_the_flux_with_its_drift_is_the_published_one(circle, r):
    values = summary(circle(0, r, *USUAL))[0]
    published = pytest.approx(PUBLISHED_FLUXES[r] / values["gw_flux_infinity"], rel=5e-3)
    assert values["flux_second_drifting"] == published
    assert r > 20 or values["flux_second"] != published  # farther out the drift is too weak


@pytest.mark.parametrize(("a", "r", "keys"), first_quick(1, [(0, 10, USUAL), (0.8, 3.6, USUAL)]))
def test_the_gauge_condition_holds_with_the_drift_and_fails_without(circle, a, r, keys):
    values = summary(circle(a, r, *keys))[0]
    assert values["second_gauge_violation"] < 1e-4 < values["second_gauge_violation_bare"]
    assert values["second_gauge_violation"] < values["second_gauge_violation_bare"] / 300


@pytest.mark.slow
@pytest.mark.parametrize("k", [1, 2])
def test_the_waves_do_not_depend_on_the_monopoles_gauge(circle, k):
    lorenz = circle(0, 10, *USUAL)
    other = circle(0, 10, *USUAL, f"metric.gauge={k}", "run.modules=circular,second_order")
    for mode in MODES:
        value, error = amplitude(lorenz, mode)
        assert 0 < abs(value - amplitude(other, mode)[0]) < error < 1e-3


@pytest.mark.slow
def test_the_fourier_amplitude_loses_the_drifts_pole(circle):
    """The (3,3) mode is hardly absorbed, so nothing is left of its pole."""
    near, far = circle(0, 6.01, *USUAL), circle(0, 6.5, *USUAL)
    drifts, changes = [], []
    for results in (near, far):
        values = summary(results)[0]
        drifts.append(values["flux_second_drifting"] - values["flux_second"])
        changes.append(amplitude(results, "3_3", "fourier")[0] - amplitude(results, "3_3")[0])
    assert abs(drifts[0]) > 50 * abs(drifts[1])
    assert 0 < changes[1] < changes[0] < 2 * changes[1]


def test_what_needs_the_drift_is_left_out_at_the_isco(tmp_path):
    done = command("run", CIRCULAR, "-o", tmp_path, *deck_keys(0, 6, *SMALL))
    assert "the drift diverges at the ISCO" in done.stderr
    names = {name for name in summary(tmp_path / "results.nc")[0] if "second" in name}
    assert names == {"flux_second", "A_second_2_1", "A_second_2_2"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("a", "r", "rough", "finer"),
    [
        (0, 10, SMALL, ("l_max=8", "nodes=16", "outer_cells=14")),
        (0.8, 3.6, USUAL, ("l_max=7", "shells=26", "nodes=16")),
    ],
)
def test_the_stated_errors_cover_a_finer_run(circle, a, r, rough, finer):
    rough, finer = circle(a, r, *rough), circle(a, r, *finer)
    for mode in MODES[:6]:
        for kind in ("second", "fourier"):
            value, error = amplitude(rough, mode, kind)
            assert abs(value - amplitude(finer, mode, kind)[0]) < error < 2e-2
    value, error = flux(rough)
    assert abs(value - flux(finer)[0]) < error < 2e-2


@pytest.mark.parametrize(
    "keys",
    first_quick(1, [(("nodes=8",),), (("shells=16",),), (("nodes=10", "shells=36"),)]),
    ids=["few nodes", "few shells", "too few nodes for the shells"],
)
def test_rough_settings_show_in_the_stated_errors(circle, keys):
    for mode in MODES[:6]:
        value, error = amplitude(circle(0, 10, "l_max=4", *keys), mode)
        assert abs(value - amplitude(circle(0, 10, *USUAL), mode)[0]) < error


@pytest.mark.slow
def test_the_flux_without_spin_has_its_post_newtonian_limit(circle):
    r = 400
    value, error = flux(circle(0, r, *USUAL))
    assert abs(value - spinless_series(r**-0.5)) < error
    assert value == pytest.approx(spinless_series(r**-0.5), rel=1e-3)


@pytest.mark.slow
def test_the_flux_with_spin_has_its_post_newtonian_limit(circle):
    """The series, with its spin terms to 2.5PN."""
    a, r = 0.8, 40
    v = (r**1.5 + a) ** (-1 / 3)
    of_spin = 1.5 * a * v**3 + (1891 / 224 + 1649 / 144) * a * v**5
    # Those terms hold at a fixed mass-weighted spin, (1 - nu) chi1. This is -a dln(flux)/da.
    of_spin += a * (11 / 4 * v**3 - 33 / 8 * a * v**4 + (59 / 16 + 11 / 4 * 1247 / 336) * v**5)
    series = spinless_series(v) + of_spin
    left_out = 20 * v**6  # the spin's terms at 3PN, whose numbers grow as those before
    assert left_out < of_spin / 10
    assert flux(circle(a, r, *USUAL))[0] == pytest.approx(series, abs=left_out)


@pytest.mark.slow
def test_the_amplitudes_near_a_fast_hole_are_the_prototypes(circle):
    """We know of no published value. These are by a prototype that shares no code with plunge."""
    for mode, expected in {"2_2": 0.3544, "3_3": -1.3646, "4_4": -2.3179}.items():
        value, error = amplitude(circle(0.8, 3.6, *USUAL), mode)
        assert abs(value - expected) < 1e-4 + error < 1e-2


@pytest.mark.slow
def test_short_runs_on_two_threads_end_with_the_same_numbers(circle, tmp_path):
    words, codes = ("run", CIRCULAR, "-o", tmp_path, *deck_keys(0, 10, *SMALL), "-j2"), []
    while not codes or codes[-1] == 3:
        seconds = 0.1 * 1.2 ** len(codes)  # a slow machine must finish too
        codes.append(command(*words, f"run.wall_time={seconds}", code=None).returncode)
    assert set(codes) == {0, 3}
    assert numbers_of(tmp_path / "results.nc") == numbers_of(circle(0, 10, *SMALL))


def test_an_orbit_that_is_not_resolved_gives_no_result(tmp_path):
    keys = deck_keys(0, 10000, *SMALL, "inner_cells=4")
    done = command("run", CIRCULAR, "-o", tmp_path, *keys, code=1)
    assert "violates the gauge condition" in done.stderr
    assert not (tmp_path / "results.nc").exists()


def test_too_few_shells_are_refused():
    few = refusal("check", CIRCULAR, "second_order.l_max=7", "second_order.shells=14")
    assert "second_order.shells: these are too few shells for the waves of l = 7" in few
