"""The command plunge-plot, which draws the figures of a results file."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

from ..tables.table import Table
from .imr import dephasing_figure, inspiral_figure, signal_figure, spins_figure
from .kerr import modes_figure
from .plunge import (
    falloff_figure,
    metric_figure,
    orbit_figure,
    self_force_figure,
    stress_figure,
    waveform_figure,
)
from .second_order import second_order_figure

# Each figure's name, a variable that the results must hold for it, and the function that draws it.
FIGURES: list[tuple[str, str, Callable[[Table], Figure]]] = [
    ("signal", "imr_table_nu", signal_figure),
    ("inspiral", "imr_table_nu", inspiral_figure),
    ("dephasing", "imr_table_nu", dephasing_figure),
    ("spins", "spins_spin", spins_figure),
    ("orbit", "omega_1", orbit_figure),
    ("waveform", "A220", waveform_figure),
    ("modes", "ringdown_amplitude", modes_figure),
    ("stress", "h22_offset", stress_figure),
    ("self_force", "grad_v", self_force_figure),
    ("metric", "x_metric", metric_figure),
    ("second_order", "second_time", second_order_figure),
    ("falloff", "falloff_grad_r", falloff_figure),
]


def main() -> int:
    """Draw every figure that the results can fill."""
    parser = argparse.ArgumentParser(prog="plunge-plot", description=main.__doc__)
    parser.add_argument("results", nargs="?", type=Path, help="default: the shipped table")
    parser.add_argument("-o", "--output", type=Path, help="folder; default: that of the results")
    parser.add_argument("--format", default="png", choices=["png", "pdf", "svg"])
    arguments = parser.parse_args()
    folder = arguments.output or (arguments.results.parent if arguments.results else Path())
    try:
        table = Table(arguments.results)
        drawable = [(name, draw) for name, needs, draw in FIGURES if needs in table]
        if not drawable:
            raise ValueError("these results hold no plunge to draw")
        folder.mkdir(parents=True, exist_ok=True)
        for name, draw in drawable:
            path = folder / f"{name}.{arguments.format}"
            draw(table).savefig(path, dpi=130)
            print(path)
    except (ValueError, OSError) as error:
        print(f"plunge-plot: {error}", file=sys.stderr)
        return 2
    return 0
