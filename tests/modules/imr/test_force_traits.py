"""Forces that say what they are, and forces that do not hold everywhere."""

import netCDF4
import numpy as np
import pytest

import plunge
from support import ROOT, TABLE, command, refusal, summary

DECK = """
[force_table]
file = force.csv
[inspiral]
radii = 24
gravity_l_max = 12
[gravity]
l_max = 2
[imr]
charge = 0
mass_ratio = 1e-3
nu_nodes = 8
charge_nodes = 2
largest_charge = 0.1
"""
INSIDE = 6 / (1 + 2 * np.linspace(0.999, 1e-3, 150) ** 2)
GRAVITY = ("force_table.order=0", "force_table.self_force_of=gravity")


def shipped(name, radii):
    return plunge.evaluate(name, radii)[0]


def write_deck(folder, radii, *columns):
    header = " ".join(["r_p", "accel_t", "accel_r", "mass_1"][: 1 + len(columns)])
    np.savetxt(folder / "force.csv", np.column_stack([radii, *columns]), header=header)
    (folder / "deck.ini").write_text(DECK)
    return folder / "deck.ini"


def torque_deck(folder, share, last=200, f_r=0):
    """A share of gravity's torque on circular orbits, which goes on smoothly inside the ISCO."""
    r = np.r_[INSIDE, np.geomspace(6, last, 400)[1:]]
    c = np.maximum(r, 6)
    f_t = share(c) * shipped("circular_imr_g", c) * np.sqrt(c) / (c * c - 2 * c)
    return write_deck(folder, r, f_t, f_r / r**3)


def run(deck, *settings):
    done = command("run", deck, "-o", deck.parent, "--fresh", *settings)
    return deck.parent / "results.nc", done.stderr


def phase(table, inner, outer, ratio=1e-3, charge=0, **more):
    """The orbital phase between two radii."""
    binary = {"model": "imr", "table": table, "dt": 1e30, **more}
    late, early = (
        plunge.trajectory(ratio, charge, start_radius=r * (1 + ratio), **binary).phi[0]
        for r in (inner, outer)
    )
    return late - early


def version_of(results):
    with netCDF4.Dataset(results) as file:
        return file.format_version


def test_gravitys_self_force_replaces_the_built_in_torque(tmp_path):
    deck = torque_deck(tmp_path, lambda r: 1.005)
    results, said = run(deck, *GRAVITY, "force_table.torque_falloff=3.5")
    assert "counts twice" not in said
    assert version_of(results) == 4
    for radii in (10, 50), (300, 5000):
        expected = phase(TABLE, *radii) / 1.005
        assert phase(results, *radii) == pytest.approx(expected, rel=1e-5)
        assert phase(results, *radii, forces=False) == phase(results, *radii)


def test_gravity_is_counted_once_or_a_warning_says_so(tmp_path):
    def phase_from_r12(*settings):
        done = command("run", deck, "-o", tmp_path, "imr.table=no", *settings)
        return summary(tmp_path / "results.nc")[0]["imr_phase_from_r12"], done.stderr

    deck = torque_deck(tmp_path, lambda r: 1, f_r=1)
    assert "that counts twice" in phase_from_r12("force_table.order=0")[1]
    alone, said = phase_from_r12("force_table.order=0", "imr.gravity_reaction=no")
    assert "counts twice" not in said
    declared, said = phase_from_r12(*GRAVITY, "imr.gr_order=1", "--fresh")
    assert declared == pytest.approx(alone, rel=1e-9)
    assert "f^r is not used" not in said
    assert "f^r is not used" in phase_from_r12(*GRAVITY)[1]


def test_a_copy_of_the_scalar_force_reaches_far_as_the_scalar_does(tmp_path):
    outside = np.geomspace(6, 200, 80)[1:]
    columns = [
        np.r_[shipped(name, INSIDE), shipped(f"circular_{name}", outside)]
        for name in ("accel_t", "accel_r", "mass_1")
    ]
    deck = write_deck(tmp_path, np.r_[INSIDE, outside], *columns)
    results, _ = run(deck, "force_table.self_force_of=scalar")
    # Beyond its rows the copy keeps only the leading power, and the next is of order 1/r.
    for radii, tolerance in ((8, 150), 1e-6), ((300, 5000), 1e-2):
        own, scalar = (
            phase(table, *radii, charge=0.05) / phase(table, *radii) - 1
            for table in (results, TABLE)
        )
        assert own == pytest.approx(scalar, rel=tolerance)


@pytest.mark.parametrize(
    ("last", "start"), [(30, 30), pytest.param(200, 46, marks=pytest.mark.slow)]
)
def test_a_table_reaches_as_far_as_its_force_holds(tmp_path, last, start):
    """The force cancels gravity's torque at r = 50, and leaves 0.4 of it at r = 46.9."""
    deck = torque_deck(tmp_path, lambda r: -((r / 50) ** 8), last)
    results, _ = run(deck, "force_table.order=0", "imr.gr_order=1")
    assert summary(results)[0]["imr_start_radius"] == start
    assert version_of(results) == 4
    r = np.geomspace(10, 29, 20001)
    rate = (r - 6) / (2 * r**1.5 * (1 - 3 / r) ** 2 * r**1.5)  # Omega u^t dL/dr
    nu = 1e-5 / (1 + 1e-5) ** 2
    exact = np.trapezoid(rate / (-nu * shipped("circular_imr_g", r) * (1 - (r / 50) ** 8)), r)
    assert phase(results, 10, 29, 1e-5) == pytest.approx(exact, rel=1e-6)
    with pytest.raises(ValueError, match=f"start radius .* and {start} total masses"):
        phase(results, 10, start + 1)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (["depends_on_gauge=yes"], "the force table depends on the gauge"),
        (["self_force_of=gravity"], "the order must be 0, and not 2"),
        (["torque_falloff=2.7"], "a multiple of 1/2"),
        (["torque_falloff=3", "largest_radius=50"], "cannot also reach far"),
    ],
)
def test_traits_are_checked_before_any_work(tmp_path, settings, cause):
    deck = torque_deck(tmp_path, lambda r: 0.1)
    assert cause in refusal("check", deck, *(f"force_table.{one}" for one in settings))


def test_a_force_without_circular_orbits_is_refused_before_any_work(tmp_path):
    deck = write_deck(tmp_path, INSIDE, shipped("accel_t", INSIDE), shipped("accel_r", INSIDE))
    assert "the force table is not given on circular orbits" in refusal("check", deck)


@pytest.mark.slow
def test_a_table_for_one_spin_takes_a_small_body_without_spin(tmp_path):
    deck = tmp_path / "deck.ini"
    deck.write_text(
        "[background]\nspin = 0.5\n[run]\nmodules = force_table inspiral gravity imr_forces imr\n"
        + DECK.replace("force.csv", "force.csv\nspin = 0.5")
    )
    r = np.geomspace(1.87, 200, 400)
    np.savetxt(tmp_path / "force.csv", np.c_[r, 0 * r, 0 * r], header="r accel_t accel_r")
    results, _ = run(deck, "force_table.order=0")
    for ratio in 1e-5, 3e-3:
        own, full = (
            phase(table, 5, 15, ratio, spin1z=0.5)
            - phase(table, 5, 15, ratio, spin1z=0.5, spin2z=0.5)
            for table in (results, None)
        )
        assert own == pytest.approx(full, abs=10 * ratio)  # the next order in the spin's change
    with pytest.raises(ValueError, match="at this mass ratio the limits are"):
        phase(results, 5, 15, 0.1, spin1z=0.5)


@pytest.mark.slow
def test_a_strength_is_sampled_through_charge_squared(tmp_path):
    deck = torque_deck(tmp_path, lambda r: 20, last=30)
    results, _ = run(deck, "imr.gr_order=1", "imr.charge_nodes=4")
    in_gr = phase(results, 10, 25, 1e-5)
    for square in -5e-4, 8e-3:
        expected = in_gr / (1 + 20 * square)
        assert phase(results, 10, 25, 1e-5, charge_squared=square) == pytest.approx(expected)


def test_the_massive_example_is_refused_an_inspiral_before_any_work(build_library):
    plugin = f"run.plugins={build_library('../examples/massive/massive.c')}"
    said = refusal("check", ROOT / "examples/massive/massive.ini", plugin, "imr.table=no")
    assert "the force massive is not given on circular orbits" in said
