"""What a model cannot describe is refused, and a misspelt name gets a warning."""

import difflib
import warnings
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any


def refuse_nonzero(parameters: Mapping[str, Any], names: Iterable[str], has_spins: bool) -> None:
    """Raise ValueError if any of these parameters is given and is not zero."""
    given = [f"{name} = {parameters[name]}" for name in names if parameters.get(name)]
    if given:
        holes = "black holes with aligned spins" if has_spins else "non-spinning black holes"
        raise ValueError(
            f"this model is of {holes} on a quasi-circular orbit, so it cannot take "
            f"{', '.join(given)}"
        )


@lru_cache(maxsize=1024)
def _meant(name: str, own: tuple[str, ...]) -> list[str]:
    return [] if name in own else difflib.get_close_matches(name.lower(), own, 1, 0.8)


def warn_of_misspellings(names: Iterable[str], own: tuple[str, ...]) -> None:
    """For frameworks that pass along parameters of their own, which are none of our business."""
    for name in names:
        for meant in _meant(name, own):
            warnings.warn(f"plunge ignores {name}; did you mean {meant}?", stacklevel=3)
