"""Calls that release 1.2 took: calls.py SPINS OUTPUT.npz. It stored its answers in calls.npz."""

import sys

import numpy as np

import plunge

table, output = plunge.Table(sys.argv[1]), sys.argv[2]
t, early, late = np.linspace(-300, 0, 7), np.linspace(-3000, -100, 7), [20, 50, 90]
f, hertz = np.geomspace(0.002, 0.008, 5), [20, 25, 31.4]
flat, flat_spectra = {(3, 3): np.ones(len(early), complex)}, {(2, -2): np.ones(len(f), complex)}


def modes_at(times, **binary):
    modes = [(2, 2), (2, -1), (3, 3), (5, 5)]
    return list(plunge.modes(**binary, model="imr", times=times, modes=modes)[1].values())


def answers(spin1z, spin2z):
    common = {"charge": 0.2, "spin1z": spin1z, "spin2z": spin2z, "table": table}
    binary = {"mass_ratio": 0.1, **common}
    source = {"mass1_msun": 60, "mass2_msun": 6, "distance_mpc": 400, "f_ref_hz": 20, **common}
    source |= {"inclination_rad": 1, "phase_rad": 0.3}
    light = source | {"mass1_msun": 23, "mass2_msun": 2.6, "modes": [(2, 2), (3, 3)]}
    _, *series = plunge.dressed_polarizations("IMRPhenomTHM", **light)
    return {
        "remnant": plunge.remnant(**binary),
        "time_at_frequency": plunge.time_at_frequency(f, m=3, **binary),
        "trajectory": plunge.trajectory(**binary, model="imr", times=t),
        "modes": modes_at(t, **binary),
        "ringdown": modes_at(late, **binary),
        "ringdown_of_first_hole": modes_at(late, **binary, remnant=False),
        "modes_without_stress": modes_at(t, **binary, stress=False),
        "modes_without_forces": modes_at(t, **binary | {"charge": 0}, forces=False),
        "negative_charge_squared": modes_at(t, **binary | {"charge": 0}, charge_squared=-0.04),
        "strain": plunge.polarizations(**source, model="imr", times_s=[-1, -0.1, 0])[1:],
        "spectra": plunge.spectra([20, 50, 120, 400], **source),
        "inspiral_spectrum": plunge.mode_spectra(f, modes=[(3, -3)], **binary)[3, -3],
        "ratio_in_time": plunge.dress(early, flat, peak_time=0, **binary)[3, 3],
        "ratio_in_frequency": plunge.dress_spectra(f, flat_spectra, **binary)[2, -2],
        "dressed_aligned": plunge.dressed_spectra("IMRPhenomXHM", hertz, **light),
        "dressed_precessing": plunge.dressed_spectra("IMRPhenomXPHM", hertz, spin1x=0.3, **light),
        "dressed_slope": plunge.dressed_spectra("IMRPhenomXHM", hertz, derivative=True, **light),
        "dressed_series": np.array(series)[:, 10000:20000:2000],
    }


found = {"gauss_bonnet_charge": plunge.gauss_bonnet_charge(1.5, 30, 5, spin1z=0.6, spin2z=-0.2)}
for sense, spins in {"prograde": (0.7, -0.3), "retrograde": (-0.85, 0.5)}.items():
    found |= {f"{sense}_{name}": value for name, value in answers(*spins).items()}
del found["retrograde_ringdown"]  # its mirror mode is strong, and release 1.2 had that wrong
np.savez(output, **found)
