"""A results file: its variables, its curves at any radius, and its waveform model."""

import os
import weakref
from collections.abc import Iterator
from ctypes import POINTER, byref, c_bool, c_char_p, c_double, c_size_t, c_void_p, sizeof
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..binding.library import FOLDER, MODEL_NUMBERS, call, library
from ..binding.structs import ForceTraits, Term, Variable
from .arrays import add_array, array_names, is_array, set_spin, spin_of, whole_array
from .files import Contents, Stored, read_netcdf, read_packed

_SHIPPED = os.path.join(FOLDER, "table.json")

# All that the IMR model reads of the shipped table, by the starts of the names.
_OF_IMR = ("spins_", "term_", "imr_gr_order", "H2_stress_", "circular_H2_stress_", "stress_")


def _add_variable(results: c_void_p, stored: Stored, quick: bool) -> bool:
    """False if the variable does not match its checksum, which `quick` leaves unchecked."""
    about, axes, is_complex = stored.attributes, stored.axes, stored.is_complex
    count = stored.values.size // (2 if is_complex else 1)
    if len(axes) > 2 or (stored.errors is not None and stored.errors.size != count):
        return False
    variable = Variable(
        name=stored.name.encode(),
        units=str(about.get("units", "1")).encode(),
        description=str(about.get("long_name", "1")).encode(),
        axes=(c_char_p * 2)(*(axis.encode() for axis in axes)),
        length=count if axes == [stored.name] else 0,
        clock={"x": 1, "T": 2}.get(about.get("clock", ""), 0),
        is_complex=is_complex,
        is_headline=int(about.get("headline", 0)),
        isco_power=int(about.get("isco_power", 0)),
        horizon_power=int(about.get("horizon_power", 0)),
        values=stored.values.ctypes.data_as(POINTER(c_double)),
        errors=None if stored.errors is None else stored.errors.ctypes.data_as(POINTER(c_double)),
    )
    size = library.plunge_results_size(results, byref(variable))
    if size * (2 if is_complex else 1) != stored.values.size or (
        not quick
        and f"{library.plunge_results_checksum(results, byref(variable)):016x}" != about["checksum"]
    ):
        return False
    call(library.plunge_results_add, results, byref(variable))
    return True


def _fill(results: c_void_p, contents: Contents, path: str | None, quick: bool = False) -> None:
    set_spin(results, contents.spin)
    variables = [one for one in contents.variables if "checksum" in one.attributes]
    variables.sort(key=lambda one: one.dimensions != [one.name])  # axes first
    failed = [one for one in variables if not _add_variable(results, one, quick)]

    # A variable that a user derived from one of ours has a copy of its checksum, and is skipped.
    names = {one.name for one in failed}
    sound = {one.attributes["checksum"] for one in variables if one.name not in names}
    damaged = [one for one in failed if one.attributes["checksum"] not in sound]

    by_name = {one.name: one for one in contents.variables}
    arrays = filter(is_array, contents.variables)
    damaged += [one for one in arrays if not add_array(results, one, by_name, quick)]
    if damaged:
        name = damaged[0].name.removesuffix(".core")
        raise ValueError(
            f"{path or 'the shipped table'} is damaged: {name} does not match its checksum"
        )


def _new_results() -> c_void_p:
    if not (results := c_void_p(library.plunge_results_new())):
        raise MemoryError
    return results


def _keep_freed_memory() -> None:
    """glibc hands free memory back to the system beyond twice the largest block yet freed.

    Each waveform would then pay for its pages anew, which is up to a fifth of its time.
    """
    np.empty(8 << 20, np.uint8)


def listed_modes(function: Any, owner: c_void_p) -> tuple[tuple[int, int], ...]:
    count = c_size_t()
    pairs = function(owner, byref(count))
    return tuple((pairs[2 * k], pairs[2 * k + 1]) for k in range(count.value))


class Table:
    """A results file in memory; the shipped table if `path` is None. Threads may share it."""

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self.path = None if path is None else os.path.abspath(path)
        if self.path:
            self._results  # noqa: B018, so that a bad file is refused at once

    @cached_property
    def _results(self) -> c_void_p:
        results = _new_results()
        weakref.finalize(self, library.plunge_results_free, results)
        contents = read_netcdf(self.path) if self.path else read_packed(_SHIPPED)
        _fill(results, contents, self.path)
        return results

    @cached_property
    def _arrays(self) -> list[str]:
        return array_names(self._results)

    @property
    def spin(self) -> float:
        """The spin of the hole that these results belong to; NaN if they gather a sweep."""
        return np.nan if "sweep_spin" in self else spin_of(self._results)

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self.path,)

    def __contains__(self, name: str) -> bool:
        return name in self._arrays or bool(
            library.plunge_results_find(self._results, name.encode())
        )

    def __iter__(self) -> Iterator[str]:
        """The names of the stored variables and arrays."""
        index = 0
        while variable := library.plunge_results_at(self._results, index):
            yield variable.contents.name.decode()
            index += 1
        yield from self._arrays

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A copy of a stored variable, such as "A220" or "peak", or all values of an array."""
        if name in self._arrays:
            return whole_array(self._results, name)
        if name not in self:
            raise KeyError(f"the results hold no variable {name!r}")
        variable = self._find(name.encode())
        shape = [self._find(axis).length for axis in variable.axes if axis]
        count = int(np.prod(shape)) * (2 if variable.is_complex else 1)
        values = np.ctypeslib.as_array(variable.values, (count,)).copy()
        return (values.view(complex) if variable.is_complex else values).reshape(shape)

    def _errors(self, name: str) -> NDArray[np.float64]:
        """The stated errors of a stored variable that has them."""
        shape = self[name].shape
        errors = self._find(name.encode()).errors
        return np.ctypeslib.as_array(errors, (int(np.prod(shape)),)).copy().reshape(shape)

    def _find(self, name: bytes) -> Any:
        return library.plunge_results_find(self._results, name).contents

    @property
    def force_terms(self) -> list[str]:
        """The names of the force terms. The variables of all but the first end with theirs."""
        prefix = "term_coupling_"
        return [name.removeprefix(prefix) for name in self if name.startswith(prefix)]

    @cached_property
    def _has_scalar_force_alone(self) -> bool:
        term, traits = Term(), ForceTraits(size=sizeof(ForceTraits))
        if len(self.force_terms) != 1:
            return False
        library.plunge_results_term(self._results, 0, byref(term))
        library.plunge_read_term_traits(self._results, byref(term), byref(traits))
        return bool(traits.self_force_of == ForceTraits.OF_SCALAR_FIELD)

    def _new_model(self, results: c_void_p) -> c_void_p:
        _keep_freed_memory()
        model = c_void_p()
        call(library.plunge_model_new, results, byref(model))
        weakref.finalize(self, library.plunge_model_free, model)
        return model

    @cached_property
    def _model(self) -> c_void_p:
        return self._new_model(self._results)

    @cached_property
    def _imr_model(self) -> c_void_p:
        """To check and copy the whole shipped table would take longer than a hundred waveforms.

        It was installed with the code, and is trusted as that is.
        """
        if self.path:
            return self._model
        results, contents = _new_results(), read_packed(_SHIPPED, _OF_IMR)
        try:
            _fill(results, contents, None, quick=True)
            return self._new_model(results)
        finally:
            library.plunge_results_free(results)

    def _model_for(self, number: int) -> c_void_p:
        return self._imr_model if number == MODEL_NUMBERS["imr"] else self._model

    @cached_property
    def _fluxes(self) -> c_void_p:
        table = c_void_p()
        call(library.plunge_flux_table_new, self._results, byref(table))
        weakref.finalize(self, library.plunge_flux_table_free, table)
        return table

    @cached_property
    def modes(self) -> tuple[tuple[int, int], ...]:
        """The plunge model's modes (l, m) with m >= 0."""
        return listed_modes(library.plunge_model_modes, self._model)

    @cached_property
    def imr_modes(self) -> tuple[tuple[int, int], ...]:
        """The IMR model's modes with m > 0; none if these results lack its table."""
        return listed_modes(library.plunge_model_imr_modes, self._imr_model)

    @cached_property
    def stress_modes(self) -> tuple[tuple[int, int], ...]:
        """The modes with m > 0 for which these results hold the scalar field's stress."""
        return listed_modes(library.plunge_model_stress_modes, self._model)

    @cached_property
    def second_order_modes(self) -> tuple[tuple[int, int], ...]:
        """The modes with m > 0 that the plunge model has with gr_order=2."""
        return listed_modes(library.plunge_model_second_order_modes, self._model)


TableLike = Table | str | os.PathLike[str] | None


@lru_cache(maxsize=8)
def _cached(path: str | None, _stamp: object) -> Table:
    return Table(path)


def load(table: TableLike) -> Table:
    """Read a file once, and again only if it changes."""
    if isinstance(table, Table):
        return table
    if table is None:
        return _cached(None, None)
    about = os.stat(table)
    return _cached(os.path.abspath(table), (about.st_ino, about.st_mtime_ns, about.st_size))


def evaluate(
    name: str, radius: ArrayLike, *, table: TableLike = None
) -> tuple[NDArray[Any], NDArray[np.float64]]:
    """Return a curve, such as "omega_1" or "H1_2_2", and its error at radii in units of m1."""
    results = load(table)
    radii = np.array(radius, dtype=float, order="C")
    values, errors, is_complex = np.empty(radii.shape, complex), np.empty(radii.shape), c_bool()
    call(
        library.plunge_results_evaluate,
        results._results,
        name.encode(),
        radii.ctypes.data,
        radii.size,
        values.ctypes.data,
        errors.ctypes.data,
        byref(is_complex),
    )
    return (values if is_complex else values.real.copy()), errors


def self_force(radius: ArrayLike, *, table: TableLike = None) -> dict[str, NDArray[np.float64]]:
    """Return the scalar self-force at radii from the horizon to the ISCO, in units of m1.

    The keys are "field", its gradient "grad_v", "grad_r" and "grad_phi", and the acceleration
    per mass_ratio * charge**2, "accel_t" and "accel_r". Each has an error, as in "field_error".
    accel_t is infinite at the horizon. Results whose force came from elsewhere have no field.
    """
    results = load(table)
    field = ["field", "grad_v", "grad_r", "grad_phi"] if "grad_v" in results else []
    force = {}
    for name in [*field, "accel_t", "accel_r"]:
        force[name], force[f"{name}_error"] = evaluate(name, radius, table=results)
    return force
