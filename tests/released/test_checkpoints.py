"""The half-done checkpoints of each release resume, with all their work."""

import re
import shutil
import struct

import netCDF4
import pytest

import plunge
from released.releases import (
    STORED_BY_1_0,
    STORED_BY_1_1,
    STORED_BY_1_2,
    STORED_BY_1_3,
    variables_in,
)
from support import command, evaluate, run, summary


def test_a_checkpoint_of_1_0_resumes(tmp_path):
    """It holds l = 0 finished, and l = 1 under way."""
    done = command("run", STORED_BY_1_0 / "checkpoint.nc", "-o", tmp_path)
    assert "(2 items, 1 reused)" in done.stderr
    assert "computed again" not in done.stderr
    anew = run(tmp_path / "anew", "scalar.l_max=1", "run.modules=scalar")
    then, now = (
        evaluate(one, [5, 3], "grad_r")["grad_r"] for one in (tmp_path / "results.nc", anew)
    )
    assert then == pytest.approx(now, abs=1e-7)


def test_a_checkpoint_of_1_0_resumes_in_the_midst_of_gravity(tmp_path):
    """The scalar field and H1 for l = 3 odd are finished, and two more are under way."""
    checkpoint = shutil.copy(STORED_BY_1_0 / "checkpoint-in-gravity.nc", tmp_path)
    notes = command("run", checkpoint).stderr
    assert "(3 items, 3 reused)" in notes
    assert "(8 items, 1 reused)" in notes
    assert "computed again" not in notes
    for name in ("H1_2_2", "H1_3_3", "H1_3_2"):
        (then, error), (now, _) = (
            plunge.evaluate(name, [5, 3, 2.1], table=one) for one in (tmp_path / "results.nc", None)
        )
        assert (abs(then - now) < error).all()
        assert error.max() < 1e-5


def resume(checkpoint, folder, *words):
    """Gives each module's count of items and of those that it reused, in the order of the run."""
    words = (*words, "checkpoint.interval=60", "-j1", "-o", folder)
    notes = command("run", checkpoint, *words).stderr
    assert "computed again" not in notes
    counts = re.findall(r"(\w+) +100% .*\((\d+) items?, (\d+) reused\)", notes)
    return [(module, int(items), int(reused)) for module, items, reused in counts]


def assert_same_numbers(then, now, names):
    for name in names:
        assert now[name] == pytest.approx(then[name], abs=1e-9 * abs(then[name]).max()), name


# Each half-done checkpoint: the modules to run, the last one's count of items and of those that are
# finished, and the variables that the item under way leads to.
TO_GRAVITY = "scalar inspiral orbit gravity"
HALF_DONE_BY_1_1 = {
    "scalar": ("scalar", 7, 5, ["field", "grad_r"]),
    "refinement": ("scalar", 1, 0, ["field", "grad_r"]),
    "H1": (TO_GRAVITY, 4, 1, ["H1_2_1"]),
    "H2": (TO_GRAVITY, 4, 3, ["H2_2_1"]),
    "stress": (f"{TO_GRAVITY} waveform stress", 52, 0, ["H2_stress_2_2", "H2_stress_2_1"]),
}


@pytest.mark.parametrize("kind", HALF_DONE_BY_1_1)
def test_a_checkpoint_of_1_1_resumes_in_the_midst_of_an_item(kind, tmp_path):
    modules, items, finished, names = HALF_DONE_BY_1_1[kind]
    counts = resume(STORED_BY_1_1 / f"in-{kind}.nc", tmp_path, f"run.modules={modules}")
    assert counts[-1] == (modules.split()[-1], items, finished)
    ended = "results-refined.nc" if kind == "refinement" else "results.nc"
    then, now = variables_in(STORED_BY_1_1 / ended), variables_in(tmp_path / "results.nc")
    assert_same_numbers(then, now, names)
    if kind == "stress":
        assert {name for name in then if "imr" not in name} <= set(now)


def test_a_checkpoint_of_1_1_solves_its_orbit_again_with_the_mended_flux(tmp_path):
    """Its half-done item followed an orbit that release 1.1 had wrong, so it may not be reused."""
    words = (STORED_BY_1_1 / "in-imr.nc", f"run.modules={TO_GRAVITY} imr_forces imr")
    notes = command("run", *words, "checkpoint.interval=60", "-o", tmp_path).stderr
    assert re.search(r"gravity +100% .*\(4 items, 4 reused\)", notes)
    assert "imr: 1 saved items are computed again" in notes
    command("run", *words, "checkpoint.interval=60", "--fresh", "-o", tmp_path / "anew")
    resumed, anew = (summary(one / "results.nc")[0] for one in (tmp_path, tmp_path / "anew"))
    assert resumed["imr_h22_peak"] == pytest.approx(anew["imr_h22_peak"], rel=1e-6)


# The same for release 1.2, at a spin of 0.5.
HALF_DONE_BY_1_2 = {
    "scalar": ("scalar", 7, 1, ["field", "grad_r", "accel_t"]),
    "inspiral": (
        "scalar inspiral",
        38,
        23,
        ["far_flux_infinity", "circular_F_t", "circular_H1_2_2"],
    ),
    "waves": ("gravity", 3, 1, ["H1_2_1", "H1_2_2"]),
}


@pytest.mark.parametrize("kind", HALF_DONE_BY_1_2)
def test_a_checkpoint_of_1_2_resumes_in_the_midst_of_an_item_with_spin(kind, tmp_path):
    modules, items, finished, names = HALF_DONE_BY_1_2[kind]
    *earlier, last = resume(STORED_BY_1_2 / f"in-{kind}.nc", tmp_path, f"run.modules={modules}")
    assert last == (modules.split()[-1], items, finished)
    assert all(count == reused for _, count, reused in earlier)
    then, now = variables_in(STORED_BY_1_2 / "results.nc"), variables_in(tmp_path / "results.nc")
    assert_same_numbers(then, now, names)


@pytest.mark.parametrize("name", ["in-imr", "in-imr-without-spin"])
def test_a_checkpoint_of_1_2_keeps_its_fields_and_solves_todays_orbit(name, tmp_path):
    """Its half-done item followed the fitted second order, so it may not be reused."""
    words = (STORED_BY_1_2 / f"{name}.nc", "checkpoint.interval=60", "-j1", "-o", tmp_path)
    notes = command("run", *words).stderr
    for module in ("scalar", "inspiral", "gravity"):
        assert re.search(rf"{module} +100% .*\((\d+) items, \1 reused\)", notes)
    assert "imr: 1 saved items are computed again" in notes
    now = variables_in(tmp_path / "results.nc")
    if name == "in-imr":
        then = variables_in(STORED_BY_1_2 / "results.nc")
        assert set(then) <= set(now)
        assert_same_numbers(then, now, ["h_2_2", "omega_1"])
    else:  # the new second order moves it by about a radian
        assert now["imr_phase_from_r12"] == pytest.approx(114.79, abs=2)


def test_a_checkpoint_of_1_2_resumes_on_a_circular_orbit(tmp_path):
    assert resume(STORED_BY_1_2 / "in-circular.nc", tmp_path) == [("circular", 33, 15)]
    then = variables_in(STORED_BY_1_2 / "results-circular.nc")
    now = variables_in(tmp_path / "results.nc")
    assert set(then) <= set(now)
    assert_same_numbers(then, now, ["F_t", "F_r", "gw_flux_infinity", "H1_2_2"])


def test_a_checkpoint_of_1_2_resumes_in_the_midst_of_a_sweep(tmp_path):
    """Its first spin is finished, its second under way, and its third is that of results.nc."""
    counts = resume(STORED_BY_1_2 / "in-sweep.nc", tmp_path)
    assert counts == [("scalar", 7, 7), ("scalar", 7, 4), ("scalar", 7, 0)]
    for spin, ended in {-0.3: "results-retrograde.nc", 0.5: "results.nc"}.items():
        then = variables_in(STORED_BY_1_2 / ended)
        now = variables_in(tmp_path / f"results_spin_{spin}.nc")
        assert_same_numbers(then, now, ["field", "grad_r", "omega_1"])


@pytest.mark.slow
def test_a_checkpoint_of_1_3_resumes_in_the_midst_of_the_metric(tmp_path):
    assert resume(STORED_BY_1_3 / "in-metric.nc", tmp_path) == [("metric", 11, 1)]
    then, now = variables_in(STORED_BY_1_3 / "results.nc"), variables_in(tmp_path / "results.nc")
    assert set(then) <= set(now)
    assert_same_numbers(then, now, ["h_uu"])
    with netCDF4.Dataset(STORED_BY_1_3 / "results.nc") as file:
        for name in ("accel_r", "omega_1"):  # the fit of the tail magnifies rounding
            assert (abs(now[name] - then[name]) < 1e-4 * file[f"{name}_error"][...]).all(), name


def test_a_checkpoint_of_1_3_resumes_in_the_metric_of_a_circular_orbit(tmp_path):
    counts = resume(STORED_BY_1_3 / "in-circular.nc", tmp_path, "run.modules=circular metric")
    assert [(module, items - reused) for module, items, reused in counts] == [
        ("circular", 0),
        ("metric", 2),
    ]
    then = variables_in(STORED_BY_1_3 / "results-circular.nc")
    assert_same_numbers(then, variables_in(tmp_path / "results.nc"), ["metric_F_r", "redshift_z1"])


@pytest.mark.slow
def test_a_checkpoint_of_1_3_resumes_in_the_second_order_of_a_circular_orbit(tmp_path):
    command("run", STORED_BY_1_3 / "in-second-order.nc", "checkpoint.interval=60", "-o", tmp_path)
    then, errors = summary(STORED_BY_1_3 / "results-circular.nc")
    now, _ = summary(tmp_path / "results.nc")
    for name in ("flux_second", "A_second_2_2"):
        assert now[name] == pytest.approx(then[name], abs=errors[name])


def with_spoilt_state(checkpoint):
    """The bytes of a checkpoint whose item under way has -1 as its third number, with a checksum
    that fits. In an evolution that number is the step."""
    with netCDF4.Dataset(checkpoint) as file:
        _, _, state_size, is_finished = file["label"][-2].tolist()  # the last row is spare
        assert not is_finished
        start = file["values"][-1 - state_size :][:8].tolist()  # and so is the last value
        checksum = file.checksum.encode()
    data, old = checkpoint.read_bytes(), struct.pack(">8d", *start)
    assert data.count(old) == 1
    data = data.replace(old, struct.pack(">8d", *start[:2], -1, *start[3:]))
    fnv = 0xCBF29CE484222325
    for byte in data.replace(checksum, b"fnv1a64:%016x" % 0):
        fnv = (fnv ^ byte) * 0x100000001B3 % 2**64
    return data.replace(checksum, b"fnv1a64:%016x" % fnv)


IN_A_TIME_STEP = {
    **{
        f"1.1-{kind}": (STORED_BY_1_1 / f"in-{kind}.nc", row[0])
        for kind, row in HALF_DONE_BY_1_1.items()
    },
    **{
        f"1.2-{kind}": (STORED_BY_1_2 / f"in-{kind}.nc", row[0])
        for kind, row in HALF_DONE_BY_1_2.items()
        if kind != "inspiral"
    },
    "1.3-metric": (STORED_BY_1_3 / "in-metric.nc", "auto"),
}


@pytest.mark.parametrize(("checkpoint", "modules"), IN_A_TIME_STEP.values(), ids=IN_A_TIME_STEP)
def test_the_state_in_a_released_checkpoint_is_really_used(checkpoint, modules, tmp_path):
    """An item that began again would give the same numbers, but would not notice a spoilt state."""
    (tmp_path / "spoilt.nc").write_bytes(with_spoilt_state(checkpoint))
    words = (tmp_path / "spoilt.nc", f"run.modules={modules}", "-j1")
    assert "saved state does not fit" in command("run", *words, code=1).stderr


def test_the_rows_that_an_inspirals_item_saved_are_really_used(tmp_path):
    """Such an item has no step to check, so the spoilt number reaches the results."""
    (tmp_path / "spoilt.nc").write_bytes(with_spoilt_state(STORED_BY_1_2 / "in-inspiral.nc"))
    resume(tmp_path / "spoilt.nc", tmp_path, "run.modules=scalar inspiral")
    then, now = variables_in(STORED_BY_1_2 / "results.nc"), variables_in(tmp_path / "results.nc")
    assert now["circular_F_r"][:-1] == pytest.approx(then["circular_F_r"][:-1], rel=1e-6)
    assert abs(now["circular_F_r"][-1] - then["circular_F_r"][-1]) > 0.1  # at r = 200
