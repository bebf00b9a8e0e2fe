"""The shipped table with spins, beside direct solves off its grid."""

import subprocess
from pathlib import Path

import numpy as np

import plunge

ROOT = Path(__file__).resolve().parents[2]


def _mass_ratio(nu: float) -> float:
    return float(4 * nu / (1 + np.sqrt(1 - 4 * nu)) ** 2)


def direct_solve(folder: Path, a: float, nu: float, charge: float, *overrides: str) -> plunge.Table:
    """One binary, with the settings of the table's deck. All runs in a folder share the forces."""
    binary = [f"background.spin={a}", f"imr.mass_ratio={_mass_ratio(nu)!r}", f"imr.charge={charge}"]
    alone = ["run.modules=scalar,orbit,inspiral,gravity,imr_forces,imr", "imr.table=no"]
    (folder / "results.nc").unlink(missing_ok=True)
    command = [f"{ROOT}/build/plunge", "run", f"{ROOT}/inputs/spins.ini", *binary, *alone]
    done = subprocess.run(
        [*command, *overrides, "-q", "-o", folder], capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return plunge.Table(folder / "results.nc")


def gap_from_fast_model(direct: plunge.Table, table: Path | None = None) -> float:
    """The largest difference in any mode, over |h22| or, after it, its peak.

    It covers the last 3000 rad of the orbit, and compares the amplitudes H alone before that.
    """
    nu, a = float(direct["imr_nu"]), direct.spin
    ratio, used = _mass_ratio(nu), direct["imr_r"] < 199.99  # 200 is the edge of some tables
    binary = (ratio, float(direct["imr_charge"]))
    times, phi = direct["imr_time"][used] * (1 + ratio), direct["imr_phi"][used]
    modes = plunge.modes(
        *binary,
        model="imr",
        times=times,
        table=table,
        spin1z=a,
        spin2z=a,
        stress=False,
        remnant=False,
    )[1]
    scale, gaps = np.maximum.accumulate(abs(direct["imr_H_2_2"]))[used], []
    for (l, m), fast in modes.items():
        if f"imr_H_{l}_{m}" in direct:
            H = direct[f"imr_H_{l}_{m}"][used] * (1 - 4 * nu) ** (m % 2 / 2) * nu * (1 + ratio)
            gap = np.where(phi > -3000, abs(fast - H * np.exp(-1j * m * phi)), abs(fast) - abs(H))
            gaps.append((abs(gap) / (scale * nu * (1 + ratio))).max())
    return float(max(gaps))


def frequency_shifts(folder: Path, a: float, *overrides: str) -> tuple[float, float]:
    """The shift of the peak frequency per delta: from forced orbits, and from the linear theory."""
    deltas = np.linspace(2e-7**0.2, 3e-3**0.2, 10) ** 5
    coarse = ("imr.gravity_reaction=no", "imr.l_max=2", "imr.nodes=8")  # only the orbit matters
    runs = [direct_solve(folder, a, float(delta), 1, *coarse, *overrides) for delta in deltas]
    design = deltas[:, None] ** (np.array([0, 4, 5, 6, 7, 8, 9, 10]) / 5)
    terms = np.linalg.lstsq(design, [run["imr_omega_peak"] for run in runs], rcond=None)[0]
    return float(terms[2]), float(runs[0]["omega_peak_shift"])


def off_grid(folder: Path, quick: bool) -> None:
    """Between the nodes of all three axes, where the error is largest."""
    print("| a | nu | charge | largest gap over h22 |\n|---|---|---|---|")
    for a in (0.62,) if quick else (-0.93, -0.51, 0.15, 0.62, 0.89):
        for nu, charge in ((0.035, 0.7),) if quick else ((4e-7, 0.3), (0.035, 0.7), (0.2, 1.0)):
            gap = gap_from_fast_model(direct_solve(folder / f"off_grid_{a}", a, nu, charge))
            print(f"| {a} | {nu} | {charge} | {gap:.1e} |", flush=True)
    shifts = frequency_shifts(folder / "frequency_shifts", 0.62)
    print(
        "At a = 0.62 forced orbits shift the peak frequency by {:.6f}; Omega_1 is {:.6f}".format(
            *shifts
        )
    )
