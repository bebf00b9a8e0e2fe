"""Calls that release 1.1 took: calls.py TABLE OUTPUT.npz. It stored its answers in calls.npz."""

import sys

import numpy as np

import plunge

table, output = plunge.Table(sys.argv[1]), sys.argv[2]
t, f, r = np.linspace(-60, 60, 13), np.geomspace(0.004, 0.1, 9), np.linspace(5.9, 2.001, 9)
flat = {(2, 2): np.ones(len(t), complex), (3, 3): np.ones(len(t), complex)}
flat_spectra = {(2, -2): np.ones(len(f), complex)}
source = {"charge": 0.1, "inclination_rad": 1, "phase_rad": 0.3, "table": table}

found = {
    "earliest_start": plunge.earliest_start(0.2, 0.125, table=table),
    "spectra": plunge.spectra([20, 50, 120], 100, 20, 400, f_ref_hz=20, **source),
    "mode_spectra": plunge.mode_spectra(f, 0.1, 0.2, modes=[(3, -3)], table=table)[3, -3],
    "dress": plunge.dress(t, flat, 0.1, 0.2, peak_time=0, table=table)[3, 3],
    "dress_spectra": plunge.dress_spectra(f, flat_spectra, 0.1, 0.2, table=table)[2, -2],
    "gauss_bonnet_charge": plunge.gauss_bonnet_charge(1.5, 30, 5),
    "self_force": plunge.self_force(r, table=table)["grad_r"],
    "A220": table["A220"],
    "lists_of_modes": table.modes + table.imr_modes + table.stress_modes,
}
for name in ("omega_1", "H1_3_0", "H2_2_2"):
    found[name], found[f"{name}_error"] = plunge.evaluate(name, r, table=table)
found["circular_F_t"] = plunge.evaluate("circular_F_t", [7, 50], table=table)[0]
for model in ("plunge", "imr"):
    binary = {"mass_ratio": 0.2, "charge": 0.125, "times": t, "model": model, "table": table}
    for stress in (False, True):
        h = plunge.modes(**binary, modes=[(2, 2), (2, -1), (4, 4)], stress=stress)[1]
        found[f"{model}_modes_{stress}"] = list(h.values())
    found[f"{model}_trajectory"] = plunge.trajectory(**binary)
    times = [-0.01, 0, 0.01]
    found[f"{model}_strain"] = plunge.polarizations(
        100, 20, 400, times_s=times, model=model, **source
    )[1:]
np.savez(output, **found)
