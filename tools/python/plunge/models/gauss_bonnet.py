"""From the coupling of scalar Gauss-Bonnet gravity to a binary's charges."""

import math
import warnings
from functools import cache

import numpy as np

from ..binding.library import OutOfRange, library
from .arrays import Reals

# Flat Lambda-CDM, with the parameters of Planck 2015 that LIGO's catalogues use.
_HUBBLE_DISTANCE_MPC, _MATTER = 299792.458 / 67.74, 0.3075

# The orbital speeds at which a missing term is judged: late in the inspiral, and at the ISCO.
_INSPIRAL_SPEED, _PLUNGE_SPEED = 1 / 4, 6**-0.5

_TOLERATED_SHARE = 0.1  # of the whole effect


def gauss_bonnet_parameters(
    sqrt_alpha_km: float,
    mass1_msun: float,
    mass2_msun: float,
    *,
    spin1z: float = 0.0,
    spin2z: float = 0.0,
    neutron_star: int | tuple[int, ...] | None = None,
) -> dict[str, float]:
    """Return a binary's keywords in scalar Gauss-Bonnet gravity, from source-frame masses.

    They are `charge`, which is what the dipole sees, and `primary_charge`, the heavier body's own.
    Give both to a dressed waveform, with the masses in either order.

    The Lagrangian is R/16 pi - (grad phi)^2/2 + alpha phi G. A hole's charge falls with its spin,
    of which only the size matters. The body that `neutron_star` names, 1 or 2, has none.
    """
    stars = neutron_star if isinstance(neutron_star, tuple) else (neutron_star,)
    if not {*stars} <= {None, 1, 2}:
        raise ValueError(f"neutron_star is 1, 2 or None, not {neutron_star!r}")
    if not (mass1_msun > 0 and mass2_msun > 0 and sqrt_alpha_km >= 0):
        raise OutOfRange("the masses must be positive, and the coupling may not be negative")
    if not (abs(spin1z) <= 1 and abs(spin2z) <= 1):
        raise OutOfRange(f"a spin lies between -1 and 1, and these are {spin1z} and {spin2z}")
    shares = [
        0.0 if body in stars else library.plunge_gauss_bonnet_share(spin)
        for body, spin in ((1, spin1z), (2, spin2z))
    ]
    binary = (sqrt_alpha_km, mass1_msun, mass2_msun, *shares)
    return {
        "charge": library.plunge_gauss_bonnet_dipole(*binary),
        "primary_charge": library.plunge_gauss_bonnet_primary_charge(*binary),
    }


def gauss_bonnet_charge(
    sqrt_alpha_km: float,
    mass1_msun: float,
    mass2_msun: float,
    *,
    spin1z: float = 0.0,
    spin2z: float = 0.0,
    neutron_star: int | tuple[int, ...] | None = None,
) -> float:
    """Return the `charge` of `gauss_bonnet_parameters`, which is half the literature's d.

    You are warned where it alone misses over a tenth of the dephasing, as at similar masses.
    """
    both = gauss_bonnet_parameters(
        sqrt_alpha_km,
        mass1_msun,
        mass2_msun,
        spin1z=spin1z,
        spin2z=spin2z,
        neutron_star=neutron_star,
    )
    if _dipole_falls_short(both["charge"], both["primary_charge"], _INSPIRAL_SPEED):
        warnings.warn(
            "both holes are charged, and this one charge misses over 10% of their dephasing, or "
            "all of it if their charges are equal; give a dressed waveform "
            "**plunge.gauss_bonnet_parameters(...) in its place",
            stacklevel=2,
        )
    return both["charge"]


def _share_of_dipole(charge: float, speed: float) -> float:
    """The share by which the dipole quickens the chirp, at leading order."""
    return 5 / 96 * (charge / speed) ** 2


def _share_of_product(charge: float, primary_charge: float) -> float:
    """The same for the product of the two charges, which is the leading term that one lacks."""
    return 5 / 6 * abs(primary_charge * (primary_charge + charge))


def _dipole_falls_short(charge: float, primary_charge: float, speed: float) -> bool:
    missing = _share_of_product(charge, primary_charge)
    return missing > _TOLERATED_SHARE * (_share_of_dipole(charge, speed) + missing)


def warn_if_model_lacks_terms(model: str, charge: float, primary_charge: float) -> None:
    """For plunge's own models, which have only the dipole's charge."""
    if not math.isfinite(primary_charge):
        raise ValueError(f"primary_charge = {primary_charge} must be finite")
    speed = _PLUNGE_SPEED if model == "plunge" else _INSPIRAL_SPEED
    if _dipole_falls_short(charge, primary_charge, speed):
        warnings.warn(
            f"both holes are charged, but the {model} model has only their dipole, and here misses "
            "over 10% of the dephasing; the dressed model has the other terms",
            stacklevel=1,  # from one place, so that a sampler shows it once
        )


def warn_if_series_fails(charge: float, primary_charge: float, speed: float) -> None:
    """The second charge's terms are linear, and must take less time than the inspiral has left."""
    if _share_of_product(charge, primary_charge) * (1 + _share_of_dipole(charge, speed)) > 1:
        warnings.warn(
            "the two charges are too large for their series, which turns the chirp round at the "
            "lowest frequencies; it holds only for a small coupling",
            stacklevel=1,
        )


@cache
def _distances_and_redshifts() -> tuple[Reals, Reals]:
    z = np.append(0, np.geomspace(1e-5, 1e3, 8000))
    per_rate = (_MATTER * (1 + z) ** 3 + 1 - _MATTER) ** -0.5
    comoving = np.append(0, np.cumsum(np.diff(z) * (per_rate[1:] + per_rate[:-1]) / 2))
    return _HUBBLE_DISTANCE_MPC * (1 + z) * comoving, z


def redshift_at(distance_mpc: float) -> float:
    """Return the redshift at a luminosity distance."""
    return float(np.interp(distance_mpc, *_distances_and_redshifts()))
