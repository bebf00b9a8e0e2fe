"""What the three clients share: the models by name, and spectra in a band."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..binding.parameters import PARAMETERS
from ..models.arrays import Complexes, Mode, Reals
from ..models.dressed import DressedSource
from ..models.gauss_bonnet import charge_of_source
from ..models.keywords import not_a_choice, real
from ..models.sources import ImrSource, PlungeSource, Source

SOURCES: dict[str, type[Source]] = {
    "plunge": PlungeSource,
    "imr": ImrSource,
    "dressed": DressedSource,
}


def check_model(model: str) -> None:
    if model not in SOURCES:
        raise not_a_choice("model", model, SOURCES)


def declared_among(given: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a client's parameters that binding/parameters.py declares, less the defaults."""
    return {
        name: value
        for name, declared in PARAMETERS.items()
        if (value := given.get(name)) is not None and value != declared.default
    }


COUPLING_NAMES = ("sqrt_alpha_km", "neutron_star")


def charge_among(given: Mapping[str, Any]) -> float:
    """The charge, from parameters with PyCBC's names. It may be given as `sqrt_alpha_km`."""
    charge = real("charge", given.get("charge") or 0.0)
    if not given.get("sqrt_alpha_km"):
        return charge
    if charge or given.get("charge_squared"):
        raise ValueError("give only one of charge, charge_squared and sqrt_alpha_km")
    first, second = (
        math.hypot(*(given.get(f"spin{body}{axis}") or 0.0 for axis in "xyz")) for body in "12"
    )
    return charge_of_source(
        given["sqrt_alpha_km"],
        (given["mass1"], given["mass2"]),
        (first, second),
        (given.get("lambda1") or 0.0, given.get("lambda2") or 0.0),
        given.get("distance", 1.0),
        given.get("redshift"),
        given.get("neutron_star"),
    )


def mode_spectra_in_band(
    source: Source, frequencies: Reals, lowest: float, highest: float
) -> dict[Mode, Complexes]:
    band = (frequencies >= lowest) & (frequencies <= highest)
    found = {}
    for mode, h in source.mode_spectra(frequencies[band]).items():
        found[mode] = np.zeros(len(frequencies), complex)
        found[mode][band] = h
    return found


def spectra_in_band(
    source: Source, frequencies: Reals, lowest: float, highest: float
) -> tuple[Complexes, Complexes]:
    """h_plus and h_cross, which are zero outside the band."""
    plus, cross = np.zeros((2, len(frequencies)), complex)
    band = np.flatnonzero((frequencies >= lowest) & (frequencies <= highest))
    if len(band):
        has_no_gaps = band[-1] - band[0] == len(band) - 1
        used = slice(band[0], band[-1] + 1) if has_no_gaps else band  # a slice is faster
        plus[used], cross[used] = source.spectra(frequencies[used])
    return plus, cross
