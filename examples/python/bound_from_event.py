"""Bound Gauss-Bonnet gravity with a real event: GW151226, unless you name another.

    python bound_from_event.py --strain H1=H-H1_LOSC.hdf5 L1=L-L1_LOSC.hdf5

Without --strain, gwpy fetches the data from the Gravitational Wave Open Science Center (gwosc.org).
The waveform is IMRPhenomXAS, dressed with the charge. bilby and dynesty sample the masses, the two
aligned spins and sqrt(alpha). The time, phase, distance, sky position and orientation are
marginalised. The redshift, which turns the masses into the source's, is FIXED.

If the whitened data are unlike noise, or the posterior has not found the event, it says so, gives
no bound, and exits with 1.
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
from event_checks import missed_event, unlike_noise
from gwpy.timeseries import TimeSeries
from matplotlib.figure import Figure
from whitening import AFTER_MERGER_S, Whitened, whiten

import plunge

BASELINE = "IMRPhenomXAS"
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
    charges: Any = plunge.gauss_bonnet_parameters(binary["sqrt_alpha_km"], *in_source, **spins)
    return plunge.dressed_spectra(BASELINE, frequencies, m1, m2, 1000, **charges, **spins)[0]


class EventLikelihood(bilby.Likelihood):  # type: ignore[misc]
    def __init__(self, score: CoherentScore, redshift: float) -> None:
        super().__init__()
        self.score, self.redshift = score, redshift

    def log_likelihood(self, parameters: Any = None) -> float:
        binary = self.parameters if parameters is None else parameters
        try:
            return self.score(template(binary, self.score.frequencies, self.redshift))[0]
        except plunge.OutOfRange:  # a charge above 2, which is far beyond what any event allows
            return -np.inf


def read_strain(options: argparse.Namespace) -> dict[str, Any]:
    if not options.strain:
        span = (int(options.gps) - 16, int(options.gps) + 16)
        return {name: TimeSeries.fetch_open_data(name, *span) for name in options.detectors}
    strain = {}
    for name, path in (word.split("=", 1) for word in options.strain):
        strain[name] = TimeSeries.read(path, format=options.format)
    return strain


def inject(data: list[Whitened], merger_time: float, options: argparse.Namespace) -> None:
    binary = INJECTED | {"chirp_mass": options.chirp_mass, "sqrt_alpha_km": options.inject}
    f, view = data[0].frequencies, INJECTED_SKY | {"geocent_time": merger_time}
    plus = template(binary, f, options.redshift)
    signals = []
    for one in data:
        detector = bilby.gw.detector.get_empty_interferometer(one.name)
        detector.strain_data.start_time = one.start
        seen = detector.get_detector_response({"plus": plus, "cross": -1j * plus}, view, f)
        signals.append(seen * one.whitening)
    for one, h in zip(data, signals, strict=True):
        one.spectrum += h * INJECTED_SNR / np.linalg.norm(signals)


def describe_band(data: Whitened) -> str:
    used = data.frequencies[data.whitening > 0]
    notches = [f"{used[n]:g} to {used[n + 1]:g}" for n in np.flatnonzero(np.diff(used) > 1)]
    without = f", without {', '.join(notches)}" if notches else ""
    return f"{data.name} is used from {used[0]:g} to {used[-1]:g} Hz{without}"


def stop_if(complaints: list[str], meaning: str) -> None:
    if complaints:
        raise SystemExit("\n  ".join([f"no bound, since {meaning}:", *complaints]))


def make_priors(options: argparse.Namespace) -> dict[str, Any]:
    return {
        "chirp_mass": Uniform(*(share * options.chirp_mass for share in CHIRP_MASS_RANGE)),
        "mass_ratio": Uniform(0.125, 1),
        "chi_1": Uniform(-0.9, 0.9),
        "chi_2": Uniform(-0.9, 0.9),
        "sqrt_alpha_km": Uniform(0, options.largest_km),
    }


def sample(likelihood: EventLikelihood, priors: dict[str, Any], options: argparse.Namespace) -> Any:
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
    add("--highest-hz", type=float, default=800)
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
    if not 0 < options.lowest_hz < options.highest_hz <= 1000:
        parser.error("--lowest-hz and --highest-hz must be in order, between 0 and 1000")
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
    (options.output / "bound.png").unlink(missing_ok=True)  # it would outlive a refusal
    time = options.gps - (0 if options.inject is None else INJECTED_BEFORE_S)
    band, priors = (options.lowest_hz, options.highest_hz), make_priors(options)
    data = [whiten(*one, time, options.duration, band) for one in read_strain(options).items()]
    print(*map(describe_band, data), sep="\n", flush=True)
    if options.inject is not None:
        inject(data, time, options)
    lightest = priors["chirp_mass"].minimum
    complaints = [line for one in data for line in unlike_noise(one, time, lightest)]
    stop_if(complaints, "the whitened data do not look like noise")

    score = CoherentScore(data, time, options.seed)
    posterior = sample(EventLikelihood(score, options.redshift), priors, options)
    posterior.to_csv(options.output / "posterior.csv", index=False)
    best = dict(posterior.loc[posterior["log_likelihood"].idxmax()])
    best_fit = template(best, score.frequencies, options.redshift)
    snr = score(best_fit)[1]
    print(f"\nnetwork SNR {snr:.1f}; chirp mass {posterior['chirp_mass'].median():.2f}", flush=True)
    stop_if(missed_event(posterior, priors, snr), "the posterior has not pinned the event down")
    complaints = [line for one in score.residuals(best_fit) for line in unlike_noise(one, time)]
    stop_if(complaints, "the best fit leaves more than noise")

    samples = posterior["sqrt_alpha_km"].to_numpy()
    is_small = small_coupling(posterior, options.redshift).to_numpy()
    draw(samples, is_small, options)
    low, median, bound, high = np.quantile(samples, [0.05, 0.5, 0.9, 0.95])
    print(f"sqrt(alpha) < {bound:.2f} km at 90%; median {median:.2f}, from {low:.2f} to {high:.2f}")
    print(f"the coupling is small in {is_small.mean():.0%} of the {len(samples)} samples")
    print(f"the plot and the samples are in {options.output}")


if __name__ == "__main__":
    main()
