"""From PyCBC's parameters to a source. The user's side is plunge.pycbc.

PyCBC loads this module while it is itself loading, so it is imported only inside the functions.
"""

import math
from typing import Any

import numpy as np

from ..models.dressed import DressedSource
from ..models.sources import ImrSource, PlungeSource, Source, parse_modes, spectra_in_band
from .left_out import refuse_nonzero, warn_of_misspellings

APPROXIMANTS = ("plunge", "plunge_imr", "plunge_dressed")

_TIMES = ("start_s", "end_s", "taper_s")
_OWN = ("charge", "table", "baseline", "stress", "allow_aliasing", *_TIMES)
_TIDES = ("lambda", "dquad_mon", "lambda_octu", "quadfmode", "octufmode")
_LEFT_OUT = [
    *(f"spin{body}{axis}" for body in "12" for axis in "xy"),
    *(f"{name}{body}" for body in "12" for name in _TIDES),
    *(f"{name}{n}" for name in ("dchi", "dalpha", "dbeta") for n in (*range(8), "5l", "6l")),
    "eccentricity",
]


def _source(parameters: dict[str, Any]) -> Source:
    name = parameters.get("approximant") or "plunge"
    is_dressed = name.startswith("plunge_dressed")
    more = () if is_dressed else ("spin1z", "spin2z", "baseline")
    refuse_nonzero(parameters, [*_LEFT_OUT, *more], is_dressed)
    warn_of_misspellings(parameters, _OWN)
    f_start = parameters.get("f_lower") or 0
    common: dict[str, Any] = {
        "mass1": float(parameters["mass1"]),
        "mass2": float(parameters["mass2"]),
        "distance": float(parameters.get("distance", 1.0)),
        "charge": float(parameters.get("charge", 0.0)),
        "inclination": float(parameters.get("inclination", 0.0)),
        "phase": float(parameters.get("coa_phase", 0.0)),
        "modes": parse_modes(parameters.get("mode_array")),
        "f_start": f_start,
        "f_ref": parameters.get("f_ref") or None,
        **{
            name: parameters[name]
            for name in ("table", "stress", "allow_aliasing")
            if name in parameters
        },
        **{name.removesuffix("_s"): parameters.get(name) for name in _TIMES},
    }
    if is_dressed:
        common |= {f"spin{body}": float(parameters.get(f"spin{body}z", 0.0)) for body in "12"}
        return DressedSource(**common, baseline=parameters.get("baseline", "IMRPhenomXHM"))
    return (ImrSource if name.startswith("plunge_imr") else PlungeSource)(**common)


def _turned(parameters: dict[str, Any], plus: Any, cross: Any) -> tuple[Any, Any]:
    turn = 2 * (parameters.get("long_asc_nodes") or 0.0)
    cosine, sine = math.cos(turn), math.sin(turn)
    return (cosine * plus + sine * cross, cosine * cross - sine * plus) if turn else (plus, cross)


def td_waveform(**parameters: Any) -> tuple[Any, ...]:
    """Return h_plus and h_cross as TimeSeries."""
    from pycbc.types import TimeSeries

    t, *strain = _source(parameters).series(parameters["delta_t"])
    grid = {"delta_t": parameters["delta_t"], "epoch": float(t[0])}
    return tuple(TimeSeries(h, **grid) for h in _turned(parameters, *strain))


def td_modes(**parameters: Any) -> dict[tuple[int, int], tuple[Any, Any]]:
    """Return each mode's real and imaginary parts as TimeSeries."""
    from pycbc.types import TimeSeries

    t, modes = _source(parameters).mode_series(parameters["delta_t"])
    grid = {"delta_t": parameters["delta_t"], "epoch": float(t[0])}
    return {lm: (TimeSeries(h.real, **grid), TimeSeries(h.imag, **grid)) for lm, h in modes.items()}


def fd_waveform(**parameters: Any) -> tuple[Any, ...]:
    """Return h_plus and h_cross as FrequencySeries, from f_lower to f_final or the signal's end."""
    from pycbc.types import FrequencySeries

    source, step = _source(parameters), parameters["delta_f"]
    highest = parameters.get("f_final") or source.end_frequency()
    f = step * np.arange((1 << (math.ceil(highest / step) - 1).bit_length()) + 1)
    strain = spectra_in_band(source, f, parameters["f_lower"], highest)
    grid = {"delta_f": step, "epoch": -1 / step, "copy": False}
    return tuple(FrequencySeries(h, **grid) for h in _turned(parameters, *strain))


def fd_sequence(**parameters: Any) -> tuple[Any, ...]:
    """Return h_plus and h_cross at `sample_points`."""
    from pycbc.types import Array

    f = np.asarray(parameters["sample_points"], float)
    lowest = f.min(where=f > 0, initial=parameters.get("f_ref") or math.inf)
    source = _source(parameters | {"f_lower": lowest})
    return tuple(Array(h) for h in _turned(parameters, *source.spectra(f)))


def length_in_time(**parameters: Any) -> float:
    """Return the signal's length from f_lower, in seconds."""
    return _source(parameters).duration()


def end_frequency(**parameters: Any) -> float:
    """Return the frequency above which nothing is left, in hertz."""
    return _source(parameters).end_frequency()
