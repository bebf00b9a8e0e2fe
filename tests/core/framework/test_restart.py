"""Stopping, resuming and reusing work."""

import random
import re
import shutil
import signal
import subprocess

import pytest

from support import MERGER, PLUNGE, SMALL, command, numbers_of, refusal, run, start, wait_for_file

OFTEN = "checkpoint.interval=0.01"


def reuse(stderr):
    """For each module, how many items it computed and how many it reused."""
    found = re.findall(r"(\w+) +100% .*\((\d+) items, (\d+) reused\)", stderr)
    return {name: (int(items) - int(reused), int(reused)) for name, items, reused in found}


@pytest.fixture
def finished(small, tmp_path):
    return shutil.copytree(small.parent, tmp_path / "run")


@pytest.mark.parametrize("threads", [2, 5])
def test_threads_change_no_bit(small, tmp_path, threads):
    assert run(tmp_path, *SMALL, f"-j{threads}").read_bytes() == small.read_bytes()


@pytest.mark.parametrize(
    "settings",
    [
        SMALL,
        ("scalar.l_max=1", "run.modules=scalar", "solver.linear=klu"),
        ("scalar.l_max=1", "run.modules=scalar", "scalar.tolerance=1e-9"),
    ],
    ids=["batched", "klu", "tolerance"],
)
def test_every_checkpoint_resumes_alone_to_the_same_bits(tmp_path, settings):
    for interval in (0.015, 0.005, 0.001):  # a fast machine may finish within the first
        whole, saving = tmp_path / f"every_{interval}", f"checkpoint.interval={interval}"
        expected = numbers_of(run(whole, *settings, saving, "checkpoint.keep=1000", "-j1"))
        if len(checkpoints := sorted(whole.glob("checkpoint*.nc"))) >= 2:
            break
    assert len(checkpoints) >= 2
    for index, checkpoint in enumerate(checkpoints):
        (folder := tmp_path / str(index)).mkdir()
        copy = shutil.copy(checkpoint, folder / "saved.nc")
        command("run", copy, "checkpoint.interval=60", f"-j{1 + index % 3}")
        assert numbers_of(folder / "results.nc") == expected


@pytest.mark.slow
def test_fifty_seeded_kills_change_no_bit(small_numbers, tmp_path):
    seeded, kills, runs, longest = random.Random(7), 0, 0, 0.15
    while kills < 50:
        folder, runs = tmp_path / str(runs), runs + 1
        while True:
            process = start(
                PLUNGE, "run", MERGER, *SMALL, OFTEN, "-o", folder, f"-j{seeded.randint(1, 3)}"
            )
            try:
                process.wait(seeded.uniform(0.02, longest))
            except subprocess.TimeoutExpired:
                process.kill()
            message = process.communicate()[1]
            assert "corrupt" not in message
            if process.returncode == 0:
                break
            assert process.returncode == -signal.SIGKILL, message
            kills, longest = kills + 1, longest * 1.02  # a slow machine must finish too
        assert numbers_of(folder / "results.nc") == small_numbers
        longest = 0.15


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1, signal.SIGHUP])
def test_a_signal_saves_the_items_under_way(trial, tmp_path, number):
    words = ("run", MERGER, *trial, "trial.rounds=400", "-o", tmp_path, "-j6")
    # Under nohup the run would inherit an ignored hang-up.
    process = start("env", "--default-signal=HUP", PLUNGE, *words, stdout=subprocess.DEVNULL)
    while "%" not in process.stderr.readline():
        assert process.poll() is None
    process.send_signal(number)
    assert "the same command resumes" in process.communicate()[1]
    assert process.returncode == 3
    assert not (tmp_path / "results.nc").exists()
    assert re.search(r"from [1-9]", command(*words).stdout)


def test_a_closed_pipe_does_not_end_the_run(small_numbers, tmp_path):
    process = start(PLUNGE, "run", MERGER, *SMALL, "-o", tmp_path)
    process.stderr.close()
    assert process.wait() == 0
    assert numbers_of(tmp_path / "results.nc") == small_numbers


def test_a_wall_time_stops_the_run_until_it_is_done(small_numbers, tmp_path):
    words, codes = ("run", MERGER, *SMALL, "-o", tmp_path, "-j1"), []
    while not codes or codes[-1] == 3:
        seconds = min(0.002 * 2 ** len(codes), 0.05)  # even a fast machine must stop at first
        codes.append(command(*words, f"run.wall_time={seconds}", code=None).returncode)
        assert len(codes) < 500
    assert (codes[0], codes[-1]) == (3, 0)
    assert numbers_of(tmp_path / "results.nc") == small_numbers


def test_a_higher_l_max_computes_only_what_is_new(finished, tmp_path):
    larger = ("scalar.l_max=8", "gravity.l_max=2")
    done = command("run", MERGER, *larger, "-o", finished)
    assert reuse(done.stderr) == {"scalar": (2, 7), "gravity": (2, 2)}  # H2 follows the force
    assert numbers_of(finished / "results.nc") == numbers_of(run(tmp_path / "anew", *larger))


def test_a_new_charge_computes_only_the_waveform_and_keeps_the_old(finished, small_numbers):
    done = command("run", MERGER, *SMALL, "waveform.charge=0.05", "-o", finished)
    assert reuse(done.stderr) == {"scalar": (0, 7), "gravity": (0, 4)}
    assert "results.old-1.nc" in done.stderr
    assert numbers_of(finished / "results.old-1.nc") == small_numbers
    assert numbers_of(finished / "results.nc")["h_2_2"] != small_numbers["h_2_2"]


@pytest.mark.parametrize("setting", ["scalar.steps=100", "solver.method=esdirk4"])
def test_a_setting_that_spoils_saved_work_is_named(finished, setting):
    before = {path: path.read_bytes() for path in finished.iterdir()}
    message = refusal("run", MERGER, *SMALL, setting, "-o", finished)
    assert setting.split("=")[0] in message
    assert {path: path.read_bytes() for path in finished.iterdir()} == before
    done = command("run", MERGER, *SMALL, setting, "-o", finished, "--fresh")
    assert reuse(done.stderr)["scalar"] == (7, 0)
    assert (finished / "checkpoint.old-1.nc").read_bytes() == before[finished / "checkpoint.nc"]


def test_a_second_run_in_a_folder_is_refused(trial, tmp_path):
    words = ("run", MERGER, *trial, "trial.rounds=100000", OFTEN, "-o", tmp_path)
    first = start(PLUNGE, *words, stdout=subprocess.DEVNULL)
    try:
        wait_for_file(tmp_path / "checkpoint.nc", first)
        assert "another run is using" in refusal(*words, "--fresh")
    finally:
        first.terminate()
        first.communicate()
    assert first.returncode == 3


def test_an_unwritable_folder_is_refused(tmp_path):
    (tmp_path / "file").touch()
    assert "cannot write in the output folder" in refusal(
        "run", MERGER, "-o", tmp_path / "file/run"
    )
