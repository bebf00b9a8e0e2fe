"""What the transition does to the peaks, and what the stand-ins inside the ISCO are worth."""

import subprocess
from pathlib import Path

import numpy as np

import plunge

ROOT = Path(__file__).resolve().parents[2]


def direct_solve(folder: Path, nu: float, charge: float, *overrides: str) -> plunge.Table:
    """The (2,2) and (2,1) modes of one binary. All runs in a folder share the forces."""
    ratio = 2 * nu / (1 - 2 * nu + (1 - 4 * nu) ** 0.5)
    binary = [f"imr.mass_ratio={ratio!r}", f"imr.charge={charge!r}", "imr.table=no", "imr.l_max=2"]
    deck = folder / "direct.ini"
    folder.mkdir(parents=True, exist_ok=True)
    deck.write_text("[imr]\n")
    (folder / "results.nc").unlink(missing_ok=True)
    command = [f"{ROOT}/build/plunge", "run", str(deck), *binary, *overrides]
    done = subprocess.run([*command, "-q", "-o", folder], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return plunge.Table(folder / "results.nc")


def fit_small_delta(folder: Path, count: int = 12) -> dict[str, np.ndarray]:
    """The coefficients of 1, delta^(4/5), delta, delta^(6/5), ..., with the scalar force alone."""
    deltas = np.linspace(2e-7**0.2, 1e-2**0.2, count) ** 5
    settings = ("imr.gravity_reaction=no", "imr.steps=4")  # the fit magnifies the steps' error
    runs = [direct_solve(folder, float(delta), 1, *settings) for delta in deltas]
    design = deltas[:, None] ** (np.array([0, 4, 5, 6, 7, 8, 9, 10]) / 5)
    return {
        name: np.linalg.lstsq(design, np.array([run[name] for run in runs]), rcond=None)[0]
        for name in ("imr_omega_peak", "imr_h22_peak", "imr_A220")
    }


def transition(folder: Path, _quick: bool) -> None:
    print("| | at delta = 0 | per delta^(4/5) | per delta |\n|---|---|---|---|")
    for name, terms in fit_small_delta(folder / "transition").items():
        print(f"| {name} |", " | ".join(f"{term:.7g}" for term in terms[:3]), "|")


def stand_ins(folder: Path, quick: bool) -> None:
    print(
        "| nu | stand-in | peak of h22/nu | its shift per nu lambda^2 | phase of h22 from r = 12 |"
    )
    print("|---|---|---|---|---|")
    for nu in (0.1,) if quick else (1e-3, 0.1, 0.25):
        for choice in ("torque_inside=waves", "torque_inside=frozen", "radial_inside=frozen"):
            gr, charged = (
                direct_solve(folder / "stand_ins", nu, charge, f"imr_forces.{choice}")
                for charge in (0, 0.1)
            )
            peak, phase = gr["imr_h22_peak"], 2 * gr["imr_phase_from_r12"]
            shift = (charged["imr_h22_peak"] - peak) / (nu * 0.1**2)
            print(f"| {nu} | {choice} | {peak:.4f} | {shift:.3f} | {phase:.2f} |", flush=True)
