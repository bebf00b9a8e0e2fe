"""The figures of the waves from a plunge into a spinning hole. Time counts from the light ring."""

import numpy as np
from matplotlib.figure import Figure

from ..tables.table import Table

_TIME_LABEL = r"$(u - u_\mathrm{light\ ring})/m_1$"
_LOUD_MODES = [(2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (5, 5)]
_RINGING_FROM = 25  # in m1; the QNMs are drawn from here on


def _drawn_modes(table: Table) -> dict[tuple[int, int], int]:
    """The loud modes that are stored, or else the first six, each with its place on the axis."""
    listed = zip(table["mode_l"].astype(int), table["mode_m"].astype(int), strict=True)
    stored = {(l, m): k for k, (l, m) in enumerate(listed) if f"h_{l}_{m}" in table}
    loud = {mode: stored[mode] for mode in _LOUD_MODES if mode in stored}
    return loud or dict(list(stored.items())[: len(_LOUD_MODES)])


def _ringing(table: Table, l: int, m: int, times: np.ndarray) -> np.ndarray:
    """The sum of the QNMs that the results give for one mode, per epsilon."""
    terms = (table["ringdown_l"] == l) & (table["ringdown_m"] == m)
    phases = np.exp(-1j * np.outer(times, table["ringdown_frequency"][terms]))
    return np.asarray(phases @ table["ringdown_amplitude"][terms])


def modes_figure(table: Table) -> Figure:
    """The first mode's wave, and the sizes of the loud modes with their peaks and their QNMs."""
    t, drawn = table["time"], _drawn_modes(table)
    h = {(l, m): table[f"h_{l}_{m}"] / table["mass_ratio"] for l, m in drawn}
    figure = Figure(figsize=(7.2, 6.5), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(1, 2))
    l, m = next(iter(drawn))
    top.plot(t, h[l, m].real, "C0", linewidth=1.2)
    top.plot(t, abs(h[l, m]), color="0.6", linewidth=1)
    top.set(
        ylabel=rf"Re $r h_{{{l}{m}}}/(\epsilon\,m_1)$",
        title=f"The geodesic plunge at $a = {table.spin:g}$",
    )
    late = t[t >= _RINGING_FROM]
    for (l, m), k in drawn.items():
        (line,) = bottom.semilogy(t, abs(h[l, m]), linewidth=1.8, label=f"({l},{m})")
        bottom.plot(late, abs(_ringing(table, l, m, late)), "k:", linewidth=1)
        if table["has_peak"][k] and t[0] <= table["peak_delay"][k] <= t[-1]:
            bottom.plot(table["peak_delay"][k], table["peak"][k], "o", color=line.get_color())
    bottom.plot([], [], "o", color="0.5", label="peak")
    bottom.plot([], [], "k:", linewidth=1, label="sum of QNMs")
    bottom.set_ylim(top=2 * max(abs(one).max() for one in h.values()))
    bottom.set(xlabel=_TIME_LABEL, ylabel=r"$|r h_{lm}|/(\epsilon\,m_1)$")
    bottom.legend(loc="lower left", ncols=2)
    for panel in (top, bottom):
        panel.axvline(0, color="0.8", zorder=0)
    return figure
