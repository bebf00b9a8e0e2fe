"""What a bilby likelihood cannot do with our sources is refused, before any sampling."""

import functools
import warnings
from typing import Any

from ..models.arrays import parse_modes
from ..models.sources import Source
from .bilby_generators import SOURCE_MODELS, distance_sets_shape, has_our_conversion
from .bilby_parameters import convert_precessing_parameters
from .callers import calling_object
from .common import SOURCES
from .shortcuts import needs_one_harmonic, precesses, warn_of_beats

DEFAULT_PRECESSING_BASELINE = "IMRPhenomXPHM"

# bilby's phase turns the spins too. In these baselines it is then a factor, even with precession.
_TURN_SIMPLY = {"IMRPhenomXP", "IMRPhenomXPHM", "IMRPhenomXP_NRTidalv3", "IMRPhenomPv2_NRTidalv2"}

_TILTS = {
    name.format(body) for name in ("tilt_{}", "cos_tilt_{}", "chi_{}_in_plane") for body in "12"
}


def _check_phase(likelihood: Any, source: Source, with_precession: bool) -> None:
    if likelihood.phase_marginalization:
        turns_simply = getattr(source, "baseline", None) in _TURN_SIMPLY
        needs_one_harmonic("phase_marginalization", source, with_precession and not turns_simply)


def check_calling_likelihood(source: Source) -> None:
    """For what the priors did not tell when the likelihood was set up."""
    if (likelihood := calling_object("calculate_snrs")) is None:
        return
    _check_phase(likelihood, source, precesses(source))
    if hasattr(likelihood, "fiducial_polarizations"):
        warn_of_beats(source, "plunge.bilby.RelativeBinning")
    if hasattr(likelihood, "highest_mode") and source.model != "plunge":
        highest_m = source.modes_by_m()[-1][0][1]
        if likelihood.highest_mode < highest_m:
            warnings.warn(
                f"the multiband likelihood is wrong for these modes; set highest_mode={highest_m}",
                stacklevel=1,
            )


def _check_set_up(likelihood: Any) -> None:
    from bilby.core.prior import Constraint, Prior

    generator = likelihood.waveform_generator
    model, conversion = SOURCE_MODELS[generator.frequency_domain_source_model]
    arguments, priors = generator.waveform_arguments, likelihood.priors or {}
    priors = {name: one for name, one in priors.items() if not isinstance(one, Constraint)}
    sampled = {name for name, one in priors.items() if isinstance(one, Prior) and not one.is_fixed}
    fixed = {name: getattr(priors[name], "peak", priors[name]) for name in priors.keys() - sampled}
    if "redshift" in fixed and "luminosity_distance" in priors:
        # bilby deletes this prior to marginalise the distance, and overwrites it in the posterior.
        arguments.setdefault("redshift", fixed["redshift"])
    if likelihood.distance_marginalization and has_our_conversion(generator):
        if of_source := [name for name in priors if name.endswith("_source")]:
            raise distance_sets_shape(of_source)
        if (
            "sqrt_alpha_km" in sampled or fixed.get("sqrt_alpha_km")
        ) and "redshift" not in arguments:
            raise distance_sets_shape(["charge"])
    if likelihood.phase_marginalization:
        can_precess = conversion is convert_precessing_parameters
        settings: dict[str, Any] = {"baseline": DEFAULT_PRECESSING_BASELINE} if can_precess else {}
        settings |= {name: arguments[name] for name in arguments.keys() & {"baseline", "table"}}
        any_binary = SOURCES[model](
            2, 1, 1, modes=parse_modes(arguments.get("mode_array")), **settings
        )
        _check_phase(likelihood, any_binary, can_precess and bool(sampled & _TILTS))


def install(likelihood_class: Any) -> None:
    """Every likelihood calls this method early in its set-up, before it builds any table."""
    bilbys = likelihood_class._check_set_duration_and_sampling_frequency_of_waveform_generator

    @functools.wraps(bilbys)
    def check_generator(likelihood: Any) -> None:
        bilbys(likelihood)
        generator = likelihood.waveform_generator
        if getattr(generator, "frequency_domain_source_model", None) in SOURCE_MODELS:
            _check_set_up(likelihood)

    setattr(likelihood_class, bilbys.__name__, check_generator)
