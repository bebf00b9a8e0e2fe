"""From the coupling of scalar Gauss-Bonnet gravity to a binary's charge."""

from functools import cache

import numpy as np

from ..binding.library import OutOfRange, library
from .arrays import Reals

# Flat Lambda-CDM, with the parameters of Planck 2015 that LIGO's catalogues use.
_HUBBLE_DISTANCE_MPC, _MATTER = 299792.458 / 67.74, 0.3075


def gauss_bonnet_charge(
    sqrt_alpha_km: float,
    mass1_msun: float,
    mass2_msun: float,
    *,
    spin1z: float = 0.0,
    spin2z: float = 0.0,
    neutron_star: int | tuple[int, ...] | None = None,
) -> float:
    """Return the `charge` of a binary in scalar Gauss-Bonnet gravity, from source-frame masses.

    The Lagrangian is R/16 pi - (grad phi)^2/2 + alpha phi G. A hole's charge falls with its spin,
    of which only the size matters. The body that `neutron_star` names, 1 or 2, has none. The
    charge is half the literature's d.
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
    return float(library.plunge_gauss_bonnet_dipole(sqrt_alpha_km, mass1_msun, mass2_msun, *shares))


def gauss_bonnet_parameters(
    sqrt_alpha_km: float,
    mass1_msun: float,
    mass2_msun: float,
    *,
    spin1z: float = 0.0,
    spin2z: float = 0.0,
    neutron_star: int | tuple[int, ...] | None = None,
) -> dict[str, float]:
    """Return the waveform parameters of a binary in scalar Gauss-Bonnet gravity."""
    bodies = {"spin1z": spin1z, "spin2z": spin2z}
    charge = gauss_bonnet_charge(
        sqrt_alpha_km, mass1_msun, mass2_msun, neutron_star=neutron_star, **bodies
    )
    return {"charge": charge}


@cache
def _distances_and_redshifts() -> tuple[Reals, Reals]:
    z = np.append(0, np.geomspace(1e-5, 1e3, 8000))
    per_rate = (_MATTER * (1 + z) ** 3 + 1 - _MATTER) ** -0.5
    comoving = np.append(0, np.cumsum(np.diff(z) * (per_rate[1:] + per_rate[:-1]) / 2))
    return _HUBBLE_DISTANCE_MPC * (1 + z) * comoving, z


def redshift_at(distance_mpc: float) -> float:
    """Return the redshift at a luminosity distance."""
    return float(np.interp(distance_mpc, *_distances_and_redshifts()))


def charge_of_source(
    sqrt_alpha_km: float,
    masses_msun: tuple[float, float],
    spin_sizes: tuple[float, float],
    tides: tuple[float, float],
    distance_mpc: float,
    redshift: float | None = None,
    neutron_star: int | None = None,
) -> float:
    """The same for a client, whose masses are redshifted. A body with tides is a neutron star."""
    if redshift is None:
        redshift = redshift_at(distance_mpc)
    stars = [body for body, tide in zip((1, 2), tides, strict=True) if tide]
    return gauss_bonnet_charge(
        float(sqrt_alpha_km),
        masses_msun[0] / (1 + redshift),
        masses_msun[1] / (1 + redshift),
        spin1z=spin_sizes[0],
        spin2z=spin_sizes[1],
        neutron_star=(*stars, int(neutron_star)) if neutron_star else tuple(stars),
    )
