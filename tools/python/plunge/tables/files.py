"""Reads a results file into plain Python. The build runs `pack` from this file alone."""

import json
import math
import os
import threading
from collections.abc import Iterator
from pathlib import Path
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
        contents = Path(path).read_bytes()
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
    go into a .npy file beside the index, so that they can be mapped and need not be read.
    """
    spin, variables = read_netcdf(path)
    for addition in additions:
        starts = _ADDED_FROM[Path(addition).name]
        variables += [one for one in read_netcdf(addition).variables if one.name.startswith(starts)]
    sizes = [1 if one.errors is None else one.errors.size for one in variables]
    index = [
        (one.name, one.dimensions, one.attributes, one.values.shape, size)
        for one, size in zip(variables, sizes, strict=True)
    ]
    has_errors = [one.errors is not None for one in variables]
    arrays = [part for one in variables for part in (one.values, one.errors) if part is not None]
    np.savez(
        packed_path,
        format_version=NEWEST_VERSION,
        spin=spin,
        index=np.frombuffer(json.dumps(index).encode(), np.uint8),
        has_errors=has_errors,
    )
    np.save(
        Path(packed_path).with_suffix(".npy"), np.concatenate([part.ravel() for part in arrays])
    )


def read_packed(path: str) -> Contents:
    """Read what `pack` wrote."""
    with np.load(path) as file:
        index, has_errors = json.loads(file["index"].tobytes()), file["has_errors"]
        spin = float(file.get("spin", 0.0))
    numbers, variables = np.asarray(np.load(Path(path).with_suffix(".npy"), mmap_mode="r")), []
    for (*head, shape, error_count), has_error in zip(index, has_errors, strict=True):
        size = math.prod(shape)
        end = size + has_error * error_count
        values, errors, numbers = numbers[:size], numbers[size:end], numbers[end:]
        name, dimensions, attributes = head
        variables.append(
            Stored(
                name, dimensions, attributes, values.reshape(shape), errors if has_error else None
            )
        )
    return Contents(spin=spin, variables=variables)
