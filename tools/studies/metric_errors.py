"""Gravity's self-force: the manual's picture, and the check of the stated errors."""

import subprocess
from pathlib import Path

import numpy as np

import plunge
from plunge.plot import metric_figure

ROOT = Path(__file__).resolve().parents[2]
FINER = ("l_max=42", "nodes=14", "steps=150", "inner_cells=4", "outer_cells=9", "waves=no")


def solve(folder: Path, *keys: str) -> plunge.Table:
    output = folder / "_".join(["metric", *keys])
    deck = (f"{ROOT}/inputs/metric.ini", *(f"metric.{key}" for key in keys))
    subprocess.run([f"{ROOT}/build/plunge", "run", *deck, "-q", "-o", str(output)], check=True)
    return plunge.Table(output / "results.nc")


def metric_errors(folder: Path, quick: bool) -> None:
    """The default deck against a much finer run, or with --quick a rough one against that deck."""
    rough = ("l_max=16", "nodes=10", "steps=24", "waves=no")
    usual, finer = (solve(folder, *keys) for keys in ((rough, ()) if quick else ((), FINER)))
    metric_figure(usual).savefig(folder / "metric.png", dpi=110)
    x = np.append(np.linspace(0.002, 0.99, 500), 1 - np.geomspace(0.01, 2e-6, 60))
    r = 6 / (1 + 2 * x**2)
    print("The largest difference, and its largest share of the stated error, outside r_p =")
    for name in ("h_uu", "accel_r", "omega_1", "delta_L"):
        values, errors = plunge.evaluate(name, r, table=usual)
        gaps = abs(values - plunge.evaluate(name, r, table=finer)[0])
        cells = (
            f"{inner}: {gaps[r > inner].max():.0e} ({(gaps / errors)[r > inner].max():.2f})"
            for inner in (5, 3, 2.3, 2)
        )
        print(f"{name:8}", *cells)
