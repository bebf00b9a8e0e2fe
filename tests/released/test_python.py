"""The Python calls of each release take the same arguments, and give the same numbers."""

import json
import os
import re
import sys

import numpy as np
import pytest

from released.releases import STORED_BY_1_1, STORED_BY_1_2, STORED_BY_1_3
from released.signatures import signatures
from support import ROOT, shell

CLIENTS = ["plunge.bilby", "plunge.pycbc", "plunge.gwsignal", "plunge.plot"]


@pytest.mark.parametrize(
    ("release", "modules"),
    [
        ("1.1", ["plunge"]),
        ("1.2", ["plunge"]),
        ("1.3", ["plunge"]),
        pytest.param("1.2", CLIENTS, marks=pytest.mark.slow),
        pytest.param("1.3", CLIENTS, marks=pytest.mark.slow),
    ],
)
def test_every_function_still_takes_what_it_took(python_of, release, modules):
    script = ROOT / "tests/released/signatures.py"
    released = json.loads(shell(sys.executable, script, *modules, env=python_of(release)).stdout)
    for module in modules:
        now = signatures(module)
        assert any(released[module].values()), module
        for name, parameters in released[module].items():
            positional = [
                one for one in parameters if not {"KEYWORD_ONLY", "VAR_KEYWORD"} & set(one)
            ]
            assert now[name][: len(positional)] == positional, name
            assert [one for one in parameters if one not in now[name]] == [], name


def entry_points(tree):
    """The lines of pyproject.toml that tell PyCBC and the shell what to call, with their groups."""
    text = (tree / "pyproject.toml").read_text()
    groups = re.findall(r"^\[project\.(scripts|entry-points.*)\]\n((?:.+\n)+)", text, flags=re.M)
    return {(group, line.split(" = ")[0]) for group, lines in groups for line in lines.splitlines()}


def test_every_entry_point_is_still_declared(tree_of):
    released = entry_points(tree_of("1.2"))
    assert len(released) == 16
    assert released - entry_points(ROOT) == set()


def answers(script, table, folder, *prefix, env=None):
    shell(sys.executable, *prefix, script, table, folder / "answers.npz", env=env)
    return dict(np.load(folder / "answers.npz"))


def assert_same_answers(then, now, corrected=None):
    """They agree to rounding, but for the limits in `corrected`."""
    assert list(then) == list(now)
    for name in then:
        limit = (corrected or {}).get(re.sub("^(pro|retro)grade_", "", name), 1e-9)
        assert now[name] == pytest.approx(then[name], abs=limit * abs(then[name]).max()), name


# Runs a script with `remnant=False` added to each of its calls for an IMR waveform.
WITHOUT_REMNANT = """
import runpy, sys, plunge
def without_remnant(function, usual_model):
    def call(*words, **keywords):
        if keywords.get("model", usual_model) == "imr":
            keywords["remnant"] = False
        return function(*words, **keywords)
    setattr(plunge, function.__name__, call)
without_remnant(plunge.modes, "plunge")
without_remnant(plunge.polarizations, "plunge")
without_remnant(plunge.trajectory, "plunge")
without_remnant(plunge.spectra, "imr")
without_remnant(plunge.mode_spectra, "imr")
del sys.argv[0]
runpy.run_path(sys.argv[0])
"""


# What release 1.1 had wrong, and by how much. The spectra's bands missed the
# merger's beats. The dressing's ratio was read in the ringdown, where it could blow up, so only its
# first points, in the inspiral, stand.
WRONG_IN_1_1 = {"spectra": 1e-4, "mode_spectra": 1e-4, "dress": 5e-3, "dress_spectra": 5e-3}
POINTS_IN_INSPIRAL = {"dress": 7, "dress_spectra": 4}


def test_calls_of_1_1_give_the_same_numbers_without_the_remnant(tree_of, tmp_path):
    """Release 1.1 rang as the first hole does. The remnant's ringing corrects that."""
    table = tree_of("1.1") / "inputs/table.nc"
    now = answers(STORED_BY_1_1 / "calls.py", table, tmp_path, "-c", WITHOUT_REMNANT)
    then = np.load(STORED_BY_1_1 / "calls.npz")
    assert_same_answers(then, now, WRONG_IN_1_1)
    for name, count in POINTS_IN_INSPIRAL.items():
        assert now[name][:count] == pytest.approx(then[name][:count], abs=1e-9), name


# What release 1.2 had wrong. Its spectra had the same fault, and its remnant gave the mirror QNM
# the main one's change of frequency. Its ratio was wrong after the inspiral and in weak modes, so
# the calls keep to the inspiral and to l = m. There the correction in frequency is below 2e-8.
WRONG_IN_1_2 = {"spectra": 1e-3, "ringdown": 1e-3}
WRONG_IN_1_2 |= dict.fromkeys(
    ["ratio_in_frequency", "dressed_aligned", "dressed_precessing", "dressed_slope"], 1e-7
)


def test_calls_of_1_2_give_the_same_numbers_from_its_table_with_spins(tree_of, tmp_path):
    now = answers(STORED_BY_1_2 / "calls.py", tree_of("1.2") / "inputs/spins.nc", tmp_path)
    assert_same_answers(np.load(STORED_BY_1_2 / "calls.npz"), now, WRONG_IN_1_2)


@pytest.mark.slow
def test_calls_of_1_2_through_the_clients_give_the_same_numbers(tree_of, tmp_path):
    """In the inspiral, the spectra and the weak modes' ratio were corrected by less than 1e-4."""
    now = answers(STORED_BY_1_2 / "clients.py", tree_of("1.2") / "inputs/spins.nc", tmp_path)
    exact = ("pycbc_series_imr", "pycbc_length", "pycbc_end")
    corrected = {name: 1e-4 for name in now if not name.startswith(exact)}
    assert_same_answers(np.load(STORED_BY_1_2 / "clients.npz"), now, corrected)


@pytest.mark.parametrize("is_todays_package", [True, False])
def test_calls_of_1_3_give_the_same_numbers(tree_of, python_of, is_todays_package, tmp_path):
    env = None if is_todays_package else python_of("1.3")
    now = answers(STORED_BY_1_3 / "calls.py", tree_of("1.3") / "inputs", tmp_path, env=env)
    assert_same_answers(np.load(STORED_BY_1_3 / "calls.npz"), now)


@pytest.mark.parametrize(
    ("release", "stored", "table"),
    [("1.1", STORED_BY_1_1, "table.nc"), ("1.2", STORED_BY_1_2, "spins.nc")],
    ids=["1.1", "1.2"],
)
def test_a_released_package_gives_todays_numbers(
    tree_of, python_of, release, stored, table, tmp_path
):
    """Over today's library, the released package is one more binary client."""
    words = (stored / "calls.py", tree_of(release) / "inputs" / table, tmp_path)
    assert_same_answers(answers(*words), answers(*words, env=python_of(release)))


CALLS_OF_1_0 = """
import sys, numpy as np, plunge
t, h = plunge.modes(0.2, 0.125, start=-60, dt=0.5)
radii = np.linspace(5.9, 2.001, 50)
found = {f"h_{l}_{m}": (values, 0.2 * 1e-8 + 0.2**2 / 64 * 2e-3) for (l, m), values in h.items()}
found["t"] = t, 1e-12
view = dict(inclination_rad=1, times_s=[-0.01, 0, 0.01])
found["plus"] = plunge.polarizations(100, 20, 400, charge=0.1, **view)[1], 1e-26
found["phi"] = plunge.trajectory(0.2, 0.125, times=[-50, 0, 20]).phi, 1e-6
for name in ("field", "grad_r", "accel_t", "omega_1", "H1_2_2", "H1_3_0", "H2_2_2", "H2_2_0"):
    found[name] = plunge.evaluate(name, radii)
np.savez(sys.argv[1], **{name: np.broadcast_arrays(*pair) for name, pair in found.items()})
"""


@pytest.mark.slow
def test_calls_of_1_0_give_the_same_numbers(tree_of, tmp_path):
    pip = (sys.executable, "-m", "pip", "install", "--no-build-isolation", "--no-deps")
    shell(*pip, "--target", tmp_path / "old", tree_of("1.0"))
    old = os.environ | {"PYTHONPATH": str(tmp_path / "old")}
    shell(
        sys.executable,
        "-c",
        CALLS_OF_1_0 + "assert plunge.__version__ < '1.1'",
        tmp_path / "then.npz",
        env=old,
    )
    shell(sys.executable, "-c", CALLS_OF_1_0, tmp_path / "now.npz")
    then, now = (np.load(tmp_path / name) for name in ("then.npz", "now.npz"))
    assert list(then) == list(now)
    for name in then:
        assert (abs(then[name][0] - now[name][0]) <= abs(then[name][1] + now[name][1])).all(), name
