"""A circular orbit's gravitational fluxes, against the frequency-domain code pybhpt."""

import os
import resource
import statistics
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from offline import ROOT, scratch

import plunge

SPIN, RADIUS, L_MAX = 0.9, 6, 20
ROUNDS = 9
PYBHPT = "pybhpt==0.9.11"
ONE_THREAD = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

# pybhpt has no tolerance to set. It is at its fastest with one sample of the orbit, which is exact
# on a circle; its default of 256 takes far longer. The modes with -m carry as much as those with m.
PYBHPT_FLUXES = """
import sys
from pybhpt.flux import FluxMode
from pybhpt.geo import KerrGeodesic
from pybhpt.teuk import TeukolskyMode

orbit = KerrGeodesic(float(sys.argv[1]), float(sys.argv[2]), 0, 1, nsamples=1)
fluxes = []
for l in range(2, int(sys.argv[3]) + 1):
    for m in range(1, l + 1):
        mode = TeukolskyMode(-2, l, m, 0, 0, orbit)
        mode.solve(orbit, nsamples=1)
        fluxes.append(FluxMode(orbit, mode).energy)
print(*(2 * sum(flux[end] for flux in fluxes) for end in "IH"))
"""

# CPU seconds, and the fluxes at infinity and the horizon.
Result = tuple[float, list[float]]


def _install_pybhpt() -> Path:
    """It gets an environment of its own, since it needs an older NumPy than the tests do."""
    folder = ROOT / "build/pybhpt"
    if not folder.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    python = folder / "bin/python"
    install = ["install", "--quiet", "--disable-pip-version-check", PYBHPT]
    subprocess.run([python, "-m", "pip", *install], check=True)
    return python


def _timed(*words: object) -> tuple[float, str]:
    """CPU seconds and output. GNU time counts in hundredths, which is too coarse here."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.check_output([str(word) for word in words], env=ONE_THREAD, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def _by_plunge(l_max: int) -> Result:
    keys = (f"radius={RADIUS}", "scalar=no", "gravity_l_max=2", f"gw_flux_l_max={l_max}")
    overrides = (f"background.spin={SPIN}", *(f"circular.{key}" for key in keys))
    command = (ROOT / "build/plunge", "run", ROOT / "inputs/circular.ini", *overrides)
    with scratch() as folder:
        seconds, _ = _timed(*command, "-q", "-j1", "-o", folder)
        results = plunge.Table(f"{folder}/results.nc")
    names = ("gw_flux_infinity", "gw_flux_horizon")
    return seconds, [plunge.evaluate(name, [RADIUS], table=results)[0].item() for name in names]


def _by_pybhpt(python: Path, l_max: int) -> Result:
    seconds, output = _timed(python, "-c", PYBHPT_FLUXES, SPIN, RADIUS, l_max)
    return seconds, [float(word) for word in output.split()]


def _times(solve: Callable[[int], Result]) -> dict[str, float]:
    """A run to l = 2 does little but start and stop."""
    whole, start_up = solve(L_MAX)[0], solve(2)[0]
    return {"whole process": whole, "less start-up": whole - start_up}


def kerr_circular() -> None:
    """Fluxes to l = 20 at r = 6 and a = 0.9, against pybhpt, which this installs."""
    python = _install_pybhpt()
    fluxes = zip(_by_plunge(L_MAX)[1], _by_pybhpt(python, L_MAX)[1], strict=True)
    for end, (ours, theirs) in zip(("infinity", "the horizon"), fluxes, strict=True):
        print(f"flux at {end}: {ours:.11e}, within {abs(ours / theirs - 1):.0e} of pybhpt's")
    rounds = [(_times(_by_plunge), _times(lambda l: _by_pybhpt(python, l))) for _ in range(ROUNDS)]
    for kind in rounds[0][0]:
        pairs = [(one[kind], other[kind]) for one, other in rounds]
        ours, theirs = (statistics.median(side) for side in zip(*pairs, strict=True))
        ratios = sorted(other / one for one, other in pairs)
        print(
            f"{kind}: {ours:.3f} CPU-s, pybhpt {theirs:.2f}: "
            f"{statistics.median(ratios):.1f} times ({ratios[0]:.1f} to {ratios[-1]:.1f})"
        )
