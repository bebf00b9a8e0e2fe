"""From bilby's parameters to a source. The user's side is plunge.bilby."""

import contextlib
import functools
import importlib.metadata
import logging
import math
import re
import warnings
from typing import Any

import numpy as np

from ..binding.library import SOLAR_MASS_SECONDS, OutOfRange
from ..models.arrays import Complexes, Reals, parse_modes
from ..models.baselines import DEFAULT_BASELINE, IN_PLANE, kind_of
from ..models.dressed import DressedSource
from ..models.keywords import read_by, switch
from ..models.sources import ImrSource, PlungeSource, Source
from . import bilby_generators, bilby_likelihoods
from .bilby_generators import SOURCE_MODELS, ParameterKeys, refuse_dropped
from .bilby_likelihoods import DEFAULT_PRECESSING_BASELINE, check_calling_likelihood
from .bilby_parameters import (
    SPINS,
    convert_aligned_parameters,
    convert_parameters,
    convert_precessing_parameters,
)
from .common import SOURCES, check_model, spectra_in_band
from .left_out import has_aligned_spins, left_out_of, refuse_left_out

Strain = dict[str, Complexes] | None

_RINGING_OF_22 = 0.3737  # the real part of Schwarzschild's fundamental l = 2 QNM, per m1
_DEFAULT_START_HZ = 20

# By model: bilby's name for each declared parameter that it reads, and ours.
_DECLARED = {
    model: {one.sampled_as or name: name for name, one in read_by(model).items()}
    for model in SOURCES
}
_SHARED_SETTINGS = {
    *("mode_array", "minimum_frequency", "maximum_frequency", "reference_frequency", "table"),
    *("catch_waveform_errors", "frequencies", "frequency_bin_edges", "fiducial", "by_m"),
    *("redshift", "neutron_star"),  # which the conversion reads
}
_OWN_SETTINGS = {
    "plunge": {"allow_aliasing", "start_m1", "end_m1", "taper_m1"},
    "imr": {"allow_aliasing"},
    "dressed": {"baseline"},
}
_KNOWN = {
    model: {*_SHARED_SETTINGS, *own, *_DECLARED[model]} for model, own in _OWN_SETTINGS.items()
}

# A source model takes spins as chi_1 and chi_2. The conversion makes those from the other forms.
_OTHER_FORMS_OF_SPIN = frozenset(SPINS) - {"chi_1", "chi_2"}
_BILBYS_REFERENCE_HZ = 50

_models_that_refused: set[str] = set()

_ParameterKeys = ParameterKeys  # a checkpoint of release 1.2 has it by this name


def _settings(arguments: dict[str, Any], model: str, default_start: float) -> dict[str, Any]:
    """The fields of a source that come from a source model's keywords."""
    known = _KNOWN[model]
    if others := arguments.keys() - known:
        refuse_left_out(arguments, model, also=_OTHER_FORMS_OF_SPIN)
        if unknown := others - left_out_of(model) - _OTHER_FORMS_OF_SPIN:
            warnings.warn(
                f"plunge ignores the waveform arguments {sorted(unknown)}; this model takes "
                f"{sorted(known)}",
                stacklevel=3,
            )
    names = _DECLARED[model]
    if "frequencies" in arguments:  # the multiband likelihood chooses its own band
        default_start = min(default_start, np.min(arguments["frequencies"]))
    return {
        "modes": parse_modes(arguments.get("mode_array")),
        "f_start": arguments.get("minimum_frequency", default_start),
        "f_ref": arguments.get("reference_frequency") or None,
        "parameters": {names[name]: arguments[name] for name in names if name in arguments},
        **{name: arguments[name] for name in known & {"table", "baseline"} if name in arguments},
    }


def _refuse_bare_sizes(a_1: float, a_2: float, arguments: dict[str, Any], model: str) -> None:
    """a_1 and a_2 are the sizes of the spins. Without chi_1 and chi_2 they would be ignored."""
    if a_1 or a_2:
        sizes = {"1": a_1, "2": a_2}
        bare = {f"a_{body}": sizes[body] for body in sizes if not arguments.get(f"chi_{body}")}
        if has_aligned_spins(model) and any(bare.values()):
            raise ValueError(
                "a_1 and a_2 do not say which way the spins point; use "
                "plunge.bilby.waveform_generator, or aligned_imr_source_model with chi_1 and chi_2"
            )
        refuse_left_out(bare, model, also=SPINS)


@functools.cache
def _check_version_for_binning() -> None:
    """An older bilby does not pass `fiducial` as a waveform argument."""
    version = importlib.metadata.version("bilby")
    if [int(part) for part in re.findall(r"\d+", version)[:2]] < [2, 7]:
        raise ValueError(f"relative binning needs bilby 2.7 or later, and this is {version}")


def _strain(source: Source, frequency_array: Reals, arguments: dict[str, Any]) -> Strain:
    """The multiband and relative-binning likelihoods pass their frequencies as arguments."""
    if "frequency_bin_edges" in arguments:
        _check_version_for_binning()
    edges = None if arguments.get("fiducial") else arguments.get("frequency_bin_edges")
    listed = arguments.get("frequencies", edges)
    band = (source.f_start, arguments.get("maximum_frequency", math.inf))
    f = np.asarray(frequency_array if listed is None else listed, float)
    refuse_dropped(arguments, source.charge)
    check_calling_likelihood(source)
    try:
        if arguments.get("by_m"):
            plus, cross = source.spectra_by_m(f) * ((f >= band[0]) & (f <= band[1]))
        else:
            plus, cross = spectra_in_band(source, f, *band)
    except OutOfRange as error:
        if not switch("catch_waveform_errors", arguments.get("catch_waveform_errors")):
            raise
        if source.model not in _models_that_refused:
            _models_that_refused.add(source.model)
            logging.getLogger("bilby").warning(
                "plunge gives a draw zero likelihood, and will not name the next ones: %s", error
            )
        return None
    return {"plus": plus, "cross": cross}


def _check_data(source: Source, frequency_array: Reals, arguments: dict[str, Any]) -> None:
    """Refuse a plunge too fast or too long for the data. It must not pass for zero likelihood."""
    ringing = _RINGING_OF_22 / (2 * math.pi * source.m1_seconds)
    if frequency_array[-1] < ringing and not switch(
        "allow_aliasing", arguments.get("allow_aliasing")
    ):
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
    _refuse_bare_sizes(a_1, a_2, kwargs, "plunge")
    unit = max(mass_1, mass_2) * SOLAR_MASS_SECONDS
    times = {
        name: kwargs[f"{name}_m1"] * unit
        for name in ("start", "end", "taper")
        if kwargs.get(f"{name}_m1") is not None
    }
    binary = (mass_1, mass_2, luminosity_distance, charge, theta_jn, phase)
    source = PlungeSource(*binary, **_settings(kwargs, "plunge", 0) | times)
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

    The phase refers to the peak, or to `reference_frequency` if that is given. A generator passes
    it the spins chi_1 and chi_2. With a conversion of your own, use `aligned_imr_source_model`.
    """
    _refuse_bare_sizes(a_1, a_2, kwargs, "imr")
    binary = (mass_1, mass_2, luminosity_distance, charge, theta_jn, phase)
    source = ImrSource(*binary, **_settings(kwargs, "imr", _DEFAULT_START_HZ))
    return _strain(source, frequency_array, kwargs)


def aligned_imr_source_model(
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
    """`imr_source_model` with the aligned spins among its parameters."""
    binary = (mass_1, mass_2, luminosity_distance, charge, theta_jn, phase)
    arguments = kwargs | {"chi_1": chi_1, "chi_2": chi_2}
    source = ImrSource(*binary, **_settings(arguments, "imr", _DEFAULT_START_HZ))
    return _strain(source, frequency_array, arguments)


def _with_reference(arguments: dict[str, Any]) -> dict[str, Any]:
    if arguments.get("reference_frequency"):
        return arguments
    lowest = arguments.get("minimum_frequency", _DEFAULT_START_HZ)
    warnings.warn(
        f"reference_frequency is not given, so plunge takes {lowest} Hz, where bilby's own models "
        f"take {_BILBYS_REFERENCE_HZ}; give it to compare with them",
        stacklevel=1,
    )
    return arguments | {"reference_frequency": lowest}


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

    It starts at `minimum_frequency` (20 Hz). Give `reference_frequency`, or else it is that too.
    """
    binary = (mass_1, mass_2, luminosity_distance, charge, theta_jn, phase)
    arguments = _with_reference(kwargs) | {"chi_1": chi_1, "chi_2": chi_2}
    source = DressedSource(*binary, **_settings(arguments, "dressed", _DEFAULT_START_HZ))
    return _strain(source, frequency_array, arguments)


def dressed_tidal_source_model(
    frequency_array: Reals,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    chi_1: float,
    chi_2: float,
    lambda_1: float,
    lambda_2: float,
    theta_jn: float,
    phase: float,
    charge: float,
    **kwargs: Any,
) -> Strain:
    """`dressed_source_model` with the tides among its parameters, for a baseline that has them."""
    binary = (mass_1, mass_2, luminosity_distance, chi_1, chi_2, theta_jn, phase, charge)
    return dressed_source_model(
        frequency_array, *binary, lambda_1=lambda_1, lambda_2=lambda_2, **kwargs
    )


def dressed_precessing_source_model(
    frequency_array: Reals,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    phi_12: float,
    a_2: float,
    tilt_2: float,
    phi_jl: float,
    theta_jn: float,
    phase: float,
    charge: float,
    **kwargs: Any,
) -> Strain:
    """`dressed_source_model` with bilby's precessing spins. Its default is IMRPhenomXPHM."""
    from bilby.core.utils import solar_mass
    from bilby.gw.conversion import bilby_to_lalsimulation_spins

    arguments = {"baseline": DEFAULT_PRECESSING_BASELINE, **_with_reference(kwargs)}
    angles, masses = (
        (theta_jn, phi_jl, tilt_1, tilt_2, phi_12),
        (mass_1 * solar_mass, mass_2 * solar_mass),
    )
    inclination, *spins = bilby_to_lalsimulation_spins(
        *angles, a_1, a_2, *masses, arguments["reference_frequency"], phase
    )
    names = ("spin1x", "spin1y", "chi_1", "spin2x", "spin2y", "chi_2")
    arguments |= dict(zip(names, spins, strict=True))
    binary = (mass_1, mass_2, luminosity_distance, charge, inclination, phase)
    source = DressedSource(*binary, **_settings(arguments, "dressed", _DEFAULT_START_HZ))
    return _strain(source, frequency_array, arguments | {"phi_jl": phi_jl})


_BY_NAME: dict[str, Any] = {
    "plunge": source_model,
    "imr": imr_source_model,
    "dressed": dressed_source_model,
}
SOURCE_MODELS |= {
    source_model: ("plunge", convert_parameters),
    imr_source_model: ("imr", convert_aligned_parameters),
    aligned_imr_source_model: ("imr", convert_aligned_parameters),
    dressed_source_model: ("dressed", convert_aligned_parameters),
    dressed_tidal_source_model: ("dressed", convert_aligned_parameters),
    dressed_precessing_source_model: ("dressed", convert_precessing_parameters),
}
with contextlib.suppress(ImportError):  # the source models also work without bilby
    from bilby.gw import GravitationalWaveTransient, WaveformGenerator

    bilby_generators.install(WaveformGenerator)
    bilby_likelihoods.install(GravitationalWaveTransient)


def waveform_generator(
    duration: float, sampling_frequency: float, model: str = "plunge", **arguments: Any
) -> Any:
    """Return a bilby WaveformGenerator for the model "plunge", "imr" or "dressed".

    It takes `charge`, `charge_squared` or `sqrt_alpha_km`, and all the spins and tides that the
    model has. `arguments` are those of its source model, and `redshift` and `neutron_star`, which
    go with `sqrt_alpha_km`.
    """
    from bilby.gw import WaveformGenerator

    check_model(model)
    if "baseline" in arguments and model != "dressed":
        raise ValueError('a baseline needs model="dressed"')
    precesses = IN_PLANE[0] in kind_of(arguments.get("baseline", DEFAULT_BASELINE)).takes
    source_model = dressed_precessing_source_model if precesses else _BY_NAME[model]
    generator = WaveformGenerator(
        duration=duration,
        sampling_frequency=sampling_frequency,
        frequency_domain_source_model=source_model,
        parameter_conversion=SOURCE_MODELS[source_model][1],
        waveform_arguments=arguments,
    )
    generator.source_parameter_keys = ParameterKeys(generator.source_parameter_keys)
    return generator
