"""The two promises: what was built against the release, or stored by it, still works.

Its headers, examples and Python package come from the repository's history.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tarfile

import numpy as np
import pytest

import plunge
from support import ROOT, SMALL, command, evaluate, run, shell, summary, waveform

RELEASE = "a8ca98e"
STORED = ROOT / "tests/data/format-1"


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True)
    if archive.returncode:
        pytest.skip(f"this copy has no commit {RELEASE} in its history")
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def build(headers, source, output, *flags):
    shell("cc", "-O2", f"-I{headers}/include", source, "-o", output, *flags, "-lm")
    return output


def test_every_released_function_is_still_exported(released):
    text = "".join(path.read_text() for path in (released / "include/plunge").glob("*.h"))
    code = re.sub(r"/\*.*?\*/|^static inline .*?$", "", text, flags=re.S | re.M)
    declared = set(re.findall(r"\b(plunge_\w+)\((?!\*)", code))
    exported = set(shell("nm", "-D", "--defined-only", ROOT / "build/libplunge.so").stdout.split())
    assert len(declared) > 80
    assert declared - exported == set()


@pytest.mark.parametrize("name", ["drag", "electromagnetic"])
def test_a_released_plugin_runs_unchanged(released, tmp_path, name):
    """Built against either set of headers, it gives the same numbers."""
    example, found = released / "examples" / name, []
    for index, headers in enumerate((released, ROOT)):
        library = build(
            headers, example / f"{name}.c", tmp_path / f"{index}.so", "-shared", "-fPIC"
        )
        overrides = (f"run.plugins={library}", *(SMALL if name == "drag" else ()))
        found.append(summary(run(tmp_path / str(index), *overrides, deck=example / f"{name}.ini")))
    assert found[0] == found[1]
    key, value = RELEASED_VALUES[name]
    assert found[0][0][key] == pytest.approx(value, rel=1e-7, abs=0)


RELEASED_VALUES = {
    "drag": ("omega_peak_shift_drag", 8.4091294012),
    "electromagnetic": ("circular_power", 6.6546020449e-13),
}


def test_a_released_c_client_runs_unchanged(released, tmp_path):
    link = (f"-L{ROOT}/build", "-lplunge_waveform", f"-Wl,-rpath,{ROOT}/build")
    client = build(released, released / "examples/c/waveform.c", tmp_path / "client", *link)
    assert "\n0 0.29086" in shell(client).stdout


def test_every_released_deck_and_key_is_still_read(released):
    for deck in (released / "inputs").glob("*.ini"):
        command("check", deck)
    now = command("modules", "--markdown").stdout
    for section in (released / "docs/options.md").read_text().split("\n## ")[1:]:
        own = now.split(f"## {section.splitlines()[0]}\n")[1].split("\n## ")[0]
        assert all(key in own for key in re.findall(r"^\| `\w+` \|", section, flags=re.M))


CALLS = """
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
def test_released_python_calls_give_the_same_numbers(released, tmp_path):
    pip = (sys.executable, "-m", "pip", "install", "--no-build-isolation", "--no-deps")
    shell(*pip, "--target", tmp_path / "old", released)
    old = os.environ | {"PYTHONPATH": str(tmp_path / "old")}
    shell(
        sys.executable,
        "-c",
        CALLS + "assert plunge.__version__ < '1.1'",
        tmp_path / "then.npz",
        env=old,
    )
    shell(sys.executable, "-c", CALLS, tmp_path / "now.npz")
    then, now = (np.load(tmp_path / name) for name in ("then.npz", "now.npz"))
    assert list(then) == list(now)
    for name in then:
        assert (abs(then[name][0] - now[name][0]) <= abs(then[name][1] + now[name][1])).all(), name


def test_the_released_table_opens_whole(released):
    old, new = plunge.Table(released / "inputs/table.nc"), plunge.Table()
    assert set(old) <= set(new)
    then, now = (plunge.modes(0.2, 0.1, start=-50, table=one)[1][2, 2] for one in (old, new))
    assert then == pytest.approx(now, abs=1e-7)


def test_results_of_format_1_open(small):
    old = STORED / "results.nc"
    assert summary(old)[0]["h22_peak"] == pytest.approx(1.4537124, abs=1e-6)
    assert evaluate(old, [3], "H1_2_2")["H1_2_2"] == pytest.approx(
        -1.4525703 - 0.0292829j, abs=1e-6
    )
    then, now = (
        waveform("--mass-ratio=0.2", "--charge=0.1", "--start=-50", "--table", one)
        for one in (old, small)
    )
    assert then["h_2_2"] == pytest.approx(now["h_2_2"], abs=1e-6)


def test_a_checkpoint_of_format_1_resumes(tmp_path):
    """It holds l = 0 finished, and l = 1 under way."""
    done = command("run", STORED / "checkpoint.nc", "-o", tmp_path)
    assert "(2 items, 1 reused)" in done.stderr
    assert "computed again" not in done.stderr
    anew = run(tmp_path / "anew", "scalar.l_max=1", "run.modules=scalar")
    then, now = (
        evaluate(one, [5, 3], "grad_r")["grad_r"] for one in (tmp_path / "results.nc", anew)
    )
    assert then == pytest.approx(now, abs=1e-7)


def test_a_checkpoint_of_format_1_resumes_in_the_midst_of_gravity(tmp_path):
    """The scalar field and H1 for l = 3 odd are finished, and two more are under way."""
    checkpoint = shutil.copy(STORED / "checkpoint-in-gravity.nc", tmp_path)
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
