"""Spins, sweeps over them, optional needs and announcements."""

import math
import os
import re

import netCDF4
import pytest

import plunge
from support import (
    INPUTS,
    MERGER,
    MPI_ENVIRONMENT,
    PLUNGE,
    command,
    evaluate,
    numbers_of,
    refusal,
    run,
    shell,
    summary,
)

SPINS = (-0.5, 0, 0.25, 0.75)
SWEEP = "background.spin=0.75, 0 -0.5,1/4"
GATHERED = "run.modules=swept,gatherer"
EVERY_ITEM = [(spin, k) for spin in SPINS for k in range(4)]


@pytest.fixture(scope="module")
def make_deck(build_library, tmp_path_factory):
    def make(*macros):
        library = build_library("core/framework/sweep_plugin.c", *macros)
        path = tmp_path_factory.mktemp("deck") / "deck.ini"
        path.write_text(f"[run]\nplugins = {library}\nmodules = swept\n")
        return path

    return make


@pytest.fixture(scope="module")
def deck(make_deck):
    return make_deck()


@pytest.fixture(scope="module")
def unbroken(deck, tmp_path_factory):
    """The folder of a gathered sweep on one thread."""
    return run(tmp_path_factory.mktemp("unbroken"), SWEEP, GATHERED, "-j1", deck=deck).parent


def computed(done):
    """The spin, index, first round and rank of each item of `swept` that was computed."""
    return sorted(tuple(map(float, line.split())) for line in done.stdout.splitlines())


def expected_sum(spin):
    return sum(6 * (k + spin) for k in range(4))


def all_results(folder):
    return {path.name: numbers_of(path) for path in folder.glob("results*.nc")}


def version(path):
    with netCDF4.Dataset(path) as file:
        return file.format_version


def sections(deck, *overrides):
    return set(re.findall(r"^\[(\w+)\]", command("check", deck, *overrides).stdout, re.MULTILINE))


def test_a_sweep_keeps_each_holes_results_apart(deck, tmp_path):
    with netCDF4.Dataset(run(tmp_path, SWEEP, deck=deck)) as file:
        assert list(file.variables) == ["sweep_spin"]
        assert tuple(file["sweep_spin"][:]) == SPINS
    for spin in SPINS:
        results = tmp_path / f"results_spin_{spin}.nc"
        assert summary(results)[0] == {"typed_spin": spin, "sum": expected_sum(spin)}
        assert evaluate(results, [2.5], "inverse_r")["inverse_r"] == pytest.approx(0.4, abs=1e-12)
        alone = run(tmp_path / str(spin), f"background.spin={spin}", deck=deck)
        assert alone.read_bytes() == results.read_bytes()


def test_one_module_gathers_all_holes(unbroken):
    with netCDF4.Dataset(unbroken / "results.nc") as file:
        assert list(file["sums"][:]) == [expected_sum(spin) for spin in SPINS]
    moment = sum(spin * expected_sum(spin) for spin in SPINS)
    # The ISCO differs from hole to hole, so its announcement does not reach the gatherer.
    expected = {"moment": moment, "swept_level": 1, "swept_isco": 0}
    assert summary(unbroken / "results.nc")[0] == expected


def test_gathered_results_belong_to_no_one_hole(unbroken):
    gathered = unbroken / "results.nc"
    assert version(gathered) == 2
    with netCDF4.Dataset(gathered) as file:
        assert [name for name in file.variables if name.startswith("r_p_")] == []
    assert "belong to no one hole" in refusal("eval", gathered, "--radius=3", "gathered_x")
    assert "their sweep lacks [spins]" in refusal(
        "waveform", "--mass-ratio=0.1", "--table", gathered
    )
    assert math.isnan(plunge.Table(gathered).spin)


def test_a_gatherer_takes_one_hole_too_and_follows_the_list(deck, tmp_path):
    assert summary(run(tmp_path, GATHERED, deck=deck))[0]["swept_isco"] == 6
    assert summary(tmp_path / "results_spin_0.nc")[0]["sum"] == expected_sum(0)
    done = command("run", deck, GATHERED, "background.spin=0 0.5", "-o", tmp_path)
    assert [item[:2] for item in computed(done)] == [(0.5, k) for k in range(4)]
    assert summary(tmp_path / "results.nc")[0]["moment"] == 0.5 * expected_sum(0.5)


def test_a_gatherer_has_no_one_hole(deck, tmp_path):
    asks = os.environ | {"ASK_FOR_ONE_HOLE": "1"}
    done = command("run", deck, SWEEP, GATHERED, "-o", tmp_path, env=asks, code=1)
    assert "gatherer gathers, and so has no one spin" in done.stderr
    assert not all_results(tmp_path)


def test_a_sweep_stops_and_resumes_in_the_middle(deck, unbroken, tmp_path):
    stops = os.environ | {"STOP_AT_SPIN": "0.25"}
    command("run", deck, SWEEP, GATHERED, "-j1", "-o", tmp_path, env=stops, code=3)
    assert not all_results(tmp_path)
    rest = computed(command("run", tmp_path / "checkpoint.nc", "-j3"))
    assert rest == [(0.25, 2, 3, 0), (0.25, 3, 0, 0), *((0.75, k, 0, 0) for k in range(4))]
    assert all_results(tmp_path) == all_results(unbroken)


def test_two_ranks_share_each_holes_items(deck, unbroken, tmp_path):
    words = ("run", deck, SWEEP, GATHERED, "-j2", "-o", tmp_path)
    done = shell("mpirun", "-n", 2, PLUNGE, *words, env=MPI_ENVIRONMENT)
    assert computed(done) == [(spin, k, 0, k % 2) for spin, k in EVERY_ITEM]
    assert all_results(tmp_path) == all_results(unbroken)
    assert computed(command(*words)) == []


def test_a_spin_never_reuses_the_items_of_another(deck, tmp_path):
    for spin, count in [(0, 4), (0.7, 4), (0, 0), (0.7, 0), (-0.7, 4)]:
        done = command("run", deck, f"background.spin={spin}", "-o", tmp_path)
        assert len(computed(done)) == count
        assert summary(tmp_path / "results.nc")[0]["sum"] == pytest.approx(expected_sum(spin))


def test_only_files_that_hold_a_spin_have_version_2(deck, tmp_path):
    checkpoint = tmp_path / "checkpoint.nc"
    assert version(run(tmp_path, "background.spin=-0", deck=deck)) == version(checkpoint) == 1
    assert b"[background]" not in checkpoint.read_bytes()  # release 1.1 would refuse it
    assert version(run(tmp_path, "background.spin=0.7", deck=deck)) == version(checkpoint) == 2
    assert version(run(tmp_path, deck=deck)) == 1
    assert version(checkpoint) == 2  # it still holds the items of spin 0.7


def test_a_spin_refuses_each_module_that_has_not_declared_it(trial):
    assert "the module trial has not declared" in refusal("check", MERGER, *trial, SWEEP)
    message = refusal("check", INPUTS / "stress.ini", "background.spin=0.7")
    assert "the module stress does not understand a spin" in message


@pytest.mark.parametrize(
    ("spins", "cause"),
    [
        ("0.96", "the limits are -0.95 and 0.95"),
        ("0.5 -1", "-1 is out of range"),
        ("0,7", "7 is out of range"),
        ("0.5 1/2", "0.5 is in the list twice"),
        ("0.5 high", "'high' is not a number"),
        (",", "it has no value"),
        pytest.param(" ".join(f"{k}/300" for k in range(201)), "limit of 200", id="long"),
    ],
)
def test_a_bad_spin_is_refused(deck, spins, cause):
    message = refusal("check", deck, f"background.spin={spins}")
    assert "background.spin" in message
    assert cause in message


def test_every_hole_is_checked_before_any_work(deck, tmp_path):
    message = refusal("run", deck, SWEEP, "swept.radius=7", "-o", tmp_path)
    assert "swept.radius: it is inside the ISCO (at spin -0.5)" in message


@pytest.mark.parametrize(
    ("macro", "cause"),
    [
        ("NEWER_MEMBER=1", "sets a member that plunge"),
        ("LISTENER_GATHERS=true", "both gather"),
        ('LISTENER_NEEDS="gathered"', "from gatherer, which gathers and so runs last"),
    ],
)
def test_bad_traits_are_refused(make_deck, macro, cause):
    assert cause in refusal("check", make_deck(macro), "run.modules=auto")


def test_an_item_follows_what_an_optional_need_announces_and_gives(deck, tmp_path):
    def listen(*overrides):
        done = command("run", deck, *overrides, "-o", tmp_path)
        values = summary(tmp_path / "results.nc")[0]
        return values["has_sum"], values["heard"], "(1 items, 1 reused)" in done.stderr

    both = "run.modules=listener,swept"
    assert listen("run.modules=listener") == (0, 0, False)
    assert listen(both) == (1, 1, False)
    assert listen(both, "swept.radius=8") == (1, 1, True)
    assert listen(both, "swept.level=2") == (1, 2, False)
    assert listen(both, "swept.level=2", "swept.entry=3") == (1, 5, False)
    assert listen(both, "swept.level=2", "swept.entry=4") == (1, 6, False)


def test_only_a_run_without_spin_adds_optional_needs(make_deck):
    deck = make_deck('LISTENER_NEEDS="orbit"')
    assert {"orbit", "scalar"} <= sections(deck, "run.modules=auto")
    assert not {"orbit", "scalar"} & sections(deck, "run.modules=auto", "background.spin=0.7")


def test_gravity_alone_gives_h1_and_by_default_h2_too(small, tmp_path):
    (deck := tmp_path / "deck.ini").write_text("[gravity]\nl_max = 2\n")
    assert {"scalar", "orbit", "gravity"} <= sections(deck)
    alone, whole = numbers_of(run(tmp_path, "run.modules=gravity", deck=deck)), numbers_of(small)
    assert alone["H1_2_2"] == whole["H1_2_2"]
    assert "H2_2_2" not in alone
