"""The clients as an analyst uses them: lengths, defaults, tides, precession and likelihoods."""

import astropy.units as u
import bilby
import lal
import numpy as np
import pytest
from lalsimulation.gwsignal import GenerateTDWaveform
from pycbc import waveform

import plunge
import plunge.bilby
import plunge.gwsignal

TIME = 1249852257.0
VIEW = {"luminosity_distance": 400.0, "theta_jn": 0.8, "phase": 0.3}
SKY = {"psi": 0.3, "ra": 0.2, "dec": -0.4, "geocent_time": TIME}
ALIGNED = VIEW | {"mass_1": 24.4, "mass_2": 2.73, "chi_1": 0.3, "chi_2": 0.02}
PRECESSING = VIEW | {"mass_1": 24.4, "mass_2": 2.73, "a_1": 0.5, "a_2": 0.1}
PRECESSING |= {"tilt_1": 1.0, "tilt_2": 2.0, "phi_12": 0.4, "phi_jl": 1.3}
BAND = {"reference_frequency": 20, "minimum_frequency": 20}


def gap(ours, theirs):
    return abs(ours - theirs).max() / abs(theirs).max()


def dressed(baseline, duration=16, **more):
    return plunge.bilby.waveform_generator(duration, 1024, "dressed", baseline=baseline, **more)


@pytest.mark.parametrize(
    ("baseline", "binary", "model"),
    [
        ("IMRPhenomXP", PRECESSING, "lal_binary_black_hole"),
        ("IMRPhenomXPHM", PRECESSING, "lal_binary_black_hole"),
        (
            "IMRPhenomD_NRTidalv2",
            ALIGNED | {"mass_1": 7.0, "mass_2": 1.5, "lambda_1": 0.0, "lambda_2": 600.0},
            "lal_binary_neutron_star",
        ),
    ],
)
def test_no_charge_gives_bilbys_own_precessing_and_tidal_models(baseline, binary, model):
    theirs = bilby.gw.WaveformGenerator(
        16,
        1024,
        frequency_domain_source_model=getattr(bilby.gw.source, model),
        waveform_arguments=BAND | {"waveform_approximant": baseline},
    ).frequency_domain_strain(binary)
    ours = dressed(baseline, **BAND).frequency_domain_strain(binary | {"charge": 0})
    for name in theirs:
        assert gap(ours[name][:-1], theirs[name][:-1]) < 1e-9


def test_the_coupling_follows_the_sources_masses_and_spins_in_each_client():
    binary = {"mass1": 24.4, "mass2": 2.73, "spin1z": 0.3, "spin2z": 0.02, "distance": 400}
    redshift = bilby.gw.conversion.luminosity_distance_to_redshift(400)
    masses = np.array([24.4, 2.73]) / (1 + redshift)
    terms = plunge.gauss_bonnet_parameters(0.4, *masses, spin1z=0.3, spin2z=0.02)
    charge = terms["charge"]

    def by_bilby(**more):
        return dressed("IMRPhenomXAS", **BAND).frequency_domain_strain(ALIGNED | more)["plus"]

    def by_pycbc(**more):
        more |= {"approximant": "plunge_dressed", "f_lower": 20, "delta_f": 1 / 16}
        return waveform.get_fd_waveform(**binary, **more)[0].numpy()

    for h in by_bilby, by_pycbc:
        assert gap(h(sqrt_alpha_km=0.4), h(**terms)) < 1e-3 < gap(h(charge=0), h(charge=charge))
        assert gap(h(charge_squared=charge**2), h(charge=charge)) < 1e-9


@pytest.mark.parametrize("name", ["lambda_2", "eccentricity", "chi_1_in_plane"])
def test_a_generator_with_bilbys_own_conversion_drops_nothing_in_silence(name):
    generator = bilby.gw.WaveformGenerator(
        16,
        1024,
        frequency_domain_source_model=plunge.bilby.dressed_source_model,
        waveform_arguments=BAND,
    )
    with pytest.raises(ValueError, match=name):
        generator.frequency_domain_strain(ALIGNED | {"charge": 0.05, name: 0.2})


@pytest.mark.parametrize("setting", [{"reference_frequency": -5}, {"minimum_frequency": 0}])
def test_a_bad_setting_is_never_zero_likelihood(setting):
    generator = dressed("IMRPhenomXAS", catch_waveform_errors=True, **BAND | setting)
    with pytest.raises(ValueError, match="must be positive"):
        generator.frequency_domain_strain(ALIGNED | {"charge": 0.05})


def test_a_missing_reference_frequency_gets_a_warning():
    with pytest.warns(UserWarning, match="bilby's own models take 50"):
        dressed("IMRPhenomXAS").frequency_domain_strain(ALIGNED | {"charge": 0})


def test_the_multiband_likelihood_keeps_its_own_band():
    generator = dressed("IMRPhenomXAS", reference_frequency=20, frequencies=np.array([10.0, 30.0]))
    assert generator.frequency_domain_strain(ALIGNED | {"charge": 0})["plus"].all()


def test_the_text_false_is_false():
    light = {"mass1": 10, "mass2": 5, "f_lower": 30, "delta_t": 1 / 1024}
    with pytest.raises(ValueError, match="Nyquist"):
        waveform.get_td_waveform(approximant="plunge_imr", allow_aliasing="False", **light)
    with pytest.warns(UserWarning, match="IMRPhenomTHM aliases"):
        waveform.get_td_waveform(approximant="plunge_dressed", baseline="IMRPhenomTHM", **light)


def test_the_length_counts_the_spin_and_the_highest_mode():
    length = waveform.get_waveform_filter_length_in_time
    binary = {"mass1": 23, "mass2": 2.6, "spin1z": 0, "spin2z": 0, "f_lower": 20}
    assert length(approximant="plunge_dressed", **binary) == pytest.approx(
        length(approximant="IMRPhenomXHM", **binary), rel=0.02
    )
    binary |= {"mass1": 200, "mass2": 2, "spin1z": 0.9, "baseline": "IMRPhenomXAS"}
    assert 3.55 < length(approximant="plunge_dressed", **binary) < 4.5  # 3.55 is its group delay


@pytest.mark.filterwarnings("ignore:the ringdown reaches the Nyquist")
def test_a_light_binary_has_a_series():
    binary = {"mass1": 3.6, "mass2": 1.4, "f_lower": 20, "delta_t": 1 / 2048}
    assert waveform.get_td_waveform(approximant="plunge_dressed", **binary)[0].duration > 70


def test_gwsignals_conditioning_does_not_move_the_phase():
    generator = plunge.gwsignal.Generator("dressed", "IMRPhenomTHM")
    assert generator.metadata["polarizations"]
    binary = {"mass1": 30 * u.solMass, "mass2": 8 * u.solMass, "distance": 400 * u.Mpc}
    binary |= {"deltaT": u.s / 8192, "f22_start": 20 * u.Hz, "charge": 0.1, "lmax": 2}
    both = (GenerateTDWaveform(binary | {"condition": one}, generator) for one in (0, 1))
    plain, conditioned = (np.interp(-0.5, p.times.value, p.value - 1j * x.value) for p, x in both)
    assert abs(np.angle(conditioned / plain)) < 0.01


@pytest.mark.parametrize("name", ["plunge_imr", "plunge_dressed"])
def test_pycbcs_modes_in_frequency_are_those_of_its_series(name):
    binary = {"approximant": name, "mass1": 40, "mass2": 10, "f_lower": 20, "f_ref": 20}
    binary |= {"mode_array": [(2, 2)], "baseline": "IMRPhenomTHM"} if "dr" in name else {}
    real, imaginary = waveform.get_td_waveform_modes(delta_t=1 / 8192, **binary)[2, 2]
    in_frequency = waveform.get_fd_waveform_modes(delta_f=1, **binary)[2, 2]
    t = real.sample_times.numpy()
    window = np.sin(np.pi / 2 * np.minimum((t - t[0]) / 0.3, 1)) ** 2
    for series, found in zip((real, imaginary), in_frequency, strict=True):
        expected = (window * series.numpy()) @ np.exp(-2j * np.pi * 100 * t) / 8192
        assert found[100] == pytest.approx(expected, rel=0.01, abs=0)


@pytest.mark.parametrize("phase", [0, 0.7])
def test_the_modes_of_a_baseline_in_frequency_sum_to_its_polarizations(phase):
    binary = {"approximant": "plunge_dressed", "mass1": 40, "mass2": 10, "spin1z": 0.4}
    binary |= {"f_lower": 20, "f_ref": 20, "delta_f": 1, "f_final": 256, "charge": 0.1}
    binary |= {"mode_array": [(2, 2), (2, 1), (3, 3), (4, 4)]}
    plus, cross = waveform.get_fd_waveform(inclination=0.6, coa_phase=phase, **binary)
    total = sum(
        (real.numpy() + 1j * imaginary.numpy())
        * lal.SpinWeightedSphericalHarmonic(0.6, np.pi / 2 - phase, -2, *mode)
        for mode, (real, imaginary) in waveform.get_fd_waveform_modes(**binary).items()
    )
    assert gap(total, plus.numpy() - 1j * cross.numpy()) < 1e-6


@pytest.mark.parametrize(
    ("baseline", "binary"), [("IMRPhenomXHM", ALIGNED), ("IMRPhenomXPHM", PRECESSING)]
)
def test_relative_binning_holds_across_the_posterior_with_higher_modes(baseline, binary):
    generator, truth = dressed(baseline, **BAND), binary | SKY | {"charge": 0.05}
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1", "V1"])
    detectors.set_strain_data_from_zero_noise(1024, 16, TIME - 14)
    detectors.inject_signal(waveform_generator=generator, parameters=truth, raise_error=False)
    plain = bilby.gw.GravitationalWaveTransient(detectors, generator)
    fast = plunge.bilby.RelativeBinning(detectors, generator, truth)
    random, gaps, best = np.random.default_rng(1), [], plain.log_likelihood_ratio(truth)
    assert best > 200
    for _ in range(30):
        # Half a turn leaves (2,2) as it is, and so is inside the posterior; the odd m change sign.
        trial = truth | {"phase": 0.3 + np.pi * random.integers(2)}
        widths = {"theta_jn": 0.1, "mass_1": 2e-3, "mass_2": 2e-4, "charge": 5e-4, "psi": 0.05}
        trial |= {name: random.normal(truth[name], width) for name, width in widths.items()}
        gaps.append(fast.log_likelihood_ratio(trial) - plain.log_likelihood_ratio(trial))
    assert abs(np.array(gaps)).max() < 0.1


def test_relative_binning_refuses_a_bilby_that_is_too_old(monkeypatch):
    from plunge.clients.bilby import _check_version_for_binning

    _check_version_for_binning.cache_clear()
    monkeypatch.setattr("importlib.metadata.version", lambda _: "2.6.1")
    f = np.arange(20.0, 100)
    with pytest.raises(ValueError, match=r"needs bilby 2\.7 or later, and this is 2\.6\.1"):
        plunge.bilby.imr_source_model(f, 50, 5, 400, 0, 0, 0.3, 0.1, 0.1, frequency_bin_edges=f)
