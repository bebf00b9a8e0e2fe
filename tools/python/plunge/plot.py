"""The command plunge-plot, and each of its figures as a function of a `plunge.Table`."""

import sys

from .plots.command import FIGURES, main
from .plots.common import RADIUS_LABEL
from .plots.imr import dephasing_figure, inspiral_figure, signal_figure
from .plots.kerr import modes_figure
from .plots.plunge import (
    draw_falloff,
    falloff_figure,
    metric_figure,
    orbit_figure,
    self_force_figure,
    stress_figure,
    waveform_figure,
)

__all__ = [
    "FIGURES",
    "RADIUS_LABEL",
    "dephasing_figure",
    "draw_falloff",
    "falloff_figure",
    "inspiral_figure",
    "main",
    "metric_figure",
    "modes_figure",
    "orbit_figure",
    "self_force_figure",
    "signal_figure",
    "stress_figure",
    "waveform_figure",
]

if __name__ == "__main__":
    sys.exit(main())
