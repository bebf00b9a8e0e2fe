"""Inject a charged merger into LIGO and Virgo, and recover it with bilby's likelihood.

The noise is left out and the signal is loud, so the likelihood must peak at the injection. A
simplex search finds that peak in seconds; give `likelihood` to bilby.run_sampler for a posterior.
"""

import bilby
import numpy as np
from scipy.optimize import minimize

import plunge.bilby

DURATION, SAMPLE_RATE = 1.0, 4096.0
INJECTED = {"mass_1": 100.0, "mass_2": 20.0, "charge": 0.2, "phase": 0.4}
FIXED = {
    "luminosity_distance": 10.0,
    "theta_jn": 0.9,
    "psi": 0.3,
    "ra": 1.4,
    "dec": -1.2,
    "geocent_time": 1126259642.4,
}


def main() -> None:
    bilby.core.utils.logger.setLevel("ERROR")
    # A fixed start compares every template over the same part of the signal.
    generator = plunge.bilby.waveform_generator(DURATION, SAMPLE_RATE, start_m1=-45, taper_m1=15)
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1", "V1"])
    detectors.set_strain_data_from_zero_noise(SAMPLE_RATE, DURATION, FIXED["geocent_time"] - 0.5)
    detectors.inject_signal(waveform_generator=generator, parameters=INJECTED | FIXED)
    likelihood = bilby.gw.GravitationalWaveTransient(detectors, generator)

    def misfit(values: np.ndarray) -> float:
        trial = dict(zip(INJECTED, values, strict=True))
        return -float(likelihood.log_likelihood_ratio(trial | FIXED))

    guess = np.array([99.0, 20.5, 0.1, 0.35])
    best = minimize(misfit, guess, method="Nelder-Mead", options={"xatol": 1e-4, "fatol": 1e-6})
    print("name,injected,recovered")
    for (name, injected), recovered in zip(INJECTED.items(), best.x, strict=True):
        print(f"{name},{injected},{abs(recovered):.4f}")


if __name__ == "__main__":
    main()
