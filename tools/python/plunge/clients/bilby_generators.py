"""What a bilby generator passes to our source models, whoever has made the generator.

bilby passes a source model exactly the names in its signature, so it can have no optional ones
such as `charge_squared` or `lambda_2`. Yet bilby_pipe and the plots of a result make plain
generators of their own. So `install` wraps two methods of bilby's class. They do as before for any
generator that has neither a source model nor a conversion of ours.
"""

import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Any

from ..binding.parameters import PARAMETERS
from .bilby_parameters import ARGUMENTS, Converted
from .callers import calling_object, is_called_from
from .left_out import LEFT_OUT, OTHER_FORMS_OF_TIDES
from .shortcuts import fixed_distance

Conversion = Callable[[dict[str, Any]], Converted]

# Each of our source models, with its model and its conversion.
SOURCE_MODELS: dict[Any, tuple[str, Conversion]] = {}

_OPTIONAL = frozenset(one.sampled_as or name for name, one in PARAMETERS.items() if not one.choices)
_LEFT_OUT = frozenset(name for names in LEFT_OUT.values() for name in names)
_TERMS_OF_COUPLING = _OPTIONAL - _LEFT_OUT - {"charge_squared"}
_DROPPED = _LEFT_OUT - {*LEFT_OUT["aligned spins"]} | {"charge_squared"}
_BILBYS_CONVERSIONS = {
    f"convert_to_lal_binary_{kind}_parameters" for kind in ("black_hole", "neutron_star")
}
_OF_FAST_LIKELIHOODS = ("frequencies", "frequency_bin_edges", "by_m")


class ParameterKeys(set[str]):
    """The names in a source model's signature, with the declared parameters as options.

    bilby drops each given parameter that is not among these names, and fails if one is missing. It
    finds both kinds with `symmetric_difference`.
    """

    def symmetric_difference(self, given: Iterable[str]) -> set[str]:  # type: ignore[override]
        return super().symmetric_difference(given) - (_OPTIONAL - self)


def _is_ours(conversion: Conversion) -> bool:
    return any(conversion is ours for _, ours in SOURCE_MODELS.values())


def _conversion_of(generator: Any) -> Conversion:
    """Ours takes the place of bilby's, which knows nothing of the charge."""
    conversion: Conversion = generator.parameter_conversion
    ours = SOURCE_MODELS.get(generator.frequency_domain_source_model)
    is_bilbys = getattr(conversion, "__name__", None) in _BILBYS_CONVERSIONS
    return ours[1] if ours and is_bilbys else conversion


def has_our_conversion(generator: Any) -> bool:
    return _is_ours(_conversion_of(generator))


def _uses_plunge(generator: Any) -> bool:
    return generator.frequency_domain_source_model in SOURCE_MODELS or has_our_conversion(generator)


def _passes_everything(generator: Any) -> bool:
    """A user's own conversion or source model may mean something else by an optional name."""
    return isinstance(generator.source_parameter_keys, ParameterKeys) or (
        generator.frequency_domain_source_model in SOURCE_MODELS and has_our_conversion(generator)
    )


def _for_source_model(generator: Any, parameters: dict[str, Any]) -> dict[str, Any]:
    converted, _ = _conversion_of(generator)(parameters | {ARGUMENTS: generator.waveform_arguments})
    names = set(generator.source_parameter_keys)
    if "charge" in names - converted.keys():
        raise ValueError(
            "give charge, charge_squared or sqrt_alpha_km; for the last two, a conversion of your "
            "own must call one of plunge.bilby's, such as convert_aligned_parameters"
        )
    source_model = generator.frequency_domain_source_model
    if _passes_everything(generator):
        names |= _OPTIONAL & converted.keys()
    elif source_model and inspect.getfullargspec(source_model).varkw:
        names |= _TERMS_OF_COUPLING & converted.keys()
    return {name: converted[name] for name in names}


def _check_distance(generator: Any, parameters: dict[str, Any], near: dict[str, Any]) -> None:
    """To be marginalised, the distance must change no other argument of the source model."""
    distance = "luminosity_distance"
    far = _for_source_model(generator, parameters | {distance: 2 * parameters[distance]})
    # From lambda_symmetric alone, bilby draws the tides at random.
    free = {distance, *(("lambda_1", "lambda_2") if "lambda_symmetric" in parameters else ())}
    if changed := [name for name in near.keys() - free if abs(far[name] - near[name]) > 0]:
        raise distance_sets_shape(changed)


def distance_sets_shape(changed: Iterable[str]) -> ValueError:
    if {*changed} <= {"charge", *_TERMS_OF_COUPLING}:
        what, remedy = "sqrt_alpha_km", "give the generator a fixed redshift, as redshift=0.1"
    else:
        what = "masses such as mass_1_source, or an equation of state,"
        remedy = "sample the redshifted masses and the tides themselves"
    return fixed_distance("distance_marginalization", what, remedy)


def _formatted(generator: Any, parameters: dict[str, Any]) -> dict[str, Any]:
    found = _for_source_model(generator, parameters)
    likelihood = calling_object("calculate_snrs")
    if likelihood and likelihood.distance_marginalization and "luminosity_distance" in parameters:
        _check_distance(generator, parameters, found)
    found |= generator.waveform_arguments
    # A result keeps a fast likelihood's few frequencies, but its plot needs the whole grid.
    if likelihood is None and is_called_from("plot_interferometer_waveform_posterior"):
        return {name: found[name] for name in found if name not in _OF_FAST_LIKELIHOODS}
    return found


def refuse_dropped(arguments: dict[str, Any], charge: float) -> None:
    """Refuse what a generator with a user's own parts was given, and has not passed on."""
    generator = calling_object("source_parameter_keys")
    if generator is None or _passes_everything(generator):
        return
    given = getattr(generator, "_cache", {}).get("parameters") or {}
    used = set(arguments)
    if "phi_jl" in arguments:
        used |= set(LEFT_OUT["precession"])
    if "lambda_1" in arguments:
        used |= set(OTHER_FORMS_OF_TIDES)
    dropped = {name for name in given.keys() & _DROPPED - used if given[name]}
    if charge:  # a conversion of the user's own has made it
        dropped -= {"charge_squared"}
    elif given.get("sqrt_alpha_km") and "charge" in given:
        dropped |= {"sqrt_alpha_km"}
    if dropped:
        raise ValueError(
            f"this generator drops {', '.join(sorted(dropped))} before its source model sees them; "
            "use plunge.bilby.waveform_generator, or one of its source models with no conversion "
            "of your own"
        )


def install(generator_class: Any) -> None:
    bilbys_format, bilbys_strain = (
        generator_class._format_parameters,
        generator_class._calculate_strain,
    )

    @functools.wraps(bilbys_format)
    def format_parameters(generator: Any, parameters: dict[str, Any]) -> Any:
        is_for_us = isinstance(parameters, dict) and _uses_plunge(generator)
        return (_formatted if is_for_us else bilbys_format)(generator, parameters)

    @functools.wraps(bilbys_strain)
    def calculate_strain(generator: Any, *arguments: Any, **keywords: Any) -> Any:
        try:
            return bilbys_strain(generator, *arguments, **keywords)
        except Exception:
            # Asked again, bilby would answer from its cache with the last good waveform, or None.
            if _uses_plunge(generator):
                generator._cache["parameters"] = None
            raise

    generator_class._format_parameters = format_parameters
    generator_class._calculate_strain = calculate_strain
