"""Benchmarks of the offline stage. Each compares runs of the command made one after another."""

import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import plunge

ROOT = Path(__file__).resolve().parents[2]
ROUNDS = 5
RELEASE = "a8ca98e"  # the commit of release 1.0


@dataclass
class Run:
    wall: float
    cpu: float
    megabytes: float
    results: plunge.Table


@contextmanager
def scratch() -> Iterator[str]:
    """A folder in the build, as the system's temporary folder may be in memory."""
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
        yield folder


def run(*overrides: str, deck: str = "merger", threads: int = 1, root: Path = ROOT) -> Run:
    """Run a deck under GNU time. Python's own measure of peak memory would include Python's."""
    with scratch() as folder:
        command = [f"{root}/build/plunge", "run", f"{root}/inputs/{deck}.ini", *overrides]
        stopwatch = ["time", "--format=%U %S %M", f"--output={folder}/time"]
        start = time.perf_counter()
        subprocess.run([*stopwatch, *command, "-q", "-o", folder, f"-j{threads}"], check=True)
        wall = time.perf_counter() - start
        user, system, kibibytes = map(float, Path(folder, "time").read_text().split())
        return Run(wall, user + system, kibibytes / 1024, plunge.Table(f"{folder}/results.nc"))


def _build_release() -> Path:
    folder = ROOT / "build/released"
    if not (folder / "build/plunge").exists():
        folder.mkdir(exist_ok=True)
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        subprocess.run([folder / "tools/setup"], check=True)
    return folder


def _largest_errors(results: plunge.Table, pattern: str, inner: float, outer: float) -> str:
    """The largest difference from the shipped table, and in brackets the largest stated error."""
    radii, true, stated = np.linspace(outer, inner, 400), 0.0, 0.0
    for name in filter(re.compile(pattern).fullmatch, results):
        values, errors = plunge.evaluate(name, radii, table=results)
        true = max(true, abs(values - plunge.evaluate(name, radii)[0]).max())
        stated = max(stated, errors.max())
    return f"{true:.1e} ({stated:.0e})"


def released() -> None:
    """The default deck against release 1.0's: CPU time in alternate runs, and errors."""
    root = _build_release()
    pairs = [(run(root=root), run()) for _ in range(3 * ROUNDS)]
    ratios = sorted(now.cpu / then.cpu for then, now in pairs)
    before, after = (
        statistics.median(one.cpu for one in side) for side in zip(*pairs, strict=True)
    )
    print(f"{before:.2f} CPU-s then, {after:.2f} now")
    print(f"ratio {statistics.median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})")
    for pattern, inner, outer in (
        (r"field|grad_\w+", 3, 6),
        (r"field|grad_\w+", 2.00001, 3),
        ("omega_1", 2.001, 5.995),
        (r"H1_\d_\d", 2.001, 6),
        (r"H2_\d_[1-9]", 2.001, 5.8),
    ):
        then, now = (_largest_errors(one.results, pattern, inner, outer) for one in pairs[0])
        print(f"  {pattern} from r = {inner:.1f} to {outer}: {then} then, {now} now")


def _compare_solvers(l_max: int) -> None:
    before, klu, after = (
        run(f"scalar.l_max={l_max}", f"solver.linear={linear}")
        for linear in ("batched", "klu", "batched")
    )
    batched = (before.cpu + after.cpu) / 2
    print(f"batched {batched:.2f} CPU-s, klu {klu.cpu:.1f} CPU-s: {klu.cpu / batched:.1f} times")
    for group in ("field", "grad_", "H1_", "omega_1", "H2_"):
        names = [name for name in klu.results if name.startswith(group)]
        radii = np.linspace(5.5, 2.001, 200)
        gaps = (
            plunge.evaluate(name, radii, table=klu.results)[0]
            - plunge.evaluate(name, radii, table=after.results)[0]
            for name in names
            if klu.results[name].ndim
        )
        print(f"  largest difference in {group}*: {max(abs(gap).max() for gap in gaps):.1e}")


def solver() -> None:
    """batched against klu, on the default deck with scalar.l_max=24."""
    _compare_solvers(24)


def solver_full() -> None:
    """batched against klu, on the default deck as it is."""
    _compare_solvers(50)


def paper() -> None:
    """The default settings against the paper's, on (1,1) and all of l = 50. Takes minutes."""
    sample = "scalar.modes=1,1 50"
    defaults = [run(sample) for _ in range(ROUNDS)]
    slow = run(sample, deck="paper")
    defaults += [run(sample) for _ in range(ROUNDS)]
    fast = statistics.median(one.cpu for one in defaults)
    print(f"default {fast:.3f} CPU-s, paper {slow.cpu:.0f} CPU-s: {slow.cpu / fast:.0f} times")
    radii = np.linspace(6, 2.021, 400)
    for name in ("R_1_1", "grad_r_1_1", "field_50", "grad_v_50", "grad_r_50", "grad_phi_50"):
        (a, a_error), (b, b_error) = (
            plunge.evaluate(name, radii, table=one.results) for one in (slow, defaults[0])
        )
        in_errors = (abs(a - b) / (a_error + b_error)).max()
        print(
            f"  {name} differs by at most {abs(a - b).max():.1e}, {in_errors:.2f} of their errors"
        )


def threads() -> None:
    """Two threads against one, on the default deck."""
    pairs = [(run(), run(threads=2)) for _ in range(ROUNDS)]
    ratios = sorted(one.wall / two.wall for one, two in pairs)
    cpu = statistics.median(one.cpu for one, _ in pairs)
    print(f"one thread: {cpu:.2f} CPU-s and {pairs[0][0].megabytes:.0f} MB")
    print(
        f"two threads: {statistics.median(ratios):.2f} times ({ratios[0]:.2f} to {ratios[-1]:.2f})"
    )
    print(f"  with {statistics.median(two.cpu / two.wall for _, two in pairs):.2f} cores busy")


def scaling() -> None:
    """Time and memory of the default deck against scalar.l_max."""
    for l_max in (25, 50, 100, 160):
        one = run(f"scalar.l_max={l_max}")
        print(f"l_max = {l_max}: {one.cpu:.1f} CPU-s, {one.megabytes:.0f} MB")


def whole_signal() -> None:
    """Time and memory of inputs/imr.ini, and of its parts."""
    unstressed = "run.modules=scalar inspiral orbit gravity imr_forces imr"
    whole, direct = run(unstressed, deck="imr"), run(unstressed, "imr.table=no", deck="imr")
    solves = (
        whole.results["imr_table_orbit"].size + 3
    )  # three more solves check the table between its nodes
    stressed = run(deck="imr")
    print(f"the whole deck: {stressed.cpu:.0f} CPU-s, {stressed.megabytes:.0f} MB")
    print(f"without the stress: {whole.cpu:.0f} CPU-s, {whole.megabytes:.0f} MB")
    print(f"nor the table: {direct.cpu:.0f} CPU-s, {direct.megabytes:.0f} MB")
    print(f"one of the table's direct solves: {(whole.cpu - direct.cpu) / solves:.2f} CPU-s")


def checkpoints() -> None:
    """The cost of checkpoints 600 times as frequent as the default."""
    ratios = [run("checkpoint.interval=0.1").wall / run().wall for _ in range(ROUNDS)]
    print(f"a checkpoint every 0.1 s: {statistics.median(ratios):.3f} times the default's time")


def time_kernels(deck: str, *overrides: str) -> None:
    with scratch() as folder:
        program = ROOT / "build/tools/benchmark/kernel_benchmark"
        subprocess.run([program, folder, ROOT / f"inputs/{deck}.ini", *overrides], check=True)


def kernel() -> None:
    """The batched solver's share of the FMA peak, and of the default deck's time."""
    time_kernels("merger")


def stress() -> None:
    """Time, memory, threads and kernels of inputs/stress.ini."""
    one, two = run(deck="stress"), run(deck="stress", threads=2)
    print(f"one thread: {one.cpu:.0f} CPU-s, {one.megabytes:.0f} MB")
    print(f"two threads: {one.wall / two.wall:.2f} times, {two.megabytes:.0f} MB", flush=True)
    time_kernels("stress")
