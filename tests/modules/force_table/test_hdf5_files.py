"""Force files in HDF5, laid out as h5py, pandas and Astropy write them."""

import h5py
import numpy as np
import pytest
import xarray

from support import TABLE, command, evaluate, numbers_of, refusal

NAMES = ["r_p", "accel_r", "accel_t"]  # not the order that columns without names would have
GAP = 40


@pytest.fixture(scope="module")
def records():
    radii = np.linspace(6, 2.05, 80)
    force = evaluate(TABLE, radii, *NAMES[1:])
    return np.rec.fromarrays([radii, *(force[name] for name in NAMES[1:])], names=NAMES)


def matrix_of(records):
    return np.array(records.tolist())


def deck_for(path):
    path.with_suffix(".ini").write_text(f"[force_table]\nfile = {path.name}\n")
    return path.with_suffix(".ini")


def force_in(path):
    """What a run stores of the file, and the run's warnings."""
    done = command("run", deck_for(path), "-q", "-j1", "-o", path.with_suffix(""))
    return numbers_of(path.with_suffix("") / "results.nc"), done.stderr


def force_as_text(folder, records):
    np.savetxt(folder / "text.txt", records, header=" ".join(NAMES))
    return force_in(folder / "text.txt")[0]


@pytest.fixture(scope="module")
def expected(tmp_path_factory, records):
    return force_as_text(tmp_path_factory.mktemp("text"), records)


def as_records(file, records, **options):
    file.create_dataset("force", data=records, **options)


def as_arrays(file, records, **options):
    for name in records.dtype.names:
        file.create_dataset(name, data=records[name], **options)


def as_pandas(file, records, strings="S7", labels="block0_items", **options):
    """What DataFrame.to_hdf writes by default."""
    file["df/axis0"] = file[f"df/{labels}"] = np.array(NAMES, strings)
    file["df/axis1"] = np.arange(len(records))
    file.create_dataset("df/block0_values", data=matrix_of(records), **options)


def written(path, layout, records, of_file=None, extra=None, **options):
    with h5py.File(path, "w", **of_file or {}) as file:
        layout(file, records, **options)
        file.update(extra(file) if extra else {})
    return path


def scalar_scale(file):
    file.create_dataset("scale", data=1.0).make_scale()
    return {}


def second_link(file):
    name = next(name for name in ("force", "r_p", "df/block0_values") if name in file)
    return {"again": file[name]}


READABLE = {
    "plain": {},
    "gzip": {"compression": "gzip"},
    "a user block": {"of_file": {"userblock_size": 1024}},
    "a second link": {"extra": second_link},
    "a circle of links": {"extra": lambda file: {"inner/root": file["/"]}},
    "a broken link": {"extra": lambda _: {"lost": h5py.SoftLink("/nowhere")}},
    "a scalar scale": {"extra": scalar_scale},
}
LAYOUTS = pytest.mark.parametrize("layout", [as_records, as_arrays, as_pandas])


@LAYOUTS
@pytest.mark.parametrize("kind", READABLE)
def test_hdf5_gives_the_bits_of_text(tmp_path, records, expected, layout, kind):
    assert force_in(written(tmp_path / "f.h5", layout, records, **READABLE[kind]))[0] == expected


@pytest.mark.parametrize("strings", ["S7", h5py.string_dtype()])
@pytest.mark.parametrize("is_netcdf", [False, True])
@pytest.mark.parametrize("is_attribute", [False, True])
def test_labels_name_a_matrix(tmp_path, records, expected, strings, is_netcdf, is_attribute):
    path, matrix = tmp_path / "f.h5", matrix_of(records).T
    if is_netcdf:
        xarray.Dataset({"force": (("column", "row"), matrix)}).to_netcdf(path, group="a/b")
    with h5py.File(path, "a") as file:
        data = file["a/b/force"] if is_netcdf else file.create_dataset("force", data=matrix)
        (data.attrs if is_attribute else data.parent)["labels"] = np.array(NAMES, strings)
    assert force_in(path) == (expected, "")


def with_column(records, name, values):
    return np.rec.fromarrays([values, *(records[one] for one in NAMES)], names=[name, *NAMES])


@pytest.mark.parametrize("layout", [as_records, as_arrays])
@pytest.mark.parametrize("name", ["r_p", "accel_r"])
@pytest.mark.parametrize("is_masked", [False, True])
def test_a_missing_value_loses_its_row(tmp_path, records, layout, name, is_masked):
    spoilt = records.copy()
    spoilt[name][GAP] = 0 if is_masked else np.nan
    if is_masked:  # as Astropy does it
        spoilt = with_column(spoilt, f"{name}.mask", np.arange(len(records)) == GAP)
    force, warnings = force_in(written(tmp_path / "f.h5", layout, spoilt))
    assert force == force_as_text(tmp_path, np.delete(records, GAP))
    assert "1 rows are skipped" in warnings


def test_an_empty_column_of_errors_loses_no_row(tmp_path, records, expected):
    wider = with_column(records, "accel_t_error", np.full(len(records), np.nan))
    force, warnings = force_in(written(tmp_path / "f.h5", as_records, wider))
    assert force == expected
    assert "not used: accel_t_error" in warnings


@LAYOUTS
def test_a_missing_filter_is_named(tmp_path, records, layout):
    path = written(tmp_path / "f.h5", layout, records, compression="lzf")
    assert "compression filter, such as LZF" in refusal("check", deck_for(path))


def test_the_latest_format_is_read_or_named(tmp_path, records, expected):
    """Which of the two depends on whether plunge's HDF5 is as new as h5py's."""
    path = written(tmp_path / "f.h5", as_records, records, {"libver": "latest"})
    done = command("check", deck_for(path), code=None)
    if done.returncode == 0:
        assert force_in(path)[0] == expected
    else:
        assert done.returncode == 2
        assert "newer format than HDF5" in done.stderr


def test_what_is_ambiguous_is_refused(tmp_path, records):
    two = written(tmp_path / "two.h5", as_records, records, extra=lambda _: {"other": records})
    assert "both /force and /other" in refusal("check", deck_for(two))
    levels = written(tmp_path / "levels.h5", as_pandas, records, labels="block0_items_level1")
    assert "several levels" in refusal("check", deck_for(levels))


def test_hdf5_is_not_taken_for_results(tmp_path, records):
    path = written(tmp_path / "f.h5", as_arrays, records, extra=scalar_scale)
    assert "not a NetCDF file" in refusal("summary", path)
