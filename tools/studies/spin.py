"""The plunge into a spinning hole: the manual's picture, and the check of the stated errors."""

import subprocess
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

import plunge

ROOT = Path(__file__).resolve().parents[2]
FIELD = ("field", "grad_v", "grad_r", "grad_phi")
ORBIT = ("accel_t", "accel_r", "omega_1", "rdot_1", "delta_E", "delta_L")
X = np.linspace(0.002, 0.9999, 400)


def solve(folder: Path, a: float, *overrides: str) -> plunge.Table:
    output = folder / "_".join(["kerr", str(a), *overrides])
    print(f"a = {a}", *overrides, flush=True)
    deck = (f"{ROOT}/inputs/kerr.ini", f"background.spin={a}", "solver.equation=teukolsky")
    command = [f"{ROOT}/build/plunge", "run", *deck, *overrides, "-q", "-o", str(output)]
    subprocess.run(command, check=True)
    return plunge.Table(output / "results.nc")


def radii_at(a: float, x: np.ndarray) -> np.ndarray:
    horizon = 1 + np.sqrt(1 - a**2)
    isco = max(np.roots([1, 0, -6, 8 * a, -3 * a**2]).real) ** 2
    return np.asarray(isco / (1 + (isco / horizon - 1) * x**2))


def spin(folder: Path, quick: bool) -> None:
    """The self-force along the plunge, and the shift of the peak frequency, against the spin."""
    spins = (-0.5, 0.5) if quick else (-0.95, -0.7, -0.35, 0, 0.35, 0.55, 0.7, 0.82, 0.9, 0.95)
    l_max = ["scalar.l_max=6"] if quick else []
    tables = {a: solve(folder, a, "run.modules=scalar,orbit", *l_max) for a in spins}
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    torque, field, shift = figure.subplots(1, 3)
    for a in spins if quick else (-0.7, 0, 0.7, 0.95):
        colour = colormaps["viridis"]((a + 0.95) / 2.1)
        for panel, name in ((torque, "grad_phi"), (field, "field")):
            values, errors = plunge.evaluate(name, radii_at(a, X), table=tables[a])
            panel.plot(X, values, color=colour, label=f"a = {a}")
            panel.fill_between(X, values - errors, values + errors, color=colour, alpha=0.25, lw=0)
    along = "x, from the ISCO to the horizon"
    torque.set(xlabel=along, ylabel=r"$F_\phi$", title="The self-force's torque", xlim=(0, 1))
    field.set(xlabel=along, ylabel=r"$\varphi^R$", title="The regular field", xlim=(0, 1))
    torque.legend()
    peaks = np.array([float(table["omega_peak"]) for table in tables.values()])
    shifts, shift_errors = np.transpose(
        [plunge.evaluate("omega_1", one["omega_peak_radius"], table=one) for one in tables.values()]
    )
    shift.errorbar(spins, shifts / peaks, shift_errors / peaks, fmt="o-", color="black")
    shift.set(xlabel="a", ylabel=r"$\Omega_1/\Omega_0$", title="The shift of the peak frequency")
    for row in zip(spins, peaks, shifts, shift_errors, strict=True):
        print("a = {}: peak {:.7f}, shift {:.7f} +- {:.0e}".format(*row))
    figure.savefig(folder / "spin.png", dpi=100)
    print(folder / "spin.png")


def _compare(names: list[str], radii: np.ndarray, table: plunge.Table, finer: plunge.Table) -> str:
    """The largest difference, and the largest that any is of its stated error."""
    gaps, shares = [], []
    for name in names:
        (found, error), (truth, _) = (plunge.evaluate(name, radii, table=t) for t in (table, finer))
        gaps.append(abs(found - truth).max())
        shares.append((abs(found - truth) / error).max())
    return f"{max(gaps):.0e} ({max(shares):.2f})"


def spin_errors(folder: Path, quick: bool) -> None:
    """inputs/kerr.ini against a much finer run."""
    modules = "run.modules=scalar,orbit,gravity"
    default = ["scalar.l_max=4", "gravity.l_max=2"] if quick else []
    finer = ["scalar.l_max=10", "gravity.l_max=2"] if quick else ["scalar.l_max=90"]
    finer += ["gravity.nodes=17", "gravity.outer_cells=11", "gravity.steps=400"]
    rows = []
    for a in (0.9,) if quick else (-0.9, 0, 0.9):
        pair = solve(folder, a, modules, *default), solve(folder, a, modules, *finer)
        radii = radii_at(a, X)
        late = radii_at(a, np.ones(1)) + np.geomspace(1e-4, 1e-10, 80)
        waves = [name for name in pair[0] if name.startswith("H1") and "error" not in name]
        cells = [_compare(list(FIELD), radii[end > X], *pair) for end in (0.7, 0.95, 1)]
        cells.append(_compare(list(ORBIT), radii, *pair).split()[1])
        cells.append(_compare(waves, np.concatenate([radii, late]), *pair))
        rows.append(f"| {a} | {' | '.join(cells)} |")
    print("The largest difference, and in brackets its largest share of the stated error:")
    print("| a | field and gradient, x < 0.7 | x < 0.95 | to the horizon | force and orbit | H1 |")
    print(*rows, sep="\n")
