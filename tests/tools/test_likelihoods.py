"""All the ways to a likelihood agree, for every baseline and every way to give the charge."""

import math

import numpy as np
import pytest
from bilby.core.prior import PowerLaw, Uniform
from pycbc import distributions, waveform
from pycbc.inference import models
from pycbc.psd import aLIGOZeroDetHighPower
from scipy.special import logsumexp

from injections import (
    DURATION,
    RATE,
    REDSHIFT,
    TIME,
    Multiband,
    OurBinning,
    Plain,
    TheirBinning,
    as_row,
    detectors_with,
    generator,
    has_higher_modes,
    injection,
    lowest_hz,
    precesses,
    set_up,
)
from plunge.models.baselines import BASELINES

WAYS = ("charge", "charge_squared", "sqrt_alpha_km")
XAS = "IMRPhenomXAS"
# The quick tests take every way with one baseline, and one way with each other kind of baseline:
# with higher modes, with precession, with tides, and in time.
OTHER_KINDS = ("IMRPhenomXHM", "IMRPhenomXPHM", "IMRPhenomD_NRTidalv2", "IMRPhenomTHM")
QUICK_PAIRS = {(XAS, way) for way in WAYS} | {(name, "sqrt_alpha_km") for name in OTHER_KINDS}
EVERY_PAIR = [
    pytest.param(name, way, marks=[] if (name, way) in QUICK_PAIRS else [pytest.mark.slow])
    for name in BASELINES
    for way in WAYS
]
ONLY_22 = {"mode_array": [(2, 2)]}


def sum_over_distance(log_likelihood_at, lowest, highest):
    """By Gauss's rule, for a prior that is uniform in volume."""
    nodes, weights = np.polynomial.legendre.leggauss(6)
    distances = lowest + (highest - lowest) * (nodes + 1) / 2
    weights *= distances**2
    return logsumexp([log_likelihood_at(one) for one in distances], b=weights / weights.sum())


@pytest.mark.parametrize(("baseline", "way"), EVERY_PAIR)
def test_bilbys_ways_to_a_likelihood_agree(baseline, way):
    truth = injection(baseline, way)
    near = truth | {way: 0.99 * truth[way], "mass_1": 1.0001 * truth["mass_1"], "theta_jn": 0.85}
    detectors = detectors_with(baseline, truth)
    kinds = (Plain, Multiband, OurBinning, *(() if has_higher_modes(baseline) else [TheirBinning]))
    plain, *fast = (set_up(kind, detectors, generator(baseline), truth) for kind in kinds)
    best = plain.log_likelihood_ratio(truth)
    assert best > 30
    assert plain.log_likelihood_ratio(truth | {way: 0.0}) < best - 1
    for sample in truth, near:
        expected = plain.log_likelihood_ratio(sample)
        assert plain.log_likelihood_ratio(as_row(sample)) == pytest.approx(expected, abs=1e-6)
        for likelihood in fast:
            found = likelihood.log_likelihood_ratio(sample)
            assert found == pytest.approx(expected, abs=0.1), type(likelihood)

    ends = np.multiply((0.9, 1.1), truth["luminosity_distance"])
    made, priors = (
        generator(baseline, redshift=REDSHIFT),
        {"luminosity_distance": PowerLaw(2, *ends)},
    )
    marginal = set_up(Plain, detectors, made, truth, priors, distance_marginalization=True)
    by_hand = sum_over_distance(
        lambda one: plain.log_likelihood_ratio(
            near | {"luminosity_distance": one, "redshift": REDSHIFT}
        ),
        *ends,
    )
    for sample in near, as_row(near):
        assert marginal.log_likelihood_ratio(sample) == pytest.approx(by_hand, abs=0.01)


FAR = {"luminosity_distance": PowerLaw(2, 100, 5000)}


@pytest.mark.parametrize("kind", [Plain, Multiband, TheirBinning, OurBinning])
def test_the_distance_is_marginalised_only_at_a_fixed_redshift(kind):
    truth = injection(XAS)
    detectors = detectors_with(XAS, truth, redshift=REDSHIFT)

    def marginal(priors, **more):
        made = generator(XAS, **more)
        return set_up(kind, detectors, made, truth, FAR | priors, distance_marginalization=True)

    coupling = {"sqrt_alpha_km": Uniform(0, 5)}
    with pytest.raises(ValueError, match=r"distance_marginalization.*sqrt_alpha_km"):
        marginal(coupling)
    with pytest.raises(ValueError, match=r"distance_marginalization.*mass_1_source"):
        marginal({"mass_1_source": Uniform(30, 50)})
    for sample in truth, as_row(truth):  # the priors do not tell, and a row's redshift is derived
        with pytest.raises(ValueError, match="sqrt_alpha_km"):
            marginal({}).log_likelihood_ratio(sample)
    by_prior = marginal(coupling | {"redshift": REDSHIFT})  # which bilby deletes
    by_argument = marginal(coupling, redshift=REDSHIFT)
    assert by_prior.log_likelihood_ratio(truth) == by_argument.log_likelihood_ratio(truth) > 30


def test_a_refusal_does_not_become_zero_likelihood_when_asked_again():
    truth = injection(XAS)
    likelihood = Plain(detectors_with(XAS, truth), generator(XAS))
    for _ in range(2):
        with pytest.raises(ValueError, match="eccentricity"):
            likelihood.log_likelihood_ratio(truth | {"eccentricity": 0.1})


@pytest.mark.parametrize("baseline", BASELINES)
def test_the_phase_is_marginalised_only_where_it_is_a_factor(baseline):
    truth = injection(baseline)
    detectors = detectors_with(baseline, truth, **ONLY_22)
    priors = {"phase": Uniform(0, 2 * math.pi), "tilt_1": Uniform(0, math.pi)}

    def marginal(**more):
        made = generator(baseline, **more)
        return set_up(Plain, detectors, made, truth, priors, phase_marginalization=True)

    if has_higher_modes(baseline):
        with pytest.raises(ValueError, match=r"phase_marginalization.*mode_array"):
            marginal()
    made = generator(baseline, **ONLY_22)
    first, turned = (
        made.frequency_domain_strain(truth | {"phase": one})["plus"] for one in (0, 0.7)
    )
    if np.linalg.norm(turned - first * np.exp(1.4j)) < 1e-3 * np.linalg.norm(first):
        assert marginal(**ONLY_22).log_likelihood_ratio(truth | {"phase": 0.0}) > 30
    else:
        with pytest.raises(ValueError, match=r"phase_marginalization.*precession"):
            marginal(**ONLY_22)


def for_pycbc(baseline, way):
    truth = injection(baseline, way)
    binary = {"approximant": "plunge_dressed", "baseline": baseline, way: truth[way]}
    binary |= {"mass1": truth["mass_1"], "mass2": truth["mass_2"], "spin1z": -0.3}
    binary |= {"lambda2": truth.get("lambda_2", 0.0), "spin1x": 0.3 * precesses(baseline)}
    binary |= {"distance": truth["luminosity_distance"], "inclination": 0.8, "coa_phase": 0.4}
    binary |= {"ra": 1.0, "dec": 0.2, "polarization": 0.3, "tc": TIME, "f_final": RATE / 2}
    return binary | dict.fromkeys(("f_lower", "f_ref"), lowest_hz(baseline))


def pycbc_data(truth):
    made = waveform.generator
    return made.FDomainDetFrameGenerator(
        made.FDomainCBCGenerator, TIME + 0.5 - DURATION, ["H1"], delta_f=1 / DURATION, **truth
    ).generate()


def pycbc_model(kind, data, truth, sampled, **options):
    if issubclass(kind, models.Relative):
        options |= {"fiducial_params": {name: truth[name] for name in sampled}, "epsilon": 0.05}
    return kind(
        list(sampled),
        {"H1": data["H1"].copy()},
        {"H1": truth["f_lower"]},
        psds={"H1": aLIGOZeroDetHighPower(len(data["H1"]), 1 / DURATION, 15)},
        static_params={name: truth[name] for name in truth if name not in sampled},
        ignore_failed_waveforms=True,
        **options,
    )


def log_ratio(model, **sample):
    model.update(**sample)
    return model.loglr


def over_distance(way, lowest, highest):
    priors = (
        distributions.Uniform(**{way: (-9, 9)}),
        distributions.UniformRadius(distance=(lowest, highest)),
    )
    prior = distributions.JointDistribution([way, "distance"], *priors)
    return {"marginalize_distance": True, "marginalize_distance_samples": 300, "prior": prior}


@pytest.mark.parametrize(("baseline", "way"), EVERY_PAIR)
def test_pycbcs_ways_to_a_likelihood_agree(baseline, way):
    truth = for_pycbc(baseline, way) | ONLY_22 | {"redshift": REDSHIFT}
    data, sampled, ends = (
        pycbc_data(truth),
        (way, "distance"),
        truth["distance"] * np.array([0.9, 1.1]),
    )
    plain = pycbc_model(models.GaussianNoise, data, truth, sampled)
    binned, marginal = (
        pycbc_model(models.Relative, data, truth, sampled, marginalize_phase=False, **more)
        for more in ({}, over_distance(way, *ends))
    )
    for value in truth[way], 0.99 * truth[way]:
        sample = {way: value, "distance": truth["distance"]}
        assert (
            20 < log_ratio(plain, **sample) == pytest.approx(log_ratio(binned, **sample), abs=0.1)
        )
    by_hand = sum_over_distance(lambda one: log_ratio(plain, **sample | {"distance": one}), *ends)
    assert log_ratio(marginal, **{way: value}) == pytest.approx(by_hand, abs=0.1)


@pytest.mark.parametrize(
    "kind", [models.Relative, models.MarginalizedPolarization, models.MarginalizedTime]
)
def test_pycbc_marginalises_the_distance_only_at_a_fixed_redshift(kind):
    way = "sqrt_alpha_km"
    truth = for_pycbc(XAS, way)
    data, options = pycbc_data(truth), over_distance(way, 100, 5000)
    with pytest.raises(ValueError, match=r"marginalize_distance.*sqrt_alpha_km"):
        log_ratio(pycbc_model(kind, data, truth, (way, "distance"), **options), **{way: 4})


@pytest.mark.parametrize(
    ("kind", "baseline", "cause"),
    [
        (models.Relative, "IMRPhenomXHM", "marginalize_phase.*mode_array"),
        (models.Relative, "IMRPhenomXP", "marginalize_phase.*precession"),
        (models.MarginalizedPhaseGaussianNoise, "IMRPhenomXHM", "marginalized_phase.*mode_array"),
        (models.SingleTemplate, "IMRPhenomXHM", "single_template.*mode_array"),
        (models.SingleTemplate, XAS, "single_template.*sqrt_alpha_km"),
    ],
)
def test_pycbc_refuses_a_shortcut_that_fails(kind, baseline, cause):
    truth = for_pycbc(baseline, "sqrt_alpha_km")
    data = pycbc_data(truth)
    with pytest.raises(ValueError, match=cause):
        log_ratio(pycbc_model(kind, data, truth, ["tc"]), tc=TIME)


def test_the_clients_own_binning_warns_of_higher_modes():
    baseline = "IMRPhenomXHM"
    truth = injection(baseline)
    with pytest.warns(UserWarning, match="beats of higher modes"):
        set_up(TheirBinning, detectors_with(baseline, truth), generator(baseline), truth)
    truth = for_pycbc(baseline, "charge")
    with pytest.warns(UserWarning, match="beats of higher modes"):
        pycbc_model(models.Relative, pycbc_data(truth), truth, ["charge"], marginalize_phase=False)
