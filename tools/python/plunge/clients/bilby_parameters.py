"""The conversions of a sampler's parameters to those of a source model of plunge.bilby."""

import math
from typing import Any

from ..binding.library import OutOfRange
from ..models.gauss_bonnet import charge_of_source
from .left_out import LEFT_OUT, refuse_left_out, warn_of_misspellings

SPINS = LEFT_OUT["aligned spins"]
PRECESSING_SPINS = ("a_1", "tilt_1", "phi_12", "a_2", "tilt_2", "phi_jl")
_TIDAL_SUMS = ("lambda_tilde", "delta_lambda_tilde")

_COMPONENTS = ("spin_1z", "spin_2z", "chi_eff")  # which bilby does not convert

Converted = tuple[dict[str, Any], list[str]]  # the parameters, and the names that were added


def _without(parameters: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in parameters.items() if name not in names}


def _charge(parameters: dict[str, Any]) -> Any:
    """The masses have been converted. The charge itself may be left out if it comes another way."""
    if "sqrt_alpha_km" not in parameters:
        return parameters.get("charge", 0.0 if "charge_squared" in parameters else None)
    if parameters.get("charge") or parameters.get("charge_squared"):
        raise ValueError("give only one of charge, charge_squared and sqrt_alpha_km")
    return charge_of_source(
        parameters["sqrt_alpha_km"],
        (parameters["mass_1"], parameters["mass_2"]),
        (parameters["a_1"], parameters["a_2"]),
        (parameters.get("lambda_1", 0.0), parameters.get("lambda_2", 0.0)),
        parameters.get("luminosity_distance", 0.0),
        parameters.get("redshift"),
        parameters.get("neutron_star"),
    )


def _converted(parameters: dict[str, Any], spins: dict[str, float]) -> Converted:
    from bilby.gw import conversion

    warn_of_misspellings(parameters, ("charge", "charge_squared", "sqrt_alpha_km"))
    has_sums = any(name in parameters for name in _TIDAL_SUMS)
    kind = "neutron_star" if has_sums else "black_hole"
    converted, _ = getattr(conversion, f"convert_to_lal_binary_{kind}_parameters")(
        parameters | spins
    )
    for name in PRECESSING_SPINS:
        converted.setdefault(name, 0.0)
    try:
        charge = _charge(converted)
    except OutOfRange:  # the source model then refuses the binary, or gives it zero likelihood
        charge = math.inf
    if charge is not None:
        converted["charge"] = charge
    return converted, [name for name in converted if name not in parameters]


def convert_parameters(parameters: dict[str, Any]) -> Converted:
    """bilby's conversion of masses and distances, with spins and tides refused, not dropped."""
    refuse_left_out(parameters, "plunge", also=SPINS)
    return _converted(parameters, {"a_1": 0.0, "a_2": 0.0})


def _aligned_spin(parameters: dict[str, Any], body: str) -> float:
    for name in (f"chi_{body}", f"spin_{body}z"):
        if name in parameters:
            return float(parameters[name])
    tilt = math.cos(parameters.get(f"tilt_{body}", 0.0))
    size, along = parameters.get(f"a_{body}", 0.0), parameters.get(f"cos_tilt_{body}", tilt)
    if size and abs(along) < 1 - 1e-12:
        raise ValueError(f"tilt_{body} must be 0 or pi, unless the baseline precesses")
    return float(size * along)


def convert_aligned_parameters(parameters: dict[str, Any]) -> Converted:
    """The same, but it takes aligned spins: chi_1 and chi_2, or sizes with tilts of 0 or pi."""
    refuse_left_out(_without(parameters, *_TIDAL_SUMS), "dressed")
    spins = {f"chi_{body}": _aligned_spin(parameters, body) for body in "12"}
    if parameters.get("chi_eff") and not any(spins.values()):
        raise ValueError("give chi_1 and chi_2, not chi_eff alone")
    return _converted(parameters, spins)


def convert_precessing_parameters(parameters: dict[str, Any]) -> Converted:
    """The same for a baseline that precesses, which takes all of bilby's forms of the spins."""
    in_plane = ("chi_1_in_plane", "chi_2_in_plane")
    refuse_left_out(_without(parameters, *_TIDAL_SUMS, *in_plane), "dressed", also=_COMPONENTS)
    for body in "12":
        if (
            parameters.get(f"a_{body}")
            and not {f"{name}_{body}" for name in ("tilt", "cos_tilt", "chi")} & parameters.keys()
        ):
            raise ValueError(f"a_{body} needs tilt_{body}")
    return _converted(parameters, {})
