"""A test of GR: inject a GW190814-like signal in zero noise, and bound Gauss-Bonnet gravity.

The waveform is IMRPhenomXHM, dressed with the charge. bilby and dynesty sample the chirp mass, the
mass ratio, the large hole's spin, the time and sqrt(alpha), and marginalise over the phase.

To finish in minutes, it FIXES the distance, the orientation, the sky position and the small body's
spin, and keeps only the (2,2) mode, which marginalising over the phase needs.
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

import bilby
import numpy as np
from bilby.core.prior import Uniform
from matplotlib.figure import Figure

import plunge
import plunge.bilby

DURATION, SAMPLE_RATE, REDSHIFT, MERGER_TIME = 16.0, 1024.0, 0.053, 1249852257.0
MASSES = np.array([23.2, 2.59]) * (1 + REDSHIFT)
INJECTED = {
    "chirp_mass": MASSES.prod() ** 0.6 / MASSES.sum() ** 0.2,
    "mass_ratio": MASSES[1] / MASSES[0],
    "chi_1": 0.0,
    "geocent_time": MERGER_TIME,
    "phase": 0.0,
}
# The detectors are at design sensitivity, so this distance gives about the event's SNR of 25.
FIXED = {"luminosity_distance": 420.0, "theta_jn": 0.8, "psi": 0.3, "chi_2": 0.0}
FIXED |= {"ra": 0.22, "dec": -0.44, "redshift": REDSHIFT}
PUBLISHED_KM = {"GW190814, arXiv:2104.07590": 0.4, "with other events, arXiv:2201.02543": 1.18}


def make_generator() -> Any:
    return plunge.bilby.waveform_generator(
        DURATION, SAMPLE_RATE, model="dressed", baseline="IMRPhenomXHM", mode_array=[(2, 2)]
    )


def sample(sqrt_alpha_km: float, live_points: int, folder: Path) -> Any:
    truth = INJECTED | FIXED | {"sqrt_alpha_km": sqrt_alpha_km}
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1", "V1"])
    detectors.set_strain_data_from_zero_noise(SAMPLE_RATE, DURATION, MERGER_TIME + 2 - DURATION)
    detectors.inject_signal(waveform_generator=make_generator(), parameters=truth)
    snr = np.linalg.norm([one.meta_data["optimal_SNR"] for one in detectors])
    print(f"network SNR {snr:.1f}; fixed: {', '.join(FIXED)}; the (2,2) mode alone")

    priors = bilby.core.prior.PriorDict(dict(FIXED))
    priors["chirp_mass"] = Uniform(truth["chirp_mass"] - 0.15, truth["chirp_mass"] + 0.15)
    priors["mass_ratio"] = Uniform(0.06, 0.25)
    priors["chi_1"] = Uniform(-0.4, 0.4)
    priors["geocent_time"] = Uniform(MERGER_TIME - 0.02, MERGER_TIME + 0.02)
    priors["sqrt_alpha_km"] = Uniform(0, max(0.8, 1.5 * sqrt_alpha_km))
    priors["phase"] = Uniform(0, 2 * np.pi)
    likelihood = bilby.gw.likelihood.RelativeBinningGravitationalWaveTransient(
        detectors,
        make_generator(),
        fiducial_parameters=truth,
        priors=priors,
        phase_marginalization=True,
        epsilon=0.25,
    )
    # The posterior is a thin, curved ridge, and with few slices the walk sticks to parts of it.
    settings = {"nlive": live_points, "sample": "rslice", "bound": "multi", "slices": 8, "npool": 2}
    warnings.filterwarnings("ignore", "Specifying walks")  # bilby always passes that option on
    quiet = {"check_point": False, "resume": False, "save": False, "print_method": "interval-60"}
    result = bilby.run_sampler(
        likelihood, priors, "dynesty", outdir=str(folder), seed=1, dlogz=0.5, **settings, **quiet
    )
    return result.posterior["sqrt_alpha_km"].to_numpy()


def draw(samples: Any, injected: float, path: Path) -> None:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    panel = figure.subplots()
    panel.hist(samples, 52, range=(0, max(1.3, samples.max())), density=True, color="0.7")
    panel.axvline(np.quantile(samples, 0.9), color="k", label="90% lie below")
    if injected:
        panel.axvline(injected, color="C3", label="injected")
    for color, (source, bound) in zip(("C0", "C1"), PUBLISHED_KM.items(), strict=True):
        panel.axvline(bound, color=color, linestyle="--", label=source)
    panel.set(xlabel=r"$\sqrt{\alpha}$ in km", ylabel="posterior density", xlim=(0, None))
    panel.margins(y=0.45)  # room for the legend
    panel.legend(loc="upper right", framealpha=1)
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sqrt-alpha", type=float, default=0.0, help="to inject, in km")
    parser.add_argument("--live-points", type=int, default=200)
    parser.add_argument("-o", "--output", type=Path, default=Path("runs/gauss_bonnet"))
    arguments = parser.parse_args()
    bilby.core.utils.logger.setLevel("ERROR")
    bilby.core.utils.random.seed(1)
    arguments.output.mkdir(parents=True, exist_ok=True)
    samples = sample(arguments.sqrt_alpha, arguments.live_points, arguments.output)
    draw(samples, arguments.sqrt_alpha, arguments.output / "bound.png")
    low, median, bound, high = np.quantile(samples, [0.05, 0.5, 0.9, 0.95])
    print(
        f"\nsqrt(alpha) < {bound:.3f} km at 90%; median {median:.3f}, from {low:.3f} to {high:.3f}"
    )
    for source, published in PUBLISHED_KM.items():
        print(f"published: {published} km ({source})")
    print(f"the plot is {arguments.output / 'bound.png'}")


if __name__ == "__main__":
    main()
