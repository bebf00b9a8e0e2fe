"""The C library's functions and constants, as the headers in include/plunge declare them."""

import ctypes
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from functools import cached_property
from typing import Any

from .structs import Variable

# It holds the library and the shipped table. To import pathlib would slow the first waveform.
FOLDER = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))

SOLAR_MASS_SECONDS = 4.925490947641267e-6
SOLAR_MASS_METRES = 1476.6250380501247
MEGAPARSEC_METRES = 3.085677581491367e22

MODEL_NUMBERS = {"plunge": 0, "imr": 1}
IN_TIME, IN_FREQUENCY = range(2)
FOR_MODES, FOR_POLARIZATIONS, FOR_TRAJECTORY = range(3)
BAD_INPUT, OUTSIDE_MODEL = 2, 4
Error = ctypes.c_char * 8192  # plunge_error


class OutOfRange(ValueError, RuntimeError):
    """A binary that the model cannot make, as opposed to a fault in the settings."""


def _load() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(os.path.join(FOLDER, "libplunge_waveform.so"))
    except OSError as error:
        raise ImportError(
            f"plunge cannot load its C library ({error}). Install the package with pip."
        ) from error
    pointer, size, real = c_void_p, c_size_t, c_double
    # Each function's name without "plunge_", its result, and its arguments.
    signatures: dict[str, tuple[Any, list[Any]]] = {
        "version": (c_char_p, []),
        "results_new": (pointer, []),
        "results_add": (c_int, [pointer] * 3),
        "results_size": (size, [pointer] * 2),
        "results_checksum": (c_uint64, [pointer] * 2),
        "results_free": (None, [pointer]),
        "results_at": (POINTER(Variable), [pointer, size]),
        "results_find": (POINTER(Variable), [pointer, c_char_p]),
        "results_evaluate": (c_int, [pointer, c_char_p, pointer, size, *[pointer] * 4]),
        "results_hole": (c_int, [pointer] * 3),
        "results_term": (ctypes.c_bool, [pointer, size, pointer]),
        "read_term_traits": (None, [pointer] * 3),
        "hole_f": (real, [pointer, real]),
        "flux_table_new": (c_int, [pointer] * 3),
        "flux_table_free": (None, [pointer]),
        "fluxes": (c_int, [pointer, c_int, pointer, pointer, size, *[pointer] * 3]),
        "model_new": (c_int, [pointer] * 3),
        "model_free": (None, [pointer]),
        "model_kind_modes": (POINTER(c_int), [pointer, size, pointer]),
        "model_modes": (POINTER(c_int), [pointer] * 2),
        "model_imr_modes": (POINTER(c_int), [pointer] * 2),
        "model_stress_modes": (POINTER(c_int), [pointer] * 2),
        "model_second_order_modes": (POINTER(c_int), [pointer] * 2),
        "earliest_start": (c_int, [pointer] * 4),
        "remnant": (c_int, [pointer] * 5),
        "signal_new": (c_int, [pointer, pointer, c_int, *[pointer] * 3]),
        "signal_mode_list": (POINTER(c_int), [pointer] * 2),
        "mode_spectra": (c_int, [*[pointer] * 3, size, *[pointer] * 2]),
        "polarization_spectra": (
            c_int,
            [pointer, pointer, real, real, pointer, size, *[pointer] * 3],
        ),
        "dressing": (c_int, [pointer, pointer, c_int, pointer, size, *[pointer] * 3]),
        "gauss_bonnet_dipole": (real, [real] * 5),
        "gauss_bonnet_primary_charge": (real, [real] * 5),
        "gauss_bonnet_share": (real, [real]),
        "times_of_frequencies": (c_int, [*[pointer] * 3, size, *[pointer] * 2]),
        "signal_free": (None, [pointer]),
        "signal_modes": (c_int, [pointer] * 4),
        "signal_polarizations": (c_int, [pointer, real, real, *[pointer] * 4]),
        "signal_trajectory": (c_int, [pointer] * 7),
    }
    for name, (result, arguments) in signatures.items():
        function = getattr(loaded, f"plunge_{name}")
        function.restype, function.argtypes = result, arguments
    return loaded


class _Library:
    """The C functions, loaded on first use, as every program that uses PyCBC imports plunge."""

    @cached_property
    def _loaded(self) -> ctypes.CDLL:
        return _load()

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("plunge_"):
            raise AttributeError(name)
        function = self.__dict__[name] = getattr(self._loaded, name)
        return function


library = _Library()


def call(function: Any, *arguments: Any) -> None:
    """Call a C function that ends with a plunge_error, and raise what it reports."""
    error = Error()
    status = function(*arguments, error)
    if status != 0:
        kind = {BAD_INPUT: ValueError, OUTSIDE_MODEL: OutOfRange}.get(status, RuntimeError)
        raise kind(error.value.decode(errors="replace"))


def version() -> str:
    """The release of the C library."""
    return str(library.plunge_version().decode())
