"""The conversions of a sampler's parameters to those of a source model of plunge.bilby.

A row of a posterior also holds what bilby derived from the sample. Those columns are passed over,
so that the row gives the sample's waveform.
"""

import math
from typing import Any

import numpy as np

from ..binding.library import OutOfRange
from ..binding.parameters import PARAMETERS
from .coupling import charge_and_terms, settled_tides
from .left_out import (
    LEFT_OUT,
    OTHER_FORMS_OF_TIDES,
    refuse_left_out,
    warn_of_misspellings,
)

SPINS = LEFT_OUT["aligned spins"]
PRECESSING_SPINS = ("a_1", "tilt_1", "phi_12", "a_2", "tilt_2", "phi_jl")

# bilby does not show a conversion the waveform arguments. Our generators pass them by this name.
ARGUMENTS = "waveform_arguments"

_TIDES = ("lambda_1", "lambda_2")
_COMPONENTS = (*(f"spin_{body}{axis}" for body in "12" for axis in "xyz"), "chi_eff", "chi_p")

Converted = tuple[dict[str, Any], list[str]]  # the parameters, and the names that were added


def _without(parameters: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in parameters.items() if name not in names}


def _sums_restate_tides(binary: dict[str, Any]) -> bool:
    """Whether lambda_tilde and its partner are those of lambda_1 and lambda_2, as in a row."""
    from bilby.gw import conversion

    sums = ("lambda_tilde", "delta_lambda_tilde")
    if not binary.keys() >= {*_TIDES, *sums}:
        return False
    bodies = [binary[name] for name in (*_TIDES, "mass_1", "mass_2")]
    expected = [getattr(conversion, f"lambda_1_lambda_2_to_{name}")(*bodies) for name in sums]
    return np.allclose([binary[name] for name in sums], expected, rtol=1e-6)


def _tides(binary: dict[str, Any]) -> dict[str, Any]:
    """lambda_1 and lambda_2 from any of bilby's forms. The masses have been converted."""
    from bilby.gw.conversion import convert_to_lal_binary_neutron_star_parameters

    forms = sorted(binary.keys() & {"lambda_1", *OTHER_FORMS_OF_TIDES})
    if forms and not _sums_restate_tides(binary):
        if forms in (["lambda_antisymmetric"], ["delta_lambda_tilde"]):
            raise ValueError(f"{forms[0]} does not give the tides by itself")
        ratio = {"mass_ratio": binary["mass_2"] / binary["mass_1"]}
        try:
            binary, _ = convert_to_lal_binary_neutron_star_parameters(binary | ratio)
        except (KeyError, TypeError) as error:  # a name is missing, or LAL is too new for bilby
            raise ValueError(
                f"bilby cannot find the tides from {', '.join(forms)} ({error!r}); give lambda_1 "
                "and lambda_2"
            ) from error
    tides = settled_tides({"lambda1": binary.get("lambda_1"), "lambda2": binary.get("lambda_2")})
    return dict(zip(_TIDES, tides.values(), strict=True))


def _given_redshift(parameters: dict[str, Any]) -> Any:
    """bilby writes redshift and comoving_distance into each row, from the distance it had then."""
    is_derived = parameters.keys() >= {"luminosity_distance", "comoving_distance"}
    return None if is_derived else parameters.get("redshift")


def _charge_and_terms(converted: dict[str, Any], redshift: Any) -> dict[str, Any]:
    """With bilby's names. The charge itself may be left out if it comes another way."""
    if "sqrt_alpha_km" not in converted:
        return {"charge": converted.get("charge", 0.0)} if "charge_squared" in converted else {}
    if not converted["sqrt_alpha_km"] and any(map(converted.get, ("charge", "charge_squared"))):
        raise ValueError("give only one of charge, charge_squared and sqrt_alpha_km")
    binary = {
        **converted,
        **{f"mass{body}": converted[f"mass_{body}"] for body in "12"},
        **{f"spin{body}z": converted[f"a_{body}"] for body in "12"},
        **{f"lambda{body}": converted[f"lambda_{body}"] for body in "12"},
        "distance": converted.get("luminosity_distance", 0.0),
        "redshift": redshift,
    }
    for name in ("baseline", "redshift", "neutron_star"):
        binary[name] = converted.get(ARGUMENTS, {}).get(name, binary.get(name))
    try:
        terms = charge_and_terms(binary)
    except OutOfRange:  # the source model then refuses the binary, or gives it zero likelihood
        return {"charge": math.inf}
    return {
        (name in PARAMETERS and PARAMETERS[name].sampled_as) or name: value
        for name, value in terms.items()
    }


def _converted(parameters: dict[str, Any], spins: dict[str, float]) -> Converted:
    from bilby.gw.conversion import convert_to_lal_binary_black_hole_parameters

    warn_of_misspellings(parameters, ("charge", "charge_squared", "sqrt_alpha_km"))
    given = parameters | spins
    for body in "12":  # bilby would divide 0 by 0 for a row's body with no spin
        in_plane = f"chi_{body}_in_plane"
        if f"chi_{body}" in given and given.get(in_plane) == 0:
            given = _without(given, in_plane, f"a_{body}")
    converted, _ = convert_to_lal_binary_black_hole_parameters(given)
    converted = dict.fromkeys(PRECESSING_SPINS, 0.0) | converted | _tides(converted)
    converted |= _charge_and_terms(converted, _given_redshift(parameters))
    return converted, [name for name in converted if name not in parameters]


def convert_parameters(parameters: dict[str, Any]) -> Converted:
    """bilby's conversion of masses and distances, with spins and tides refused, not dropped."""
    refuse_left_out(parameters, "plunge", also=SPINS)
    return _converted(parameters, {"a_1": 0.0, "a_2": 0.0})


def _aligned_spin(parameters: dict[str, Any], body: str) -> float:
    size = parameters.get(f"a_{body}", 0.0)
    tilt = math.cos(parameters.get(f"tilt_{body}", 0.0))
    spin = size * parameters.get(f"cos_tilt_{body}", tilt)
    spin = parameters.get(f"chi_{body}", parameters.get(f"spin_{body}z", spin))
    if abs(spin) < abs(size) * (1 - 1e-12) and f"chi_{body}_in_plane" not in parameters:
        raise ValueError(f"tilt_{body} must be 0 or pi, unless the baseline precesses")
    return float(spin)


def convert_aligned_parameters(parameters: dict[str, Any]) -> Converted:
    """The same, but it takes aligned spins: chi_1 and chi_2, or sizes with tilts of 0 or pi."""
    refuse_left_out(_without(parameters, *OTHER_FORMS_OF_TIDES), "dressed")
    spins = {f"chi_{body}": _aligned_spin(parameters, body) for body in "12"}
    if parameters.get("chi_eff") and not any(spins.values()):
        raise ValueError("give chi_1 and chi_2, not chi_eff alone")
    return _converted(parameters, spins | {"chi_1_in_plane": 0.0, "chi_2_in_plane": 0.0})


def convert_precessing_parameters(parameters: dict[str, Any]) -> Converted:
    """The same for a baseline that precesses, which takes all of bilby's forms of the spins."""
    # bilby derives iota and the components from the angles, and cannot go the other way.
    is_row = parameters.keys() >= {"iota", *PRECESSING_SPINS}
    if not is_row and (components := [name for name in _COMPONENTS if parameters.get(name)]):
        raise ValueError(
            f"bilby cannot convert {', '.join(components)}; give {', '.join(PRECESSING_SPINS)}"
        )
    in_plane = ("chi_1_in_plane", "chi_2_in_plane")
    refuse_left_out(_without(parameters, *OTHER_FORMS_OF_TIDES, *in_plane, *_COMPONENTS), "dressed")
    for body in "12":
        directions = {f"{name}_{body}" for name in ("tilt", "cos_tilt", "chi")}
        for size in (f"a_{body}", f"chi_{body}_in_plane"):
            if parameters.get(size) and not directions & parameters.keys():
                raise ValueError(f"{size} needs tilt_{body} or chi_{body}")
    return _converted(parameters, {})
