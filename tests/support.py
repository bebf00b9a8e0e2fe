"""Running the command, and reading what it prints."""

import csv
import io
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
PLUNGE = ROOT / "build/plunge"
INPUTS = ROOT / "inputs"
MERGER = INPUTS / "merger.ini"
KERR = INPUTS / "kerr.ini"
TABLE = INPUTS / "table.nc"
SMALL = ("scalar.l_max=6", "gravity.l_max=2")
MPI_ENVIRONMENT = os.environ | {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
}


def first_quick(count, cases):
    """Cases of one kind for `parametrize`, of which all but the first few need --slow."""
    rows = [case if isinstance(case, tuple) else (case,) for case in cases]
    return [
        pytest.param(*row, marks=[] if k < count else [pytest.mark.slow])
        for k, row in enumerate(rows)
    ]


def shell(*words, code=0, **options):
    done = subprocess.run(
        [str(word) for word in words],
        capture_output=True,
        text=True,
        errors="replace",
        timeout=1800,
        **options,
    )
    assert code is None or done.returncode == code, done.stdout[-2000:] + done.stderr[-4000:]
    return done


def command(*words, **options):
    return shell(PLUNGE, *words, **options)


def start(*words, **options):
    return subprocess.Popen(
        [str(word) for word in words], stderr=subprocess.PIPE, text=True, **options
    )


def refusal(*words, **options):
    """The message with which the command exits 2."""
    done = command(*words, code=2, **options)
    assert done.stdout == ""
    return done.stderr


def run(folder, *overrides, deck=MERGER):
    command("run", deck, "-o", folder, *overrides)
    return Path(folder) / "results.nc"


def columns(text):
    """CSV by column, with NAME_re and NAME_im joined."""
    header, *rows = csv.reader(io.StringIO(text))
    table = dict(zip(header, np.array(rows, float).T, strict=True))
    pairs = [name[:-3] for name in header if name.endswith("_re")]
    return table | {name: table[f"{name}_re"] + 1j * table[f"{name}_im"] for name in pairs}


def evaluate(results, radii, *names):
    radii = ",".join(repr(float(radius)) for radius in radii)
    return columns(command("eval", results, "--errors", "--radius", radii, *names).stdout)


def shipped(radii, *names):
    """As `evaluate` on the shipped table, which the command would read anew for each call."""
    import plunge

    found = {}
    for name in names:
        found[name], found[f"{name}_error"] = plunge.evaluate(name, radii)
    return found


def waveform(*words):
    return columns(command("waveform", *words).stdout)


def summary(results):
    """The values and their errors, by name."""
    rows = list(csv.DictReader(io.StringIO(command("summary", results).stdout)))
    return tuple({row["name"]: float(row[key]) for row in rows} for key in ("value", "error"))


def numbers_of(results):
    """Every stored number, to compare runs bit for bit."""
    import netCDF4

    with netCDF4.Dataset(results) as file:
        return {name: variable[...].tobytes() for name, variable in file.variables.items()}


def wait_for_file(path, process):
    while not Path(path).exists():
        try:
            process.wait(0.005)
        except subprocess.TimeoutExpired:
            continue
        raise AssertionError(f"the run ended first: {process.stderr.read()}")


def time_and_phase(ratio, charge, omega, **others):
    """In total masses, where the orbit has that frequency."""
    import plunge

    frequency = omega / (np.pi * (1 + ratio))
    orbit = plunge.trajectory(
        ratio, charge, model="imr", start_frequency=frequency, dt=1e30, **others
    )
    return np.array([orbit.time[0] / (1 + ratio), orbit.phi[0]])
