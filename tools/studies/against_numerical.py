"""The uncharged IMR model's peaks and remnants beside numerical relativity."""

from pathlib import Path

import numpy as np

import plunge

# By m1/m2, the peak of |h22|/nu and its frequency. SXS Collaboration, simulations 0181, 0301, 1107,
# 2477 and 2516, read to about 0.3% off the plots of T. Islam's gwBenchmarks.
SXS = {
    6: (1.4763, 0.3077),
    9: (1.4605, 0.2971),
    10: (1.4555, 0.2949),
    15: (1.4480, 0.2889),
    20: (1.4436, 0.2850),
}

# Runs of the RIT catalogue by their numbers, through nr-catalog-tools. Each has m1/m2, chi1, chi2,
# the peak and its frequency, M_f and a_f.
RIT = {
    "0574": (4, -0.85, 0, 1.4607, 0.2680, 0.98424, 0.01165),
    "0535": (4, 0.8, 0.4, 1.5471, 0.4203, 0.95416, 0.88173),
    "0865": (7, -0.75, 0, 1.4352, 0.2555, 0.99111, -0.18189),
    "0416": (7, 0, 0, 1.4764, 0.3050, 0.98775, 0.33650),
    "0887": (7, 0.75, 0, 1.5138, 0.3990, 0.97511, 0.83360),
    "0203": (7, 0.8, 0.8, 1.5065, 0.4217, 0.97141, 0.86916),
    "0897": (10, -0.7, 0, 1.4058, 0.2486, 0.99393, -0.27735),
    "0978": (10, 0, 0, 1.4625, 0.2961, 0.99182, 0.26046),
    "0979": (10, 0.5, 0, 1.4870, 0.3770, 0.98770, 0.63587),
    "0976": (10, 0.7, 0, 1.5124, 0.3887, 0.98408, 0.78249),
    "0922": (10, 0.85, 0, 1.5154, 0.4078, 0.97865, 0.89013),
    "0934": (15, -0.7, 0, 1.3881, 0.2416, 0.99602, -0.39742),
    "0943": (15, 0, 0, 1.4509, 0.2904, 0.99487, 0.18895),
    "0945": (15, 0.7, 0, 1.4990, 0.3837, 0.98956, 0.76261),
    "0467": (15, 0.85, 0, 1.5263, 0.4527, 0.98596, 0.88454),
    "0967": (32, -0.5, 0, 1.3846, 0.2454, 0.99827, -0.36229),
    "1025": (32, 0, 0, 1.4413, 0.2798, 0.99786, 0.09681),
    "1075": (32, 0.5, 0, 1.5018, 0.3532, 0.99666, 0.55255),
}


def peak_of(inverse_ratio: float, chi1: float = 0.0, chi2: float = 0.0) -> tuple[float, float]:
    """The peak of |h22|/nu and its frequency, in total masses. With a spin it is not at t = 0."""
    ratio, step = 1 / inverse_ratio, 0.02
    _, modes = plunge.modes(
        ratio, model="imr", modes=[(2, 2)], start=-200, end=20, dt=step, spin1z=chi1, spin2z=chi2
    )
    h = modes[2, 2]
    peak = abs(h).argmax()
    frequency = np.angle(h[peak - 1] / h[peak + 1]) / (2 * step)
    return float(abs(h[peak]) * (1 + ratio) / ratio), float(frequency * (1 + ratio))


def numerical(_folder: Path, _quick: bool) -> None:
    print("| ratio | peak of h22/nu | SXS | its frequency | SXS |\n|---|---|---|---|---|")
    for inverse_ratio, (peak, frequency) in SXS.items():
        ours = peak_of(inverse_ratio)
        print(
            f"| 1:{inverse_ratio} | {ours[0]:.3f} | {peak:.3f} | {ours[1]:.3f} | {frequency:.3f} |"
        )
    print("\nOurs, less the RIT run's:")
    print(
        "| run | ratio | chi1, chi2 | peak | its frequency | M_f | a_f |" + "\n" + "|---" * 7 + "|"
    )
    for run, (inverse_ratio, chi1, chi2, peak, frequency, mass, spin) in RIT.items():
        ours = peak_of(inverse_ratio, chi1, chi2)
        final = plunge.remnant(1 / inverse_ratio, spin1z=chi1, spin2z=chi2)
        print(
            f"| {run} | 1:{inverse_ratio} | {chi1}, {chi2} | {ours[0] / peak - 1:+.1%} "
            f"| {ours[1] / frequency - 1:+.1%} | {final[0] - mass:+.4f} | {final[1] - spin:+.4f} |"
        )
