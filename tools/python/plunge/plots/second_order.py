"""The figure of gravity's waves at second order on the plunge."""

import numpy as np
from matplotlib.figure import Figure

from ..tables.table import Table
from .common import TIME_LABEL

# Earlier than this the second order outgrows all the rest.
_FIRST_TIME = -30


def second_order_figure(table: Table) -> Figure:
    """The second order's part of h22, with its error and the violation of the gauge."""
    figure = Figure(figsize=(6.4, 6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True)
    is_shown = table["second_time"] > _FIRST_TIME
    t, amplitude = table["second_time"][is_shown], table["H_second_2_2"][is_shown]
    phi = -np.sqrt(6) / np.tanh(table["T_second"][is_shown])
    strain = amplitude * np.exp(-2j * phi)
    (line,) = top.plot(t, strain.real, label=r"Re $\delta h_{22}$")
    top.fill_between(t, -abs(strain), abs(strain), color=line.get_color(), alpha=0.15, linewidth=0)
    top.set(ylabel=r"$r\,\delta h_{22}/(\epsilon^2 m_1)$", title="Gravity's waves at second order")
    bottom.semilogy(t, abs(strain), label=r"$|\delta h_{22}|$")
    bottom.axhline(abs(table["h22_second_offset"]), color="gray", lw=0.8, label="permanent offset")
    bottom.semilogy(t, table._errors("H_second_2_2")[is_shown], label="estimated error")
    bottom.semilogy(
        t, table["second_gauge_violations"][is_shown], "k:", label="violation of the gauge"
    )
    bottom.set(xlabel=TIME_LABEL, xlim=(t[0], t[-1]), ylim=(1e-7, 1e3))
    bottom.legend(fontsize="small", ncols=2, loc="upper right")
    return figure
