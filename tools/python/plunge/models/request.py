"""From a function's arguments to the C library's request."""

import math
from collections.abc import Iterable, Mapping
from ctypes import addressof, byref, c_int, c_size_t, c_void_p, sizeof
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from ..binding.library import MODEL_NUMBERS, OutOfRange, call, library
from ..binding.parameters import PARAMETERS, YES_OR_NO
from ..binding.structs import Request
from ..tables.table import Table, TableLike, listed_modes, load
from .arrays import Mode, Reals, mode_tuple
from .gauss_bonnet import warn_if_model_lacks_terms
from .keywords import checked, not_a_choice, real, with_bodies_swapped

# PLUNGE_REQUEST_INIT, but that a binary outside the model has its own status. NaN asks for the
# default, and so does zero in every other member.
_DEFAULTS = Request(
    size=sizeof(Request),
    primary_mass_msun=math.nan,
    distance_mpc=math.nan,
    start=math.nan,
    end=math.nan,
    dt=math.nan,
    reports_outside=1,
)
_LARGEST_INDEX = 9999  # of l and m; ctypes would wrap a much larger one round in silence


def new_request(
    model: str, mass_ratio: float, charge: float, parameters: Mapping[str, Any]
) -> Request:
    """A request for one binary, with everything else at its default."""
    if model not in MODEL_NUMBERS:
        raise not_a_choice("model", model, MODEL_NUMBERS)
    request = Request.from_buffer_copy(_DEFAULTS)
    request.model, request.mass_ratio, request.charge = (
        MODEL_NUMBERS[model],
        mass_ratio,
        real("charge", charge),
    )
    if parameters:
        for name, value in checked(model, parameters).items():
            choices = PARAMETERS[name].choices
            setattr(request, name, choices[value] if choices else value)
    if request.primary_charge:
        warn_if_model_lacks_terms(model, dipole_of(request), request.primary_charge)
        request.primary_charge = 0
    return request


def dipole_of(request: Request) -> float:
    """The charge, in whichever way it was given."""
    return float(request.charge or math.sqrt(abs(request.charge_squared)))


def mass_ratio_of(mass1: float, mass2: float) -> float:
    """The lighter mass over the heavier."""
    if not (mass1 > 0 and mass2 > 0):
        raise OutOfRange(f"the masses must be positive, not {mass1} and {mass2}")
    return mass1 / mass2 if mass2 > mass1 else mass2 / mass1


def physical_request(
    model: str,
    masses_msun: tuple[float, float],
    charge: float,
    phase: float,
    parameters: Mapping[str, Any],
) -> tuple[Request, float]:
    """A request for masses in either order, and the phase to use with it.

    The C library takes the heavier body first. Swapping the bodies turns the binary by pi.
    """
    if masses_msun[1] > masses_msun[0]:
        phase, parameters = phase + math.pi, with_bodies_swapped(parameters)
    request = new_request(model, mass_ratio_of(*masses_msun), charge, parameters)
    request.primary_mass_msun = max(masses_msun)
    return request, phase


def set_optional(request: Request, **values: float | None) -> None:
    """Set the members for which C reads NaN as "the default". A user's own NaN is refused.

    A name may end in the unit `_s`, which the member's name lacks.
    """
    for name, value in values.items():
        if value is not None:
            if math.isnan(value):
                raise ValueError(f"{name} is NaN")
            setattr(request, name.removesuffix("_s"), value)


def set_positive(request: Request, **values: float | None) -> None:
    """Set the members for which C reads zero as "not given". A user's own zero is refused."""
    for name, value in values.items():
        if value is not None:
            if not value > 0:
                raise ValueError(f"the {name.replace('_', ' ')} must be positive, not {value}")
            setattr(request, name, value)


def either_unit(
    name: str, per_m1: float | None, hertz: float | None, primary_mass_msun: float | None
) -> float | None:
    """A frequency, which is in hertz if and only if there is a primary mass."""
    if hertz is not None and (per_m1 is not None or primary_mass_msun is None):
        raise ValueError(f"a {name} frequency in Hz needs primary_mass_msun, and may be given once")
    return per_m1 if hertz is None else hertz


@lru_cache(maxsize=64)
def _mode_array(pairs: tuple[Mode, ...]) -> Any:
    indices = [index for pair in pairs for index in pair]
    if any(abs(index) > _LARGEST_INDEX for index in indices):
        raise ValueError(f"not all of {pairs} are modes")
    return (c_int * len(indices))(*indices)


# For each table, the modes of each model by its number.
_MODES_OF_MODELS: WeakKeyDictionary[Table, dict[int, tuple[Mode, ...]]] = WeakKeyDictionary()


def _modes_of_model(table: Table, number: int) -> tuple[Mode, ...]:
    def list_modes(model: c_void_p, count: Any) -> Any:
        return library.plunge_model_kind_modes(model, number, count)

    return listed_modes(list_modes, table._model_for(number))


def _default_modes(table: Table, request: Request) -> tuple[Mode, ...]:
    """The modes that the C library makes if the request lists none."""
    by_number = _MODES_OF_MODELS.setdefault(table, {})
    if request.model not in by_number:
        by_number[request.model] = _modes_of_model(table, request.model)
    modes = by_number[request.model]
    if request.stress == YES_OR_NO[True]:
        modes = min(modes, table.stress_modes, key=len)
    if request.gr_order == 2 and request.model == MODEL_NUMBERS["plunge"]:
        modes = min(modes, table.second_order_modes, key=len)
    return modes


class PreparedRequest:
    """A request and its table. It keeps alive the arrays to which the request points."""

    def __init__(
        self,
        table: TableLike,
        request: Request,
        times: ArrayLike | None = None,
        modes: Iterable[Mode] | None = None,
    ) -> None:
        self.signal = c_void_p()
        self.table: Table = load(table)
        # The first two of each C function.
        self.arguments = (self.table._model_for(request.model), byref(request))
        if modes is None:
            self.modes = _default_modes(self.table, request)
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
        """Solve for the orbit, and return the signal's number of samples."""
        count = c_size_t()
        self.free = library.plunge_signal_free  # at exit, `library` may go before this object does
        call(library.plunge_signal_new, *self.arguments, purpose, byref(self.signal), byref(count))
        return count.value

    def fill_rows(self, function: Any, purpose: int, rows: int, *angles: float) -> Reals:
        """Call a C function whose last arguments are `rows` arrays of samples, and return them."""
        block = np.empty((rows, self.solve(purpose)))
        first = block.ctypes.data
        row_addresses = range(first, first + block.nbytes, block[0].nbytes)
        call(function, self.signal, *angles, *row_addresses)
        return block

    def __del__(self) -> None:
        if self.signal:
            self.free(self.signal)
