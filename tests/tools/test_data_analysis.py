"""Conventions against lalsuite, and the PyCBC and bilby interfaces, with the real packages."""

import runpy
from functools import cache

import lal
import lalsimulation
import numpy as np
import pytest
from pycbc.waveform import get_td_waveform, td_approximants

import plunge
import plunge.bilby
from support import ROOT, columns

MASS1, MASS2, DISTANCE = 100.0, 5.0, 200.0
UNIT = MASS1 * plunge.SOLAR_MASS_SECONDS
BINARY = {"mass_ratio": MASS2 / MASS1, "primary_mass_msun": MASS1, "distance_mpc": DISTANCE}
PYCBC = {"approximant": "plunge", "delta_t": 1 / 4096, "f_lower": 20, "distance": DISTANCE}


@cache
def ratios_to_phenom(mass2):
    """Our modes over IMRPhenomTHM's, 30 m1 before the peak, at the same orbital phase.

    That phase is one free number, taken from h22 up to half a turn and then from h33.
    """
    binary = (MASS1 * lal.MSUN_SI, mass2 * lal.MSUN_SI, *[0.0] * 6)
    rest = (25, 25, DISTANCE * 1e6 * lal.PC_SI, None, 5, lalsimulation.IMRPhenomTHM)
    node, theirs = lalsimulation.SimInspiralChooseTDModes(0, 0.1 * UNIT, *binary, *rest), {}
    while node:
        theirs[node.l, node.m], node = node.mode.data.data.copy(), node.next
    index = abs(theirs[2, 2]).argmax() - 300
    ours = plunge.modes(**BINARY | {"mass_ratio": mass2 / MASS1}, times=[-30 * UNIT])[1]
    ratios = {mode: ours[mode][0] / values[index] for mode, values in theirs.items()}
    turn = np.exp(0.5j * np.angle(ratios[2, 2]))
    turn *= np.sign((ratios[3, 3] / turn**3).real)
    return {mode: ratio / turn ** mode[1] for mode, ratio in ratios.items()}


def test_the_constants_are_lals():
    ours = (plunge.SOLAR_MASS_SECONDS, plunge.SOLAR_MASS_METRES, plunge.MEGAPARSEC_METRES)
    assert np.divide(ours, (lal.MTSUN_SI, lal.MRSUN_SI, 1e6 * lal.PC_SI)) == pytest.approx(
        1, rel=1e-14
    )
    (t, physical), (u, geometric) = plunge.modes(**BINARY), plunge.modes(MASS2 / MASS1)
    assert t == pytest.approx(u * UNIT, rel=1e-14)
    scale = MASS1 * plunge.SOLAR_MASS_METRES / (DISTANCE * plunge.MEGAPARSEC_METRES)
    assert physical[2, 2] / scale == pytest.approx(-geometric[2, 2], abs=1e-12)


@pytest.mark.parametrize(
    "mode", [(l, sign * m) for l, m in [(2, 2), (2, 1), (3, 3), (4, 4), (5, 5)] for sign in (1, -1)]
)
def test_each_mode_has_the_sign_phase_and_scale_of_imrphenomthm(mode):
    """Geodesic order errs in proportion to the mass ratio, so the scale is taken to ratio zero."""
    twentieth, tenth = (ratios_to_phenom(MASS1 / larger)[mode] for larger in (20, 10))
    assert abs(np.angle([twentieth, tenth])).max() < 0.2
    assert abs(twentieth**2 / tenth) == pytest.approx(1, abs=0.1)


def test_early_modes_have_lals_phases_at_zero_orbital_phase():
    """This fixes the half turn that the test above leaves free. TaylorT4 starts at that phase."""
    t = [-300 * UNIT]
    h, phi = plunge.modes(**BINARY, times=t)[1], plunge.trajectory(0.05, times=[-300]).phi[0]
    masses, frequency = (MASS1 * lal.MSUN_SI, MASS2 * lal.MSUN_SI), 0.004 / UNIT
    rest = (frequency, frequency, 1e6 * lal.PC_SI, None, 3, lalsimulation.TaylorT4)
    modes = lalsimulation.SimInspiralChooseTDModes(0, UNIT, *masses, *[0.0] * 6, *rest)
    delay = 6 + 2 * np.log(2)  # the phase of the source leads by omega r_star
    for l, m in (2, 2), (2, 1), (3, 3):
        expected = lalsimulation.SphHarmTimeSeriesGetMode(modes, l, m).data.data[0]
        turned = h[l, m][0] * np.exp(1j * m * (phi - delay * 6**-1.5))
        assert abs(np.angle(turned / expected)) < 1


def test_polarizations_are_lals_sum_over_harmonics():
    inclination, phase = 1.1, 0.7
    t, h = plunge.modes(**BINARY, charge=0.1, end=300 * UNIT)
    total = sum(
        h[l, m] * lal.SpinWeightedSphericalHarmonic(inclination, np.pi / 2 - phase, -2, l, m)
        for l in range(2, 9)
        for m in range(-l, l + 1)
    )
    angles = {"inclination_rad": inclination, "phase_rad": phase}
    _, plus, cross = plunge.polarizations(MASS1, MASS2, DISTANCE, charge=0.1, times_s=t, **angles)
    assert abs(plus - 1j * cross - total).max() < 1e-12 * abs(total).max()


def test_pycbc_finds_the_approximant_and_puts_the_peak_at_zero():
    assert "plunge" in td_approximants()
    plus, cross = get_td_waveform(
        mass1=MASS1, mass2=MASS2, charge=0.2, mode_array=[(2, 2)], start_s=-0.04, taper_s=0, **PYCBC
    )
    peak = plus.sample_times[np.hypot(plus, cross).numpy().argmax()]
    assert peak == pytest.approx(0, abs=0.5 / 4096)
    ours = plunge.polarizations(
        MASS1,
        MASS2,
        DISTANCE,
        charge=0.2,
        modes=[(2, 2)],
        dt_s=1 / 4096,
        start_s=-0.04,
        end_s=150 * UNIT,
    )
    assert (plus.numpy() == ours[1]).all()


def test_pycbc_turns_swapped_masses_and_nodes_as_lal_does():
    """As LAL's post-Newtonian and SEOBNR models do; its Phenom models leave out the half turn."""
    for approximant in ("TaylorT4", "plunge"):
        common = PYCBC | {"approximant": approximant, "inclination": 1.0}
        plus, cross = get_td_waveform(mass1=MASS1, mass2=MASS2, coa_phase=np.pi, **common)
        swapped, _ = get_td_waveform(mass1=MASS2, mass2=MASS1, **common)
        turned, _ = get_td_waveform(
            mass1=MASS1, mass2=MASS2, coa_phase=np.pi, long_asc_nodes=np.pi / 4, **common
        )
        assert abs(swapped - plus).max() < 1e-6 * abs(plus).max(), approximant
        assert abs(turned - cross).max() < 1e-6 * abs(plus).max(), approximant


@pytest.mark.parametrize("name", ["spin1z", "spin2x", "lambda2", "eccentricity"])
def test_pycbc_refuses_what_the_model_lacks(name):
    with pytest.raises(ValueError, match=name):
        get_td_waveform(mass1=MASS1, mass2=MASS2, **PYCBC, **{name: 0.1})


BILBY = {
    "mass_1": MASS1,
    "mass_2": MASS2,
    "luminosity_distance": DISTANCE,
    "theta_jn": 1.0,
    "phase": 0.3,
    "charge": 0.1,
}


def test_bilby_gets_the_waveform_with_its_peak_at_zero():
    generator = plunge.bilby.waveform_generator(1, 4096, start_m1=-60)
    plus = generator.time_domain_strain(BILBY)["plus"]
    _, expected, _ = plunge.polarizations(
        MASS1,
        MASS2,
        DISTANCE,
        charge=0.1,
        inclination_rad=1.0,
        phase_rad=0.3,
        times_s=np.arange(100) / 4096,
    )
    assert abs(plus[:100] - expected).max() < 1e-4 * abs(expected).max()


@pytest.mark.parametrize("name", ["a_1", "chi_2", "spin_1z", "lambda_1"])
def test_bilby_refuses_what_the_model_lacks(name):
    with pytest.raises(ValueError, match=name):
        plunge.bilby.waveform_generator(1, 4096).frequency_domain_strain(BILBY | {name: 0.3})


def test_bilby_can_take_a_refusal_as_zero_likelihood():
    generator = plunge.bilby.waveform_generator(1, 4096, catch_waveform_errors=True)
    assert generator.frequency_domain_strain(BILBY | {"charge": 5}) is None


def example(name, capsys):
    runpy.run_path(ROOT / f"examples/python/{name}.py", run_name="__main__")
    return capsys.readouterr().out


def test_the_injection_is_recovered(capsys):
    rows = [row.split(",") for row in example("inject_and_recover", capsys).splitlines()[1:]]
    assert len(rows) == 4
    for _, injected, recovered in rows:
        assert float(recovered) == pytest.approx(float(injected), rel=5e-3)


def test_the_mismatch_grows_as_the_fourth_power_of_the_charge(capsys):
    table = columns(example("mismatch_with_charge", capsys))
    assert np.diff(np.log(table["mismatch"][:3])) / np.log(2) == pytest.approx(4, abs=0.3)


def test_the_mismatch_with_calibrated_gr_falls_with_the_mass_ratio(capsys):
    table = columns(example("mismatch_with_calibrated_gr", capsys).replace("1:", ""))
    assert (np.diff(table["mismatch"]) < 0).all()
    assert table["mismatch_at_best_mass"][-1] < 0.02
