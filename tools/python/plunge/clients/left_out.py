"""The physics that the models leave out. Asking a client for any of it is an error."""

import difflib
import warnings
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import Any

from ..models.keywords import read_by


def _of_each_body(*patterns: str) -> list[str]:
    return [pattern.format(body) for pattern in patterns for body in (1, 2)]


def _at_each_order(*prefixes: str) -> list[str]:
    return [f"{prefix}{order}" for prefix in prefixes for order in (*range(8), "5l", "6l")]


# bilby turns each of these into lambda_1 and lambda_2. One name stands for each equation of state.
OTHER_FORMS_OF_TIDES = (
    *("lambda_tilde", "delta_lambda_tilde", "lambda_symmetric", "lambda_antisymmetric"),
    *("eos_spectral_pca_gamma_0", "eos_polytrope_gamma_0", "eos_v1"),
)

# Each kind of physics, with its parameters as PyCBC, bilby and gwsignal spell them.
LEFT_OUT = {
    "aligned spins": [*_of_each_body("spin{}z", "spin_{}z", "chi_{}", "a_{}"), "chi_eff"],
    "precession": [
        *_of_each_body("spin{}x", "spin{}y", "spin_{}x", "spin_{}y"),
        *_of_each_body("spin{}_norm", "chi_{}_in_plane"),
        "chi_p",
    ],
    "tides": [
        *_of_each_body("lambda{}", "lambda_{}", "lambda_octu{}", "dquad_mon{}"),
        *_of_each_body("quadfmode{}", "octufmode{}"),
        *OTHER_FORMS_OF_TIDES,
    ],
    "eccentricity": ["eccentricity"],
    "other departures from GR": _at_each_order("dchi", "dchi_", "dalpha", "dbeta"),
}


@cache
def has_aligned_spins(model: str) -> bool:
    return "spin1z" in read_by(model)


@cache
def left_out_of(model: str) -> frozenset[str]:
    """A name leaves the list for each model that binding/parameters.py says reads it."""
    names = {name for spellings in LEFT_OUT.values() for name in spellings}
    if has_aligned_spins(model):
        names -= set(LEFT_OUT["aligned spins"])
    for name, declared in read_by(model).items():
        names -= {name, declared.sampled_as}
    return frozenset(names)


def refuse_left_out(given: Mapping[str, Any], model: str, also: Iterable[str] = ()) -> None:
    """Raise ValueError if a parameter that the model lacks, or one in `also`, is not zero."""
    if asked := {*filter(given.get, left_out_of(model)), *filter(given.get, also)}:
        values = [f"{name} = {given[name]}" for name in sorted(asked)]
        has_spins = has_aligned_spins(model)
        holes = "black holes with aligned spins" if has_spins else "non-spinning black holes"
        raise ValueError(
            f"this model is of {holes} on a quasi-circular orbit, so it cannot take "
            f"{', '.join(values)}"
        )


@lru_cache(maxsize=1024)
def _likely_meant(name: str, ours: tuple[str, ...]) -> list[str]:
    if name in ours:
        return []
    return difflib.get_close_matches(name.lower(), ours, n=1, cutoff=0.8)


def warn_of_misspellings(names: Iterable[str], ours: tuple[str, ...]) -> None:
    """PyCBC and bilby pass on many names that are not ours, so only a near miss gets a warning."""
    for name in names:
        for meant in _likely_meant(name, ours):
            warnings.warn(f"plunge ignores {name}; did you mean {meant}?", stacklevel=3)
