"""The flux at second order on circular orbits: the manual's picture."""

import csv
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[2]

# The term in nu^3 of the flux at infinity without spin, by radius. It is by Warburton, Pound,
# Wardell, Miller and Durkan (2021), from the Black Hole Perturbation Toolkit's WaSABI.
PUBLISHED = {
    6.25: -9.448065e-04,
    6.5: -5.650454e-04,
    7.0: -2.866901e-04,
    7.5: -1.658655e-04,
    8.0: -1.025833e-04,
    9.0: -4.457595e-05,
    10.0: -2.183580e-05,
    12.0: -6.646668e-06,
    14.0: -2.506381e-06,
    18.0: -5.295338e-07,
    20.0: -2.786805e-07,
    25.0: -7.207941e-08,
    30.0: -2.404029e-08,
    50.0: -1.184337e-09,
}

Solver = Callable[[float, float], dict[str, float]]


def isco(a: float) -> float:
    """The root of r^2 - 6 r + 8 a sqrt(r) - 3 a^2 that lies outside the horizon."""
    return float(max(np.roots([1, 0, -6, 8 * a, -3 * a * a]).real) ** 2)


def solve(folder: Path, keys: tuple[str, ...], a: float, r: float) -> dict[str, float]:
    output, command = folder / "_".join([f"circle_{a}_{r:.6g}", *keys]), f"{ROOT}/build/plunge"
    orbit = (f"background.spin={a}", f"circular.radius={r:.12g}", "circular.scalar=no")
    deck = (f"{ROOT}/inputs/circular.ini", *orbit, *(f"second_order.{key}" for key in keys))
    subprocess.run([command, "run", *deck, "-q", "-o", str(output)], check=True)
    lines = subprocess.check_output([command, "summary", output / "results.nc"], text=True)
    return {row["name"]: float(row["value"]) for row in csv.DictReader(lines.splitlines())}


def draw_without_spin(panel: Axes, solver: Solver, radii: list[float]) -> None:
    runs = [solver(0, r) for r in radii]
    published = [PUBLISHED[r] / run["gw_flux_infinity"] for r, run in zip(radii, runs, strict=True)]
    drifting = [run["flux_second_drifting"] for run in runs]
    steady = [run["flux_second"] for run in (solver(0, 6), *runs)]
    panel.plot(radii, -np.multiply(radii, published), "ko", fillstyle="none", label="published")
    panel.plot(radii, -np.multiply(radii, drifting), "C3.-", label="with the drift")
    panel.plot([6, *radii], -np.multiply([6, *radii], steady), "C0.-", label="without it")
    panel.axhline(35 / 12, color="grey", linestyle=":", label="1PN")
    panel.set(xscale="log", xlabel="$r/M$", ylabel=r"$-r\,\Phi$", title="Without spin")
    panel.set_xticks([6, 8, 10, 15, 20, 30, 50], ["6", "8", "10", "15", "20", "30", "50"])
    panel.minorticks_off()
    panel.legend()
    for r, ours, theirs in zip(radii, drifting, published, strict=True):
        print(f"r = {r}: ours over the published flux is {ours / theirs:.5f}")


def draw_against_spin(panel: Axes, solver: Solver, spins: tuple[float, ...]) -> None:
    for ratio, colour in ((1, "C0"), (1.5, "C1"), (3, "C2")):
        values = [solver(a, ratio * isco(a))["flux_second"] for a in spins]
        panel.plot(spins, values, ".-", color=colour, label=rf"$r = {ratio}\,r_\mathrm{{ISCO}}$")
    published = [PUBLISHED[r] / solver(0, r)["gw_flux_infinity"] for r in (9, 18)]
    panel.plot([0, 0], published, "ko", fillstyle="none", label="published, with the drift")
    panel.set(xlabel="spin $a$", ylabel=r"$\Phi$", title="With spin, and without the drift")
    panel.legend(loc="lower left")


def second_flux(folder: Path, quick: bool) -> None:
    """Phi beside the published curve, and against the spin."""
    keys = ("l_max=4", "shells=18", "nodes=12") if quick else ("l_max=5",)
    solver = partial(solve, folder, keys)
    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2)
    draw_without_spin(left, solver, [9, 18] if quick else list(PUBLISHED))
    draw_against_spin(right, solver, (0,) if quick else (-0.9, -0.45, 0, 0.4, 0.65, 0.8, 0.9))
    figure.savefig(folder / "second_flux.png", dpi=110)
