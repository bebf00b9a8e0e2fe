"""Benchmarks of the plunge into a spinning hole, inputs/kerr.ini."""

import statistics
from pathlib import Path

import numpy as np
from offline import run, time_kernels

import plunge

ROUNDS = 3


def _median_and_range(ratios: list[float]) -> str:
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def kerr() -> None:
    """inputs/kerr.ini against inputs/merger.ini, and two threads against one."""
    rounds = [(run(), run(deck="kerr"), run(), run(deck="kerr", threads=2)) for _ in range(ROUNDS)]
    _, one, _, two = rounds[0]
    print(f"{one.cpu:.1f} CPU-s, {one.megabytes:.0f} MB; on two threads {two.megabytes:.0f} MB")
    ratios = [2 * one.cpu / (before.cpu + after.cpu) for before, one, after, _ in rounds]
    print(f"{_median_and_range(ratios)} times the CPU time of merger.ini")
    gains = [one.wall / two.wall for _, one, _, two in rounds]
    print(f"two threads: {_median_and_range(gains)} times")


def kerr_solver() -> None:
    """batched against klu, on inputs/kerr.ini cut down to l = 4 and l = 2."""
    small = ("scalar.l_max=4", "gravity.l_max=2", "run.modules=scalar gravity")
    batched, klu = (run(*small, f"solver.linear={one}", deck="kerr") for one in ("batched", "klu"))
    print(f"batched {batched.cpu:.2f} CPU-s, klu {klu.cpu:.0f}: {klu.cpu / batched.cpu:.0f} times")
    radii = np.linspace(3.39, 1.715, 200)
    for name in ("field", "grad_r", "H1_2_2"):
        ours, theirs = (
            plunge.evaluate(name, radii, table=one.results)[0] for one in (batched, klu)
        )
        print(f"  largest difference in {name}: {abs(ours - theirs).max():.1e}")


def kerr_kernel() -> None:
    """For each instruction set, the time of inputs/kerr.ini and its kernels' share of the peak."""
    flags = Path("/proc/cpuinfo").read_text().split()
    for simd, flag in (("avx512", "avx512f"), ("avx2", "avx2"), ("portable", "processor")):
        if flag in flags:
            print(f"{simd}: {run(f'solver.simd={simd}', deck='kerr').cpu:.1f} CPU-s", flush=True)
            time_kernels("kerr", f"solver.simd={simd}")


def kerr_scaling() -> None:
    """Time and memory of the self-force at a = 0.7, against scalar.l_max."""
    for l_max in (20, 40, 70, 100):
        one = run("run.modules=scalar", f"scalar.l_max={l_max}", deck="kerr")
        print(f"l_max = {l_max}: {one.cpu:.1f} CPU-s, {one.megabytes:.0f} MB", flush=True)
