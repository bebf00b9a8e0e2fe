"""Benchmarks of gravity's self-force, inputs/metric.ini."""

import statistics
from pathlib import Path

import numpy as np
from offline import run, time_kernels

import plunge

FORCE_ALONE = ("metric.waves=no", "run.modules=metric")


def _against_merger(*overrides: str, deck: str) -> None:
    before = [run().cpu for _ in range(3)]
    one, two = (run(*overrides, deck=deck, threads=threads) for threads in (1, 2))
    merger = statistics.median(before + [run().cpu for _ in range(3)])
    print(f"{one.cpu:.1f} CPU-s, {one.megabytes:.0f} MB; on two threads {two.megabytes:.0f} MB")
    print(f"{one.cpu / merger:.1f} times the CPU time of merger.ini, which is {merger:.2f} s")
    print(f"two threads: {one.wall / two.wall:.2f} times")


def metric() -> None:
    """inputs/metric.ini against inputs/merger.ini, and two threads against one."""
    _against_merger(deck="metric")


def gravity() -> None:
    """The same for inputs/gravity.ini, which is the plunge at second order."""
    _against_merger(deck="gravity")


def metric_solver() -> None:
    """batched against klu, on the coarsest plunge that [metric] takes."""
    mesh = ("l_max=16", "nodes=10", "outer_cells=5", "inner_cells=2", "steps=24")
    small = (*FORCE_ALONE, "solver.method=sdirk3", *(f"metric.{key}" for key in mesh))
    batched, klu = (
        run(*small, f"solver.linear={one}", deck="metric") for one in ("batched", "klu")
    )
    print(f"batched {batched.cpu:.2f} CPU-s, klu {klu.cpu:.0f}: {klu.cpu / batched.cpu:.0f} times")
    radii = np.linspace(5.99, 2.01, 200)
    for name in ("h_uu", "accel_r"):
        ours, theirs = (
            plunge.evaluate(name, radii, table=one.results)[0] for one in (batched, klu)
        )
        print(f"  largest difference in {name}: {abs(ours - theirs).max():.1e}")


def metric_kernel() -> None:
    """For each instruction set, the elimination's share of the FMA peak, with l_max = 16."""
    flags = Path("/proc/cpuinfo").read_text().split()
    for simd, flag in (("avx512", "avx512f"), ("avx2", "avx2"), ("portable", "processor")):
        if flag in flags:
            time_kernels("metric", *FORCE_ALONE, "metric.l_max=16", f"solver.simd={simd}")


def metric_scaling() -> None:
    """Time and memory of the force against metric.l_max, on the plunge and on a circle in Kerr."""
    circle = ("background.spin=0.7", "circular.radius=6", "circular.scalar=no")
    for l_max in (16, 26, 36):
        key = f"metric.l_max={l_max}"
        plunging, circling = (
            run(*FORCE_ALONE, key, deck="metric"),
            run(*circle, key, deck="circular"),
        )
        print(
            f"l_max = {l_max}: the plunge {plunging.cpu:.1f} CPU-s, {plunging.megabytes:.0f} MB;",
            end=" ",
        )
        print(f"the circle {circling.cpu:.1f} CPU-s, {circling.megabytes:.0f} MB", flush=True)


def second_order() -> None:
    """A circle's second order at a = 0.7 and r = 6, against merger.ini and on two threads."""
    circle = ("background.spin=0.7", "circular.radius=6", "circular.scalar=no")
    _against_merger(*circle, "second_order.l_max=auto", deck="circular")
