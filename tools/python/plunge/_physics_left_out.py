"""What the model cannot describe is refused, so that it is never ignored."""

from collections.abc import Iterable, Mapping
from typing import Any


def refuse_nonzero(parameters: Mapping[str, Any], names: Iterable[str]) -> None:
    """Raise ValueError if any of these parameters is given and is not zero."""
    given = [f"{name} = {parameters[name]}" for name in names if parameters.get(name)]
    if given:
        raise ValueError(
            f"plunge models non-spinning black holes on a quasi-circular orbit, so it cannot "
            f"take {', '.join(given)}"
        )
