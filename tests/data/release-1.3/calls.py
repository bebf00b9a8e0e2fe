"""Calls that release 1.3 took: calls.py INPUTS OUTPUT.npz. It stored its answers in calls.npz.

They are those that it added or corrected, and the plunge model's.
"""

import sys

import numpy as np

import plunge

table, spins = (plunge.Table(f"{sys.argv[1]}/{name}.nc") for name in ("table", "spins"))
t, f = np.linspace(-60, 220, 15), np.geomspace(0.002, 0.08, 9)
spinning = {"mass_ratio": 0.1, "spin1z": -0.85, "spin2z": 0.5, "table": spins}
charges = plunge.gauss_bonnet_parameters(1.5, 30, 10, spin1z=0.6, spin2z=-0.2)
flat, flat_spectra = {(2, 1): np.ones(len(t), complex)}, {(2, -1): np.ones(len(f), complex)}


def every_mode(**binary):
    return list(plunge.modes(charge=0.1, times=t, **binary)[1].values())


np.savez(
    sys.argv[2],
    gauss_bonnet_parameters=[charges["charge"], charges["primary_charge"]],
    earliest_start=plunge.earliest_start(0.2, 0.125, table=table),
    plunge=every_mode(mass_ratio=0.2, table=table),
    plunge_with_stress=every_mode(mass_ratio=0.2, table=table, stress=True),
    imr=every_mode(model="imr", **spinning),
    spectrum=plunge.mode_spectra(f, modes=[(3, -3)], charge=0.1, **spinning)[3, -3],
    ratio_in_time=plunge.dress(t, flat, peak_time=0, **spinning, **charges)[2, 1],
    ratio_in_frequency=plunge.dress_spectra(f, flat_spectra, **spinning, **charges)[2, -1],
)
