"""The figures of the plunge: its orbit, its self-force and its waveform."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..models.waveforms import modes
from ..tables.table import Table, evaluate
from .common import RADIUS_LABEL, TIME_LABEL, hole_of, metric_f

# Some curves diverge at the ISCO or the horizon, so the figures stop this far from each, in m1.
_GAP_AT_ISCO, _GAP_AT_HORIZON = 0.05, 0.001
_TINY_RATIO = 1e-12  # a mass ratio at which the orbit is the geodesic


def _radii(table: Table, axis: str) -> np.ndarray:
    """The radii at which to draw the curves that lie along an axis of times x."""
    hole = hole_of(table)
    last_sampled = hole.isco / (1 + hole.c * table[axis][-1] ** 2)
    innermost = max(hole.horizon + _GAP_AT_HORIZON, last_sampled)
    return np.linspace(hole.isco - _GAP_AT_ISCO, innermost, 400)


def _finish_radial(panel: Axes, table: Table) -> None:
    """Show the radii from the ISCO to the horizon, and mark the light ring."""
    hole = hole_of(table)
    panel.axvline(hole.light_ring, color="0.8", zorder=0)
    panel.set_xlim(hole.isco, hole.horizon)
    panel.legend()


def orbit_figure(table: Table) -> Figure:
    """The orbital frequency, dr/dt and the regular field."""
    figure = Figure(figsize=(6.4, 6), layout="constrained")
    panels = figure.subplots(2 if "field" in table else 1, sharex=True, squeeze=False)[:, 0]
    r = _radii(table, "x_orbit")
    for name, label, style in [
        ("omega_0", r"$m_1\Omega_0$", "C0-"),
        ("omega_1", r"$m_1\Omega_1$", "C0--"),
        ("rdot_0", r"$F_0 = dr_p/dt$", "C1-"),
        ("rdot_1", r"$F_1$", "C1--"),
    ]:
        panels[0].plot(r, evaluate(name, r, table=table)[0], style, label=label)
    # The corrections diverge at the ISCO, so the geodesic sets the scale.
    lowest = min(-0.15, 1.2 * table["rdot_0"].min(), 1.2 * table["omega_0"].min())
    highest = max(0.3, 1.2 * table["omega_0"].max())
    panels[0].set(ylim=(lowest, highest), ylabel=r"geodesic (solid), and per $\delta$ (dashed)")
    if "field" in table:
        r = _radii(table, "x_scalar")
        panels[1].plot(r, evaluate("field", r, table=table)[0], "C2", label=r"$\varphi^R m_1/q$")
    for panel in panels:
        _finish_radial(panel, table)
    panels[-1].set_xlabel(RADIUS_LABEL)
    return figure


def waveform_figure(table: Table) -> Figure:
    """h22, its difference from the geodesic waveform of GR, and the QNM term in that difference."""
    ratio, charge = float(table["mass_ratio"]), float(table["charge"])
    t, h = modes(ratio, charge, modes=[(2, 2)], dt=0.1, end=80, table=table)
    _, tiny = modes(_TINY_RATIO, modes=[(2, 2)], times=t, table=table)
    geodesic = ratio * tiny[2, 2] / _TINY_RATIO
    figure = Figure(figsize=(7.2, 5), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True)
    top.plot(t, geodesic.real, color="0.7", linewidth=3.5, label="GR")
    top.plot(t, h[2, 2].real, "C0", linewidth=1.2, label="beyond GR")
    top.set(ylabel="Re $r h_{22}/m_1$", title=rf"$\epsilon = {ratio:g}$, $\lambda = {charge:g}$")
    difference = (h[2, 2] - geodesic).real
    bottom.plot(t, difference, "k", linewidth=1.2, label="difference from GR")
    late = t[t >= 10]
    # The shift of A220, summed over the force terms. The first term's variable has no suffix.
    # Gravity's self-force has none, as only gr_order=2 holds it.
    shifts = {
        name: "A220_shift" + (f"_{name}" if k else "") for k, name in enumerate(table.force_terms)
    }
    shift = sum(
        table[f"term_coupling_{name}"]
        * ratio
        * charge ** table[f"term_order_{name}"]
        * table[variable]
        for name, variable in shifts.items()
        if variable in table
    )
    ringing = ratio * shift * np.exp(-1j * table["qnm_frequency"][0, 0] * late)
    inset = bottom.inset_axes((0.56, 0.11, 0.42, 0.42))
    inset.plot(t[t >= 0], difference[t >= 0], "k", linewidth=1.2)
    inset.tick_params(labelsize="x-small")
    for panel in (inset, bottom):
        panel.plot(late, ringing.real, "C3--", linewidth=1.2, label="its fundamental QNM")
    bottom.set(xlabel=TIME_LABEL, ylabel=r"Re $r\,\delta h_{22}/m_1$")
    top.legend(loc="upper right")
    bottom.legend(loc="upper right")
    return figure


def stress_figure(table: Table) -> Figure:
    """The plunge's difference from GR: the paper's partial one, and the complete one."""
    delta, t = 1e-5, np.arange(-25, 80, 0.1)
    gr, partial, complete = (
        modes(delta, charge, modes=[(2, 2)], times=t, stress=stress, table=table)[1][2, 2] / delta
        for charge, stress in ((0, False), (1, False), (1, True))
    )
    figure = Figure(figsize=(7.2, 5), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True)
    for h, label, style in ((partial, "partial", "C1--"), (complete, "complete", "C0-")):
        top.plot(t, (abs(h) - abs(gr)) / delta, style, label=label)
    stress_part = (complete - partial) / delta
    bottom.plot(t, stress_part.real, "k", label="complete less partial")
    bottom.axhline(table["h22_offset"].real, color="C3", linestyle=":", label="permanent offset")
    top.set(
        ylabel=r"$\delta|r h_{22}|/m_1$", title=r"Difference from GR, per $\epsilon^2\lambda^2$"
    )
    bottom.set(xlabel=TIME_LABEL, ylabel=r"Re $r\,\delta h_{22}/m_1$")
    top.legend()
    bottom.legend()
    return figure


def self_force_figure(table: Table) -> Figure:
    """The acceleration, the field's gradient, and their estimated errors."""
    figure = Figure(figsize=(6.4, 6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True)
    r = _radii(table, "x_scalar")
    f_label = r"\Delta/(r_p^2 + a^2)" if table.spin else "(1 - 2m_1/r_p)"
    for name, label in [
        ("accel_t", rf"${f_label}\,f^t$"),
        ("accel_r", "$f^r$"),
        ("grad_v", r"$\partial_v\varphi^R$"),
        ("grad_r", r"$\partial_r\varphi^R$"),
        ("grad_phi", r"$\partial_\phi\varphi^R$"),
    ]:
        scale = metric_f(hole_of(table), r) if name == "accel_t" else 1
        values, errors = evaluate(name, r, table=table)
        top.plot(r, scale * values, label=label)
        bottom.semilogy(r, scale * errors)
    top.set_ylabel(r"per $q$ or $\delta$, with $m_1 = 1$")
    bottom.set(xlabel=RADIUS_LABEL, ylabel="estimated error")
    _finish_radial(top, table)
    return figure


def metric_figure(table: Table) -> Figure:
    """Gravity's self-force and regular field, their errors, and the violation of the gauge."""
    figure = Figure(figsize=(6.4, 6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True)
    r = _radii(table, "x_metric")
    suffix = "" if table.force_terms[0] == "metric" else "_metric"
    for name, scale, label in [
        (f"accel_t{suffix}", 1 - 2 / r, r"$(1 - 2m_1/r_p)\,f^t$"),
        (f"accel_r{suffix}", 1, "$f^r$"),
        ("h_uu", 0.25, "$h^R_{uu}/4$"),
    ]:
        values, errors = evaluate(name, r, table=table)
        (line,) = top.plot(r, scale * values, label=label)
        band = scale * (values - errors), scale * (values + errors)
        top.fill_between(r, *band, color=line.get_color(), alpha=0.25, linewidth=0)
        bottom.semilogy(r, scale * errors)
    sampled = 6 / (1 + 2 * table["x_metric"] ** 2)
    bottom.semilogy(sampled, table["gauge_violation"], "k:", label="violation of the gauge")
    top.set(ylabel=r"per $\epsilon$, with $m_1 = 1$", title="Gravity's self-force, in one gauge")
    bottom.set(xlabel=RADIUS_LABEL, ylabel="estimated error")
    for panel in (top, bottom):
        _finish_radial(panel, table)
    return figure


def draw_falloff(panel: Axes, table: Table) -> None:
    """The multipoles of F_r after each order of regularization, and the power expected of each."""
    radius, ell = float(table["probe_radius"]), table["l_scalar"][1:]
    (f,) = metric_f(hole_of(table), np.array([radius]))
    a = table.spin
    turning = a * table["falloff_grad_phi"] / (radius**2 + a**2)
    radial = table["falloff_grad_r"] + (table["falloff_grad_v"] + turning) / f
    for count, row in enumerate(abs(radial[:, 1:])):
        label = f"through order {2 * count - 2}" if count else "unregularized"
        (line,) = panel.loglog(ell, row, ".-", markersize=3, linewidth=0.8, label=label)
        if count:
            # The dotted line runs a little below the multipoles at l = 40.
            tail, anchor = ell[len(ell) // 4 :], min(len(ell) - 1, 39)
            power = ((tail + 0.5) / (ell[anchor] + 0.5)) ** (-2 * count)
            panel.loglog(tail, row[anchor] * power / 4, ":", color=line.get_color())
    panel.set(
        xlabel="$l$",
        ylabel="$|F_r^l|$",
        title=rf"At $r_p = {radius:g}\,m_1$; dotted: $l^{{-2}}, l^{{-4}}, \ldots$",
    )
    panel.legend()


def falloff_figure(table: Table) -> Figure:
    """The fall-off with l."""
    figure = Figure(figsize=(6.4, 4.5), layout="constrained")
    draw_falloff(figure.subplots(), table)
    return figure
