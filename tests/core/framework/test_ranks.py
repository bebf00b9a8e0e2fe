"""Runs under Open MPI, and the Slurm script with a stand-in for scontrol."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

from support import (
    MERGER,
    MPI_ENVIRONMENT,
    PLUNGE,
    ROOT,
    SMALL,
    run,
    shell,
    start,
    summary,
    wait_for_file,
)


def on_ranks(count, *words, **options):
    return shell(
        "mpirun", "-n", count, PLUNGE, "run", MERGER, *words, env=MPI_ENVIRONMENT, **options
    )


def test_ranks_with_threads_change_no_bit(small, tmp_path):
    done = on_ranks(3, *SMALL, "-j2", "-o", tmp_path)
    assert done.stderr.count("h22_peak_shift") == 1
    assert (tmp_path / "results.nc").read_bytes() == small.read_bytes()


def test_a_plugins_items_are_dealt_by_cost(trial, tmp_path):
    lines = on_ranks(2, *trial, "-o", tmp_path / "ranks").stdout.splitlines()
    ranks = {int(line.split()[1]): int(line.split()[3]) for line in lines}
    assert len(lines) == 6
    assert ranks == {5: 0, 0: 1, 1: 1, 2: 1, 3: 1, 4: 1}  # item 5 costs as much as the rest
    assert summary(tmp_path / "ranks/results.nc") == summary(run(tmp_path / "alone", *trial))


def test_a_killed_run_resumes_on_other_ranks(tmp_path):
    words = ("scalar.l_max=20", "gravity.l_max=2", "checkpoint.interval=0.02")
    launcher = start(
        "mpirun", "-n", 2, PLUNGE, "run", MERGER, *words, "-o", tmp_path, env=MPI_ENVIRONMENT
    )
    wait_for_file(tmp_path / "checkpoint.1.nc", launcher)
    for rank in Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split():
        os.kill(int(rank), signal.SIGKILL)
    launcher.communicate()
    assert not (tmp_path / "results.nc").exists()
    assert "resuming from" in on_ranks(3, *words, "-o", tmp_path).stderr
    assert (tmp_path / "results.nc").read_bytes() == run(tmp_path / "alone", *words).read_bytes()


def test_a_failing_rank_ends_the_job_and_the_work_is_saved(trial, tmp_path):
    done = on_ranks(2, *trial, "trial.fault=failure", "-j1", "-o", tmp_path, code=1)
    assert done.stderr.count("rank 1: item k=4: as asked") == 1
    assert "5 reused" in on_ranks(2, *trial, "-o", tmp_path).stderr


def test_a_dying_rank_ends_the_job(trial, tmp_path):
    assert on_ranks(2, *trial, "trial.fault=crash", "-o", tmp_path, code=None).returncode != 0
    assert not (tmp_path / "results.nc").exists()


def on_two_ranks(folder, first, second, preload="", **options):
    own = (PLUNGE, "run", MERGER, "-o", folder)
    other = (":", "-n", 1, "env", f"LD_PRELOAD={preload}", *own, *second)
    return shell("mpirun", "-n", 1, *own, *first, *other, env=MPI_ENVIRONMENT, **options)


def test_ranks_with_different_decks_are_refused(tmp_path):
    done = on_two_ranks(tmp_path, SMALL, (*SMALL, "scalar.steps=50"), code=2)
    assert "rank 1: scalar.steps is not as on rank 0" in done.stderr
    assert (
        "its modules are not"
        in on_two_ranks(
            tmp_path, SMALL, (*SMALL, "circular.radius=9", "run.modules=circular"), code=2
        ).stderr
    )


def test_ranks_may_round_differently(small, build_library, tmp_path):
    libm = build_library("core/framework/other_libm.c")
    on_two_ranks(tmp_path, SMALL, SMALL, libm)
    (values, _), (expected, _) = summary(tmp_path / "results.nc"), summary(small)
    assert values != expected
    assert values == pytest.approx(expected, rel=1e-5)
    assert "(4 items, 4 reused)" in on_two_ranks(tmp_path, SMALL, SMALL, libm).stderr


@pytest.mark.parametrize("variable", ["SLURM_STEP_NUM_TASKS", "PMI_SIZE"])
def test_processes_that_mpi_did_not_join_are_refused(tmp_path, variable):
    apart = MPI_ENVIRONMENT | {variable: "4"}
    message = shell(PLUNGE, "run", MERGER, "-o", tmp_path / "run", env=apart, code=2).stderr
    assert f"{variable} says that 4 processes were started as one job" in message
    assert not (tmp_path / "run").exists()


def test_bad_input_is_reported_once(tmp_path):
    assert on_ranks(2, "scalar.lmax=3", "-o", tmp_path, code=2).stderr.count("did you mean") == 1


@pytest.fixture
def slurm(tmp_path):
    scontrol = tmp_path / "scontrol"
    scontrol.write_text('#!/bin/sh\necho "scontrol $*" >&2\n')
    scontrol.chmod(0o755)
    variables = {"SLURM_JOB_ID": "42", "SLURM_NTASKS": "2", "SLURM_CPUS_PER_TASK": "5"}
    return (
        MPI_ENVIRONMENT
        | variables
        | {"PLUNGE": str(PLUNGE), "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    )


def test_the_slurm_script_saves_requeues_and_finishes(trial, slurm, tmp_path):
    words = (
        ROOT / "examples/slurm/requeue.sh",
        MERGER,
        *trial,
        "trial.rounds=1500",
        "checkpoint.interval=0.02",
        "-o",
        tmp_path,
    )
    job = start(*words, env=slurm, stdout=subprocess.DEVNULL)
    wait_for_file(tmp_path / "checkpoint.1.nc", job)
    job.send_signal(signal.SIGUSR1)
    assert "scontrol requeue 42" in job.communicate()[1]
    again = shell(*words, "--fresh", env=slurm | {"SLURM_RESTART_COUNT": "1"})
    assert "resuming from" in again.stderr
    assert "scontrol" not in again.stderr
    assert (tmp_path / "results.nc").exists()
