"""Runs examples/slurm/requeue.sh under a real Slurm, on this one machine.

    build/venv/bin/python tests/under_slurm.py

It starts a private Slurm on the loopback interface, from Debian's slurmctld, slurmd, slurm-client
and munge, and stops it again. With srun and with mpirun, a job is cancelled, then requeued from
outside, and then meets its time limit. Its results must equal an unbroken run's, bit for bit.
It takes about three minutes. If Slurm is missing or cannot start here, it says so and passes.
"""

import getpass
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from support import MERGER, MPI_ENVIRONMENT, PLUNGE, ROOT, command, numbers_of, shell

PATH = f"{os.environ['PATH']}:/usr/sbin"
PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "srun", "mpirun")

CONFIGURATION = """
ClusterName=plunge
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket,cred_expire=10
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=2
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=6
PartitionName=all Nodes={host} Default=YES
"""

# The job's own file asks for a real cluster's share. Slurm sends the warning 10 to 40 s in.
ALLOCATION = ("--nodes=1", "--ntasks-per-node=2", "--cpus-per-task=1", "--time=1")
WARNING = "--signal=B:USR1@20"


def wait_until(condition, seconds, what):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"no {what} within {seconds} s")
        time.sleep(0.2)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Cluster:
    def __init__(self, folder, cleanup):
        self.folder, self.cleanup = folder, cleanup
        outside = {key: value for key, value in MPI_ENVIRONMENT.items() if "SLURM" not in key}
        self.environment = outside | {
            "SLURM_CONF": str(folder / "slurm.conf"),
            "PATH": PATH,
            "PLUNGE": str(PLUNGE),
        }

    def __call__(self, *words, code=0, **variables):
        return shell(*words, code=code, env=self.environment | variables, cwd=self.folder)

    def start_daemon(self, *words):
        log = self.cleanup.enter_context((self.folder / f"{words[0]}.log").open("w"))
        daemon = subprocess.Popen(words, env=self.environment, stdout=log, stderr=log)
        self.cleanup.callback(daemon.wait, 60)
        self.cleanup.callback(daemon.terminate)

    def start(self):
        folder, host = self.folder, socket.gethostname().partition(".")[0]
        settings = {"host": host, "user": getpass.getuser(), "ports": (free_port(), free_port())}
        (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder, **settings))
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        self.start_daemon("munged", "-Ff", f"--socket={folder}/munge.socket", *files)
        wait_until((folder / "munge.socket").exists, 20, "munged")
        self.start_daemon("slurmctld", "-D")
        self.start_daemon("slurmd", "-D")
        wait_until(lambda: "idle" in self("sinfo", code=None).stdout, 60, "idle node")
        self.cleanup.callback(self.cancel_all)

    def cancel_all(self):
        self("scancel", "--partition=all")
        wait_until(lambda: not self("squeue", "-h").stdout, 90, "empty queue")

    def state_of(self, job):
        return re.search(r"JobState=(\w+)", self("scontrol", "show", "job", job).stdout)[1]


def survive(cluster, launcher, deck):
    """One run through all three kinds of interruption. Returns its results."""
    folder, log = cluster.folder / launcher, cluster.folder / f"{launcher}.out"
    log.touch()

    def submit():
        words = ("sbatch", "--parsable", *ALLOCATION, WARNING, f"--output={log}")
        script = (ROOT / "examples/slurm/requeue.sh", *deck, "-o", folder)
        return cluster(*words, *script, PLUNGE_LAUNCHER=launcher).stdout.strip()

    def wait_for_progress(since):
        wait_until(lambda: re.search(r" [1-9]\d?% ", log.read_text()[since:]), 120, "progress")

    job = submit()
    wait_for_progress(0)
    cluster("scancel", job)
    wait_until(lambda: cluster.state_of(job) == "CANCELLED", 90, "end of the cancelled job")
    assert (folder / "checkpoint.nc").exists(), "scancel lost the work"

    since, job = len(log.read_text()), submit()
    wait_for_progress(since)
    assert re.search("resuming from", log.read_text()[since:])
    saved = (folder / "checkpoint.nc").read_bytes()
    cluster("scontrol", "requeue", job)
    wait_until(lambda: cluster.state_of(job) == "PENDING", 90, "requeued job")
    assert (folder / "checkpoint.nc").read_bytes() != saved, "the requeue lost the work"

    # Between its runs a job passes through brief states, such as REQUEUED.
    ends = ("COMPLETED", "FAILED", "TIMEOUT", "CANCELLED", "NODE_FAIL")
    wait_until(lambda: cluster.state_of(job) in ends, 900, "end")
    assert cluster.state_of(job) == "COMPLETED", cluster.state_of(job)
    restarts = int(re.search(r"Restarts=(\d+)", cluster("scontrol", "show", "job", job).stdout)[1])
    assert restarts >= 2, "the job never met its time limit"
    print(f"{launcher}: cancelled, requeued, and {restarts - 1} times stopped by its time limit")
    return folder / "results.nc"


def refuse_separate_processes(cluster):
    """Without MPI's own start-up, srun makes processes that know nothing of each other."""
    words = ("srun", "--ntasks=2", "--mpi=none", PLUNGE, "run", MERGER, "-o", "apart")
    assert cluster(*words, code=None).returncode != 0
    assert not (cluster.folder / "apart").exists()
    print("srun without MPI: refused, and nothing was written")


def try_everything(cluster):
    plugin, source = cluster.folder / "trial.so", ROOT / "tests/core/framework/trial_plugin.c"
    shell("cc", "-shared", "-fPIC", f"-I{ROOT}/include", source, "-o", plugin, "-lm")
    # The trial module comes last and sleeps, so that the time limit is met on any machine.
    deck = (MERGER, "scalar.l_max=110", f"run.plugins={plugin}", "trial.rounds=16000")
    refuse_separate_processes(cluster)
    with ThreadPoolExecutor() as pool:
        unbroken = pool.submit(command, "run", *deck, "-j6", "-o", cluster.folder / "unbroken")
        broken = [pool.submit(survive, cluster, launcher, deck) for launcher in ("srun", "mpirun")]
    unbroken.result()
    for results in broken:
        assert numbers_of(results.result()) == numbers_of(cluster.folder / "unbroken/results.nc")
    print("both equal the unbroken run")


def show_logs(folder):
    for log in sorted([*folder.glob("*.log"), *folder.glob("*.out")]):
        print(f"--- {log.name}", *log.read_text().splitlines()[-30:], sep="\n")


def main():
    if missing := [name for name in PROGRAMS if not shutil.which(name, path=PATH)]:
        print(f"NOT RUN under Slurm: this machine lacks {', '.join(missing)}")
        return
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        cluster = Cluster(folder, cleanup)
        try:
            cluster.start()
        except TimeoutError as cause:
            show_logs(folder)
            print(f"NOT RUN under Slurm, which does not start here: {cause}")
            return
        try:
            try_everything(cluster)
        except BaseException:
            show_logs(folder)
            raise


if __name__ == "__main__":
    main()
