"""The plunge at second order: the manual's picture, and the check of the stated errors."""

import subprocess
from pathlib import Path

import numpy as np

import plunge
from plunge.plots.second_order import second_order_figure

ROOT = Path(__file__).resolve().parents[2]
FEATURES = ("peak_shift", "peak_frequency_shift", "qnm_amplitude_shift", "offset")


def solve(folder: Path, *keys: str) -> plunge.Table:
    deck = f"{ROOT}/inputs/gravity.ini"
    subprocess.run([f"{ROOT}/build/plunge", "run", deck, *keys, "-q", "-o", folder], check=True)
    return plunge.Table(folder / "results.nc")


def second_order_errors(folder: Path, quick: bool) -> None:
    """The default deck against the shipped results, which are finer. --quick only draws those."""
    finer = plunge.Table(ROOT / "inputs/gravity.nc")
    folder.mkdir(parents=True, exist_ok=True)
    second_order_figure(finer).savefig(folder / "second_order.png", dpi=110)
    if quick:
        return
    usual = solve(folder / "gravity")
    is_late = finer["second_time"] > -40
    print("Each mode's largest difference from 40 m1 before the peak, over the peak of H1;")
    print("and in brackets its largest share of the stated error, at any time:")
    for ell, m in finer.second_order_modes:
        name = f"H_second_{ell}_{m}"
        gaps, peak = abs(usual[name] - finer[name]), abs(finer[f"H1_{ell}_{m}"]).max()
        share = np.max(gaps / usual._errors(name))
        print(f"  ({ell},{m}) {gaps[is_late].max() / peak:.0e} ({share:.2f})")
    print("The difference in (2,2), and the largest share of any mode:")
    for name in (f"second_{feature}" for feature in FEATURES):
        gaps = abs(usual[name] - finer[name])
        print(f"  {name:28} {gaps[0]:.0e} ({np.max(gaps / usual._errors(name)):.2f})")
