"""From a client's `sqrt_alpha_km` to the charge, and the other terms that go with it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..models.gauss_bonnet import gauss_bonnet_parameters, redshift_at
from ..models.keywords import real

COUPLING_NAMES = ("sqrt_alpha_km", "neutron_star")

_HOLE_AND_STAR = "IMRPhenomNSBH"

# A hole's tide of zero, when it is solved for from sums of both tides, is left with some tens of
# roundings of the other's.
_ROUNDING = 1e-12

# A charge that restates the coupling may have come from a slightly different redshift.
_SAME_CHARGE = 1e-3


def settled_tides(given: Mapping[str, Any]) -> dict[str, float]:
    """lambda1 and lambda2, with zero for one that is zero but for rounding."""
    tides = {name: real(name, given.get(name) or 0.0) for name in ("lambda1", "lambda2")}
    noise = _ROUNDING * max(1, *map(abs, tides.values()))
    return {name: 0.0 if abs(tide) < noise else tide for name, tide in tides.items()}


def _neutron_stars(given: Mapping[str, Any]) -> tuple[int, ...]:
    """Those that the user names, that the baseline has by construction, or that have tides."""
    stars = {int(body) for body in np.atleast_1d(given.get("neutron_star") or ())}
    tides = settled_tides(given)
    stars |= {body for body in (1, 2) if tides[f"lambda{body}"]}
    if given.get("baseline") == _HOLE_AND_STAR:
        is_first = given["mass1"] < given["mass2"] or (
            given["mass1"] == given["mass2"] and 1 in stars
        )
        stars.add(1 if is_first else 2)
        if given.get("neutron_star") and len(stars) > 1:
            raise ValueError(f"neutron_star must be the lighter body, as it is in {_HOLE_AND_STAR}")
    return tuple(stars)


def charge_and_terms(given: Mapping[str, Any]) -> dict[str, float]:
    """The charge, from parameters with PyCBC's names, and all else that `sqrt_alpha_km` sets."""
    charge = real("charge", given.get("charge") or 0.0)
    if not given.get("sqrt_alpha_km"):
        return {"charge": charge}
    if (redshift := given.get("redshift")) is None:
        redshift = redshift_at(given.get("distance", 1.0))
    first, second = (
        math.hypot(*(given.get(f"spin{body}{axis}") or 0.0 for axis in "xyz")) for body in "12"
    )
    terms = gauss_bonnet_parameters(
        float(given["sqrt_alpha_km"]),
        given["mass1"] / (1 + float(redshift)),
        given["mass2"] / (1 + float(redshift)),
        spin1z=first,
        spin2z=second,
        neutron_star=_neutron_stars(given),
    )
    for square in (charge**2, given.get("charge_squared")):
        if square and not math.isclose(square, terms["charge"] ** 2, rel_tol=2 * _SAME_CHARGE):
            raise ValueError(
                "give only one of charge, charge_squared and sqrt_alpha_km; these disagree, since "
                f"sqrt_alpha_km means a charge of {terms['charge']:.6g}"
            )
    return {"charge_squared": 0.0, **terms}
