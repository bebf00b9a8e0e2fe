"""A binary is the same binary in each form that a client may give it."""

import astropy.units as u
import bilby
import numpy as np
import pandas
import pytest
from bilby.gw import conversion
from lalsimulation.gwsignal.core import waveform as gwsignal
from pycbc.waveform import get_fd_waveform

import plunge
import plunge.bilby
from injections import (
    DURATION,
    RATE,
    Multiband,
    OurBinning,
    Plain,
    as_row,
    detectors_with,
    generator,
    injection,
    set_up,
)
from plunge.binding.library import SOLAR_MASS_SECONDS
from plunge.gwsignal import Generator
from plunge.models.gauss_bonnet import gauss_bonnet_parameters

XAS, TIDAL, NSBH = "IMRPhenomXAS", "IMRPhenomD_NRTidalv2", "IMRPhenomNSBH"


def strain(made, sample):
    return made.frequency_domain_strain(sample)["plus"]


def gap(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def without(sample, *names):
    return {name: sample[name] for name in sample if name not in names}


@pytest.mark.parametrize(
    ("baseline", "tides", "star"),
    [
        (NSBH, (0, 0), 2),
        (NSBH, (0, 0), 1),
        (TIDAL, (1e-14, 600), 2),
        (TIDAL, (-1e-13, 600), 2),
        (TIDAL, (0, 1e-9), 2),
        (TIDAL, (0, 0), None),
        (XAS, (0, 0), None),
    ],
)
def test_each_client_passes_on_the_terms_of_the_right_bodies(baseline, tides, star):
    masses, f = (3.0, 6.0) if star == 1 else (6.0, 3.0), np.arange(1, 513.0)
    terms = gauss_bonnet_parameters(1, *np.divide(masses, 1.1), neutron_star=star)
    terms |= {"lambda2": tides[1], "f_ref_hz": 20}
    expected, _ = plunge.dressed_spectra(baseline, f[19:], *masses, 100, **terms)
    coupling = {"sqrt_alpha_km": 1.0, "redshift": 0.1}

    sample = {"luminosity_distance": 100, "theta_jn": 0, "phase": 0}
    sample |= zip(("mass_1", "mass_2", "lambda_1", "lambda_2"), masses + tides, strict=True)
    band = {"minimum_frequency": 20, "reference_frequency": 20, "baseline": baseline}
    by_bilby = strain(
        plunge.bilby.waveform_generator(1, 1024, "dressed", **band), sample | coupling
    )

    binary = coupling | dict(
        zip(("mass1", "mass2", "lambda1", "lambda2"), masses + tides, strict=True)
    )
    grid = {"approximant": "plunge_dressed", "baseline": baseline, "f_lower": 20, "f_final": 512}
    by_pycbc = get_fd_waveform(distance=100, delta_f=1, **grid, **binary)[0].numpy()

    binary |= {"mass1": masses[0] * u.solMass, "mass2": masses[1] * u.solMass}
    grid = {"distance": 100 * u.Mpc, "deltaF": 1 * u.Hz, "f_max": 512 * u.Hz}
    by_gwsignal = Generator("dressed", baseline).generate_fd_waveform(**grid, **binary)[0].value
    for found in by_bilby, by_pycbc, by_gwsignal:
        assert gap(found[20:500], expected[:480]) < 1e-9


@pytest.mark.parametrize(
    "tides",
    [
        {"lambda_symmetric": 400.0, "lambda_antisymmetric": 100.0},
        {"lambda_symmetric": 400.0, "binary_love_uniform": 0.5, "mass_ratio": 1.3 / 1.5},
        {"lambda_tilde": 400.0},
        {"lambda_tilde": 400.0, "delta_lambda_tilde": 20.0},
        {"lambda_tilde": 400.0, "delta_lambda_tilde": 20.0, "lambda_1": 1.0, "lambda_2": 1.0},
        {"lambda_1": 300.0},
    ],
)
def test_the_tides_are_converted_as_bilby_does(tides):
    stars = without(injection(TIDAL, "charge"), "lambda_1", "lambda_2")
    stars |= {"mass_1": 1.5, "mass_2": 1.3}
    theirs, _ = conversion.convert_to_lal_binary_neutron_star_parameters(stars | tides)
    made = generator(TIDAL)
    expected = strain(made, stars | {name: theirs[name] for name in ("lambda_1", "lambda_2")})
    assert gap(strain(made, stars), expected) > 0.01
    for sample in stars | tides, as_row(stars | tides):
        assert gap(strain(made, sample), expected) < 1e-9
    with pytest.raises(ValueError, match="lambda"):
        strain(generator(XAS), stars | tides)


@pytest.mark.parametrize("name", ["lambda_antisymmetric", "delta_lambda_tilde", "eos_v1"])
def test_half_a_form_of_tides_is_refused(name):
    stars = without(injection(TIDAL), "lambda_1", "lambda_2")
    with pytest.raises(ValueError, match=name):
        strain(generator(TIDAL), stars | {name: 0.5})


def test_tides_on_the_hole_of_a_hole_and_a_star_are_not_zero_likelihood():
    sample = without(injection(NSBH), "lambda_1", "lambda_2") | {"lambda_tilde": 10.0}
    with pytest.raises(ValueError, match=NSBH):
        strain(generator(NSBH), sample)


def test_a_row_may_hold_the_charge_beside_the_coupling():
    made, sample = generator(XAS), injection(XAS)
    row = as_row(plunge.bilby.convert_aligned_parameters(sample)[0])
    assert row["charge"] > 0
    for more in {}, {"charge_squared": row["charge"] ** 2}:
        assert gap(strain(made, row | more), strain(made, sample)) < 1e-9
    with pytest.raises(ValueError, match="disagree"):
        strain(made, row | {"charge": 2 * row["charge"]})


def test_the_redshift_follows_the_distance_in_each_form():
    made, sample = generator(XAS), injection(XAS)
    row, rest = as_row(sample), without(sample, "luminosity_distance")
    expected = strain(made, sample)
    for name in "redshift", "comoving_distance":
        assert gap(strain(made, rest | {name: row[name]}), expected) < 1e-3
    moved = {"luminosity_distance": 2000.0}  # which leaves the row's redshift stale
    assert gap(strain(made, row | moved), strain(made, sample | moved)) < 1e-9


@pytest.mark.parametrize("model", ["plunge", "imr", "dressed"])
def test_a_row_without_spins_gives_its_waveform_back(model):
    made = plunge.bilby.waveform_generator(1, 4096, model, reference_frequency=20)
    sample = injection(XAS) | {"chi_1": 0.0, "sqrt_alpha_km": 2.0}
    assert gap(strain(made, as_row(sample)), strain(made, sample)) < 1e-9


@pytest.mark.parametrize("change", [{"chi_1": 0.1, "a_1": 0.5}, {"spin_1x": 0.3}])
def test_precession_in_any_form_is_refused_by_an_aligned_baseline(change):
    with pytest.raises(ValueError, match=r"tilt_1|spin_1x"):
        strain(generator(XAS), injection(XAS) | change)


@pytest.mark.parametrize("way", ["charge_squared", "sqrt_alpha_km"])
@pytest.mark.parametrize("baseline", [XAS, NSBH, "IMRPhenomXP_NRTidalv3"])
def test_a_plain_generator_as_bilby_pipe_makes_it_is_as_good_as_ours(baseline, way):
    ours, sample = generator(baseline), injection(baseline, way)
    plain = bilby.gw.WaveformGenerator(
        DURATION,
        RATE,
        frequency_domain_source_model=ours.frequency_domain_source_model,
        waveform_arguments=ours.waveform_arguments,
    )
    assert gap(strain(plain, sample), strain(ours, sample)) == 0
    plain.parameters = sample
    assert gap(strain(plain, None), strain(ours, sample)) < 1e-9


def test_a_users_own_conversion_or_source_model_keeps_every_term():
    def own_conversion(sample):
        return plunge.bilby.convert_aligned_parameters(sample)

    def own_model(
        f, mass_1, mass_2, luminosity_distance, chi_1, chi_2, theta_jn, phase, charge, **more
    ):
        binary = (mass_1, mass_2, luminosity_distance, chi_1, chi_2, theta_jn, phase, charge)
        return plunge.bilby.dressed_source_model(f, *binary, **more)

    ours, sample = generator(XAS), injection(XAS)
    for source_model, convert in (
        (plunge.bilby.dressed_source_model, own_conversion),
        (own_model, plunge.bilby.convert_aligned_parameters),
    ):
        own = bilby.gw.WaveformGenerator(
            DURATION, RATE, 0, source_model, None, None, convert, ours.waveform_arguments
        )
        assert gap(strain(own, sample), strain(ours, sample)) == 0


@pytest.mark.parametrize("kind", [Plain, Multiband, OurBinning])
def test_bilby_plots_a_stored_result(kind, tmp_path, monkeypatch):
    truth = injection(TIDAL)
    detectors = detectors_with(TIDAL, truth)
    bilby.gw.result.CBCResult(
        label="run",
        outdir=tmp_path.as_posix(),
        search_parameter_keys=[],
        fixed_parameter_keys=[],
        constraint_parameter_keys=[],
        priors=bilby.core.prior.PriorDict(),
        posterior=pandas.DataFrame([as_row(truth)] * 2),
        meta_data={"likelihood": set_up(kind, detectors, generator(TIDAL), truth).meta_data},
    ).save_to_file(extension="json")
    result = bilby.gw.result.CBCResult.from_json(tmp_path / "run_result.json")
    drawn, respond = [], detectors[0].get_detector_response
    monkeypatch.setattr(
        detectors[0],
        "get_detector_response",
        lambda *given: drawn.append(respond(*given)) or drawn[-1],
    )
    result.plot_interferometer_waveform_posterior(detectors[0], save=False)
    assert gap(drawn[0], detectors[0].frequency_domain_strain) < 1e-9


def test_gwsignals_modes_come_with_their_axes():
    binary = {"mass1": 40 * u.solMass, "mass2": 12 * u.solMass, "f22_start": 30 * u.Hz}
    binary |= {"deltaT": u.s / 4096, "deltaF": 1 * u.Hz}
    in_time = gwsignal.GenerateTDModes(binary, Generator("imr"))
    assert in_time["time_array"] == pytest.approx(in_time[2, 2].times.value, abs=1e-12)
    in_frequency = gwsignal.GenerateFDModes(binary, Generator("imr"))
    assert in_frequency["frequency_array"] == pytest.approx(in_frequency[2, 2].frequencies.value)
    assert Generator("dressed", "IMRPhenomXPHM").metadata["type"] == "precessing"
    assert Generator("dressed", XAS).metadata["type"] == "aligned_spin"


def test_each_client_passes_on_the_order_in_gr():
    f, dt = np.arange(20, 500.0), 1 / 32768
    span = {"start_s": -40, "end_s": 150, "taper_s": 20}
    span = {name: 50 * SOLAR_MASS_SECONDS * value for name, value in span.items()}
    t, plus, _ = plunge.polarizations(50, 5, 100, dt_s=dt, gr_order=2, **span)
    expected = np.exp(-2j * np.pi * np.outer(f, t)) @ plus * dt

    sample = {"mass_1": 50, "mass_2": 5, "luminosity_distance": 100, "theta_jn": 0, "phase": 0}
    made = plunge.bilby.waveform_generator(1, 1024, "plunge", gr_order=2, minimum_frequency=20)
    by_bilby = strain(made, sample | {"charge": 0})

    grid = {"approximant": "plunge", "f_lower": 20, "f_final": 512, "delta_f": 1}
    by_pycbc, of_first_order = (
        get_fd_waveform(mass1=50, mass2=5, distance=100, gr_order=order, **grid)[0].numpy()
        for order in ("2", 1)
    )

    binary = {"mass1": 50 * u.solMass, "mass2": 5 * u.solMass, "distance": 100 * u.Mpc}
    grid = {"deltaF": 1 * u.Hz, "f_max": 512 * u.Hz, "gr_order": 2}
    by_gwsignal = Generator("plunge").generate_fd_waveform(**grid, **binary)[0].value
    for found in by_bilby, by_pycbc, by_gwsignal:
        assert gap(found[20:500], expected) < 1e-3
    assert gap(of_first_order[20:500], expected) > 0.1
