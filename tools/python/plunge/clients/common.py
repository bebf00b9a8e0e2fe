"""What the three clients share: the models by name, and spectra in a band."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..binding.parameters import PARAMETERS
from ..models.arrays import Complexes, Mode, Reals
from ..models.dressed import DressedSource
from ..models.keywords import not_a_choice
from ..models.sources import ImrSource, PlungeSource, Source
from .coupling import charge_and_terms, settled_tides

SOURCES: dict[str, type[Source]] = {
    "plunge": PlungeSource,
    "imr": ImrSource,
    "dressed": DressedSource,
}


def check_model(model: str) -> None:
    if model not in SOURCES:
        raise not_a_choice("model", model, SOURCES)


def charge_and_parameters(given: Mapping[str, Any]) -> dict[str, Any]:
    """Those two fields of a source, from a client's parameters with PyCBC's names."""
    given = {**given, **settled_tides(given), **charge_and_terms(given)}
    parameters = {
        name: value
        for name, declared in PARAMETERS.items()
        if (value := given.get(name)) is not None and value != declared.default
    }
    return {"charge": given["charge"], "parameters": parameters}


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
