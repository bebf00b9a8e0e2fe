"""The figures of the whole signal, for the binary that the deck solved directly."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..models.waveforms import modes, trajectory
from ..tables.table import Table
from .common import RADIUS_LABEL, TIME_LABEL, hole_of


def _binary(table: Table) -> tuple[float, float]:
    """m2/m1 and the charge of the deck's binary, with the charge kept within the table's range."""
    nu, largest = float(table["imr_nu"]), table["imr_table_charge"][-1]
    ratio = 2 * nu / (1 - 2 * nu + (1 - 4 * nu) ** 0.5)
    return min(ratio, 1), float(np.clip(table["imr_charge"], -largest, largest))


def _title(ratio: float, charge: float) -> str:
    return rf"$m_2/m_1 = {ratio:.3g}$, $\lambda = {charge:g}$"


def _label(table: Table) -> str:
    return "with the charge" if table._has_scalar_force_alone else "with the force"


def signal_figure(table: Table) -> Figure:
    """h22 with and without the forces, aligned at the peak, and the moduli of the main modes."""
    ratio, charge = _binary(table)
    t, h = modes(ratio, charge, model="imr", start=-3000, end=100, table=table)
    gr = modes(ratio, model="imr", modes=[(2, 2)], times=t, table=table, forces=False)[1][2, 2]
    figure = Figure(figsize=(10, 5), layout="constrained")
    panels = figure.subplots(2, 2, sharex="col", sharey="row", width_ratios=(3, 1))
    for (top, bottom), span in zip(panels.T, [(t[0], -150), (-150, 100)], strict=True):
        top.plot(t, gr.real, color="0.7", linewidth=1.6, label="GR")
        top.plot(t, h[2, 2].real, "C0", linewidth=0.9, label=_label(table))
        for mode in [(2, 2), (2, 1), (3, 3), (4, 4), (5, 5)]:
            if mode in h and h[mode].any():
                bottom.semilogy(t, abs(h[mode]), label=str(mode))
        bottom.set(xlim=span, xlabel=TIME_LABEL, ylim=abs(h[2, 2]).max() * np.array([1e-3, 2]))
    panels[0, 0].set(ylabel="Re $r h_{22}/m_1$", title="inspiral: " + _title(ratio, charge))
    panels[0, 1].set_title("plunge and ringdown")
    panels[1, 0].set_ylabel("$|r h_{lm}|/m_1$")
    panels[0, 0].legend(loc="upper left", ncols=2)
    panels[1, 0].legend(loc="lower left", ncols=5)
    return figure


def inspiral_figure(table: Table) -> Figure:
    """The last orbits in the plane, and the radius and frequency against time."""
    ratio, charge = _binary(table)
    orbit, mass = trajectory(ratio, charge, model="imr", start=-1500, table=table), 1 + ratio
    hole = hole_of(table)
    isco, horizon = hole.isco * mass, hole.horizon * mass  # the IMR model's hole has the total mass
    figure = Figure(figsize=(9.5, 4.5), layout="constrained")
    panels = figure.subplot_mosaic([["plane", "r"], ["plane", "omega"]])
    path, circle = orbit.r * np.exp(1j * orbit.phi), np.exp(1j * np.linspace(0, 2 * np.pi))
    panels["plane"].plot(path.real, path.imag, linewidth=0.8)
    panels["plane"].plot(isco * circle.real, isco * circle.imag, "C3--", label="ISCO")
    panels["plane"].fill(horizon * circle.real, horizon * circle.imag, "k")
    panels["plane"].set(aspect=1, xlabel="$x/m_1$", ylabel="$y/m_1$", title=_title(ratio, charge))
    panels["plane"].legend(loc="upper right")
    panels["r"].sharex(panels["omega"])
    panels["r"].locator_params("x", nbins=4)
    panels["r"].plot(orbit.time, orbit.r)
    panels["r"].axhline(isco, color="C3", linestyle="--")
    panels["r"].set_ylabel(RADIUS_LABEL)
    panels["omega"].plot(orbit.time, orbit.omega)
    panels["omega"].set(xlabel=TIME_LABEL, ylabel=r"$m_1\Omega$")
    return figure


def dephasing_figure(table: Table) -> Figure:
    """How much less phase h22 has left to the peak than in GR, from each frequency."""
    ratio, charge = _binary(table)
    charge = charge or float(min(0.1, table["imr_table_charge"][-1]))
    mass = 1 + ratio
    # Those of (2,2) on circular orbits from near the table's start to r = 4.5, without spin.
    start = float(table["imr_start_radius"]) if "imr_start_radius" in table else 200
    frequencies = np.geomspace((0.95 * start) ** -1.5, 4.5**-1.5, 120) / (np.pi * mass)

    def phase_left(charge: float, forces: bool, frequency: float) -> float:
        binary: dict[str, Any] = {"model": "imr", "table": table, "forces": forces}
        orbit = trajectory(ratio, charge, reference_frequency=frequency, times=[0], **binary)
        return float(2 * orbit.phi[0])

    lost = np.array([phase_left(0, False, f) - phase_left(charge, True, f) for f in frequencies])
    figure = Figure(figsize=(6.4, 4.5), layout="constrained")
    panel = figure.subplots()
    panel.loglog(frequencies, abs(lost) + 1e-300, label="plunge")
    if table._has_scalar_force_alone:
        # The dipole's flux is 5 lambda^2/(96 y) times the quadrupole's, if that is small.
        y, nu = (np.pi * mass * frequencies) ** (2 / 3), ratio / mass**2
        panel.loglog(frequencies, 25 * charge**2 / (10752 * nu) * y**-3.5, "k:", label="-1PN")
    panel.axvline(
        hole_of(table).isco_omega / (np.pi * mass), color="C3", linestyle="--", label="ISCO"
    )
    panel.set(
        xlabel="$m_1 f_{22}$", ylabel="dephasing from GR, in rad", title=_title(ratio, charge)
    )
    panel.legend()
    return figure


def spins_figure(table: Table) -> Figure:
    """h22 with and without the forces, for up to three spins of the large hole."""
    ratio, charge = 0.1, float(min(0.2, table["spins_charge"][-1]))
    spins = np.unique(np.clip([-0.8, 0, 0.8], *table["spins_spin"][[0, -1]]))[::-1]
    figure = Figure(figsize=(10, 1 + 1.6 * len(spins)), layout="constrained")
    panels = figure.subplots(
        len(spins), 2, sharex="col", sharey=True, width_ratios=(3, 1), squeeze=False
    )
    t = np.arange(-2000, 100, 0.5)
    for a, row in zip(spins, panels, strict=True):
        binary: dict[str, Any] = {"model": "imr", "table": table, "spin1z": a, "spin2z": a}
        gr = modes(ratio, times=t, forces=False, **binary)[1][2, 2]
        charged = modes(ratio, charge, times=t, **binary)[1][2, 2]
        for panel, span in zip(row, [(t[0], -120), (-120, 100)], strict=True):
            panel.plot(t, gr.real, color="0.7", linewidth=1.6, label="GR")
            panel.plot(t, charged.real, "C0", linewidth=0.9, label=_label(table))
            panel.set_xlim(span)
        row[0].set_ylabel(f"a = {a:g}\nRe $r h_{{22}}/m_1$")
    panels[0, 0].set_title("inspiral: " + _title(ratio, charge))
    panels[0, 1].set_title("plunge and ringdown")
    panels[-1, 0].legend(loc="upper left", ncols=2)
    for panel in panels[-1]:
        panel.set_xlabel(TIME_LABEL)
    return figure
