"""The studies of the manual. Their runs are kept in the output folder, so a study resumes."""

import argparse
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from against_calibrated import calibrated, calibrated_spins
from against_numerical import numerical
from dressed_domains import dressed_domains
from left_out import left_out
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from metric_errors import metric_errors
from second_flux import second_flux
from second_order_errors import second_order_errors
from spin import spin, spin_errors
from spin_table import off_grid
from transition import stand_ins, transition

import plunge
from plunge.plot import draw_falloff

ROOT = Path(__file__).resolve().parents[2]
PAPER_STEPS = 2798  # the number of time steps in inputs/paper.ini
SIGMA = np.linspace(0.335, 0.99, 300)  # sigma_p = 2/r_p, over the paper's range

Runner = Callable[..., plunge.Table]


def run(folder: Path, deck: str, *overrides: str) -> plunge.Table:
    """Run a deck with the faster linear solver. Runs that differ only in l_max share a folder."""
    settings = [one.split(".", 1)[1] for one in overrides if "l_max" not in one]
    output = folder / "_".join([deck, *settings])
    print(deck, *overrides, flush=True)
    command = [f"{ROOT}/build/plunge", "run", f"{ROOT}/inputs/{deck}.ini", "solver.linear=batched"]
    subprocess.run(
        [*command, "run.modules=scalar,orbit", *overrides, "-q", "-o", output], check=True
    )
    return plunge.Table(output / "results.nc")


def relative_error(
    name: str, table: plunge.Table, best: plunge.Table, radii: np.ndarray
) -> np.ndarray:
    values, truth = (plunge.evaluate(name, radii, table=one)[0] for one in (table, best))
    return np.asarray(abs(values / truth - 1))


def draw_time_steps(panel: Axes, runner: Runner, quick: bool) -> None:
    multiples = (64, 32, 8) if quick else (8, 4, 2, 1, 0.25)
    tables = [
        runner("paper", "scalar.modes=1,1", f"scalar.steps={round(PAPER_STEPS / multiple)}")
        for multiple in multiples
    ]
    for multiple, table in zip(multiples[:-1], tables, strict=False):
        error = relative_error("R_1_1", table, tables[-1], 2 / SIGMA)
        panel.semilogy(SIGMA, error, label=rf"${multiple}\,\Delta\sigma_p$")
    panel.set(xlabel=r"$\sigma_p$", ylabel="relative error in $R_{11}$", title="Time step")
    panel.legend()


def draw_spectra(panel: Axes, runner: Runner, quick: bool) -> None:
    steps = f"scalar.steps={PAPER_STEPS // (64 if quick else 2)}"
    table = runner("paper", "scalar.modes=1,1", "scalar.spectra=yes", steps)
    for cell, moduli in enumerate(table["spectrum_1_1"], 1):
        panel.semilogy(np.maximum(moduli, 1e-19), ".-", linewidth=0.7, label=f"cell {cell}")
    panel.set(
        xlabel="degree",
        ylabel="Chebyshev coefficient of $R_{11}$",
        title="At the light ring; cell 1 ends at null infinity",
    )
    panel.legend(ncols=2, fontsize="small")


def draw_resolutions(panel: Axes, runner: Runner, quick: bool) -> None:
    """The time steps are long, but their error is the same in each run, and cancels."""
    counts, l_max = ((10, 15, 25), 4) if quick else ((15, 20, 25, 30, 40, 50), 50)
    tables = [
        runner("paper", f"scalar.nodes={count}", "scalar.steps=175", f"scalar.l_max={l_max}")
        for count in counts
    ]
    for count, table in zip(counts[:-1], tables, strict=False):
        error = relative_error("field", table, tables[-1], 2 / SIGMA)
        panel.semilogy(SIGMA, error, label=f"{count} polynomials")
    panel.set(
        xlabel=r"$\sigma_p$",
        ylabel=r"relative error in $\varphi^R$",
        title=f"Resolution, against {counts[-1]} polynomials",
    )
    panel.legend(fontsize="small")


def convergence(folder: Path, quick: bool) -> None:
    """The four studies of the paper's supplement, as one figure."""
    runner = partial(run, folder)
    figure = Figure(figsize=(11, 8), layout="constrained")
    panels = figure.subplots(2, 2).flatten()
    draw_time_steps(panels[0], runner, quick)
    draw_spectra(panels[1], runner, quick)
    draw_resolutions(panels[2], runner, quick)
    draw_falloff(panels[3], runner("precise", f"scalar.l_max={8 if quick else 50}"))
    figure.savefig(folder / "convergence.png", dpi=100)
    print(folder / "convergence.png")


def precision(folder: Path, quick: bool) -> None:
    """How the shipped table's results move with l_max, and with the resolution and step."""
    best, outside = plunge.Table(), np.linspace(6, 2.5, 141)
    names = ("field", "grad_v", "grad_r", "grad_phi")

    def report(label: str, table: plunge.Table) -> None:
        moved = [
            max(relative_error(name, table, best, radii).max() for name in names)
            for radii in (outside, np.array([2.0]))
        ]
        stated = [
            max(
                abs(np.divide(*plunge.evaluate(name, radii, table=table)[::-1])).max()
                for name in names
            )
            for radii in (outside, np.array([2.0]))
        ]
        shift, error = plunge.evaluate("omega_1", 3, table=table)
        print(
            f"| {label} | {moved[0]:.0e} ({stated[0]:.0e}) | {moved[1]:.0e} ({stated[1]:.0e}) "
            f"| {shift:.10f} ({error:.0e}) |"
        )

    variants = (
        [["scalar.l_max=20"]]
        if quick
        else [
            ["scalar.l_max=70"],
            ["scalar.l_max=100"],
            ["scalar.tolerance=auto"],
            ["scalar.tolerance=auto", "scalar.steps=400", "scalar.nodes=15"],
            ["scalar.tolerance=auto", "scalar.steps=600", "scalar.nodes=17"],
        ]
    )
    tables = [run(folder, "precise", *variant) for variant in variants]
    print("Relative change from the table, and in brackets the error that each run states:")
    print("| run | r >= 2.5 | horizon | omega_1 at the light ring |\n|---|---|---|---|")
    for variant, table in zip(variants, tables, strict=True):
        report(" ".join(variant), table)
    report("the table", best)


def main() -> None:
    spinless = (convergence, precision, transition, stand_ins, calibrated, dressed_domains)
    of_gravity = (metric_errors, second_flux, second_order_errors)
    with_spin = (spin, spin_errors, off_grid, calibrated_spins, numerical, left_out)
    studies = {study.__name__: study for study in (*spinless, *with_spin, *of_gravity)}
    parser = argparse.ArgumentParser(prog="tools/studies/run", description=__doc__)
    parser.add_argument("study", choices=studies)
    parser.add_argument("-o", "--output", type=Path, default=Path("runs/studies"))
    parser.add_argument("--quick", action="store_true", help="a coarse sketch, in seconds")
    arguments = parser.parse_args()
    studies[arguments.study](arguments.output, arguments.quick)


if __name__ == "__main__":
    main()
