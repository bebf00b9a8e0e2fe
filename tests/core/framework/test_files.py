"""Damaged, foreign, newer and older files, and a full disk."""

import random
import resource
import shutil

import netCDF4
import numpy as np
import pytest
import xarray

from support import (
    MERGER,
    SMALL,
    TABLE,
    command,
    numbers_of,
    refusal,
    summary,
)


@pytest.fixture
def saved(small, tmp_path):
    """A folder with two good checkpoints."""
    for name in ("checkpoint.nc", "checkpoint.1.nc"):
        shutil.copy(small.parent / "checkpoint.nc", tmp_path / name)
    return tmp_path


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 0x10]) + data[place + 1 :]


def make_newer(path):
    with netCDF4.Dataset(path, "a") as file:
        file.format_version = np.int32(99)


DAMAGE = {
    "empty": (lambda data: b"", "truncated"),
    "half": (lambda data: data[: len(data) // 2], "truncated"),
    "short by a byte": (lambda data: data[:-1], "truncated"),
    "header": (lambda data: flipped(data, 20), "corrupt"),
    "value": (lambda data: flipped(data, len(data) // 2), "corrupt"),
    "foreign": (lambda data: TABLE.read_bytes(), "not a plunge checkpoint"),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_a_bad_checkpoint_gives_way_to_the_last_good(saved, small_numbers, name):
    spoil, cause = DAMAGE[name]
    bad = spoil((saved / "checkpoint.nc").read_bytes())
    (saved / "checkpoint.nc").write_bytes(bad)
    done = command("run", MERGER, *SMALL, "-o", saved)
    assert cause in done.stderr
    assert "7 reused" in done.stderr
    assert numbers_of(saved / "results.nc") == small_numbers
    assert (saved / "checkpoint.unusable-1.nc").read_bytes() == bad


def test_seeded_damage_with_no_fallback_is_refused_and_kept(small, tmp_path):
    good, seeded = (small.parent / "checkpoint.nc").read_bytes(), random.Random(8)
    for reach in [800] * 25 + [len(good)] * 5:
        bad = flipped(good, seeded.randrange(reach))
        (tmp_path / "checkpoint.nc").write_bytes(bad)
        assert "checkpoint.nc" in refusal("run", MERGER, *SMALL, "-o", tmp_path)
        assert (tmp_path / "checkpoint.nc").read_bytes() == bad


def test_newer_files_are_refused(saved, small):
    make_newer(saved / "checkpoint.nc")
    assert "version 99, which is newer" in refusal("run", MERGER, *SMALL, "-o", saved)
    make_newer(shutil.copy(small, saved / "newer.nc"))
    assert "version 99, which is newer" in refusal("summary", saved / "newer.nc")


def test_damaged_results_are_refused(small, tmp_path):
    copy = shutil.copy(small, tmp_path / "copy.nc")
    with netCDF4.Dataset(copy, "a") as file:
        file["field"][3] = 0
    assert "field does not match its checksum" in refusal("summary", copy)
    copy.write_bytes(small.read_bytes()[:50000])
    assert "truncated" in refusal("summary", copy)
    assert "not a plunge results file" in refusal("summary", small.parent / "checkpoint.nc")
    assert "not a NetCDF file" in refusal("summary", MERGER)


def test_a_full_disk_loses_nothing(saved):
    before = (saved / "checkpoint.nc").read_bytes()
    (saved / "checkpoint.nc.draft").symlink_to("/dev/full")
    words = ("run", MERGER, "scalar.l_max=7", "gravity.l_max=2", "-o", saved)
    assert "No space left on device" in command(*words, code=1).stderr
    assert (saved / "checkpoint.nc").read_bytes() == before
    assert "7 reused" in command(*words).stderr


def test_results_that_do_not_fit_leave_the_old_ones(saved, small):
    shutil.copy(small, saved)

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20))

    words = ("run", MERGER, *SMALL, "waveform.dt=0.002", "-o", saved)
    assert "File too large" in command(*words, code=1, preexec_fn=limit_files).stderr
    assert (saved / "results.nc").read_bytes() == small.read_bytes()
    assert not list(saved.glob("*.draft"))


@pytest.mark.filterwarnings("error", "ignore:numpy.ndarray size changed")
def test_results_describe_themselves_in_xarray(merger, tmp_path):
    with xarray.open_dataset(merger) as data:
        assert data.attrs["format_version"] == 1
        (tmp_path / "deck.ini").write_text(data.attrs["deck"])
        assert command("check", tmp_path / "deck.ini").stdout == command("check", MERGER).stdout
        assert data.attrs["sundials_version"]
        assert all({"units", "long_name"} <= set(one.attrs) for one in data.variables.values())
        assert float(data["field"].coords["r_p_x_scalar"][0]) == pytest.approx(6)
        data.to_netcdf(tmp_path / "copy.nc")
    assert summary(tmp_path / "copy.nc") == summary(merger)
