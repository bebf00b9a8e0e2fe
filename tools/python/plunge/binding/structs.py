"""The C library's public structs. A test compares each with the C compiler's layout."""

import ctypes
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from typing import Any

from .parameters import PARAMETERS

# The members up to the first that is declared in parameters.py. They never change.
_FIXED_MEMBERS = (
    ("size", c_size_t),
    ("mass_ratio", c_double),
    ("charge", c_double),
    ("primary_mass_msun", c_double),
    ("distance_mpc", c_double),
    ("start", c_double),
    ("end", c_double),
    ("dt", c_double),
    ("taper", c_double),
    ("times", c_void_p),
    ("time_count", c_size_t),
    ("modes", c_void_p),
    ("mode_count", c_size_t),
    ("allow_aliasing", c_bool),
    ("strengths", c_void_p),
    ("model", c_int),
    ("start_radius", c_double),
    ("start_frequency", c_double),
    ("reference_frequency", c_double),
    ("stress", c_int),
    ("unused", c_int),
    ("reports_outside", c_int64),
)


def _later_members() -> list[tuple[str, Any]]:
    """Each declared parameter that the C library reads is a number or a choice, of 8 bytes."""
    return [
        (name, c_int64 if declared.choices else c_double)
        for name, declared in PARAMETERS.items()
        if declared.read_by != ("baseline",) and name not in dict(_FIXED_MEMBERS)
    ]


class Request(ctypes.Structure):
    """plunge_request, of plunge/waveform.h."""

    __slots__ = ()  # so that setting a member that it lacks is an error
    _fields_ = (*_FIXED_MEMBERS, *_later_members())


class Variable(ctypes.Structure):
    """plunge_variable, of plunge/results.h."""

    _fields_ = (
        ("name", c_char_p),
        ("units", c_char_p),
        ("description", c_char_p),
        ("axes", c_char_p * 2),
        ("length", c_size_t),
        ("clock", c_int),
        ("is_complex", c_bool),
        ("is_headline", c_bool),
        ("isco_power", c_int),
        ("horizon_power", c_int),
        ("values", POINTER(c_double)),
        ("errors", POINTER(c_double)),
    )


class Term(ctypes.Structure):
    """plunge_term, of plunge/store.h."""

    _fields_ = (("name", c_char_p), ("order", c_int), ("coupling", c_double), ("is_first", c_bool))


class ForceTraits(ctypes.Structure):
    """plunge_force_traits, of plunge/store.h."""

    OF_SCALAR_FIELD = 2
    _fields_ = (
        ("size", c_size_t),
        ("self_force_of", c_int),
        ("omega_power", c_int),
        ("omits_omega_shift", c_bool),
        ("depends_on_gauge", c_bool),
        ("reaches_far", c_bool),
        ("largest_radius", c_double),
        ("torque_falloff", c_double),
        ("radial_falloff", c_double),
        ("mass_falloff", c_double),
    )


class Hole(ctypes.Structure):
    """plunge_hole, of plunge/hole.h."""

    _fields_ = (
        ("size", c_size_t),
        ("a", c_double),
        ("horizon", c_double),
        ("inner_horizon", c_double),
        ("light_ring", c_double),
        ("isco", c_double),
        ("horizon_omega", c_double),
        ("surface_gravity", c_double),
        ("isco_omega", c_double),
        ("isco_E", c_double),
        ("isco_L", c_double),
        ("c", c_double),
    )
