"""Direct solves with a spin, and tables of several spins, beside the shipped one."""

import runpy
import shutil

import netCDF4
import numpy as np
import pytest

import plunge
from support import INPUTS, ROOT, command, numbers_of, refusal, run, shell, summary

SPINS = INPUTS / "spins.ini"
STUDY = runpy.run_path(ROOT / "tools/studies/spin_table.py")
MODULES = "inspiral,gravity,imr_forces,imr"
ROUGH = ("gravity.l_max=2", "gravity.nodes=8", "gravity.steps=60", "inspiral.radii=24")


def test_the_shipped_table_was_made_by_todays_deck(tmp_path):
    with netCDF4.Dataset(INPUTS / "spins.nc") as file:
        (tmp_path / "stored.ini").write_text(file.deck)
    example = ("waveform.mass_ratio=0.1", "waveform.charge=0.1")  # of which the table holds nothing
    stored, today = (command("check", one, *example) for one in (tmp_path / "stored.ini", SPINS))
    assert stored.stdout == today.stdout
    assert summary(INPUTS / "spins.nc")[0]["imr_table_gap"] < 1e-3


def test_its_own_file_gives_the_shipped_waveform():
    binary = {"model": "imr", "spin1z": -0.4, "spin2z": 0.6, "stress": False}
    own, shipped = (
        plunge.modes(0.2, 0.3, **binary, table=one)[1] for one in (INPUTS / "spins.nc", None)
    )
    assert all(np.array_equal(own[mode], shipped[mode]) for mode in shipped)


@pytest.mark.slow
def test_a_sample_of_the_shipped_table_is_what_its_deck_makes(tmp_path):
    """One spin's forces, and one of its orbits."""
    a, shipped = 0.512, plunge.Table()
    nu, charge = shipped["spins_nu"][8], shipped["spins_charge"][2]
    fresh = STUDY["direct_solve"](tmp_path, a, nu, charge)
    row = list(shipped["spins_spin"]).index(a)
    for name in ("imr_g", "imr_f_phi", "circular_imr_spin_exponent", "far_imr_f_phi"):
        assert fresh[name] == pytest.approx(shipped[f"spins_{name}"][row], rel=1e-4, abs=1e-12)
    f_r = shipped["spins_imr_f_r"][row]  # it passes through zero
    assert fresh["imr_f_r"] == pytest.approx(f_r, abs=1e-5 * abs(f_r).max())
    assert STUDY["gap_from_fast_model"](fresh) < 3e-4


@pytest.mark.slow
@pytest.mark.parametrize(("a", "nu", "charge"), [(0.62, 0.035, 0.7), (-0.84, 0.2, 1.3)])
def test_the_fast_model_matches_direct_solves_off_its_grid(tmp_path, a, nu, charge):
    direct = STUDY["direct_solve"](tmp_path, a, nu, charge, "scalar.l_max=28", "imr.l_max=3")
    assert STUDY["gap_from_fast_model"](direct) < 1e-3


@pytest.mark.slow
def test_a_first_run_shows_no_notes_of_modules_that_its_deck_does_not_name(tmp_path):
    rough = ("background.spin=0.7", "scalar.l_max=12", "imr.table=no", "imr.l_max=2", *ROUGH)
    words = ("run", INPUTS / "imr.ini", *rough, "-o", tmp_path)
    assert "has no effect" not in command(*words).stderr
    assert "has no effect" in command(*words, "waveform.dt=0.5").stderr


@pytest.fixture(scope="module")
def drag(tmp_path_factory):
    """The words that run the drag example alone, with a small table."""
    library = tmp_path_factory.mktemp("drag") / "libdrag.so"
    source = ROOT / "examples/drag/drag.c"
    shell("cc", "-shared", "-fPIC", f"-I{ROOT}/include", source, "-o", library, "-lm")
    return (
        f"run.plugins={library}",
        "drag.strength=1e-4",
        "imr.charge=0",
        "imr.nu_nodes=8",
        *ROUGH,
    )


@pytest.fixture(scope="module")
def swept(drag, tmp_path_factory):
    words = ("background.spin=0.4,0.5,0.6", f"run.modules=drag,{MODULES},spins")
    return run(tmp_path_factory.mktemp("swept"), *drag, *words, deck=SPINS)


@pytest.mark.slow
def test_a_users_force_with_spin_reaches_a_table_of_their_own(swept):
    """Drag by a gas without angular momentum is the torque rate L u.v, and u.v is about -u^t."""
    a, r, ratio = 0.47, 30.0, 1e-4
    binary = {"model": "imr", "spin1z": a, "spin2z": a, "start_radius": r * (1 + ratio), "dt": 1e30}
    dragged, free = (plunge.trajectory(ratio, **binary, table=one).rdot[0] for one in (swept, None))
    D, isco = (
        np.sqrt(1 - 3 / r + 2 * a * r**-1.5),
        max(np.roots([1, 0, -6, 8 * a, -3 * a**2]).real) ** 2,
    )
    L, u_t = np.sqrt(r) * (1 - 2 * a * r**-1.5 + a**2 / r**2) / D, (1 + a * r**-1.5) / D
    L_slope = (
        (1 - 6 / r + 8 * a * r**-1.5 - 3 * a**2 / r**2) * r**2.5 * u_t**3 / (r**1.5 + a) ** 2 / 2
    )
    expected = -ratio * 1e-4 * (isco / r) ** 1.5 * L / L_slope
    assert dragged - free == pytest.approx(expected, rel=2e-3)


@pytest.mark.slow
def test_a_table_names_the_limits_of_its_spins_and_its_radii(swept):
    binary = {"mass_ratio": 0.1, "model": "imr", "table": swept}
    with pytest.raises(ValueError, match=r"the limits are 0\.4 and 0\.6"):
        plunge.modes(**binary, spin1z=0.7)
    with pytest.raises(ValueError, match="200 total masses"):
        plunge.modes(**binary, spin1z=0.6, start_radius=300)
    with pytest.raises(ValueError, match="without spin"):
        plunge.modes(0.1, table=swept)


@pytest.mark.slow
def test_each_spins_results_are_a_table_for_that_spin(swept):
    one, binary = (
        swept.with_name("results_spin_0.5.nc"),
        {"model": "imr", "spin1z": 0.5, "spin2z": 0.5},
    )
    alone, among = (plunge.modes(0.03, **binary, table=table)[1][2, 2] for table in (one, swept))
    assert abs(alone - among).max() < 1e-4 * abs(among).max()
    assert STUDY["gap_from_fast_model"](plunge.Table(one), one) < 3e-3  # it has 8 values of nu


@pytest.mark.slow
def test_a_stopped_direct_solve_with_spin_resumes_to_the_same_bits(drag, swept, tmp_path):
    words = (*drag, "background.spin=0.5", f"run.modules=drag,{MODULES}", "imr.table=no")
    saving = ("imr.mass_ratio=0.07", "checkpoint.interval=0.01", "checkpoint.keep=1000", "-j1")
    (tmp_path / "whole").mkdir()
    shutil.copy(swept.parent / "checkpoint.nc", tmp_path / "whole")
    whole = run(tmp_path / "whole", *words, *saving, deck=SPINS)
    saved = sorted(whole.parent.glob("checkpoint*.nc"), key=lambda one: one.stat().st_mtime)
    command("run", shutil.copy(saved[-3], tmp_path / "saved.nc"))
    assert numbers_of(tmp_path / "results.nc") == numbers_of(whole)


@pytest.mark.parametrize("words", [["imr.table=no"], ["background.spin=0"]])
def test_the_stack_needs_tables_with_spin(words):
    assert "needs imr.table = yes, and a spin" in refusal("check", SPINS, *words)


@pytest.mark.slow
def test_the_forced_orbit_gives_the_frequency_shift_of_the_plunge(tmp_path):
    """With the scalar force alone, the term in delta of the peak frequency is the paper's shift."""
    fitted, linear = STUDY["frequency_shifts"](tmp_path, 0.7, "scalar.l_max=24", *ROUGH)
    assert fitted == pytest.approx(linear, rel=2e-3)


@pytest.mark.slow
def test_a_ring_is_not_interpolated_between_spins(build_library, tmp_path):
    """It lies at a fixed radius, and so moves through the table's coordinates."""
    ring = (f"run.plugins={build_library('modules/spins/ring_plugin.c')}", "imr.charge=0")
    words = ("background.spin=0.2,0.5", f"run.modules=ring,{MODULES},spins", "imr.nu_nodes=8")
    fine = "imr_forces.fineness=8"
    message = refusal("run", SPINS, *ring, *words, *ROUGH, fine, "-o", tmp_path)
    assert "A narrow feature needs a table for its one spin" in message
