"""From a function's arguments to the C library's request."""

import math
import operator
from collections.abc import Iterable
from ctypes import addressof, byref, c_int, c_size_t, c_void_p, sizeof
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..binding.library import call, library
from ..binding.structs import Request
from ..tables.table import Table, TableLike, load

Reals = NDArray[np.float64]
Mode = tuple[int, int]

_MODELS = {"plunge": 0, "imr": 1}
_STRESS = {None: 0, True: 1, False: 2}


def or_default(**values: float | None) -> list[float]:
    """To the C library NaN means "the default", so a user's NaN must not reach it."""
    for name, value in values.items():
        if value is not None and math.isnan(value):
            raise ValueError(f"{name} is NaN")
    return [math.nan if value is None else value for value in values.values()]


def choose_model(
    request: Request,
    model: str,
    start_radius: float | None = None,
    start_frequency: float | None = None,
    reference_frequency: float | None = None,
    stress: bool | None = None,
) -> Request:
    """To the C library a zero means "not given", so a user's zero must not reach it."""
    if model not in _MODELS:
        raise ValueError(f'model is "plunge" or "imr", not {model!r}')
    if stress not in _STRESS:
        raise ValueError(f"stress is True, False or None, not {stress!r}")
    request.model, request.stress = _MODELS[model], _STRESS[stress]
    for name, value in (
        ("start_radius", start_radius),
        ("start_frequency", start_frequency),
        ("reference_frequency", reference_frequency),
    ):
        if value is not None:
            if not value > 0:
                raise ValueError(f"the {name.replace('_', ' ')} must be positive, not {value}")
            setattr(request, name, value)
    return request


def either_unit(
    name: str, per_m1: float | None, hertz: float | None, primary_mass_msun: float | None
) -> float | None:
    """A frequency, which is in hertz if and only if there is a primary mass."""
    if hertz is not None and (per_m1 is not None or primary_mass_msun is None):
        raise ValueError(f"a {name} frequency in Hz needs primary_mass_msun, and may be given once")
    return per_m1 if hertz is None else hertz


def mode_tuple(pairs: Iterable[Mode]) -> tuple[Mode, ...]:
    try:
        return tuple((operator.index(ell), operator.index(m)) for ell, m in pairs)
    except (TypeError, ValueError) as error:
        raise ValueError("modes must be pairs of integers, as in [(2, 2), (3, 3)]") from error


@lru_cache(maxsize=64)
def _mode_array(pairs: tuple[Mode, ...]) -> Any:
    indices = [index for pair in pairs for index in pair]
    if any(abs(index) > 9999 for index in indices):
        raise ValueError(f"not all of {pairs} are modes")
    return (c_int * len(indices))(*indices)


def heavier_first(mass1: float, mass2: float, phase: float) -> tuple[float, float, float]:
    """Swapped masses are the same binary, seen half a turn further on."""
    if not (mass1 > 0 and mass2 > 0):
        raise ValueError(f"the masses must be positive, not {mass1} and {mass2}")
    return (mass2, mass1, phase + math.pi) if mass2 > mass1 else (mass1, mass2, phase)


def in_rising_order(points: ArrayLike) -> tuple[Reals, Any]:
    """The points as the C library takes them, and the index that puts its results back."""
    given = np.ascontiguousarray(points, dtype=float)
    if given.ndim != 1:
        raise ValueError("the times or frequencies must be a one-dimensional array")
    if (given[1:] >= given[:-1]).all():
        return given, slice(None)
    order = given.argsort()
    return given[order], order.argsort()


class Order:
    """A request, with all that its pointers refer to."""

    def __init__(
        self,
        table: TableLike,
        request: Request,
        times: ArrayLike | None = None,
        modes: Iterable[Mode] | None = None,
    ) -> None:
        self.signal = c_void_p()
        self.table: Table = load(table)
        self.head = (self.table._model, byref(request))
        request.size = sizeof(Request)
        if modes is None:
            self.modes = self.table.imr_modes if request.model else self.table.modes
            if request.stress == _STRESS[True]:
                self.modes = min(self.modes, self.table.stress_modes, key=len)
        else:
            self.modes = mode_tuple(modes)
            self.mode_array = _mode_array(self.modes)
            request.modes, request.mode_count = addressof(self.mode_array), len(self.modes)
        if times is not None:
            self.times = np.ascontiguousarray(times, dtype=float)
            if self.times.ndim != 1:
                raise ValueError("the times must be a one-dimensional array")
            request.times, request.time_count = self.times.ctypes.data, self.times.size

    def solve(self, purpose: int) -> int:
        """Make the signal, and return its number of samples."""
        count, self.free = c_size_t(), library.plunge_signal_free
        call(library.plunge_signal_new, *self.head, purpose, byref(self.signal), byref(count))
        return count.value

    def fill_rows(self, function: Any, purpose: int, rows: int, *angles: float) -> Reals:
        block = np.empty((rows, self.solve(purpose)))
        first = block.ctypes.data
        call(function, self.signal, *angles, *range(first, first + block.nbytes, block[0].nbytes))
        return block

    def __del__(self) -> None:
        if self.signal:
            self.free(self.signal)
