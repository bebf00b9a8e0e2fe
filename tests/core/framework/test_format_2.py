"""Results that hold a spin or arrays, read by the command, by Python and by xarray."""

import netCDF4
import numpy as np
import pytest
import xarray

import plunge
from plunge.tables import files
from support import ROOT, command, evaluate, refusal, shell

NODES = np.linspace(0, 1, 20)
P, Q, S = np.meshgrid(NODES, NODES, NODES, indexing="ij")
ARRAY = np.exp(1j * (P + Q) * S) / (2 + S)


@pytest.fixture(scope="module")
def writer(tmp_path_factory):
    program = tmp_path_factory.mktemp("writer") / "write_results"
    link = (f"-L{ROOT}/build", "-lplunge", f"-Wl,-rpath,{ROOT}/build", "-lm")
    source = ROOT / "tests/core/framework/write_results.c"
    shell("cc", f"-I{ROOT}/include", source, "-o", program, *link)
    return program


@pytest.fixture
def write(writer, tmp_path):
    def write(*words):
        shell(writer, tmp_path / "results.nc", *words)
        return tmp_path / "results.nc"

    return write


def assert_both_readers_refuse(path, cause):
    assert cause in refusal("summary", path)
    with pytest.raises(ValueError, match="is damaged"):
        plunge.Table(path)


@pytest.mark.parametrize(("words", "version"), [([0], 1), ([0.7], 2), ([0, "arrays"], 2)])
def test_a_file_has_the_lowest_version_that_holds_it(write, words, version):
    with netCDF4.Dataset(write(*words)) as file:
        assert file.format_version == version


@pytest.mark.parametrize("a", [0, 0.7, -0.9])
def test_the_clock_becomes_a_radius_through_the_stored_spin(write, a):
    """The ISCO is from Bardeen, Press and Teukolsky (1972), Eq. (2.21)."""
    z1 = 1 + np.cbrt(1 - a * a) * (np.cbrt(1 + a) + np.cbrt(1 - a))
    z2 = np.sqrt(3 * a * a + z1 * z1)
    isco, horizon = (
        3 + z2 - np.sign(a) * np.sqrt((3 - z1) * (3 + z1 + 2 * z2)),
        1 + np.sqrt(1 - a * a),
    )
    radii = np.linspace(horizon, isco, 7)[1:-1]
    squares = pytest.approx((isco / radii - 1) / (isco / horizon - 1), abs=1e-13)

    path = write(a)
    assert evaluate(path, radii, "clock_squared")["clock_squared"] == squares
    assert plunge.evaluate("clock_squared", radii, table=path)[0] == squares
    assert plunge.Table(path).spin == a
    with netCDF4.Dataset(path) as file:
        assert list(file["r_p_x"][[0, -1]]) == pytest.approx([isco, horizon], abs=1e-13)
    for outside in (isco + 0.01, horizon - 0.01):
        assert "not on the plunge" in refusal("eval", path, "-r", outside, "clock_squared")


def test_a_spin_that_is_lost_or_impossible_is_refused(write, writer):
    with netCDF4.Dataset(path := write(0.7), "a") as file:
        del file.background_spin
    assert_both_readers_refuse(path, "lacks the number background_spin")
    assert "between -1 and 1" in shell(writer, path, 1, code=2).stderr


def test_results_with_a_spin_cannot_pass_for_a_force_file(write, tmp_path):
    (tmp_path / "force.ini").write_text(f"[force_table]\nfile = {write(0.01)}\n")
    assert "belong to a hole with spin 0.01" in refusal("check", tmp_path / "force.ini")


def test_python_reads_both_forms_of_array(write):
    table = plunge.Table(path := write(0, "arrays"))
    assert list(table)[-2:] == ["whole", "compact"]
    assert table["whole"] == pytest.approx(ARRAY, abs=1e-15)
    assert table["compact"] == pytest.approx(ARRAY, abs=1e-7)
    assert "compact is an array" in refusal("eval", path, "-r", 3, "compact")


def test_a_packed_table_keeps_its_spin_and_arrays(write, tmp_path):
    path, packed = str(write(0.7, "arrays")), str(tmp_path / "table.json")
    files.pack(path, packed)
    before, after = files.read_netcdf(path), files.read_packed(packed)
    assert after.spin == 0.7
    assert "compact.basis_2" in [one.name for one in after.variables]
    for one, other in zip(before.variables, after.variables, strict=True):
        np.testing.assert_equal(tuple(one), tuple(other))


@pytest.mark.filterwarnings("error", "ignore:numpy.ndarray size changed")
def test_xarray_rebuilds_an_array_and_may_add_variables(write, tmp_path):
    with xarray.open_dataset(write(0.7, "arrays")) as data:
        parts = [data[f"compact.{part}"] for part in ("core", "basis_0", "basis_1", "basis_2")]
        rebuilt = np.einsum("abcz,ia,jb,kc->ijkz", *parts, optimize=True) @ [1, 1j]
        assert abs(rebuilt - ARRAY).max() == pytest.approx(parts[0].error, abs=1e-14)
        data["mine"] = data["whole"].copy(data=2 * data["whole"].values)
        data.to_netcdf(tmp_path / "copy.nc")
    command("summary", tmp_path / "copy.nc")
    table = plunge.Table(tmp_path / "copy.nc")
    assert (table.spin, "mine" in table, "compact" in table) == (0.7, False, True)


@pytest.mark.parametrize("part", ["whole", "compact.core", "compact.basis_1"])
def test_a_changed_array_is_refused(write, part):
    with netCDF4.Dataset(path := write(0, "arrays"), "a") as file:
        file[part][1] = 0.5
    assert_both_readers_refuse(path, f"{part.split('.')[0]} does not match its checksum")


@pytest.mark.parametrize("lost", ["compact.basis_1", "q"])
def test_an_array_that_lost_a_part_is_refused(write, tmp_path, lost):
    with xarray.open_dataset(write(0, "arrays")) as data:
        data.drop_vars(lost).to_netcdf(tmp_path / "copy.nc")
    assert_both_readers_refuse(tmp_path / "copy.nc", "is damaged")
