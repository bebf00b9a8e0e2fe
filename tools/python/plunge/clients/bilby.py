"""From bilby's parameters to a source. The user's side is plunge.bilby."""

import math
import warnings
from typing import Any

import numpy as np

from ..binding.library import SOLAR_MASS_SECONDS
from ..models.dressed import DressedSource
from ..models.request import Reals
from ..models.sources import (
    ImrSource,
    OutOfRange,
    PlungeSource,
    Source,
    parse_modes,
    spectra_in_band,
)
from ..models.spectra import Complexes
from .left_out import refuse_nonzero, warn_of_misspellings

Strain = dict[str, Complexes] | None

_NOT_ALIGNED = [
    *(f"spin_{body}{axis}" for body in "12" for axis in "xy"),
    *("lambda_1", "lambda_2", "lambda_tilde", "delta_lambda_tilde", "eccentricity"),
    *("chi_1_in_plane", "chi_2_in_plane", "chi_p"),
    *(f"dchi{end}{n}" for end in ("", "_") for n in (*range(8), "5l", "6l")),
]
_SPINS = ["a_1", "a_2", "chi_1", "chi_2", "spin_1z", "spin_2z", "chi_eff"]
_SHARED = {
    *("mode_array", "minimum_frequency", "maximum_frequency", "reference_frequency", "table"),
    *("catch_waveform_errors", "frequencies", "frequency_bin_edges", "fiducial"),
}
_OWN_MODEL = _SHARED | {"stress", "allow_aliasing"}
_PLUNGE = _OWN_MODEL | {"start_m1", "end_m1", "taper_m1"}


def _settings(arguments: dict[str, Any], known: set[str], lowest: float) -> dict[str, Any]:
    refuse_nonzero(arguments, _NOT_ALIGNED + _SPINS, "baseline" in known)
    if unknown := arguments.keys() - known - {*_NOT_ALIGNED, *_SPINS}:
        warnings.warn(
            f"plunge ignores the waveform arguments {sorted(unknown)}; this model takes "
            f"{sorted(known)}",
            stacklevel=3,
        )
    return {
        "modes": parse_modes(arguments.get("mode_array")),
        "f_start": arguments.get("minimum_frequency", lowest),
        "f_ref": arguments.get("reference_frequency") or None,
        **{
            name: arguments[name] for name in known & {"table", "stress", "baseline"} & {*arguments}
        },
    }


def _strain(source: Source, frequency_array: Reals, arguments: dict[str, Any]) -> Strain:
    """The fast likelihoods pass their own frequencies among the arguments."""
    edges = None if arguments.get("fiducial") else arguments.get("frequency_bin_edges")
    listed = arguments.get("frequencies", edges)
    band = (source.f_start, arguments.get("maximum_frequency", math.inf))
    f = np.asarray(frequency_array if listed is None else listed, float)
    try:
        plus, cross = spectra_in_band(source, f, *band)
    except OutOfRange:
        if arguments.get("catch_waveform_errors"):
            return None
        raise
    return {"plus": plus, "cross": cross}


def _check_data(source: Source, frequency_array: Reals, arguments: dict[str, Any]) -> None:
    """A plunge that the data cannot hold is a fault in the settings, not a bad draw."""
    ringing = 0.3737 / (2 * math.pi * source.unit)  # of (2,2)
    if frequency_array[-1] < ringing and not arguments.get("allow_aliasing"):
        raise ValueError(
            f"the mode (2,2) rings at {ringing:.5g} Hz, above the Nyquist frequency "
            f"{frequency_array[-1]:g} Hz; raise the sample rate"
        )
    length, held = (source.end or 0) - (source.start or 0), 1 / np.diff(frequency_array[:2])[0]
    if length > held:
        raise ValueError(f"the signal lasts {length:.3g} s; the data only {held:g} s")


def source_model(
    frequency_array: Reals,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    a_2: float,
    theta_jn: float,
    phase: float,
    charge: float,
    **kwargs: Any,
) -> Strain:
    """Return the spectra of the plunge model's h_plus and h_cross, with the peak at time zero.

    The spins a_1 and a_2 must be zero. The waveform arguments are `start_m1` (-40), `end_m1` (150),
    `taper_m1` (20), `stress`, `mode_array`, `minimum_frequency`, `maximum_frequency`, `table`, and
    `catch_waveform_errors`, with which a binary outside the model gives None: zero likelihood.
    """
    refuse_nonzero({"a_1": a_1, "a_2": a_2}, _SPINS, has_spins=False)
    unit = max(mass_1, mass_2) * SOLAR_MASS_SECONDS
    times = {
        name: kwargs[f"{name}_m1"] * unit
        for name in ("start", "end", "taper")
        if kwargs.get(f"{name}_m1") is not None
    }
    binary = (mass_1, mass_2, luminosity_distance, charge, theta_jn, phase)
    source = PlungeSource(*binary, **_settings(kwargs, _PLUNGE, 0) | times)
    if min(mass_1, mass_2) > 0 and "frequencies" not in kwargs:
        _check_data(source, frequency_array, kwargs)
    return _strain(source, frequency_array, kwargs)


def imr_source_model(
    frequency_array: Reals,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    a_2: float,
    theta_jn: float,
    phase: float,
    charge: float,
    **kwargs: Any,
) -> Strain:
    """`source_model` for the whole signal, from `minimum_frequency` (20 Hz).

    The phase refers to the peak, or to `reference_frequency` if that is given.
    """
    refuse_nonzero({"a_1": a_1, "a_2": a_2}, _SPINS, has_spins=False)
    binary = (mass_1, mass_2, luminosity_distance, charge, theta_jn, phase)
    return _strain(ImrSource(*binary, **_settings(kwargs, _OWN_MODEL, 20)), frequency_array, kwargs)


def dressed_source_model(
    frequency_array: Reals,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    chi_1: float,
    chi_2: float,
    theta_jn: float,
    phase: float,
    charge: float,
    **kwargs: Any,
) -> Strain:
    """`source_model` for the charge on top of `baseline` (IMRPhenomXHM), with aligned spins.

    It starts at `minimum_frequency` (20 Hz), which is also the default `reference_frequency`.
    """
    binary = (mass_1, mass_2, luminosity_distance, charge, theta_jn, phase)
    settings = _settings(kwargs, _SHARED | {"baseline"}, 20)
    source = DressedSource(*binary, spin1=chi_1, spin2=chi_2, **settings)
    return _strain(source, frequency_array, kwargs)


def _converted(
    parameters: dict[str, Any], spins: dict[str, float]
) -> tuple[dict[str, Any], list[str]]:
    from bilby.gw.conversion import convert_to_lal_binary_black_hole_parameters

    warn_of_misspellings(parameters, ("charge",))
    converted, _ = convert_to_lal_binary_black_hole_parameters({**parameters, **spins})
    return converted, [name for name in converted if name not in parameters]


def convert_parameters(parameters: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """bilby's conversion of masses and distances, with spins and tides refused, not dropped."""
    refuse_nonzero(parameters, _NOT_ALIGNED + _SPINS, has_spins=False)
    return _converted(parameters, {"a_1": 0.0, "a_2": 0.0})


def _aligned_spin(parameters: dict[str, Any], body: str) -> float:
    for name in (f"chi_{body}", f"spin_{body}z"):
        if name in parameters:
            return float(parameters[name])
    tilt = math.cos(parameters.get(f"tilt_{body}", 0.0))
    size, along = parameters.get(f"a_{body}", 0.0), parameters.get(f"cos_tilt_{body}", tilt)
    if size and abs(along) < 1 - 1e-12:
        raise ValueError(f"a dressed model cannot precess, so tilt_{body} must be 0 or pi")
    return float(size * along)


def convert_aligned_parameters(parameters: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The same, but it takes aligned spins: chi_1 and chi_2, or sizes with tilts of 0 or pi."""
    refuse_nonzero(parameters, _NOT_ALIGNED, has_spins=True)
    spins = {f"chi_{body}": _aligned_spin(parameters, body) for body in "12"}
    if parameters.get("chi_eff") and not any(spins.values()):
        raise ValueError("give chi_1 and chi_2, not chi_eff alone")
    return _converted(parameters, spins)


_MODELS: dict[str, Any] = {
    "plunge": source_model,
    "imr": imr_source_model,
    "dressed": dressed_source_model,
}


def waveform_generator(
    duration: float, sampling_frequency: float, model: str = "plunge", **arguments: Any
) -> Any:
    """Return a bilby WaveformGenerator for the model "plunge", "imr" or "dressed".

    `arguments` are those of its source model. Do not marginalise over the phase unless `mode_array`
    is [(2, 2)]: with higher modes bilby's likelihood is then wrong, in silence.
    """
    from bilby.gw import WaveformGenerator

    if model not in _MODELS:
        raise ValueError(f'model is "plunge", "imr" or "dressed", not {model!r}')
    if "baseline" in arguments and model != "dressed":
        raise ValueError('a baseline needs model="dressed"')
    conversion = convert_aligned_parameters if model == "dressed" else convert_parameters
    return WaveformGenerator(
        duration=duration,
        sampling_frequency=sampling_frequency,
        frequency_domain_source_model=_MODELS[model],
        parameter_conversion=conversion,
        waveform_arguments=arguments,
    )
