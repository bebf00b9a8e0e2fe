"""The amplitudes H1 and H2."""

import numpy as np
import pytest

from support import INPUTS, SMALL, evaluate, numbers_of, run, shipped

# From a second program of ours, with the same method: l, m, r_p, H1 and H2 (to about 0.2%).
# A solution in the frequency domain confirms H1 to 1e-8.
REFERENCE = [
    (2, 2, 5.5, (-0.847106928 - 0.689874682j), (0.86226 - 4.13108j)),
    (2, 2, 3, (-1.452570298 - 0.029282907j), (-0.1821 - 0.29103j)),
    (2, 2, 2.1, (0.896348385 + 0.363490104j), (0.0299 + 0.06924j)),
    (2, 1, 5.5, (-0.031482461 + 0.189190174j), (-0.49176 + 0.23646j)),
    (2, 1, 3, (0.287084523 + 0.336324349j), (-0.01053 + 0.05367j)),
    (2, 1, 2.1, (-0.123847812 - 0.476420594j), (0.00488 - 0.00433j)),
    (3, 3, 5.5, (0.260175848 - 0.21550011j), (1.48679 + 0.65759j)),
    (3, 3, 3, (-0.135739628 - 0.545622057j), (0.10775 - 0.10498j)),
    (3, 3, 2.1, (0.402842074 + 0.007913045j), (0.01747 + 0.02202j)),
    (8, 8, 5.5, (-0.003744727 + 0.004749236j), (-0.06044 - 0.01077j)),
    (8, 8, 3, (0.022072183 - 0.017322231j), (0.01372 + 0.00676j)),
    (8, 8, 2.1, (0.029923841 + 0.000551374j), (0.00098 + 0.00325j)),
]


@pytest.mark.parametrize(("l", "m", "radius", "first", "second"), REFERENCE)
def test_the_default_deck_matches_the_reference(merger, l, m, radius, first, second):
    found = evaluate(merger, [radius], f"H1_{l}_{m}", f"H2_{l}_{m}")
    assert found[f"H1_{l}_{m}"][0] == pytest.approx(first, abs=1e-6)
    assert found[f"H2_{l}_{m}"][0] == pytest.approx(second, rel=0.01)


@pytest.mark.parametrize("l", range(2, 9))
def test_every_mode_is_as_near_the_table_as_the_manual_says(merger, l):
    radii = np.concatenate([np.linspace(6, 2.05, 100), 2 + np.geomspace(0.04, 1e-15, 100)])
    first = [f"H1_{l}_{m}" for m in range(l + 1)]
    found, precise = evaluate(merger, radii, *first), shipped(radii, *first)
    assert max(abs(found[name] - precise[name]).max() for name in first) < 4e-7
    second = [f"H2_{l}_{l}", f"H2_{l}_{l - 1}"]
    radii = np.linspace(5.8, 2.1, 100)
    found, precise = evaluate(merger, radii, *second), shipped(radii, *second)
    for name in second:
        assert found[name] == pytest.approx(
            precise[name], rel=5e-4 if name == "H2_2_2" else 5e-3, abs=0
        )


def test_the_plunge_begins_as_the_circular_orbit_at_the_isco(merger, shared_run):
    circular = shared_run("circular.radius=6", deck=INPUTS / "circular.ini")
    names = ["H1_2_2", "H1_2_1", "H1_5_4", "H1_8_8"]
    start, orbit = (evaluate(results, [6], *names) for results in (merger, circular))
    for name in names:
        assert start[name] == pytest.approx(orbit[name], abs=1e-6)


def test_a_change_of_mass_alone_scales_the_amplitude(tmp_path):
    rows = [(radius, 0, 0, 0.5) for radius in np.linspace(6, 2.01, 40)]
    np.savetxt(tmp_path / "mass.txt", rows, header="r_p accel_t accel_r mass_1")
    modules = "run.modules=force_table,orbit,gravity"
    results = run(tmp_path, modules, "gravity.l_max=2", f"force_table.file={tmp_path}/mass.txt")
    found = evaluate(results, [5, 3, 2.001], "H1_2_2", "H2_2_2")
    assert found["H2_2_2"] == pytest.approx(0.5 * found["H1_2_2"], rel=1e-3)


@pytest.mark.parametrize("modules", ["gravity", "scalar,gravity"])
def test_without_the_orbit_it_gives_the_same_h1_and_no_h2(small_numbers, tmp_path, modules):
    alone = numbers_of(run(tmp_path, *SMALL, f"run.modules={modules}"))
    first = {name: values for name, values in small_numbers.items() if "H1" in name}
    assert "H1_2_2" in first
    assert {name: values for name, values in alone.items() if "H1" in name} == first
    assert not [name for name in alone if "H2" in name]


def test_a_deck_with_gravity_alone_still_gives_h2(tmp_path):
    (tmp_path / "deck.ini").write_text("[gravity]\n")
    found = numbers_of(run(tmp_path / "run", "gravity.l_max=2", deck=tmp_path / "deck.ini"))
    assert {"accel_t", "omega_1", "H2_2_2"} <= set(found)
