"""Release 1.2's calls through PyCBC, bilby and gwsignal: clients.py SPINS OUTPUT.npz."""

import sys

import astropy.units as u
import numpy as np
from lalsimulation.gwsignal.core import waveform as gwsignal
from pycbc import waveform

import plunge.bilby
import plunge.gwsignal

table, output = sys.argv[1:]
PYCBC = {"mass1": 23, "mass2": 2.6, "spin1z": 0.7, "spin2z": -0.3, "distance": 240, "charge": 0.2}
PYCBC |= {"inclination": 1, "coa_phase": 0.3, "f_lower": 20, "f_ref": 20, "table": table}
BILBY = {"mass_1": 23, "mass_2": 2.6, "chi_1": 0.7, "chi_2": -0.3, "luminosity_distance": 240}
BILBY |= {"charge": 0.2, "theta_jn": 1, "phase": 0.3}
GWSIGNAL = {"mass1": 23 * u.solMass, "mass2": 2.6 * u.solMass, "distance": 240 * u.Mpc}
GWSIGNAL |= {"spin1z": 0.7 * u.one, "spin2z": -0.3 * u.one, "charge": 0.2, "condition": 1}
GWSIGNAL |= {
    "inclination": 1 * u.rad,
    "phi_ref": 0.3 * u.rad,
    "deltaF": 1 * u.Hz,
    "f_max": 512 * u.Hz,
}
GWSIGNAL |= {"f22_start": 20 * u.Hz, "f22_ref": 20 * u.Hz}
INSPIRAL = slice(21, 41, 4)  # in hertz

found = {}
for model in ("imr", "dressed"):
    binary = {"approximant": f"plunge_{model}", **PYCBC}
    plus, _ = waveform.get_fd_waveform(**binary, delta_f=1, f_final=512)
    found[f"pycbc_{model}"] = plus.numpy()[INSPIRAL]
    plus, _ = waveform.get_fd_waveform_sequence(**binary, sample_points=np.array([21, 31.4]))
    found[f"pycbc_sequence_{model}"] = plus.numpy()
    plus, _ = waveform.get_td_waveform(**binary | {"f_lower": 40, "f_ref": 40}, delta_t=1 / 16384)
    found[f"pycbc_series_{model}"] = [plus.at_time(t) for t in (-1, -0.5, -0.25)]
    found[f"pycbc_length_{model}"] = waveform.get_waveform_filter_length_in_time(**binary)
    found[f"pycbc_end_{model}"] = waveform.get_waveform_end_frequency(**binary)

    settings = {"model": model, "table": table, "reference_frequency": 20, "minimum_frequency": 20}
    generator = plunge.bilby.waveform_generator(1, 1024, **settings)
    found[f"bilby_{model}"] = generator.frequency_domain_strain(BILBY)["cross"][INSPIRAL]

    plus, _ = gwsignal.GenerateFDWaveform(GWSIGNAL, plunge.gwsignal.Generator(model, table=table))
    found[f"gwsignal_{model}"] = plus.value[INSPIRAL]
np.savez(output, **found)
