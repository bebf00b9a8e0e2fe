"""Odd paths, file systems, locales and host programs."""

import os
import shutil
import sys

import netCDF4
import pytest
import xarray

from support import MERGER, PLUNGE, ROOT, SMALL, TABLE, command, numbers_of, refusal, shell, summary

WAVEFORM = ("waveform", "--mass-ratio", 0.2)
LIBRARY = f"import ctypes; library = ctypes.CDLL('{ROOT}/build/libplunge.so')\n"


def test_a_backslash_is_part_of_a_name(small, tmp_path):
    (tmp_path / "out").mkdir()
    command(*WAVEFORM, "-o", "out\\h.nc", cwd=tmp_path)
    command("run", MERGER, *SMALL, "-o", "a\\b", cwd=tmp_path)
    assert summary(tmp_path / "a\\b/results.nc") == summary(small)
    assert "h_2_2" in numbers_of(shutil.copy(tmp_path / "out\\h.nc", tmp_path / "plain.nc"))
    assert not list((tmp_path / "out").iterdir())


def test_an_outputs_name_decides_its_form(small, tmp_path):
    words = (*WAVEFORM, "--table", small)
    assert command(*words, "-o", "-", cwd=tmp_path).stdout == command(*words).stdout
    command(*words, "-o", "h.h5", cwd=tmp_path)
    assert [path.read_bytes()[:4] for path in tmp_path.iterdir()] == [b"\x89HDF"]


def test_files_need_no_locks(build_library, small_numbers, tmp_path):
    unlocked = os.environ | {"LD_PRELOAD": str(build_library("core/framework/no_locks.c"))}
    done = command("run", MERGER, *SMALL, "-o", tmp_path, env=unlocked)
    assert "cannot be locked" in done.stderr
    assert numbers_of(tmp_path / "results.nc") == small_numbers
    with netCDF4.Dataset(tmp_path / "results.nc", "r"):
        assert "h22_peak" in command("summary", tmp_path / "results.nc", env=unlocked).stdout
        assert "h22_peak" in command("summary", tmp_path / "results.nc").stdout


def test_a_program_of_ones_own_needs_no_locks_either(build_library, small_numbers, tmp_path):
    source, build = ROOT / "tests/core/framework/host_program.c", ROOT / "build"
    flags = (f"-I{ROOT}/include", f"-L{build}", f"-Wl,-rpath,{build}", "-lplunge")
    shell("cc", source, *flags, "-o", tmp_path / "host")
    unlocked = {"LD_PRELOAD": str(build_library("core/framework/no_locks.c"))}
    shell(tmp_path / "host", MERGER, tmp_path / "run", *SMALL, env=unlocked)
    assert numbers_of(tmp_path / "run/results.nc") == small_numbers


@pytest.mark.slow
def test_little_memory_gives_a_waveform_or_says_so(tmp_path):
    """From the least in which the command starts, until there is enough.

    The first steps are short, since HDF5 starts within the first few MB.
    """
    endings, kilobytes = [], 40_000
    while kilobytes < 1_000_000:
        kilobytes += 250 if len(endings) < 16 else 4000
        limited = ("prlimit", f"--as={kilobytes << 10}", PLUNGE)
        if not endings and shell(*limited, "--version", code=None).returncode != 0:
            continue
        words = ("waveform", "--model=imr", "--mass-ratio=0.1", "-o", tmp_path / "h.nc")
        done = shell(*limited, *words, code=None)
        endings.append((done.returncode, "out of memory" in done.stderr))
        if done.returncode == 0:
            break
    assert set(endings[:-1]) == {(1, True)}
    assert endings[-1] == (0, False)


def test_a_folder_that_cannot_take_results_fails_before_the_work(tmp_path):
    (tmp_path / "results.nc.draft").mkdir()
    done = command("run", MERGER, "-o", tmp_path, code=1)
    assert "cannot write" in done.stderr
    assert "%" not in done.stderr


def test_results_that_xarray_added_to_still_open(small, tmp_path):
    data = xarray.load_dataset(small)
    data["mine"] = 2 * data.omega_1
    data.to_netcdf(tmp_path / "mine.nc")
    with netCDF4.Dataset(tmp_path / "mine.nc", "a") as file:
        file.setncattr_string("format", file.format)
    assert summary(tmp_path / "mine.nc") == summary(small)
    with netCDF4.Dataset(tmp_path / "mine.nc", "a") as file:
        file["omega_1"][3] = 0
    assert "omega_1" in refusal("summary", tmp_path / "mine.nc")


def test_a_decimal_comma_locale_changes_nothing(tmp_path):
    source = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
    shell("localedef", "--force", tmp_path / "comma", input=source, code=None)
    script = f"""import locale
locale.setlocale(locale.LC_NUMERIC, "comma")
assert locale.format_string("%.1f", 0.5) == "0,5"
{LIBRARY}
job = (ctypes.c_size_t * 16)(128, ctypes.cast(deck := b"{MERGER}", ctypes.c_void_p).value)
resolved = ctypes.c_char_p()
assert library.plunge_check(job, ctypes.byref(resolved), ctypes.create_string_buffer(8192)) == 0
print(resolved.value.decode(), end="")"""
    done = shell(sys.executable, "-c", script, env=os.environ | {"LOCPATH": str(tmp_path)})
    assert done.stdout == command("check", MERGER).stdout


def test_a_fork_while_another_thread_loads_a_table():
    script = f"""import os, signal, threading
{LIBRARY}
def load():
    results = ctypes.c_void_p()
    status = library.plunge_results_read(b"{TABLE}", ctypes.byref(results), None)
    library.plunge_results_free(results)
    return status
loader = threading.Thread(target=lambda: [load() for _ in range(6)])
loader.start()
for _ in range(3):
    if (child := os.fork()) == 0:
        signal.alarm(60)
        os._exit(load())
    assert os.waitpid(child, 0)[1] == 0
loader.join()"""
    shell(sys.executable, "-c", script)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_host_programs_thread_count_is_used(trial, tmp_path, threads):
    words = [word.encode() for word in (*trial, "trial.rounds=100")]
    script = f"""import ctypes, os
library = ctypes.CDLL('{ROOT}/build/libplunge.so', ctypes.RTLD_GLOBAL)
library.omp_set_num_threads({threads})
address = lambda thing: ctypes.cast(thing, ctypes.c_void_p).value
deck, overrides, folder = b"{MERGER}", (ctypes.c_char_p * 4)(*{words}), b"{tmp_path}"
job = (ctypes.c_size_t * 16)(128, address(deck), address(overrides), address(folder))
counts = []
progress = ctypes.CFUNCTYPE(None)(lambda: counts.append(len(os.listdir("/proc/self/task"))))
job[8] = address(progress)
assert library.plunge_run(job, None, None) == 0
print("threads", max(counts) - 1)"""
    assert f"threads {threads}" in shell(sys.executable, "-c", script).stdout
