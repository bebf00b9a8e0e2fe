"""What bilby knows and does not pass to a source model, but that would make its answer wrong.

A generator drops each parameter that is not in the source model's signature, and the multiband
likelihood keeps its `highest_mode` to itself. bilby has no hook for either, so they are read from
the frames that called. If bilby changes these names, nothing is found and nothing breaks.
"""

import sys
from typing import Any

_DEPTH = 12  # frames to search


def calling_object(attribute: str) -> Any:
    """The nearest caller's `self` that has the attribute, or None."""
    frame: Any = sys._getframe(1)
    for _ in range(_DEPTH):
        if (frame := frame.f_back) is None:
            break
        if frame.f_code.co_varnames[:1] == ("self",) and hasattr(frame.f_locals["self"], attribute):
            return frame.f_locals["self"]
    return None


def given_to(generator: Any) -> dict[str, Any]:
    """The parameters of the generator's present call, before its conversion."""
    return dict(getattr(generator, "_cache", {}).get("parameters") or {})
