"""From PyCBC's parameters to a source. The user's side is plunge.pycbc.

PyCBC loads this module while it is itself loading, so it is imported only inside the functions.
"""

import math
from typing import Any

import numpy as np

from ..binding.parameters import PARAMETERS
from ..models.arrays import Reals, parse_modes
from ..models.sources import Source
from .callers import calling_object
from .common import SOURCES, charge_and_parameters, mode_spectra_in_band, spectra_in_band
from .coupling import COUPLING_NAMES
from .left_out import LEFT_OUT, refuse_left_out, warn_of_misspellings
from .shortcuts import fixed_distance, needs_one_harmonic, precesses, warn_of_beats

APPROXIMANTS = tuple("plunge" if model == "plunge" else f"plunge_{model}" for model in SOURCES)

_TIMES = ("start_s", "end_s", "taper_s")
_SETTINGS = ("table", "allow_aliasing")
# The names that PyCBC lacks. Its own, such as spin1z, lie too near each other to check spelling.
_OUR_NAMES = (
    *("charge", "baseline", *COUPLING_NAMES, *_SETTINGS, *_TIMES),
    *(name for name in PARAMETERS if not any(name in names for names in LEFT_OUT.values())),
)
_THEIR_NAMES = {"taper", "taper_method", "taper_window"}  # near ours, and PyCBC acts on them

# These of PyCBC's models make a waveform at one phase or inclination, and infer the others.
_OF_ONE_HARMONIC = {"marginalized_phase", "single_template", "relative_time_dom"}

# PyCBC pads and interpolates by the length, and gives its own models this much to spare.
_LENGTH_MARGIN = 1.1


def _model_of(approximant: str) -> str:
    """PyCBC may add to the name, as in plunge_imr_INTERP."""
    for model in SOURCES:
        if approximant.startswith(f"plunge_{model}"):
            return model
    return "plunge"


def _check_likelihood(likelihood: Any, source: Source, parameters: dict[str, Any]) -> None:
    """Refuse what one of PyCBC's models of the data cannot do with this source."""
    kinds = {getattr(kind, "name", None) for kind in type(likelihood).__mro__}
    for kind in kinds & _OF_ONE_HARMONIC:
        needs_one_harmonic(f"the model {kind}", source, precesses(source))
    if getattr(likelihood, "marginalize_phase", False):
        needs_one_harmonic("marginalize_phase=True", source, precesses(source))
    if "relative" in kinds:
        warn_of_beats(source, "the model gaussian_noise")
    is_marginalised = getattr(likelihood, "marginalize_distance", False)
    has_one_distance = is_marginalised or "single_template" in kinds
    # A redshift from a transform does not count, since it would be that of the one distance.
    has_redshift = "redshift" in {*likelihood.static_params, *likelihood.variable_params}
    if parameters.get("sqrt_alpha_km") and has_one_distance and not has_redshift:
        shortcut = "marginalize_distance" if is_marginalised else "the model single_template"
        raise fixed_distance(shortcut, "sqrt_alpha_km", "give redshift among the static_params")


def _source(parameters: dict[str, Any]) -> Source:
    model = _model_of(parameters.get("approximant") or "plunge")
    refuse_left_out(parameters, model, also=() if model == "dressed" else ["baseline"])
    warn_of_misspellings(parameters.keys() - _THEIR_NAMES, _OUR_NAMES)
    fields: dict[str, Any] = {
        "mass1": float(parameters["mass1"]),
        "mass2": float(parameters["mass2"]),
        "distance": float(parameters.get("distance", 1.0)),
        "inclination": float(parameters.get("inclination", 0.0)),
        "phase": float(parameters.get("coa_phase", 0.0)),
        "modes": parse_modes(parameters.get("mode_array")),
        "f_start": parameters.get("f_lower") or 0,
        "f_ref": parameters.get("f_ref") or None,
        **charge_and_parameters(parameters),
        **{name: parameters[name] for name in _SETTINGS if name in parameters},
        **{name.removesuffix("_s"): parameters.get(name) for name in _TIMES},
    }
    if model == "dressed" and "baseline" in parameters:
        fields["baseline"] = parameters["baseline"]
    source = SOURCES[model](**fields)
    if (likelihood := calling_object("sampling_transforms")) is not None:
        _check_likelihood(likelihood, source, parameters)
    return source


def _rotated(parameters: dict[str, Any], plus: Any, cross: Any) -> tuple[Any, Any]:
    """The polarizations in a frame turned by the longitude of the ascending node."""
    turn = 2 * (parameters.get("long_asc_nodes") or 0.0)
    cosine, sine = math.cos(turn), math.sin(turn)
    return (cosine * plus + sine * cross, cosine * cross - sine * plus) if turn else (plus, cross)


def td_waveform(**parameters: Any) -> tuple[Any, ...]:
    """Return h_plus and h_cross as TimeSeries."""
    from pycbc.types import TimeSeries

    t, *strain = _source(parameters).series(parameters["delta_t"])
    grid = {"delta_t": parameters["delta_t"], "epoch": float(t[0])}
    return tuple(TimeSeries(h, **grid) for h in _rotated(parameters, *strain))


def td_modes(**parameters: Any) -> dict[tuple[int, int], tuple[Any, Any]]:
    """Return each mode's real and imaginary parts as TimeSeries."""
    from pycbc.types import TimeSeries

    t, modes = _source(parameters).mode_series(parameters["delta_t"])
    grid = {"delta_t": parameters["delta_t"], "epoch": float(t[0])}
    return {lm: (TimeSeries(h.real, **grid), TimeSeries(h.imag, **grid)) for lm, h in modes.items()}


def _frequency_grid(
    source: Source, parameters: dict[str, Any]
) -> tuple[Reals, tuple[float, float], dict[str, Any]]:
    """The frequencies, the band, and a FrequencySeries' keywords."""
    step, highest = parameters["delta_f"], parameters.get("f_final") or source.end_frequency()
    # As in LAL, the length is a power of two plus one.
    f = step * np.arange((1 << (math.ceil(highest / step) - 1).bit_length()) + 1)
    return f, (parameters["f_lower"], highest), {"delta_f": step, "epoch": -1 / step, "copy": False}


def fd_waveform(**parameters: Any) -> tuple[Any, ...]:
    """Return h_plus and h_cross as FrequencySeries, from f_lower to f_final or the signal's end."""
    from pycbc.types import FrequencySeries

    source = _source(parameters)
    f, band, grid = _frequency_grid(source, parameters)
    strain = spectra_in_band(source, f, *band)
    return tuple(FrequencySeries(h, **grid) for h in _rotated(parameters, *strain))


def fd_modes(**parameters: Any) -> dict[tuple[int, int], tuple[Any, Any]]:
    """Return the spectra of each mode's real and imaginary parts, as FrequencySeries."""
    from pycbc.types import FrequencySeries

    source = _source(parameters)
    f, band, grid = _frequency_grid(source, parameters)
    h = mode_spectra_in_band(source, f, *band)
    return {  # the conjugate of (l, m) is (-1)^l times (l, -m)
        (l, m): (
            FrequencySeries((h[l, m] + (-1) ** l * h[l, -m]) / 2, **grid),
            FrequencySeries((h[l, m] - (-1) ** l * h[l, -m]) / 2j, **grid),
        )
        for l, m in h
    }


def fd_sequence(**parameters: Any) -> tuple[Any, ...]:
    """Return h_plus and h_cross at `sample_points`."""
    from pycbc.types import Array

    f = np.asarray(parameters["sample_points"], float)
    lowest = f.min(where=f > 0, initial=parameters.get("f_ref") or math.inf)
    source = _source(parameters | {"f_lower": lowest})
    return tuple(Array(h) for h in _rotated(parameters, *source.spectra(f)))


def length_in_time(**parameters: Any) -> float:
    """Return the signal's length in seconds, from where its highest m passes f_lower."""
    source = _source(parameters)
    return source.duration() * (1 if source.model == "plunge" else _LENGTH_MARGIN)


def end_frequency(**parameters: Any) -> float:
    """Return the frequency above which nothing is left, in hertz."""
    return _source(parameters).end_frequency()
