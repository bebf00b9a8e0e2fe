"""A short injection for each baseline, and bilby's likelihoods of it."""

import bilby
from bilby.core.prior import PriorDict
from bilby.gw import conversion
from bilby.gw.likelihood import (
    GravitationalWaveTransient,
    MBGravitationalWaveTransient,
    RelativeBinningGravitationalWaveTransient,
)
from scipy.special import logsumexp

import plunge.bilby
from plunge.models.baselines import BASELINES

bilby.core.utils.logger.setLevel("ERROR")

TIME, DURATION, RATE, REDSHIFT = 1e9, 4, 1024, 0.05
SKY = {"ra": 1.0, "dec": 0.2, "psi": 0.3, "geocent_time": TIME}


def has_tides(baseline):
    return "lambda2" in BASELINES[baseline].takes


def precesses(baseline):
    return "spin1x" in BASELINES[baseline].takes


def has_higher_modes(baseline):
    return any(m != 2 for _, m in BASELINES[baseline].modes)


def lowest_hz(baseline):
    """So that the highest mode fits into the data."""
    return 80.0 if has_tides(baseline) else 30.0


def injection(baseline, way="sqrt_alpha_km"):
    """A hole and a star, or two holes. The charge is worth some tenths of a radian or more."""
    binary = SKY | {"theta_jn": 0.8, "phase": 0.4}
    if has_tides(baseline):
        binary |= {"mass_1": 6.0, "mass_2": 1.5, "lambda_1": 0.0, "lambda_2": 600.0}
        binary |= {"luminosity_distance": 120.0}
    else:
        binary |= {"mass_1": 40.0, "mass_2": 12.0, "luminosity_distance": 800.0}
    if precesses(baseline):
        binary |= {
            "a_1": 0.4,
            "a_2": 0.1,
            "tilt_1": 1.0,
            "tilt_2": 2.0,
            "phi_12": 0.5,
            "phi_jl": 1.1,
        }
    else:
        binary |= {"chi_1": -0.3, "chi_2": 0.0}
    coupling = 2.0 if has_tides(baseline) else 4.0
    return binary | {way: {"charge": 0.3, "charge_squared": -0.05, "sqrt_alpha_km": coupling}[way]}


def generator(baseline, **more):
    band = dict.fromkeys(("minimum_frequency", "reference_frequency"), lowest_hz(baseline))
    return plunge.bilby.waveform_generator(
        DURATION, RATE, "dressed", baseline=baseline, catch_waveform_errors=True, **band | more
    )


def detectors_with(baseline, truth, **more):
    detectors = bilby.gw.detector.InterferometerList(["H1"])
    detectors[0].minimum_frequency = lowest_hz(baseline)
    detectors.set_strain_data_from_zero_noise(RATE, DURATION, TIME + 0.5 - DURATION)
    made = generator(baseline, **more)
    detectors.inject_signal(waveform_generator=made, parameters=truth, raise_error=False)
    return detectors


def as_row(sample):
    """With bilby's derived columns, in Python's own floats, as a DataFrame gives them back."""
    kind = "bns" if any(name.startswith("lambda") for name in sample) else "bbh"
    row = getattr(conversion, f"generate_all_{kind}_parameters")(dict(sample))
    return {name: value if isinstance(value, str) else float(value) for name, value in row.items()}


class WithoutLookUp:
    """bilby's integral over the distance, done directly. Its table takes minutes to build."""

    def _setup_distance_marginalization(self, _):
        def integral(overlap, power, grid):
            scale = self._ref_dist / self._distance_array
            weights = self.distance_prior_array * self._delta_distance
            return logsumexp(overlap * scale - power * scale**2 / 2, b=weights)

        self._interp_dist_margd_loglikelihood = integral


class Plain(WithoutLookUp, GravitationalWaveTransient): ...


class Multiband(WithoutLookUp, MBGravitationalWaveTransient): ...


class TheirBinning(WithoutLookUp, RelativeBinningGravitationalWaveTransient): ...


class OurBinning(WithoutLookUp, plunge.bilby.RelativeBinning): ...


def set_up(kind, detectors, made, truth, priors=None, **options):
    if kind is Multiband:
        chirp_mass = conversion.component_masses_to_chirp_mass(truth["mass_1"], truth["mass_2"])
        options |= {"reference_chirp_mass": 0.9 * chirp_mass, "highest_mode": 5}
        options |= {"time_offset": 0.6, "delta_f_end": 100}
    elif kind is not Plain:
        options |= {"fiducial_parameters": truth} | (
            {"epsilon": 0.05} if kind is TheirBinning else {}
        )
    return kind(detectors, made, priors=PriorDict(dict(priors or {})), **options)
