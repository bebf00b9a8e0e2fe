"""The tables and results of each release open whole."""

import sys

import numpy as np
import pytest

import plunge
from released.releases import (
    STORED_BY_1_0,
    STORED_BY_1_1,
    STORED_BY_1_2,
    STORED_BY_1_3,
    each_release,
    variables_in,
)
from support import INPUTS, evaluate, shell, summary, time_and_phase, waveform


@each_release
def test_the_released_table_opens_whole(tree_of, release):
    path = tree_of(release) / "inputs/table.nc"
    old, new = plunge.Table(path), plunge.Table()
    assert set(variables_in(path)) == set(old) <= set(new)
    then, now = (plunge.modes(0.2, 0.1, start=-50, table=one)[1][2, 2] for one in (old, new))
    assert then == pytest.approx(now, abs=1e-7)


def test_results_of_1_0_open(small):
    old = STORED_BY_1_0 / "results.nc"
    assert summary(old)[0]["h22_peak"] == pytest.approx(1.4537124, abs=1e-6)
    assert evaluate(old, [3], "H1_2_2")["H1_2_2"] == pytest.approx(
        -1.4525703 - 0.0292829j, abs=1e-6
    )
    then, now = (
        waveform("--mass-ratio=0.2", "--charge=0.1", "--start=-50", "--table", one)
        for one in (old, small)
    )
    assert then["h_2_2"] == pytest.approx(now["h_2_2"], abs=1e-6)


def assert_opens_whole(path):
    """In Python, and in the command, whose reader is another."""
    table, stored = plunge.Table(path), variables_in(path)
    assert set(table) == set(stored)
    for name, values in stored.items():
        assert table[name].tobytes() == values.tobytes(), name
    for name, value in summary(path)[0].items():
        assert name.endswith(("_re", "_im")) or value == stored[name], name
    return table


def test_results_of_1_1_open_whole():
    assert_opens_whole(STORED_BY_1_1 / "results.nc")
    assert "imr_h22_peak" in summary(STORED_BY_1_1 / "results.nc")[0]


@pytest.mark.parametrize(
    ("name", "spin"), [("results", 0.5), ("results-retrograde", -0.3), ("results-circular", -0.7)]
)
def test_results_of_1_2_open_whole_with_their_spin(name, spin):
    assert assert_opens_whole(STORED_BY_1_2 / f"{name}.nc").spin == spin


@pytest.mark.parametrize(("name", "spin"), [("results", 0), ("results-circular", 0.5)])
def test_results_of_1_3_open_whole(name, spin):
    assert assert_opens_whole(STORED_BY_1_3 / f"{name}.nc").spin == spin


def test_a_force_of_1_3_keeps_its_traits():
    with pytest.raises(ValueError, match="the force metric depends on the gauge"):
        plunge.modes(0.1, table=STORED_BY_1_3 / "results.nc")


def test_results_of_1_2_are_read_at_the_radii_of_their_own_hole():
    found = evaluate(STORED_BY_1_2 / "results.nc", [3], "H1_2_2", "omega_1")
    assert found["H1_2_2"] == pytest.approx(-1.3645244419904 - 0.70598479864598j, rel=1e-12)
    assert found["omega_1"] == pytest.approx(0.01217400508102, rel=1e-12)


def test_a_sweep_of_1_2_lists_its_spins():
    assert list(plunge.Table(STORED_BY_1_2 / "results-sweep.nc")["sweep_spin"]) == [-0.3, 0, 0.5]


def test_the_table_with_spins_of_1_2_opens_whole(tree_of):
    """test_python.py checks the waveforms that it gives."""
    path = tree_of("1.2") / "inputs/spins.nc"
    table, stored = plunge.Table(path), variables_in(path)
    assert "spins_spin" in stored
    for name, values in stored.items():
        assert table[name].tobytes() == values.tobytes(), name
    assert summary(path)[0]["imr_table_gap"] == stored["imr_table_gap"]


@pytest.mark.parametrize("release", ["1.1", "1.2", "1.3"])
def test_a_release_reads_todays_results_without_a_spin(python_of, release, small):
    code = "import sys, plunge; print(*plunge.Table(sys.argv[1]))"
    names = shell(sys.executable, "-c", code, small, env=python_of(release)).stdout.split()
    assert set(names) == set(variables_in(small))


# From a separate code with the equations of 1.3: the binary, two orbital frequencies, the orbital
# phase between them, and the second difference of the charge's dephasing of (2,2) over them.
ORBITS = [
    (1e-5, 0.01, 0.9, 0, 0.004, 0.135, 32678971.4, 2968.01),
    (1e-3, 0.1, -0.9, 0, 0.004, 0.024, 260250.714, 2213.09),
    (0.01, 0, 0.5, 0.8, 0.004, 0.065, 31933.5821, 0),
    (0.1, 0.1, 0.8, 0, 0.004, 0.09, 3857.15906, 35.3158),
    (0.2, 0.3, 0.4, -0.5, 0.004, 0.05, 1963.0166, 163.161),
    (1, 0, 0.95, 0.95, 0.004, 0.165, 1327.5492, 0),
]


@pytest.mark.parametrize("row", ORBITS)
def test_the_table_of_1_3_keeps_its_own_orbit(tree_of, row):
    ratio, charge, chi1, chi2, lowest, highest, phase, curvature = row
    binary = {"spin1z": chi1, "spin2z": chi2, "table": tree_of("1.3") / "inputs/spins.nc"}
    omegas = np.linspace(lowest, highest, 3)
    charged, gr = (
        np.array([time_and_phase(ratio, one, omega, **binary) for omega in omegas])
        for one in (charge, 0)
    )
    assert charged[2, 1] - charged[0, 1] == pytest.approx(phase, abs=0.05 + 2e-7 * phase)
    delay, lag = (charged - gr).T
    assert abs(np.diff(2 * (omegas * delay - lag), 2)[0]) == pytest.approx(curvature, rel=0.01)


def test_a_release_refuses_todays_imr_table(python_of):
    """It does not know all of the forces, and would give a wrong waveform."""
    code = "import sys, plunge; plunge.Table(sys.argv[1])"
    for name in ("spins.nc", "table.nc"):
        done = shell(sys.executable, "-c", code, INPUTS / name, env=python_of("1.3"), code=1)
        assert "upgrade plunge" in done.stderr
