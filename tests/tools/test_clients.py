"""Every model through PyCBC, bilby and gwsignal, with the real packages."""

import multiprocessing
import re
import shutil
import sys
from pathlib import Path

import bilby
import numpy as np
import pytest
from pycbc import waveform
from pycbc.inference import models
from pycbc.psd import aLIGOZeroDetHighPower

import plunge
import plunge.bilby
from support import ROOT, shell

bilby.core.utils.logger.setLevel("ERROR")

NAMES = {"plunge": "plunge", "imr": "plunge_imr", "dressed": "plunge_dressed"}
PYCBC = {"mass1": 50.0, "mass2": 8.0, "charge": 0.1, "inclination": 0.9, "distance": 300.0}
PYCBC |= {"coa_phase": 0.3, "f_lower": 20.0}
TIME = 1126259642.0
BILBY = {"mass_1": 50.0, "mass_2": 8.0, "charge": 0.1, "theta_jn": 0.9, "phase": 0.3}
BILBY |= {"luminosity_distance": 300.0, "psi": 0.3, "ra": 1.4, "dec": -1.2, "geocent_time": TIME}


def gap(found, expected):
    return np.linalg.norm(np.subtract(found, expected)) / np.linalg.norm(expected)


def spectrum_of(series, f):
    return np.exp(-2j * np.pi * np.outer(f, series.sample_times)) @ series.numpy() * series.delta_t


@pytest.mark.parametrize(
    "model",
    [{"approximant": name} for name in NAMES.values()]
    + [{"approximant": "plunge_dressed", "baseline": "IMRPhenomTHM", "spin1z": 0.4}],
    ids=lambda model: model.get("baseline", model["approximant"]),
)
def test_pycbcs_entry_points_agree(model):
    binary = PYCBC | model | {"f_ref": 20.0}
    series, _ = waveform.get_td_waveform(**binary, delta_t=1 / 4096)
    on_grid, _ = waveform.get_fd_waveform(**binary, delta_f=1 / 8)
    f = np.arange(70, 400, 3.0)
    listed, _ = waveform.get_fd_waveform_sequence(**binary, sample_points=[*f[:-1].tolist(), 450.0])
    expected = on_grid.numpy()[(8 * f).astype(int)]
    assert gap(listed.numpy()[:-1], expected[:-1]) < 2e-3
    series[:2000] *= np.hanning(4000)[:2000] if len(series) > 4000 else 1
    assert gap(spectrum_of(series, f), expected) < 3e-3
    assert not on_grid[:160].numpy().any()
    end = int(8 * waveform.get_waveform_end_frequency(**binary))
    assert abs(on_grid[end - 80 :]).max() < 1e-3 * abs(on_grid).max()


@pytest.mark.parametrize(("name", "highest"), [("plunge_imr", "55"), ("plunge_dressed", "44")])
def test_the_length_is_the_group_delay_of_the_mode_that_begins_first(name, highest):
    """It may be longer by PyCBC's usual tenth, and by 4% for the ringdown and the baseline."""
    binary, step = PYCBC | {"approximant": name}, 1e-3
    for asked, first in (({}, highest), ({"mode_array": "22"}, "22")):
        h, _ = waveform.get_fd_waveform_sequence(
            **binary, mode_array=first, sample_points=[20.0, 20 + step]
        )
        delay = np.angle(h[1] / h[0]) / (2 * np.pi * step)
        length = waveform.get_waveform_filter_length_in_time(**binary, **asked)
        assert 1.1 < length / delay < 1.1 * 1.04


@pytest.mark.parametrize(
    ("model", "spare"),
    [
        ({"approximant": "plunge"}, 1),
        ({"approximant": "plunge_dressed", "baseline": "IMRPhenomTHM", "spin1z": 0.4}, 1.1),
    ],
)
def test_where_the_modes_begin_together_the_length_covers_the_series(model, spare):
    series, _ = waveform.get_td_waveform(**PYCBC, **model, delta_t=1 / 4096)
    length = waveform.get_waveform_filter_length_in_time(**PYCBC, **model)
    assert series.duration - 2 * series.delta_t < length < spare * series.duration


@pytest.mark.parametrize("name", NAMES.values())
@pytest.mark.parametrize("masses", [(50, 8), (8, 50)])
def test_pycbcs_modes_sum_to_its_polarizations(name, masses):
    binary = PYCBC | {
        "approximant": name,
        "mass1": masses[0],
        "mass2": masses[1],
        "delta_t": 1 / 8192,
    }
    binary |= {"baseline": "IMRPhenomTHM"} if name == "plunge_dressed" else {}
    modes = {
        lm: re.numpy() + 1j * im.numpy()
        for lm, (re, im) in waveform.get_td_waveform_modes(**binary).items()
    }
    plus, cross = waveform.get_td_waveform(**binary)
    total = waveform.waveform_modes.sum_modes(modes, 0.9, np.pi / 2 - 0.3)
    assert gap(total, plus.numpy() - 1j * cross.numpy()) < 1e-12


def pycbc_model(kind, name, **options):
    static = PYCBC | {"approximant": name, "f_ref": 20.0, "f_final": 1024.0}
    static |= {"ra": 1.4, "dec": -1.2, "polarization": 0.3, "tc": TIME, "mode_array": "22"}
    generator = waveform.generator.FDomainDetFrameGenerator(
        waveform.generator.FDomainCBCGenerator, TIME - 6, detectors=["H1"], delta_f=1 / 8, **static
    )
    data, psds = generator.generate(), {"H1": aLIGOZeroDetHighPower(8193, 1 / 8, 15)}
    charge = static.pop("charge")
    if kind is models.Relative:
        options |= {"fiducial_params": {"charge": charge}, "epsilon": 0.1}
        options |= {"marginalize_phase": False}  # its default, True, is wrong with higher modes
    return kind(["charge"], data, {"H1": 20.0}, psds=psds, static_params=static, **options)


@pytest.mark.parametrize("name", NAMES.values())
def test_pycbcs_likelihoods_agree_and_survive_a_bad_draw(name):
    plain, fast = (
        pycbc_model(kind, name, ignore_failed_waveforms=True)
        for kind in (models.GaussianNoise, models.Relative)
    )
    found = {}
    for charge in (0.1, 0.09, 50):
        for model in (plain, fast):
            model.update(charge=charge)
        found[charge] = plain.loglr
        assert fast.loglr == pytest.approx(plain.loglr, abs=0.1)
    assert found[0.1] > found[0.09] > 50
    assert found[50] == -np.inf


@pytest.mark.slow
def test_pycbc_starts_without_our_library(tmp_path):
    shutil.copytree(
        Path(plunge.__file__).parent, tmp_path / "plunge", ignore=shutil.ignore_patterns("*.so")
    )
    script = """from pycbc.waveform import get_td_waveform as make
make(approximant="IMRPhenomT", mass1=50, mass2=8, f_lower=30, delta_t=1 / 4096); print("LAL works")
make(approximant="plunge", mass1=50, mass2=8, f_lower=30, delta_t=1 / 4096)"""
    done = shell(sys.executable, "-c", script, cwd=tmp_path, code=1)
    assert "LAL works" in done.stdout
    assert "plunge cannot load its C library" in done.stderr


@pytest.mark.parametrize("name", ["spin1x", "lambda_octu1", "dchi2", "eccentricity"])
@pytest.mark.parametrize("approximant", NAMES.values())
def test_pycbc_refuses_what_no_model_has(approximant, name):
    with pytest.raises(ValueError, match=name):
        waveform.get_fd_waveform(approximant=approximant, delta_f=1, **PYCBC, **{name: 0.1})


def test_misspelt_names_get_a_warning():
    with pytest.warns(UserWarning, match="chrage; did you mean charge"):
        waveform.get_fd_waveform(approximant="plunge_imr", delta_f=1, chrage=0.3, **PYCBC)
    with pytest.warns(UserWarning, match="start_ml"):
        plunge.bilby.waveform_generator(1, 4096, start_ml=-50).frequency_domain_strain(BILBY)


def detectors_with(generator, parameters):
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
    duration = generator.duration
    detectors.set_strain_data_from_zero_noise(
        generator.sampling_frequency, duration, TIME + 0.5 - duration
    )
    detectors.inject_signal(waveform_generator=generator, parameters=parameters, raise_error=False)
    return detectors


@pytest.mark.parametrize("modes", [["22"], ["22", "33"]])
@pytest.mark.parametrize("model", NAMES)
def test_bilbys_fast_likelihoods_agree_with_the_plain_one(model, modes):
    def generator():
        return plunge.bilby.waveform_generator(16, 2048, model=model, mode_array=modes)

    truth = BILBY | {"mass_1": 23.0, "mass_2": 2.6, "luminosity_distance": 180.0}
    detectors, kinds = detectors_with(generator(), truth), bilby.gw.likelihood
    plain = kinds.GravitationalWaveTransient(detectors, generator())
    fast = (
        kinds.MBGravitationalWaveTransient(
            detectors,
            generator(),
            reference_chirp_mass=6,
            highest_mode=3,
            time_offset=1,
            delta_f_end=50,
        ),
        kinds.RelativeBinningGravitationalWaveTransient(
            detectors, generator(), fiducial_parameters=truth, epsilon=0.02
        ),
    )
    for trial in (truth, truth | {"charge": 0.098, "mass_2": 2.6002}):
        expected = plain.log_likelihood_ratio(trial)
        assert expected > 20
        # Away from its fiducial point, relative binning cannot follow the beats between modes.
        for likelihood in fast if trial is truth or len(modes) == 1 else fast[:1]:
            assert likelihood.log_likelihood_ratio(trial) == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("model", NAMES)
def test_a_pool_gives_the_same_likelihoods(model):
    generator = plunge.bilby.waveform_generator(4, 2048, model=model, table=plunge.Table())
    likelihood = bilby.gw.GravitationalWaveTransient(detectors_with(generator, BILBY), generator)
    trials = [BILBY | {"charge": charge} for charge in (0, 0.1, 0.2)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        pooled = pool.map(likelihood.log_likelihood_ratio, trials)
    assert pooled == [likelihood.log_likelihood_ratio(trial) for trial in trials]


@pytest.mark.parametrize("model", NAMES)
def test_pycbc_and_bilby_give_the_same_source(model):
    generator = plunge.bilby.waveform_generator(4, 2048, model=model, minimum_frequency=20)
    theirs, _ = waveform.get_fd_waveform(
        approximant=NAMES[model], delta_f=0.25, f_final=1024, **PYCBC
    )
    assert gap(generator.frequency_domain_strain(BILBY)["plus"], theirs.numpy()) < 1e-12


def test_the_default_start_gives_no_false_bound():
    generator = plunge.bilby.waveform_generator(1, 4096)
    truth = BILBY | {"mass_1": 100.0, "mass_2": 20.0, "charge": 0.0, "luminosity_distance": 1000.0}
    likelihood = bilby.gw.GravitationalWaveTransient(detectors_with(generator, truth), generator)
    best, charged = (likelihood.log_likelihood_ratio(truth | {"charge": one}) for one in (0, 0.2))
    assert 0 < (best - charged) * 200 / best < 0.02  # at an SNR of 20
    with pytest.warns(UserWarning, match="starts later"):
        generator.frequency_domain_strain(truth | {"charge": 0.6})


@pytest.mark.parametrize("model", NAMES)
def test_only_a_bad_draw_is_zero_likelihood(model):
    def strain(change, rate=2048, **arguments):
        generator = plunge.bilby.waveform_generator(
            4, rate, model, catch_waveform_errors=True, **arguments
        )
        return generator.frequency_domain_strain(BILBY | change)

    assert strain({"charge": 50}) is None
    assert strain({"mass_1": 36.0, "mass_2": 29.0})["plus"].any()
    for arguments in ({"table": __file__}, {"mode_array": [(9, 9)]}, {"mode_array": "all"}):
        with pytest.raises(ValueError, match=r"NetCDF|mode"):
            strain({}, **arguments)
    if model == "plunge":
        with pytest.raises(ValueError, match="Nyquist"):
            strain({}, rate=256)


def test_bilby_dresses_aligned_spins_alone():
    generator = plunge.bilby.waveform_generator(4, 2048, model="dressed", baseline="IMRPhenomXHM")
    by_chi = generator.frequency_domain_strain(BILBY | {"chi_1": -0.3})["plus"]
    by_tilt = generator.frequency_domain_strain(BILBY | {"a_1": 0.3, "tilt_1": np.pi})["plus"]
    assert gap(by_chi, by_tilt) == 0 < gap(by_chi, generator.frequency_domain_strain(BILBY)["plus"])
    for change in ({"a_1": 0.3, "tilt_1": 1.0}, {"lambda_2": 100}, {"eccentricity": 0.1}):
        with pytest.raises(ValueError, match=list(change)[-1]):
            generator.frequency_domain_strain(BILBY | change)


@pytest.mark.parametrize("model", NAMES)
def test_gwsignal(model):
    import astropy.units as u
    from lalsimulation.gwsignal.core import waveform as gwsignal

    from plunge.gwsignal import Generator

    given = {
        "mass1": 50 * u.solMass,
        "mass2": 8 * u.solMass,
        "distance": 300 * u.Mpc,
        "charge": 0.1,
    }
    given |= {
        "inclination": 0.9 * u.rad,
        "phi_ref": 0.3 * u.rad,
        "f22_start": 20 * u.Hz,
        "f22_ref": 20 * u.Hz,
    }
    given |= {"deltaT": u.s / 8192, "deltaF": u.Hz / 4, "f_max": 1024 * u.Hz, "condition": 0}
    generator = Generator(model, baseline="IMRPhenomTHM")
    binary = PYCBC | {
        "approximant": NAMES[model],
        "f_ref": 20,
        "delta_t": 1 / 8192,
        "delta_f": 0.25,
    }
    binary |= {"baseline": "IMRPhenomTHM"} if model == "dressed" else {}
    plus, _ = gwsignal.GenerateTDWaveform(given, generator)
    assert gap(plus.value, waveform.get_td_waveform(**binary)[0].numpy()) < 1e-9
    summed, _ = gwsignal.GenerateTDModes(given, generator)(0.9 * u.rad, (np.pi / 2 - 0.3) * u.rad)
    assert gap(summed.value, plus.value) < 1e-9
    plus, _ = gwsignal.GenerateFDWaveform(given | {"condition": 1}, generator)
    assert gap(plus.value, waveform.get_fd_waveform(**binary, f_final=1024)[0].numpy()) < 1e-9
    with pytest.raises(ValueError, match="spin1x"):
        gwsignal.GenerateTDWaveform(given | {"spin1x": 0.1 * u.one}, generator)


@pytest.mark.slow
def test_a_short_run_of_the_example_recovers_a_coupling(tmp_path):
    script = ROOT / "examples/python/bound_on_gauss_bonnet.py"
    done = shell(sys.executable, script, "--sqrt-alpha=0.7", "--live-points=100", "-o", tmp_path)
    low, high = map(float, re.search(r"from (\S+) to (\S+)", done.stdout).groups())
    assert 0.55 < low < 0.7 < high < 0.9  # the full run's posterior lies between these
    assert (tmp_path / "bound.png").exists()
