"""Bound Gauss-Bonnet gravity with a real event: GW151226, unless you name another.

    python bound_from_event.py --strain H1=H-H1_LOSC.hdf5 L1=L-L1_LOSC.hdf5

Without --strain, gwpy fetches the data from the Gravitational Wave Open Science Center (gwosc.org).
The waveform is IMRPhenomXAS, dressed with the charge. bilby and dynesty sample the masses, the two
aligned spins and sqrt(alpha). The time, phase, distance, sky position and orientation are
marginalised. The redshift, which turns the masses into the source's, is FIXED.
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

import bilby
import numpy as np
from bilby.core.prior import Uniform
from bilby.gw.conversion import chirp_mass_and_mass_ratio_to_component_masses
from coherent_score import CoherentScore
from gwpy.timeseries import TimeSeries
from matplotlib.figure import Figure

import plunge

BASELINE, HIGHEST_HZ, AFTER_MERGER_S = "IMRPhenomXAS", 800, 1
CHIRP_MASS_RANGE = (0.92, 1.12)  # of the prior, over the catalogue's value
SOLAR_MASS_KM = plunge.SOLAR_MASS_SECONDS * 299792.458

# Its GPS time, redshifted chirp mass and redshift are from GWTC-1, arXiv:1811.12907.
GW151226 = {"gps": 1135136350.65, "chirp_mass": 9.7, "redshift": 0.09}
PUBLISHED_KM, PUBLISHED_IN = 5.6, "arXiv:1905.00870, with GW170608"

# An injection has the event's chirp mass, and lies this long before it.
INJECTED = {"mass_ratio": 0.4, "chi_1": 0.2, "chi_2": 0.1}
INJECTED_SKY = {"ra": 3.5, "dec": -0.9, "psi": 0.4}
INJECTED_BEFORE_S, INJECTED_SNR = 8, 20


def masses_of(binary: dict[str, Any]) -> Any:
    return chirp_mass_and_mass_ratio_to_component_masses(binary["chirp_mass"], binary["mass_ratio"])


def template(binary: dict[str, Any], frequencies: Any, redshift: float) -> Any:
    """h_plus face on. Each hole's charge follows its own mass and spin."""
    (m1, m2), spins = masses_of(binary), {"spin1z": binary["chi_1"], "spin2z": binary["chi_2"]}
    in_source = m1 / (1 + redshift), m2 / (1 + redshift)
    charge = plunge.gauss_bonnet_charge(binary["sqrt_alpha_km"], *in_source, **spins)
    return plunge.dressed_spectra(BASELINE, frequencies, m1, m2, 1000, charge=charge, **spins)[0]


class EventLikelihood(bilby.Likelihood):  # type: ignore[misc]
    def __init__(self, score: CoherentScore, redshift: float) -> None:
        super().__init__()
        self.score, self.redshift = score, redshift

    def fit(self, binary: dict[str, Any]) -> tuple[float, float]:
        """ln L, and the network SNR."""
        try:
            return self.score(
                template(binary, self.score.frequencies[self.score.band], self.redshift)
            )
        except plunge.OutOfRange:  # a charge above 2, which is far beyond what any event allows
            return -np.inf, 0

    def log_likelihood(self, parameters: Any = None) -> float:
        return self.fit(self.parameters if parameters is None else parameters)[0]


def read_strain(options: argparse.Namespace) -> dict[str, Any]:
    if not options.strain:
        span = (int(options.gps) - 16, int(options.gps) + 16)
        return {name: TimeSeries.fetch_open_data(name, *span) for name in options.detectors}
    strain = {}
    for name, path in (word.split("=", 1) for word in options.strain):
        strain[name] = TimeSeries.read(path, format=options.format)
    return strain


def make_detector(name: str, strain: Any, merger_time: float, options: argparse.Namespace) -> Any:
    """The noise is the median over the whole file, on which one signal has little effect."""
    start = round(merger_time) + AFTER_MERGER_S - options.duration
    if not strain.span[0] + 2 <= start <= strain.span[1] - 2 - options.duration:
        raise SystemExit(
            f"the strain of {name} covers {strain.span}, which is too far from {start}"
        )
    if not np.isfinite(strain.value).all():
        raise SystemExit(f"the strain of {name} has gaps")
    strain = strain.highpass(0.7 * options.lowest_hz)
    noise = strain.psd(options.duration / 2, options.duration / 4, method="median")
    detector = bilby.gw.detector.get_empty_interferometer(name)
    detector.strain_data.roll_off = 0.2
    detector.set_strain_data_from_gwpy_timeseries(strain.crop(start, start + options.duration))
    detector.power_spectral_density = bilby.gw.detector.PowerSpectralDensity(
        frequency_array=noise.frequencies.value, psd_array=noise.value
    )
    detector.minimum_frequency, detector.maximum_frequency = options.lowest_hz, HIGHEST_HZ
    return detector


def inject(detectors: list[Any], merger_time: float, options: argparse.Namespace) -> None:
    binary = INJECTED | {"chirp_mass": options.chirp_mass, "sqrt_alpha_km": options.inject}
    band, f = detectors[0].frequency_mask, detectors[0].frequency_array
    plus = np.zeros(len(f), complex)
    plus[band] = template(binary, f[band], options.redshift)
    face_on, view = {"plus": plus, "cross": -1j * plus}, {"geocent_time": merger_time}
    signals = [one.get_detector_response(face_on, view | INJECTED_SKY) for one in detectors]
    power = sum(one.optimal_snr_squared(h).real for one, h in zip(detectors, signals, strict=True))
    for one, h in zip(detectors, signals, strict=True):
        total = one.frequency_domain_strain + h * INJECTED_SNR / power**0.5
        one.strain_data.frequency_domain_strain = total


def sample(likelihood: EventLikelihood, options: argparse.Namespace) -> Any:
    priors = {
        "chirp_mass": Uniform(*(share * options.chirp_mass for share in CHIRP_MASS_RANGE)),
        "mass_ratio": Uniform(0.125, 1),
        "chi_1": Uniform(-0.9, 0.9),
        "chi_2": Uniform(-0.9, 0.9),
        "sqrt_alpha_km": Uniform(0, options.largest_km),
    }
    settings = {"nlive": options.live_points, "sample": "rslice", "bound": "multi", "slices": 6}
    settings |= {"seed": options.seed, "npool": options.processes, "dlogz": options.dlogz}
    quiet = {"check_point": False, "resume": False, "save": False, "print_method": "interval-60"}
    warnings.filterwarnings("ignore", "Specifying walks")  # bilby always passes that option on
    return bilby.run_sampler(
        likelihood, priors, "dynesty", outdir=str(options.output), **settings, **quiet
    ).posterior


def small_coupling(posterior: Any, redshift: float) -> Any:
    """Where 16 pi alpha^2/m2^4 < 1, as an expansion in alpha needs (arXiv:1905.00870)."""
    light_km = masses_of(posterior)[1] / (1 + redshift) * SOLAR_MASS_KM
    return 16 * np.pi * (posterior["sqrt_alpha_km"] / light_km) ** 4 < 1


def draw(samples: Any, is_small: Any, options: argparse.Namespace) -> None:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    panel = figure.subplots()
    bins = np.linspace(0, options.largest_km, 31)
    for part, shade, label in (
        (samples, "0.85", "all"),
        (samples[is_small], "0.55", "small coupling"),
    ):
        density = np.histogram(part, bins)[0] / (len(samples) * bins[1])
        panel.stairs(density, bins, fill=True, color=shade, label=label)
    panel.axvline(np.quantile(samples, 0.9), color="k", label="90% lie below")
    if options.inject is not None:
        panel.axvline(options.inject, color="C3", label="injected")
    elif options.gps == GW151226["gps"]:
        panel.axvline(PUBLISHED_KM, color="C0", linestyle="--", label=PUBLISHED_IN)
    panel.set(xlabel=r"$\sqrt{\alpha}$ in km", ylabel="posterior density", xlim=bins[[0, -1]])
    panel.margins(y=0.5)  # room for the legend
    panel.legend(loc="upper right", framealpha=1)
    figure.savefig(options.output / "bound.png", dpi=130)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--strain", nargs="+", metavar="DETECTOR=FILE")
    add("--format", default="hdf5.gwosc", help="of those files, as gwpy names it")
    add("--event", help="another event's name, for its GPS time")
    add("--gps", type=float, help="or that time itself")
    add("--chirp-mass", type=float, help="redshifted, near which to look; another event needs it")
    add("--redshift", type=float, help="another event needs it")
    add("--detectors", nargs="+", default=["H1", "L1"], help="whose strain to fetch")
    add("--duration", type=int, default=4, help="in seconds")
    add("--lowest-hz", type=float, default=30)
    add("--largest-km", type=float, default=10, help="the end of the prior on sqrt(alpha)")
    add("--inject", type=float, metavar="KM", help="analyse an injection beside the event")
    add("--live-points", type=int, default=600)
    add("--dlogz", type=float, default=0.5)
    add("--seed", type=int, default=1)
    add("--processes", type=int, default=2)
    add("-o", "--output", type=Path, default=Path("runs/event"))
    options = parser.parse_args()
    if options.event in (None, "GW151226") and options.gps is None:
        for name, value in GW151226.items():
            if getattr(options, name) is None:
                setattr(options, name, value)
    if options.chirp_mass is None or options.redshift is None:
        parser.error("another event needs --chirp-mass and --redshift")
    if any("=" not in word for word in options.strain or ()):
        parser.error("name each file's detector, as in H1=FILE")
    if options.gps is None:
        from gwosc.datasets import event_gps

        options.gps = event_gps(options.event)
    return options


def check_length(options: argparse.Namespace) -> None:
    """A signal that is longer than the data would wrap around."""
    lightest = CHIRP_MASS_RANGE[0] * options.chirp_mass
    masses = masses_of({"chirp_mass": lightest, "mass_ratio": 0.125})
    binary = {"primary_mass_msun": masses[0], "spin1z": 0.9}
    length = -plunge.time_at_frequency(options.lowest_hz, 0.125, **binary)
    if length > options.duration - AFTER_MERGER_S - 0.5:
        raise SystemExit(f"the signal may last {length:.1f} s; raise --duration or --lowest-hz")


def main() -> None:
    options = read_options()
    check_length(options)
    bilby.core.utils.logger.setLevel("ERROR")
    bilby.core.utils.random.seed(options.seed)
    options.output.mkdir(parents=True, exist_ok=True)
    time = options.gps - (0 if options.inject is None else INJECTED_BEFORE_S)
    detectors = [make_detector(*one, time, options) for one in read_strain(options).items()]
    if options.inject is not None:
        inject(detectors, time, options)
    likelihood = EventLikelihood(CoherentScore(detectors, time, options.seed), options.redshift)
    posterior = sample(likelihood, options)
    posterior.to_csv(options.output / "posterior.csv", index=False)
    samples = posterior["sqrt_alpha_km"].to_numpy()
    is_small = small_coupling(posterior, options.redshift).to_numpy()
    draw(samples, is_small, options)
    snr = likelihood.fit(dict(posterior.loc[posterior["log_likelihood"].idxmax()]))[1]
    low, median, bound, high = np.quantile(samples, [0.05, 0.5, 0.9, 0.95])
    print(f"\nnetwork SNR {snr:.1f}; chirp mass {posterior['chirp_mass'].median():.2f}")
    print(f"sqrt(alpha) < {bound:.2f} km at 90%; median {median:.2f}, from {low:.2f} to {high:.2f}")
    print(f"the coupling is small in {is_small.mean():.0%} of the {len(samples)} samples")
    print(f"the plot and the samples are in {options.output}")


if __name__ == "__main__":
    main()
