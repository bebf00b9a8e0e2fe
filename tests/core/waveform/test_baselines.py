"""The dressing on spinning, precessing and tidal baselines, and what it makes of wrong input."""

import runpy
import warnings

import lal
import lalsimulation
import numpy as np
import pytest

import plunge
from support import ROOT

ALIGNED = {"spin1z": 0.4, "spin2z": 0.02}
PRECESSING = ALIGNED | {"spin1x": 0.5, "spin2y": -0.03}
BASELINES = {
    "IMRPhenomD": ALIGNED,
    "IMRPhenomHM": ALIGNED,
    "IMRPhenomXHM": ALIGNED,
    "IMRPhenomXP": PRECESSING,
    "IMRPhenomXPHM": PRECESSING,
    "IMRPhenomNSBH": {"spin1z": 0.4, "lambda2": 600},
    "IMRPhenomD_NRTidalv2": ALIGNED | {"lambda2": 600},
    "IMRPhenomXAS_NRTidalv3": ALIGNED | {"lambda2": 600},
    "IMRPhenomXP_NRTidalv3": PRECESSING | {"lambda2": 600},
}
MASSES = (7.0, 1.5)


def lals(name, f, given):
    points, settings = lal.CreateREAL8Sequence(len(f)), lal.CreateDict()
    points.data = f
    lalsimulation.SimInspiralWaveformParamsInsertTidalLambda2(settings, given.get("lambda2", 0))
    spins = (given.get(f"spin{body}{axis}", 0) for body in "12" for axis in "xyz")
    binary = (0.3, *np.multiply(MASSES, lal.MSUN_SI), *spins, 25, 1e8 * lal.PC_SI, 0.8)
    both = lalsimulation.SimInspiralChooseFDWaveformSequence(
        *binary, settings, getattr(lalsimulation, name), points
    )
    return np.array([one.data.data for one in both])


def ours(name, f, **more):
    view = {"inclination_rad": 0.8, "phase_rad": 0.3, "f_ref_hz": 25}
    return np.array(
        plunge.dressed_spectra(name, f, *MASSES, 100, **view, **BASELINES[name], **more)
    )


@pytest.mark.parametrize("name", BASELINES)
def test_no_charge_gives_the_baseline_to_the_last_frequency(name):
    f = np.geomspace(20, 400, 60)
    # Some tidal models take their time origin from the last frequency, so LAL gets its usual end.
    end = 0.2 / (sum(MASSES) * lal.MTSUN_SI)
    theirs = lals(name, np.append(f, end), BASELINES[name])[:, :-1]
    assert abs(ours(name, f) / theirs - 1).max() < 1e-9


@pytest.mark.parametrize("last", [128, 140])
@pytest.mark.parametrize("name", ["IMRPhenomD", "IMRPhenomHM", "IMRPhenomXHM"])
def test_an_even_grid_keeps_its_last_frequency(name, last):
    f = np.arange(20.0, last + 1)
    assert ours(name, f) == pytest.approx(lals(name, f, ALIGNED), rel=1e-3, abs=0)


@pytest.mark.parametrize("name", ["IMRPhenomXP", "IMRPhenomNSBH", "IMRPhenomD_NRTidalv2"])
def test_precession_and_tides_take_the_ratio_of_their_aligned_spins(name):
    f = np.geomspace(20, 400, 60)
    spins = {key: value for key, value in BASELINES[name].items() if key.endswith("z")}
    ratio = plunge.dress_spectra(
        f, {(2, -2): f + 0j}, MASSES[1] / MASSES[0], 0.05, primary_mass_msun=MASSES[0], **spins
    )[2, -2]
    assert ours(name, f, charge=0.05)[0] / ours(name, f)[0] == pytest.approx(ratio / f, rel=1e-9)


def test_a_baseline_names_those_that_take_what_it_lacks():
    with pytest.raises(ValueError, match=r"IMRPhenomXHM cannot take spin1x.*IMRPhenomXPHM"):
        plunge.dressed_spectra("IMRPhenomXHM", [20], *MASSES, 100, spin1x=0.1)


def test_a_spin_past_the_table_takes_its_edge_with_a_warning():
    def ratio(spin):
        return plunge.dress_spectra([3e-3], {(2, -2): [1 + 0j]}, 0.1, 0.1, spin1z=spin)[2, -2]

    with pytest.warns(UserWarning, match="beyond 0.95"):
        assert ratio(0.99) == ratio(0.95)


def test_the_last_year_of_a_spinning_emri_dephases_as_published_fluxes_say():
    """69,670 rad per charge^2, from the Kerr fluxes of Barsanti et al., arXiv:2203.05003."""
    binary = {"primary_mass_msun": 1e6, "spin1z": 0.9, "derivative": True}
    in_frequency = plunge.dress_spectra([3.2192e-3], {(2, -2): [1 + 0j]}, 1e-5, 0, **binary)
    in_time = plunge.dress([-31557600.0], {(2, 2): [1 + 0j]}, 1e-5, 0, peak_time=0, **binary)
    assert [in_frequency[2, -2].imag[0], -in_time[2, 2].imag[0]] == pytest.approx(
        [69670] * 2, rel=0.01
    )


@pytest.mark.parametrize("spin", [-0.8, 0.8])
def test_time_and_frequency_agree_with_spin_at_a_large_charge(spin):
    compare = runpy.run_path(ROOT / "tools/studies/dressed_domains.py")["compare"]
    assert compare(1, spin)[0] < 1e-3


def test_the_square_of_the_charge_passes_smoothly_through_zero():
    f, step = np.geomspace(20, 300, 40), 1e-5

    def of_model(**charge):
        return plunge.spectra(f, 23, 2.6, 100, spin1z=0.5, **charge)[0]

    def of_dressing(**charge):
        return plunge.dressed_spectra("IMRPhenomXAS", f, 23, 2.6, 100, spin1z=0.5, **charge)[0]

    for h in of_model, of_dressing:
        assert h(charge_squared=0.01) == pytest.approx(h(charge=0.1), rel=1e-9, abs=0)
        above, below = (np.log(h(charge_squared=one) / h()) for one in (step, -step))
        assert abs(above + below).max() < 1e-3 * abs(above).max()
    central = (of_dressing(charge_squared=step) - of_dressing(charge_squared=-step)) / (2 * step)
    assert central == pytest.approx(of_dressing(derivative=True), rel=1e-3, abs=0)
    with pytest.raises(ValueError, match="charge_squared"):
        of_model(charge=0.1j)


def test_each_body_has_its_own_gauss_bonnet_charge():
    def alone(mass, spin=0):
        root = np.sqrt(1 - spin**2)
        return 4 * np.pi**0.5 * 2 * root / (1 + root) * (2e3 / (mass * lal.MRSUN_SI)) ** 2

    spinning = plunge.gauss_bonnet_charge(2, 20, 5, spin1z=0.9, spin2z=-0.6)
    assert spinning == pytest.approx(alone(5, 0.6) - alone(20, 0.9))
    assert abs(plunge.gauss_bonnet_charge(2, 7, 1.4, neutron_star=2)) == pytest.approx(alone(7))


def modes_of(name, in_plane=0.0):
    binary = (30 * lal.MSUN_SI, 10 * lal.MSUN_SI, in_plane, *[0] * 5, 20, 20, 4e8 * lal.PC_SI)
    first = node = lalsimulation.SimInspiralChooseTDModes(
        0, 1 / 8192, *binary, None, 5, getattr(lalsimulation, name)
    )
    h = {}
    while node:
        h[node.l, node.m], node = node.mode.data.data.copy(), node.next
    return float(first.mode.epoch) + np.arange(first.mode.data.length) / 8192, h


def test_modes_in_the_wrong_units_or_that_precess_get_a_warning():
    (t, h), binary, in_seconds = modes_of("IMRPhenomTHM"), (1 / 3, 0.3), {"primary_mass_msun": 30}
    with warnings.catch_warnings(action="error"):
        plunge.dress(t, h, *binary, **in_seconds)
    early = {mode: values[t < -0.05] for mode, values in h.items()}
    for times, modes, more in [
        (t, h, {}),
        (t / (40 * lal.MTSUN_SI), h, {}),
        (t[t < -0.05] - t[0], early, in_seconds),
    ]:
        with pytest.warns(UserWarning, match="times the frequency that this binary has"):
            plunge.dress(times, modes, *binary, **more)
    with pytest.warns(UserWarning, match="if they are in hertz"):
        plunge.dress_spectra([20, 500], {(2, -2): [1j, 1j]}, *binary)
    with pytest.warns(UserWarning, match="seems to precess"):
        plunge.dress(*modes_of("IMRPhenomTPHM", 0.8), *binary, **in_seconds)


def test_seobnr_keeps_its_reference_frequency():
    binary = {"f_ref_hz": 20, "modes": [(2, 2)]}
    first, second = (
        plunge.dressed_spectra("SEOBNRv4HM_PA", [low, 60], 40, 10, 400, **binary)[0][1]
        for low in (20, 15)
    )
    assert abs(np.angle(first / second)) < 0.01
