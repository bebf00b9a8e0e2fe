"""The arrays and the lists of modes that the models take and return."""

import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Mode = tuple[int, int]


class Modes(dict[Mode, Complexes]):
    """Modes by (l, m). A missing (l, -m) is worked out from (l, m)."""

    def __missing__(self, mode: Mode) -> Complexes:
        if not (isinstance(mode, tuple) and len(mode) == 2 and (mode[0], -mode[1]) in self):
            raise KeyError(f"the mode {mode} was not generated; there are {list(self)}")
        partner = self[mode[0], -mode[1]].conj()
        return -partner if mode[0] % 2 else partner

    def get(self, mode: Mode, default: Any = None) -> Any:
        try:
            return self[mode]
        except KeyError:
            return default


def mode_tuple(pairs: Iterable[Any]) -> tuple[Mode, ...]:
    """Pairs of integers, in a form that can be a key."""
    try:
        return tuple((operator.index(l), operator.index(m)) for l, m in pairs)
    except (TypeError, ValueError) as error:
        raise ValueError("modes must be pairs of integers, as in [(2, 2), (3, 3)]") from error


def _parse_mode(entry: Any) -> tuple[Any, ...]:
    if isinstance(entry, int | float):
        entry = str(int(entry))
    if isinstance(entry, str):
        entry = (entry[0], entry[1:].lstrip(","))
    return tuple(int(index) if isinstance(index, str) else index for index in entry)


def parse_modes(given: Any) -> tuple[Mode, ...] | None:
    """Modes in the clients' spellings: [(2, 2), (3, 3)], "22 33", [22], ["2-2"] or [["2", "2"]]."""
    if given is None:
        return None
    try:
        return mode_tuple(map(_parse_mode, given.split() if isinstance(given, str) else given))
    except (TypeError, ValueError, IndexError) as error:
        raise ValueError(f"{given!r} is not a list of modes such as [(2, 2), (3, 3)]") from error


def in_rising_order(points: ArrayLike) -> tuple[Reals, Any]:
    """The points sorted, as the C library takes them, and the index that undoes the sorting."""
    given = np.ascontiguousarray(points, dtype=float)
    if given.ndim != 1:
        raise ValueError("the times or frequencies must be a one-dimensional array")
    if (given[1:] >= given[:-1]).all():
        return given, slice(None)
    order = given.argsort()
    return given[order], order.argsort()
