"""Reads a results file into plain Python. The build runs `pack` from this file alone."""

import json
import math
import os
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

FORMAT = "plunge results"
NEWEST_VERSION = 4  # docs/files.md says what each version adds
SPIN_ATTRIBUTE = "background_spin"

# What the shipped table takes from the files beside table.nc, by the starts of the names.
_ADDED_FROM = {
    "spins.nc": ("spins_",),
    "fluxes.nc": ("orbits_",),
    "plunge_factors.nc": ("x_plunge_factor", "plunge_factor_"),
    "gravity.nc": (
        "T_second",
        "H_second_",
        "mode_second",
        "second_offset",
        "second_qnm_frequency_shift",
    ),
}

_netcdf_lock = threading.Lock()  # NetCDF is not thread-safe, nor safe to fork in the middle of
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_netcdf_lock.acquire,
        after_in_parent=_netcdf_lock.release,
        after_in_child=_netcdf_lock.release,
    )


class Stored(NamedTuple):
    """A NetCDF variable that has a checksum, or is the basis of an array."""

    name: str
    dimensions: list[str]
    attributes: dict[str, Any]
    values: NDArray[np.float64]
    errors: NDArray[np.float64] | None

    @property
    def is_complex(self) -> bool:
        return self.dimensions[-1:] == ["complex"] and self.values.shape[-1] == 2

    @property
    def axes(self) -> list[str]:
        return self.dimensions[:-1] if self.is_complex else self.dimensions


class Contents(NamedTuple):
    """All that plunge reads of a file."""

    spin: float
    variables: list[Stored]


def _checked_version(file: Any, path: str) -> int:
    attributes = file.__dict__
    if (found := attributes.get("format")) != FORMAT:
        cause = f": its format is {found}" if found else ""
        raise ValueError(f"{path} is not a plunge results file{cause}")
    if (version := int(attributes.get("format_version", 0))) > NEWEST_VERSION:
        raise ValueError(
            f"{path} has format version {version}, which is newer than this plunge reads "
            f"({NEWEST_VERSION}); upgrade plunge"
        )
    return version


def _spin(file: Any, path: str) -> float:
    spin = file.__dict__.get(SPIN_ATTRIBUTE)
    if not isinstance(spin, np.number):
        raise ValueError(f"{path} is damaged: it lacks the number {SPIN_ATTRIBUTE}")
    return float(spin)


def _variables(file: Any) -> Iterator[Stored]:
    file.set_auto_maskandscale(False)
    for name, variable in file.variables.items():
        if {"checksum", "array_checksum"} & set(variable.ncattrs()) or ".basis_" in name:
            errors = file.variables.get(f"{name}_error")
            yield Stored(
                name,
                list(variable.dimensions),
                {key: np.asarray(value).tolist() for key, value in variable.__dict__.items()},
                np.array(variable[...], float, order="C"),
                None if errors is None else np.array(errors[...], float, order="C"),
            )


def read_netcdf(path: str) -> Contents:
    """NetCDF is given the bytes. Given the path, it would lock the file, or take it for a URL."""
    import netCDF4

    try:
        with open(path, "rb") as stream:
            contents = stream.read()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from error
    try:
        with _netcdf_lock, netCDF4.Dataset("in-memory.nc", memory=contents) as file:
            spin = _spin(file, path) if _checked_version(file, path) >= 2 else 0.0
            return Contents(spin=spin, variables=list(_variables(file)))
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", error)
        raise ValueError(
            f"{path} is not a NetCDF file, or is truncated or damaged ({cause})"
        ) from error


def pack(path: str, packed_path: str, *additions: str) -> None:
    """Convert a results file to NumPy's format, so that the shipped table loads without NetCDF.

    What the models read of the other files is added, as plunge_results_read adds it. The numbers
    go into a .npy file beside the JSON index, so that they can be mapped and need not be read.
    """
    spin, variables = read_netcdf(path)
    for addition in additions:
        starts = _ADDED_FROM[os.path.basename(addition)]
        variables += [one for one in read_netcdf(addition).variables if one.name.startswith(starts)]
    index = [
        (*one[:3], one.values.shape, None if one.errors is None else one.errors.size)
        for one in variables
    ]
    with open(packed_path, "w") as file:
        json.dump({"format_version": NEWEST_VERSION, "spin": spin, "index": index}, file)
    arrays = [part for one in variables for part in (one.values, one.errors) if part is not None]
    np.save(_numbers_of(packed_path), np.concatenate([part.ravel() for part in arrays]))


def _numbers_of(packed_path: str) -> str:
    return f"{os.path.splitext(packed_path)[0]}.npy"


def read_packed(path: str, starts: tuple[str, ...] = ("",)) -> Contents:
    """Read what `pack` wrote: the variables whose names start so, and their axes."""
    with open(path) as file:
        head = json.load(file)
    axes = {axis for name, along, *_ in head["index"] if name.startswith(starts) for axis in along}
    numbers = np.asarray(np.load(_numbers_of(path), mmap_mode="r"))
    variables, end = [], 0
    for name, dimensions, attributes, shape, error_count in head["index"]:
        start, middle = end, end + math.prod(shape)
        end = middle + (error_count or 0)
        if name.startswith(starts) or name in axes:
            values = numbers[start:middle].reshape(shape)
            errors = None if error_count is None else numbers[middle:end]
            variables.append(Stored(name, dimensions, attributes, values, errors))
    return Contents(spin=head["spin"], variables=variables)
