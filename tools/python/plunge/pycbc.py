"""The time-domain approximant "plunge", which PyCBC finds through its entry point."""

import math
from typing import Any

from ._physics_left_out import refuse_nonzero
from ._waveforms import polarizations

_LEFT_OUT = [
    *(f"spin{body}{axis}" for body in "12" for axis in "xyz"),
    *(f"{name}{body}" for body in "12" for name in ("lambda", "dquad_mon")),
    "eccentricity",
]


def td_waveform(**parameters: Any) -> tuple[Any, Any]:
    """Return h_plus and h_cross as TimeSeries, with the peak at time zero.

    Beside PyCBC's own parameters it takes `charge`, and `start_s`, `end_s`, `taper_s`,
    `allow_aliasing` and `table` as in `plunge.polarizations`. The model begins inside the ISCO
    and its phase refers to the peak, so f_lower and f_ref play no part.
    """
    from pycbc.types import TimeSeries  # PyCBC loads this module while it is itself loading

    refuse_nonzero(parameters, _LEFT_OUT)
    own = ("charge", "start_s", "end_s", "taper_s", "allow_aliasing", "table")
    t, plus, cross = polarizations(
        parameters["mass1"],
        parameters["mass2"],
        parameters.get("distance", 1.0),
        inclination_rad=parameters.get("inclination", 0.0),
        phase_rad=parameters.get("coa_phase", 0.0),
        modes=parameters.get("mode_array"),
        dt_s=parameters["delta_t"],
        **{name: parameters[name] for name in own if name in parameters},
    )
    turn = 2 * (parameters.get("long_asc_nodes") or 0.0)
    cosine, sine = math.cos(turn), math.sin(turn)
    grid = {"delta_t": parameters["delta_t"], "epoch": float(t[0])}
    return (
        TimeSeries(cosine * plus + sine * cross, **grid),
        TimeSeries(cosine * cross - sine * plus, **grid),
    )
