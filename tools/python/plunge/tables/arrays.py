"""Arrays along many axes, as include/plunge/array.h declares them."""

import ctypes
from ctypes import POINTER, byref, c_bool, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..binding.library import call, library
from .files import Stored


class Array(ctypes.Structure):
    """plunge_array, of plunge/array.h."""

    _fields_ = (
        ("size", c_size_t),
        ("name", c_char_p),
        ("units", c_char_p),
        ("description", c_char_p),
        ("axis_count", c_size_t),
        ("axes", POINTER(c_char_p)),
        ("is_complex", c_bool),
        ("error", c_double),
        ("values", c_void_p),
        ("core", c_void_p),
        ("ranks", POINTER(c_size_t)),
        ("bases", POINTER(c_void_p)),
        ("is_borrowed", c_bool),
    )


_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "add_array": (c_int, [c_void_p] * 3),
    "array_at": (POINTER(Array), [c_void_p, c_size_t]),
    "find_array": (POINTER(Array), [c_void_p, c_char_p]),
    "array_checksum": (c_uint64, [c_void_p] * 2),
    "interpolate": (c_int, [c_void_p, c_char_p, c_void_p, c_void_p, c_size_t, c_void_p]),
    "set_spin": (c_int, [c_void_p, c_double, c_void_p]),
    "spin": (c_double, [c_void_p]),
}


@cache
def _function(name: str) -> Any:
    function = getattr(library, f"plunge_results_{name}")
    function.restype, function.argtypes = _SIGNATURES[name]
    return function


def spin_of(results: c_void_p) -> float:
    return float(_function("spin")(results))


def set_spin(results: c_void_p, spin: float) -> None:
    call(_function("set_spin"), results, spin)


def axis_length(results: c_void_p, name: str) -> int:
    """0 if the results have no axis of that name."""
    axis = library.plunge_results_find(results, name.encode())
    return axis.contents.length if axis and axis.contents.axes[0] == name.encode() else 0


def is_array(stored: Stored) -> bool:
    """Not for a user's own variable, to which xarray copied the attributes of an array."""
    name = stored.attributes.get("array")
    return "array_checksum" in stored.attributes and stored.name in (name, f"{name}.core")


def add_array(results: c_void_p, stored: Stored, by_name: dict[str, Stored], quick: bool) -> bool:
    """False if the array is incomplete, or does not match its checksum.

    If `quick` that is not checked, and the results use the stored numbers in place.
    """
    about, name = stored.attributes, stored.attributes["array"]
    ranks = stored.values.shape[: len(stored.axes)]
    array = Array(
        size=ctypes.sizeof(Array),
        name=name.encode(),
        units=str(about.get("units", "1")).encode(),
        description=str(about.get("long_name", name)).encode(),
        axis_count=len(ranks),
        is_complex=stored.is_complex,
        error=float(about.get("error", "nan")),
        is_borrowed=quick,
    )
    if stored.name == name:
        axes, lengths = stored.axes, ranks
        array.values = stored.values.ctypes.data
    else:
        found = (by_name.get(f"{name}.basis_{k}") for k in range(len(ranks)))
        bases = [basis for basis in found if basis]
        if [basis.values.shape[1:] for basis in bases] != [(rank,) for rank in ranks]:
            return False
        axes = [basis.dimensions[0] for basis in bases]
        lengths = tuple(len(basis.values) for basis in bases)
        array.core = stored.values.ctypes.data
        array.ranks = (c_size_t * len(ranks))(*ranks)
        array.bases = (c_void_p * len(ranks))(*(basis.values.ctypes.data for basis in bases))
    if not axes or lengths != tuple(axis_length(results, axis) for axis in axes):
        return False
    array.axes = (c_char_p * len(axes))(*(axis.encode() for axis in axes))
    try:
        call(_function("add_array"), results, byref(array))
    except RuntimeError:
        return False
    if quick:
        return True
    checksum = _function("array_checksum")(results, byref(array))
    return bool(f"{checksum:016x}" == about["array_checksum"])


def array_names(results: c_void_p) -> list[str]:
    names: list[str] = []
    while array := _function("array_at")(results, len(names)):
        names.append(array.contents.name.decode())
    return names


def whole_array(results: c_void_p, name: str) -> NDArray[Any]:
    """All values of an array that the results hold, whichever form it is stored in."""
    array = _function("find_array")(results, name.encode()).contents
    shape = [axis_length(results, axis.decode()) for axis in array.axes[: array.axis_count]]
    values = np.empty(shape, complex if array.is_complex else float)
    call(_function("interpolate"), results, name.encode(), None, values.ctypes.data, values.size)
    return values
