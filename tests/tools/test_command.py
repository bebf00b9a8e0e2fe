"""The command's flags and output, and a run of it under the sanitizers."""

import os
import pty
import subprocess

import numpy as np
import pytest
import xarray

import plunge
from support import (
    INPUTS,
    MERGER,
    PLUNGE,
    ROOT,
    SMALL,
    TABLE,
    columns,
    command,
    evaluate,
    first_quick,
    numbers_of,
    refusal,
    run,
    shell,
    waveform,
)

EXAMPLE = ("--mass-ratio", 0.2, "--charge", 0.125)


def test_waveform_prints_what_python_returns():
    text = command(
        "waveform", *EXAMPLE, "--modes", "2,2", "3,-3", "--dt", 0.5, "--start", -60, "--end", 100
    ).stdout
    assert text.startswith("time,h_2_2_re,h_2_2_im,h_3_m3_re,h_3_m3_im\n-60,")
    t, h = plunge.modes(0.2, 0.125, start=-60)
    assert (columns(text)["time"] == t).all()
    assert columns(text)["h_3_m3"] == pytest.approx(h[3, -3], abs=1e-14)


def test_waveform_gives_polarizations_and_the_trajectory(tmp_path):
    (tmp_path / "times.txt").write_text("time\n-0.01\n0\n0.004\n")
    physical = (*EXAMPLE, "--mass", 100, "--times", tmp_path / "times.txt")
    strain = waveform(
        *physical, "--polarizations", "--distance", 50, "--inclination", 1, "--phase", 2
    )
    _, _, cross = plunge.polarizations(
        100, 20, 50, charge=0.125, inclination_rad=1, phase_rad=2, times_s=[-0.01, 0, 0.004]
    )
    assert strain["h_cross"] / cross == pytest.approx(1, abs=1e-12)
    radius = waveform(*physical, "--trajectory")["r_p"][1]
    assert radius / (100 * plunge.SOLAR_MASS_METRES) == pytest.approx(
        plunge.trajectory(0.2, 0.125, times=[0]).r[0], rel=1e-12
    )


def test_waveform_writes_files_and_overwrites_none(small, tmp_path):
    words = ("waveform", *EXAMPLE, "--table", small)
    for name in ("h.csv", "h.nc"):
        command(*words, "--taper", 10, "-o", tmp_path / name)
        assert "exists" in refusal(*words, "-o", tmp_path / name)
    with xarray.open_dataset(tmp_path / "h.nc") as data:
        assert (data["h_2_2"][:, 0] == columns((tmp_path / "h.csv").read_text())["h_2_2_re"]).all()
        assert float(data["charge"]) == 0.125


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["plot"], "unknown command"),
        (["run"], "needs a deck"),
        (["run", MERGER, "-j", "0"], "threads"),
        (["run", MERGER, "--frsh"], "unknown flag --frsh"),
        (["run", MERGER, "-o"], "needs a value"),
        (["modules", "spin"], "unknown module"),
        (["eval", TABLE, "--radius", "7", "field"], "2 <= r_p <= 6"),
        (["eval", TABLE, "--radius", "3,x", "field"], "'x' is not a number"),
        (["eval", TABLE, "--radius", "3", "field", "H1_9_9"], "no variable 'H1_9_9'"),
        (["eval", TABLE, "--radius", "5.999", "H2_2_2"], "is known for"),
        (["eval", TABLE, "--radius", "3", "A220"], "not a function of the radius"),
        (["waveform"], "--mass-ratio"),
        (["waveform", "--mass-ratio", "5"], "m2/m1"),
        (["waveform", *EXAMPLE, "--modes", "9,9"], "2 <= l <= 8"),
        (["waveform", *EXAMPLE, "--dt", "1e-9"], "limits are 1 and 100000000"),
        (["waveform", *EXAMPLE, "--start", "10", "--end", "0"], "before the start"),
        (["waveform", *EXAMPLE, "--mass", "2e31", "--distance", "1"], "kilograms"),
        (["waveform", *EXAMPLE, "--mass", "20"], "distance"),
        (["waveform", *EXAMPLE, "--phase", "1"], "--polarizations"),
        (["waveform", *EXAMPLE, "--model", "eob"], "--model is plunge or imr, not 'eob'"),
        (["waveform", *EXAMPLE, "--start-radius", "0"], "--start-radius = 0 must be positive"),
        (["waveform", *EXAMPLE, "--taper", "5", "--trajectory"], "--taper does not go with"),
    ],
)
def test_bad_arguments_exit_2_with_the_cause(words, cause):
    assert cause in refusal(*words)


def test_eval_shows_where_a_curve_diverges():
    found = evaluate(TABLE, [6, 2], "omega_1", "accel_t")
    assert found["omega_1"].tolist() == [np.inf, 0]
    assert found["accel_t"][1] == -np.inf


def test_output_that_cannot_be_written_fails():
    with open("/dev/full", "w") as full:
        done = subprocess.run([PLUNGE, "summary", TABLE], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1


def test_progress_is_a_bar_on_a_terminal_alone(tmp_path):
    words = ("run", MERGER, "run.modules=scalar", "scalar.l_max=14", "-j1", "-o")
    plain = command(*words, tmp_path / "plain")
    assert "\r" not in plain.stderr
    assert "field_at_light_ring" in plain.stderr
    assert plain.stdout + command(*words, tmp_path / "plain", "--quiet").stderr == ""
    reader, terminal = pty.openpty()
    process = subprocess.Popen([PLUNGE, *words, tmp_path / "bar"], stderr=terminal)
    shown = b""
    while b"field_at_light_ring" not in shown:
        shown += os.read(reader, 4096)
    assert process.wait() == 0
    assert b"[" + b"#" * 30 + b"] 100%" in shown
    assert b" left\r\x1b[K" in shown


@pytest.mark.parametrize("setting", ["solver.linear=klu", "solver.simd=portable"])
def test_the_other_solvers_agree(tmp_path, setting):
    settings, names = (
        ("scalar.l_max=3", "gravity.l_max=2", "gravity.steps=60"),
        ("grad_r", "H1_2_2"),
    )
    first, second = (
        evaluate(run(tmp_path / str(len(extra)), *settings, *extra), [5, 3, 2.01], *names)
        for extra in ([], [setting])
    )
    for name in names:
        assert first[name] == pytest.approx(second[name], abs=1e-11)


def test_tools_run_works_from_another_folder(small_numbers, tmp_path):
    assert shell(ROOT / "tools/run", MERGER, *SMALL, cwd=tmp_path).stdout == ""
    assert numbers_of(tmp_path / "runs/merger/results.nc") == small_numbers


def test_a_run_under_the_sanitizers(tmp_path):
    def checked(*words, code=0):
        return shell(ROOT / "build/checked/plunge", *words, code=code, cwd=tmp_path).stdout

    (tmp_path / "force.csv").write_text(
        checked(
            "eval", TABLE, "-r", ",".join(map(str, np.linspace(6, 2, 60))), "accel_t", "accel_r"
        )
    )
    words = (
        "run",
        MERGER,
        "scalar.l_max=2",
        "gravity.l_max=2",
        "gravity.steps=40",
        "force_table.file=force.csv",
    )
    checked(*words, "run.wall_time=0.01", code=3)
    checked(*words, "checkpoint.interval=0.05")
    checked(*words, "waveform.charge=3", code=2)
    checked("run", INPUTS / "circular.ini", "circular.l_max=17", "circular.gravity_l_max=2")
    checked(
        "run",
        INPUTS / "paper.ini",
        "scalar.modes=1,1",
        "scalar.spectra=on",
        "scalar.steps=24",
        "scalar.nodes=8",
    )
    checked("modules")
    checked(
        "waveform",
        *EXAMPLE,
        "--polarizations",
        "--end",
        300,
        "--table",
        "runs/merger/results.nc",
        "-o",
        "h.nc",
    )
    assert "A220_shift_table_re" in checked("summary", "runs/merger/results.nc")


def test_a_file_is_replaced_only_on_request(small, tmp_path):
    for name in ("h.csv", "h.nc"):
        words = ("waveform", "--table", small, "-o", tmp_path / name)
        command(*words, "--mass-ratio=0.1")
        first = (tmp_path / name).read_bytes()
        assert "add --overwrite" in refusal(*words, "--mass-ratio=0.2")
        assert "must be" in refusal(*words, "--mass-ratio=2", "--overwrite")
        assert (tmp_path / name).read_bytes() == first
        command(*words, "--mass-ratio=0.2", "--overwrite")
        assert (tmp_path / name).read_bytes() != first
    assert sorted(path.name for path in tmp_path.iterdir()) == ["h.csv", "h.nc"]


def test_a_missing_time_is_refused(tmp_path):
    (tmp_path / "times.csv").write_text('time\n-30\n""\n10\n')
    assert "is nan" in refusal("waveform", "--mass-ratio=0.1", "--times", tmp_path / "times.csv")


@pytest.mark.parametrize("model", ["plunge", "imr"])
@pytest.mark.parametrize("charge", first_quick(1, [0.3, 0, 0.1, 0.7]))
def test_a_printed_limit_can_be_typed_back(model, charge):
    words = ("waveform", "--mass-ratio=0.1", f"--charge={charge}", f"--model={model}")
    if model == "plunge":  # it has no use for the table with spins, which is slow to read
        words += ("--table", TABLE)
    limit = float(command(*words).stderr.split("holds from")[1])
    command(*words, f"--start={limit}", f"--dt={-limit / 3}", "--allow-aliasing")


@pytest.mark.parametrize("value", ["--charge=2.0000001", "--spin1z=0.9500000000000001"])
def test_a_refusal_prints_the_digits_that_break_the_limit(value):
    assert value.split("=")[1] in refusal("waveform", "--model=imr", "--mass-ratio=0.1", value)
