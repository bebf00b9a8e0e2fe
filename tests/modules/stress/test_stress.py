"""The scalar field's stress-energy: on circular orbits, on the plunge and in waveforms."""

import shutil

import numpy as np
import pytest

import plunge
from support import (
    INPUTS,
    MPI_ENVIRONMENT,
    PLUNGE,
    ROOT,
    SMALL,
    TABLE,
    command,
    evaluate,
    numbers_of,
    refusal,
    run,
    shell,
    summary,
    waveform,
)

DECK = INPUTS / "stress.ini"
ROUGH = (*SMALL, "stress.l_max=2", "stress.shells=16", "stress.steps=100", "stress.nodes=8")
RADII = 2 + np.geomspace(4, 1e-6, 150)

# From a second program of ours, with the same method: r_p, l, m, H_stress and its stated error.
PLUNGE_VALUES = [
    (5.5, 2, 2, 0.036224 - 0.020149j, 3e-05),
    (4, 2, 2, 0.065078 - 0.037442j, 5e-05),
    (3, 2, 2, 0.066114 - 0.083836j, 5e-05),
    (2.3, 2, 2, -0.063594 - 0.101113j, 1e-04),
    (2.001, 2, 2, -0.014587 + 0.014328j, 6e-05),
    (3.5, 2, 1, -0.033644 - 0.016036j, 6e-05),
    (2.1, 2, 1, 0.034581 + 0.055053j, 2e-04),
    (2.6, 3, 3, 0.052101 - 0.017888j, 1e-04),
    (3, 4, 4, -0.007329 + 0.024621j, 8e-05),
]
# The same on circular orbits, with the whole H2 in place of the error.
CIRCULAR_VALUES = [
    (8, 2, 2, 0.011891349 - 0.0099119603j, -0.0085465747 + 0.055481109j),
    (8, 2, 1, -0.0034266128 - 0.0019905585j, 0.0047377114 - 0.0035344926j),
    (8, 3, 3, 0.0022272792 + 0.0041217213j, -0.017026839 - 0.0064227901j),
    (8, 3, 2, 0.00073742267 - 0.00066361902j, 0.00069461688 + 0.0021586805j),
    (8, 4, 4, -0.0016558276 + 0.00043663259j, 0.0040280401 - 0.0059179947j),
    (50, 2, 2, 5.7420374e-05 - 0.00014888915j, 8.5053434e-06 + 0.00015470599j),
    (50, 2, 1, -1.5762861e-05 - 4.2446217e-06j, 1.6067644e-06 - 4.3951162e-06j),
    (50, 3, 3, 1.8210179e-05 + 9.8127896e-06j, -2.0577481e-05 - 7.0513544e-07j),
    (50, 3, 2, 6.8836052e-07 - 1.5313949e-06j, 5.1660371e-07 + 5.6129495e-07j),
    (50, 4, 4, -1.8565885e-06 + 2.5822702e-06j, 4.8705291e-07 - 3.3174147e-06j),
]


def at(results, radius, name):
    values, errors = plunge.evaluate(name, [radius], table=results)
    return values[0], errors[0]


def circular(folder, radius, *settings):
    orbit = (f"circular.radius={radius}", "circular.gravity_l_max=5")
    return run(folder, *orbit, *settings, deck=DECK)


def assert_errors_cover_the_table(results, l_max):
    names = [f"H2_stress_{l}_{m}" for l in range(2, l_max + 1) for m in range(1, l + 1)]
    found, best = (evaluate(one, RADII, *names) for one in (results, TABLE))
    for name in names:
        assert (abs(found[name] - best[name]) < found[f"{name}_error"] + 1e-9).all(), name
    return max(abs(found[name] - best[name]).max() for name in names)


@pytest.fixture(scope="module")
def rough(shared_run):
    return shared_run(*ROUGH, deck=DECK)


@pytest.mark.parametrize(("radius", "l", "m", "expected", "its_error"), PLUNGE_VALUES)
def test_the_table_matches_the_reference(radius, l, m, expected, its_error):
    value, error = at(TABLE, radius, f"H2_stress_{l}_{m}")
    assert abs(value - expected) < min(error + its_error, 2e-4)


@pytest.mark.parametrize("radius", sorted({row[0] for row in CIRCULAR_VALUES}))
def test_circular_orbits_match_the_reference(tmp_path, radius):
    results = circular(tmp_path, radius)
    for _, l, m, stress, whole in (row for row in CIRCULAR_VALUES if row[0] == radius):
        assert at(results, radius, f"H2_stress_{l}_{m}")[0] == pytest.approx(stress, rel=1e-5)
        assert at(results, radius, f"H2_{l}_{m}")[0] == pytest.approx(whole, rel=1e-5)
        assert at(TABLE, radius, f"circular_H2_stress_{l}_{m}")[0] == pytest.approx(
            stress, rel=1e-5
        )


def test_the_post_newtonian_limits(tmp_path):
    """Each shell is of order x, and so would be what a wrong coefficient left."""
    runs = {r: circular(tmp_path / str(r), r) for r in (40, 80, 120, 2000)}

    def in_units_of(power, r, l, m):
        (H2, error), (H1, _) = (at(runs[r], r, f"{name}_{l}_{m}") for name in ("H2", "H1"))
        return H2 / H1 * r**power, error / abs(H1) * r**power

    assert in_units_of(1.5, 2000, 2, 2)[0] == pytest.approx(-(2000**-0.5) - 3j / 8, abs=2e-3)
    assert in_units_of(1.5, 2000, 2, 1)[0] == pytest.approx(-2 * 2000**-0.5, abs=2e-3)
    for l, m in plunge.Table().stress_modes:
        # In units of x^2 the real part is a r + b + c/r, and a, the term of order x, would be ~1.
        values, errors = np.transpose([in_units_of(2, r, l, m) for r in (40, 80, 120)])
        weights = np.array([40, -2 * 80, 120]) / (2 * 40**2)
        assert abs(weights @ values.real) < 2e-3 + abs(weights) @ errors.real < 0.2, (l, m)


def test_more_shells_converge_and_the_errors_cover_the_change(tmp_path):
    *fewer, best = (
        at(circular(tmp_path, 6.5, f"stress.shells={shells}"), 6.5, "H2_stress_3_3")
        for shells in (16, 22, 30, 50)
    )
    gaps = [abs(value - best[0]) for value, _ in fewer]
    assert gaps[0] > 5 * gaps[1] > 25 * gaps[2]
    assert all(gap < error for gap, (_, error) in zip(gaps, fewer, strict=True))


@pytest.mark.parametrize("setting", ["solver.linear=klu", "solver.simd=portable"])
def test_every_solver_gives_the_same(tmp_path, setting):
    small = ("stress.l_max=3", "stress.shells=16", "stress.nodes=12", "circular.l_max=4")
    usual, other = (
        at(circular(tmp_path / name, 10, *small, *more), 10, "H2_stress_3_2")[0]
        for name, more in (("usual", ()), ("other", (setting,)))
    )
    assert other == pytest.approx(usual, rel=1e-7)


def test_the_plunge_meets_the_circular_orbit_at_the_isco():
    for l, m in plunge.Table().stress_modes:
        (inside, _), (outside, _) = (
            plunge.evaluate(f"{where}H2_stress_{l}_{m}", 6) for where in ("", "circular_")
        )
        assert abs(inside - outside) < 5e-7


def test_the_complete_shifts():
    values, errors = summary(TABLE)
    assert values["complete_h22_peak_shift"] == pytest.approx(0.13758, abs=5e-5)
    shift = complex(values["complete_A220_shift_re"], values["complete_A220_shift_im"])
    assert shift == pytest.approx(-0.502 + 3.958j, abs=3e-3)
    assert values["h22_peak_shift"] == pytest.approx(0.19995, abs=2e-5)
    ringing = complex(values["h22_sum_amplitude_re"], values["h22_sum_amplitude_im"])
    assert abs(ringing) > 5 * errors["h22_sum_amplitude_re"]
    assert plunge.Table()["sum_frequency"][0] == pytest.approx(0.585872 - 0.19532j, abs=1e-6)


def test_a_rough_run_says_how_rough_it_is(rough):
    assert assert_errors_cover_the_table(rough, 2) > 1e-3
    assert "stress.shells" in refusal("run", DECK, "stress.shells=10")


@pytest.mark.slow
def test_the_default_deck_converges_and_is_conserved(tmp_path):
    results = run(tmp_path, "stress.check_conservation=yes", deck=DECK)
    assert assert_errors_cover_the_table(results, 5) < 3e-4
    for l, m in plunge.Table().stress_modes:
        names = [f"H2_divergence_{part}_{l}_{m}" for part in ("field", "particle")]
        found = evaluate(results, RADII, *names)
        moved, error = (sum(found[name + end] for name in names) for end in ("", "_error"))
        assert (abs(moved) < error).all()
        if (l, m) == (2, 2):
            assert abs(found[names[1]]).max() > 0.07
            assert abs(moved).max() < 1.2e-3
            assert abs(moved[RADII >= 3]).max() < 2e-4


@pytest.mark.slow
def test_it_resumes_and_runs_on_ranks_to_the_same_bits(rough, tmp_path):
    words = ("run", DECK, "-o", tmp_path / "pieces", *ROUGH)
    limit, stops = 0.1, 0
    while (code := command(*words, f"run.wall_time={limit}", code=None).returncode) == 3:
        limit, stops = 1.5 * limit, stops + 1
    assert (code, stops > 0) == (0, True)
    ranks = ("mpirun", "-n", 2, PLUNGE, "run", DECK, "-o", tmp_path / "ranks", "-j1", *ROUGH)
    shell(*ranks, env=MPI_ENVIRONMENT)
    for name in ("pieces", "ranks"):
        assert numbers_of(tmp_path / name / "results.nc") == numbers_of(rough)


def test_the_partial_results_stay_as_they_are(rough, small_numbers):
    assert small_numbers.items() <= numbers_of(rough).items()


def test_it_needs_the_scalar_force(tmp_path):
    shutil.copy(TABLE, tmp_path / "force.nc")
    table = f"force_table.file={tmp_path / 'force.nc'}"
    assert "add [scalar]" in refusal("run", DECK, "-o", tmp_path, table, "gravity.l_max=2")


@pytest.mark.parametrize(("model", "default"), [("plunge", False), ("imr", True)])
def test_waveforms_include_it(model, default):
    ratio, charge = 1e-3, 1.0
    h = {
        stress: plunge.modes(ratio, charge, model=model, times=[0, 1e5], stress=stress)[1][2, 2]
        for stress in (None, False, True)
    }
    assert (h[None] == h[default]).all()
    values, _ = summary(TABLE)
    peak, late = (h[True] - h[False]) / (ratio * charge) ** 2
    expected = values["complete_h22_peak_shift"] - values["h22_peak_shift"]
    assert peak == pytest.approx(expected, rel=0.02)
    offset = complex(values["h22_offset_re"], values["h22_offset_im"])
    assert abs(late) == pytest.approx(abs(offset), rel=0.01)
    flags = ("--mass-ratio", ratio, "--charge", charge, "--model", model, "--start", 0, "--end", 0)
    assert waveform(*flags, "--stress", "yes")["h_2_2"][0] == h[True][0]


@pytest.mark.parametrize("model", ["plunge", "imr"])
def test_the_ringdown_settles_smoothly_on_the_offset(model):
    _, plus, cross = plunge.polarizations(
        50, 5, 1, charge=1, inclination_rad=1, model=model, stress=True, start_s=0.025, end_s=0.1
    )
    h = plus - 1j * cross  # the offset may lie in either
    assert abs(np.diff(h, 6)).max() < 0.05 * abs(h[-1])  # a jump would give 10


def test_the_stress_is_refused_where_it_is_not_known():
    with pytest.raises(ValueError, match="the stress is known for 2 <= l <= 5 and 0 <"):
        plunge.modes(0.1, 0.1, stress=True, modes=[(2, 0)])
    with pytest.raises(ValueError, match=r"add \[stress\]"):
        plunge.modes(0.1, 0.1, stress=True, table=ROOT / "tests/data/format-1/results.nc")


@pytest.mark.slow
def test_the_offsets_error_counts_the_shells_left_out(tmp_path):
    few = ("scalar.l_max=20", "gravity.l_max=2", "stress.l_max=2", "stress.shells=16")
    (values, errors), (shipped, _) = summary(run(tmp_path, *few)), summary(TABLE)
    miss = abs(values["h22_offset_im"] - shipped["h22_offset_im"])
    assert 1e-6 < miss < errors["h22_offset_im"] < 20 * miss


def test_a_deck_without_the_scalar_field_is_refused_before_any_work(tmp_path):
    rows = [(radius, 0, 0) for radius in np.linspace(6, 2.01, 200)]
    np.savetxt(tmp_path / "zero.txt", rows, header="r accel_t accel_r")
    (tmp_path / "deck.ini").write_text("[force_table]\nfile = zero.txt\n[stress]\n")
    assert "add [scalar] to the deck" in refusal("check", tmp_path / "deck.ini")
