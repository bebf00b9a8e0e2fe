"""The two promises: what was built against a release, or stored by it, still works.

The releases' headers, examples and Python packages come from the repository's history. What they
stored is in tests/data.
"""

import functools
import io
import json
import os
import re
import shutil
import struct
import subprocess
import sys
import tarfile

import netCDF4
import numpy as np
import pytest

import plunge
from support import ROOT, SMALL, command, evaluate, refusal, run, shell, summary, waveform

COMMITS = {"1.0": "a8ca98e", "1.1": "b653ecd"}
STORED_BY_1_0, STORED_BY_1_1 = ROOT / "tests/data/format-1", ROOT / "tests/data/release-1.1"
each_release = pytest.mark.parametrize("release", COMMITS)


@pytest.fixture(scope="session")
def tree_of(tmp_path_factory):
    """Gives a folder that holds a release's source."""

    @functools.cache
    def tree_of(release):
        commit = COMMITS[release]
        archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
        if archive.returncode:
            pytest.fail(
                f"this test needs release {release}, commit {commit}, which is not in this copy's "
                "history. Use a full clone, or run: git fetch --unshallow",
                pytrace=False,
            )
        folder = tmp_path_factory.mktemp(f"release-{release}")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        return folder

    return tree_of


def build(tree, source, output, *flags):
    """Compile against the headers of that tree."""
    strict = "-Werror=implicit-function-declaration"
    shell("cc", "-O2", strict, f"-I{tree}/include", source, "-o", output, *flags, "-lm")
    return output


def linking(library):
    return f"-L{ROOT}/build", f"-l{library}", f"-Wl,-rpath,{ROOT}/build"


# The C interface.


def headers_of(tree):
    return sorted(path.name for path in (tree / "include/plunge").glob("*.h"))


def including(headers):
    return "".join(f"#include <plunge/{name}>\n" for name in headers)


def preprocessed(tree, headers, *flags):
    words = ("cc", "-E", "-P", *flags, f"-I{tree}/include", "-xc", "-")
    return shell(*words, input=including(headers)).stdout


def prototypes(tree):
    """The declarations of plunge's functions and constant objects, by name."""
    code = preprocessed(tree, headers_of(tree))
    functions = re.findall(
        r"^((?!static|typedef)\w[\w *]*\b(plunge_\w+)\([^;{]*;)", code, flags=re.M
    )
    objects = re.findall(r"^extern const plunge_\w+ [^;(]*;", code, flags=re.M)
    return {name: text for text, name in functions} | {
        name: text for text in objects for name in re.findall(r"(\w+)[,;]", text)
    }


@each_release
def test_every_function_is_still_exported_with_the_same_type(tree_of, release):
    declared = prototypes(tree_of(release))
    exported = shell("nm", "-D", "--defined-only", ROOT / "build/libplunge.so").stdout.split()
    assert len(declared) > 80
    assert set(declared) - set(exported) == set()
    again = including(headers_of(tree_of(release))) + "\n".join(declared.values())
    shell("cc", "-fsyntax-only", f"-I{ROOT}/include", "-xc", "-", input=again)


@each_release
def test_every_header_still_declares_all_that_it_did(tree_of, release):
    def names(tree, header):
        code = preprocessed(tree, [header], "-dD")
        return set(re.findall(r"\bplunge_\w+|\bPLUNGE_\w+\b(?<!_H)", code))

    for header in headers_of(tree_of(release)):
        assert names(tree_of(release), header) - names(ROOT, header) == set(), header


def members_of(body):
    for declaration in body.split(";")[:-1]:
        function = re.search(r"\(\*(\w+)\)", declaration)
        plain = re.sub(r"\[.*?\]", "", declaration)
        yield from [function[1]] if function else re.findall(r"(\w+)\s*(?:,|$)", plain)


@each_release
def test_every_struct_and_enum_keeps_its_layout(tree_of, release, tmp_path):
    """Only a struct that begins with its size may grow, and only at its end."""
    headers = headers_of(tree_of(release))
    code = preprocessed(tree_of(release), headers)
    facts = []
    for body in re.findall(r"\benum \{(.*?)\}", code, flags=re.S):
        facts += re.findall(r"\bPLUNGE_\w+", body)
    for body, name in re.findall(r"typedef struct(?: \w+)? \{([^{}]*)\} (plunge_\w+);", code):
        members = list(members_of(body))
        facts += [f"offsetof({name}, {member})" for member in members]
        facts += [f"sizeof((({name} *)0)->{member})" for member in members]
        facts += [] if members[0] == "size" else [f"sizeof({name})"]
    for name in ("module", "force", "variable", "solver", "particle"):
        assert f"sizeof(plunge_{name})" in facts

    lines = "".join(f'printf("{fact} = %ld\\n", (long){fact});\n' for fact in facts)
    source = tmp_path / "layout.c"
    source.write_text(f"{including(headers)}#include <stdio.h>\nint main(void) {{\n{lines}}}\n")
    then, now = (
        shell(build(tree, source, tmp_path / "layout")).stdout for tree in (tree_of(release), ROOT)
    )
    assert then.splitlines() == now.splitlines()


# Each example plugin: overrides that make it quick, and a number that the releases gave.
PLUGINS = {
    "drag": (SMALL, "omega_peak_shift_drag", 8.4091294012),
    "electromagnetic": ((), "circular_power", 6.6546020449e-13),
    "massive": (
        ("massive.nodes=8", "massive.steps=24"),
        "omega_peak_shift",
        -0.0056462648399991187,
    ),
}


@pytest.mark.parametrize(
    ("release", "name"),
    [("1.0", "drag"), ("1.0", "electromagnetic"), *(("1.1", name) for name in PLUGINS)],
)
def test_a_released_plugin_runs_unchanged(tree_of, release, tmp_path, name):
    """Built against its own headers or today's, it gives the same numbers. It knows no spin."""
    example, found = tree_of(release) / "examples" / name, []
    deck, (overrides, key, value) = example / f"{name}.ini", PLUGINS[name]
    for index, tree in enumerate((tree_of(release), ROOT)):
        library = build(tree, example / f"{name}.c", tmp_path / f"{index}.so", "-shared", "-fPIC")
        words = (f"run.plugins={library}", *overrides)
        found.append(summary(run(tmp_path / str(index), *words, deck=deck)))
        message = refusal("check", deck, *words, "background.spin=0.7")
        assert f"the module {name} has not declared that it understands a spin" in message
    assert found[0] == found[1]
    assert found[0][0][key] == pytest.approx(value, rel=1e-7, abs=0)


@each_release
def test_a_released_c_client_runs_unchanged(tree_of, release, tmp_path):
    for tree in (tree_of(release), ROOT):
        source = tree_of(release) / "examples/c/waveform.c"
        client = build(tree, source, tmp_path / "client", *linking("plunge_waveform"))
        assert "\n0 0.29086" in shell(client).stdout


@pytest.mark.parametrize(("release", "last"), [("1.0", "allow_aliasing"), ("1.1", "stress")])
def test_nothing_is_read_beyond_the_members_of_a_released_struct(tree_of, release, last, tmp_path):
    """The numbers are release 1.1's."""
    flags = (f"-DLAST_MEMBER={last}", *linking("plunge"))
    client = build(tree_of(release), ROOT / "tests/released_client.c", tmp_path / "client", *flags)
    inputs = tree_of("1.1") / "inputs"
    printed = shell(client, inputs / "circular.ini", tmp_path / "run", inputs / "table.nc").stdout
    expected = [
        3.12065764796e-5,
        4,
        -0.249396917652,
        -0.0251215901566,
        0.376418145176,
        3.77964473009,
        4,
        64,
    ]
    assert [float(line) for line in printed.split()] == pytest.approx(expected, rel=1e-9, abs=0)


# The command.


@each_release
def test_every_released_deck_and_key_is_still_read(tree_of, release):
    released = tree_of(release)
    for deck in (released / "inputs").glob("*.ini"):
        command("check", deck)
    now = command("modules", "--markdown").stdout
    for section in (released / "docs/options.md").read_text().split("\n## ")[1:]:
        own = now.split(f"## {section.splitlines()[0]}\n")[1].split("\n## ")[0]
        assert all(key in own for key in re.findall(r"^\| `\w+` \|", section, flags=re.M))


def test_every_released_flag_is_still_in_the_help(tree_of):
    texts = (tree_of("1.1") / "tools/cli/main.c").read_text(), command("--help").stdout
    then, now = (set(re.findall(r"--[a-z][a-z-]+", text)) for text in texts)
    assert len(then) > 20
    assert then - now <= {"--help", "--version"}


# Python.


@pytest.fixture(scope="module")
def python_1_1(tree_of):
    """The environment in which `import plunge` gives release 1.1's package over today's library."""
    folder = tree_of("1.1") / "tools/python"
    (folder / "plunge/libplunge_waveform.so").symlink_to(ROOT / "build/libplunge_waveform.so")
    environment = os.environ | {"PYTHONPATH": str(folder)}
    found = shell(sys.executable, "-c", "import plunge; print(plunge.__file__)", env=environment)
    assert found.stdout.startswith(str(folder))
    return environment


SIGNATURES = """
import inspect, json, plunge
def signature(thing):
    if not inspect.isfunction(thing):
        return [[name] for name in getattr(thing, "_fields", ())]
    parameters = inspect.signature(thing).parameters.values()
    return [[one.name, one.kind.name, repr(one.default)] for one in parameters]
print(json.dumps({name: signature(getattr(plunge, name)) for name in plunge.__all__}))
"""


def test_every_python_function_still_takes_what_it_took(python_1_1):
    then, now = (
        json.loads(shell(sys.executable, "-c", SIGNATURES, env=env).stdout)
        for env in (python_1_1, None)
    )
    assert ["charge", "KEYWORD_ONLY", "0.0"] in then["polarizations"]
    for name, parameters in then.items():
        positional = [one for one in parameters if "KEYWORD_ONLY" not in one]
        assert now[name][: len(positional)] == positional, name
        assert [one for one in parameters if one not in now[name]] == [], name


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


def answers_to_calls(tree, output, *prefix, env=None):
    words = (STORED_BY_1_1 / "calls.py", tree / "inputs/table.nc", output)
    shell(sys.executable, *prefix, *words, env=env)
    return np.load(output)


# Results of earlier releases that were wrong, and how far they were. The spectra's bands missed the
# merger's beats. The dressing's ratio was read in the ringdown, where it could blow up, so only its
# first points, in the inspiral, stand.
CORRECTED = {"spectra": 1e-4, "mode_spectra": 1e-4, "dress": 5e-3, "dress_spectra": 5e-3}
POINTS_IN_INSPIRAL = {"dress": 7, "dress_spectra": 4}


def assert_same_answers(then, now, limits):
    assert list(then) == list(now)
    for name in then:
        limit = limits.get(name, 1e-9)
        assert now[name] == pytest.approx(then[name], abs=limit * abs(then[name]).max()), name
    for name, count in POINTS_IN_INSPIRAL.items():
        assert now[name][:count] == pytest.approx(then[name][:count], abs=1e-9), name


def test_python_calls_of_1_1_give_the_same_numbers_without_the_remnant(tree_of, tmp_path):
    """Release 1.1 rang as the first hole does. The remnant's ringing corrects that."""
    now = answers_to_calls(tree_of("1.1"), tmp_path / "now.npz", "-c", WITHOUT_REMNANT)
    assert_same_answers(np.load(STORED_BY_1_1 / "calls.npz"), now, CORRECTED)


def test_the_package_of_1_1_gives_todays_numbers(tree_of, python_1_1, tmp_path):
    """Over today's library, the released package is one more binary client."""
    released = answers_to_calls(tree_of("1.1"), tmp_path / "released.npz", env=python_1_1)
    assert_same_answers(answers_to_calls(tree_of("1.1"), tmp_path / "today.npz"), released, {})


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
def test_python_calls_of_1_0_give_the_same_numbers(tree_of, tmp_path):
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


# What the releases stored.


def variables_in(path):
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        return {
            name: one[...] for name, one in file.variables.items() if "checksum" in one.ncattrs()
        }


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


def test_a_checkpoint_of_1_0_resumes(tmp_path):
    """It holds l = 0 finished, and l = 1 under way."""
    done = command("run", STORED_BY_1_0 / "checkpoint.nc", "-o", tmp_path)
    assert "(2 items, 1 reused)" in done.stderr
    assert "computed again" not in done.stderr
    anew = run(tmp_path / "anew", "scalar.l_max=1", "run.modules=scalar")
    then, now = (
        evaluate(one, [5, 3], "grad_r")["grad_r"] for one in (tmp_path / "results.nc", anew)
    )
    assert then == pytest.approx(now, abs=1e-7)


def test_a_checkpoint_of_1_0_resumes_in_the_midst_of_gravity(tmp_path):
    """The scalar field and H1 for l = 3 odd are finished, and two more are under way."""
    checkpoint = shutil.copy(STORED_BY_1_0 / "checkpoint-in-gravity.nc", tmp_path)
    notes = command("run", checkpoint).stderr
    assert "(3 items, 3 reused)" in notes
    assert "(8 items, 1 reused)" in notes
    assert "computed again" not in notes
    for name in ("H1_2_2", "H1_3_3", "H1_3_2"):
        (then, error), (now, _) = (
            plunge.evaluate(name, [5, 3, 2.1], table=one) for one in (tmp_path / "results.nc", None)
        )
        assert (abs(then - now) < error).all()
        assert error.max() < 1e-5


def test_results_of_1_1_open_whole():
    path = STORED_BY_1_1 / "results.nc"
    table, stored = plunge.Table(path), variables_in(path)
    assert set(table) == set(stored)
    for name, values in stored.items():
        assert table[name].tobytes() == values.tobytes(), name
    assert summary(path)[0]["imr_h22_peak"] == stored["imr_h22_peak"]


def test_release_1_1_reads_todays_results_without_a_spin(python_1_1, small):
    code = "import sys, plunge; print(*plunge.Table(sys.argv[1]))"
    names = shell(sys.executable, "-c", code, small, env=python_1_1).stdout.split()
    assert set(names) == set(variables_in(small))


# Each half-done checkpoint: the modules to run, the last one's count of items and of those that are
# finished, and the variables that the item under way leads to.
TO_GRAVITY = "scalar inspiral orbit gravity"
HALF_DONE = {
    "scalar": ("scalar", 7, 5, ["field", "grad_r"]),
    "refinement": ("scalar", 1, 0, ["field", "grad_r"]),
    "H1": (TO_GRAVITY, 4, 1, ["H1_2_1"]),
    "H2": (TO_GRAVITY, 4, 3, ["H2_2_1"]),
    "stress": (f"{TO_GRAVITY} waveform stress", 52, 0, ["H2_stress_2_2", "H2_stress_2_1"]),
}


@pytest.mark.parametrize("kind", HALF_DONE)
def test_a_checkpoint_of_1_1_resumes_in_the_midst_of_an_item(kind, tmp_path):
    modules, items, finished, names = HALF_DONE[kind]
    words = (STORED_BY_1_1 / f"in-{kind}.nc", f"run.modules={modules}", "checkpoint.interval=60")
    notes = command("run", *words, "-o", tmp_path).stderr
    assert re.search(rf"{modules.split()[-1]} +100% .*\({items} items, {finished} reused\)", notes)
    assert "computed again" not in notes
    ended = "results-refined.nc" if kind == "refinement" else "results.nc"
    then, now = variables_in(STORED_BY_1_1 / ended), variables_in(tmp_path / "results.nc")
    for name in names:
        assert now[name] == pytest.approx(then[name], abs=1e-9 * abs(then[name]).max()), name
    if kind == "stress":
        assert {name for name in then if "imr" not in name} <= set(now)


def test_a_checkpoint_of_1_1_solves_its_orbit_again_with_the_mended_flux(tmp_path):
    """Its half-done item followed an orbit that release 1.1 had wrong, so it may not be reused."""
    words = (STORED_BY_1_1 / "in-imr.nc", f"run.modules={TO_GRAVITY} imr_forces imr")
    notes = command("run", *words, "checkpoint.interval=60", "-o", tmp_path).stderr
    assert re.search(r"gravity +100% .*\(4 items, 4 reused\)", notes)
    assert "imr: 1 saved items are computed again" in notes
    then, now = (summary(one / "results.nc")[0] for one in (STORED_BY_1_1, tmp_path))
    assert now["imr_h22_peak"] == pytest.approx(then["imr_h22_peak"], rel=1e-3)


def with_impossible_step(checkpoint):
    """The bytes of a checkpoint whose item under way is at step -1, with a checksum that fits."""
    with netCDF4.Dataset(checkpoint) as file:
        _, _, state_size, is_finished = file["label"][-2].tolist()  # the last row is spare
        assert not is_finished
        start = file["values"][-1 - state_size :][:8].tolist()  # and so is the last value
        checksum = file.checksum.encode()
    data, old = checkpoint.read_bytes(), struct.pack(">8d", *start)
    assert data.count(old) == 1
    data = data.replace(old, struct.pack(">8d", *start[:2], -1, *start[3:]))
    fnv = 0xCBF29CE484222325
    for byte in data.replace(checksum, b"fnv1a64:%016x" % 0):
        fnv = (fnv ^ byte) * 0x100000001B3 % 2**64
    return data.replace(checksum, b"fnv1a64:%016x" % fnv)


@pytest.mark.parametrize("kind", HALF_DONE)
def test_the_state_in_a_checkpoint_of_1_1_is_really_used(kind, tmp_path):
    """An item that began again would give the same numbers, but would not notice a spoilt state."""
    (tmp_path / "spoilt.nc").write_bytes(with_impossible_step(STORED_BY_1_1 / f"in-{kind}.nc"))
    words = (tmp_path / "spoilt.nc", f"run.modules={HALF_DONE[kind][0]}", "-j1")
    assert "saved state does not fit" in command("run", *words, code=1).stderr
