"""Reads a results file into plain Python. The build runs `pack` from this file alone."""

import json
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

FORMAT, VERSION = "plunge results", 1

_netcdf_lock = threading.Lock()  # NetCDF is not thread-safe, nor safe to fork in the middle of
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_netcdf_lock.acquire,
        after_in_parent=_netcdf_lock.release,
        after_in_child=_netcdf_lock.release,
    )


class Stored(NamedTuple):
    """A variable that has a checksum; the others are companions, or not ours."""

    name: str
    dimensions: list[str]
    attributes: dict[str, Any]
    values: NDArray[np.float64]
    errors: NDArray[np.float64] | None


def _check_format(file: Any, path: str) -> None:
    attributes = file.__dict__
    if (found := attributes.get("format")) != FORMAT:
        cause = f": its format is {found}" if found else ""
        raise ValueError(f"{path} is not a plunge results file{cause}")
    if (version := int(attributes.get("format_version", 0))) > VERSION:
        raise ValueError(
            f"{path} has format version {version}, which is newer than this plunge reads "
            f"({VERSION}); upgrade plunge"
        )


def _variables(file: Any) -> Iterator[Stored]:
    file.set_auto_maskandscale(False)
    for name, variable in file.variables.items():
        if "checksum" in variable.ncattrs():
            errors = file.variables.get(f"{name}_error")
            yield Stored(
                name,
                list(variable.dimensions),
                {key: np.asarray(value).tolist() for key, value in variable.__dict__.items()},
                np.array(variable[...], float, order="C"),
                None if errors is None else np.array(errors[...], float, order="C"),
            )


def read_netcdf(path: str) -> list[Stored]:
    """From memory, so that NetCDF neither locks the file nor reads a URL into its name."""
    import netCDF4

    try:
        contents = Path(path).read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from error
    try:
        with _netcdf_lock, netCDF4.Dataset("in-memory.nc", memory=contents) as file:
            _check_format(file, path)
            return list(_variables(file))
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", error)
        raise ValueError(
            f"{path} is not a NetCDF file, or is truncated or damaged ({cause})"
        ) from error


def pack(path: str, packed_path: str) -> None:
    """The shipped table loads with NumPy alone."""
    variables = read_netcdf(path)
    sizes = [1 if one.errors is None else one.errors.size for one in variables]
    index = [
        (one.name, one.dimensions, one.attributes, one.values.shape, size)
        for one, size in zip(variables, sizes, strict=True)
    ]
    has_errors = [one.errors is not None for one in variables]
    arrays = [part for one in variables for part in (one.values, one.errors) if part is not None]
    np.savez(
        packed_path,
        format_version=VERSION,
        index=np.frombuffer(json.dumps(index).encode(), np.uint8),
        has_errors=has_errors,
        numbers=np.concatenate([part.ravel() for part in arrays]),
    )


def read_packed(path: str) -> list[Stored]:
    with np.load(path) as file:
        index, has_errors = json.loads(file["index"].tobytes()), file["has_errors"]
        numbers, variables = file["numbers"], []
    for (*head, shape, error_count), has_error in zip(index, has_errors, strict=True):
        size = int(np.prod(shape))
        values, errors, numbers = np.split(numbers, [size, size + has_error * error_count])
        name, dimensions, attributes = head
        variables.append(
            Stored(
                name, dimensions, attributes, values.reshape(shape), errors if has_error else None
            )
        )
    return variables
