"""What a client knows and does not pass to a waveform, but that would make its answer wrong.

A likelihood keeps to itself what it marginalises over, and how it picks its frequencies. Neither
bilby nor PyCBC has a hook for that, so it is read from the frames that called. If they change
these names, nothing is found and nothing breaks.
"""

import sys
from collections.abc import Iterator
from types import FrameType
from typing import Any

_DEPTH = 16  # frames to search


def _frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe(2)
    for _ in range(_DEPTH):
        if frame is None:
            return
        yield frame
        frame = frame.f_back


def calling_object(attribute: str) -> Any:
    """The nearest caller's `self` that has the attribute, or None."""
    for frame in _frames():
        if frame.f_code.co_varnames[:1] == ("self",) and hasattr(frame.f_locals["self"], attribute):
            return frame.f_locals["self"]
    return None


def is_called_from(function: str) -> bool:
    return any(frame.f_code.co_name == function for frame in _frames())
