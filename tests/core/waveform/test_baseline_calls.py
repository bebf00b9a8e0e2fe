"""Every baseline gives LAL's waveform, however it is asked for it."""

import dataclasses
import math

import lal
import lalsimulation
import numpy as np
import pytest

import plunge
from plunge.models.baselines import BASELINES
from plunge.models.dressed import DressedSource

IN_TIME = [name for name, kind in BASELINES.items() if kind.in_time]
IN_FREQUENCY = [name for name in BASELINES if name not in IN_TIME]
F_REF = 30.0
VIEW = {"inclination_rad": 0.8, "phase_rad": 0.3, "f_ref_hz": F_REF}


def binary_of(name):
    """The masses, and every other parameter that the baseline takes."""
    takes = BASELINES[name].takes
    more = {"spin1x": 0.3, "spin1y": 0.1, "spin2y": -0.05, "lambda2": 600}
    given = {"spin1z": 0.2, "spin2z": 0.03} | {key: more[key] for key in more if key in takes}
    return ((6.0, 1.4) if "lambda2" in takes else (30.0, 10.0)), given


def ours(name, f, **more):
    masses, given = binary_of(name)
    return np.array(plunge.dressed_spectra(name, f, *masses, 100, **VIEW | given | more))


def lals(function, name, *sampling, **changed):
    masses, given = binary_of(name)
    given, settings = given | changed, lal.CreateDict()
    lalsimulation.SimInspiralWaveformParamsInsertTidalLambda2(settings, given.get("lambda2", 0))
    spins = (given.get(f"spin{body}{axis}", 0) for body in "12" for axis in "xyz")
    binary = (*np.multiply(masses, lal.MSUN_SI), *spins, 1e8 * lal.PC_SI, 0.8, 0.3, 0, 0, 0)
    both = function(*binary, *sampling, F_REF, settings, getattr(lalsimulation, name))
    return float(both[0].epoch), np.array([one.data.data for one in both])


def distance(first, second):
    return np.linalg.norm(first - second) / np.linalg.norm(second)


@pytest.mark.parametrize("name", IN_FREQUENCY)
def test_a_grid_that_ends_early_has_the_values_of_lals_whole_spectrum(name):
    _, whole = lals(lalsimulation.SimInspiralChooseFDWaveform, name, 0.25, 20, 0)
    # LAL interpolates higher modes and their precession, on a mesh that depends on the call.
    bound = 1e-4 if len(BASELINES[name].modes) > 1 else 1e-9
    assert distance(ours(name, np.arange(80, 1200) / 4), whole[:, 80:1200]) < bound


@pytest.mark.parametrize("name", BASELINES)
def test_a_value_does_not_depend_on_the_other_frequencies(name):
    alone = ours(name, [100], charge=0.1)[:, 0]
    # On a grid, LAL interpolates higher modes and their precession to about 1e-3 rad.
    bound = 1e-9 if name in IN_TIME or len(BASELINES[name].modes) == 1 else 5e-3
    grids = [np.arange(4 * first, 4 * last) / 4 for first, last in ((30, 200), (60, 2048))]
    for f in [30, 100], [100, 512], [100, 100, 60], [0, 100, 1e4, 1e5], *grids:
        assert distance(ours(name, f, charge=0.1)[:, list(f).index(100)], alone) < bound
    assert not ours(name, 1e5 + np.arange(200.0)).any()


@pytest.mark.parametrize("name", IN_TIME)
def test_a_baseline_in_time_starts_at_a_reference_below_the_band(name):
    """So higher modes begin at the same frequency, wherever a client's band or list begins."""
    (masses, given), f = binary_of(name), np.array([50.0, 70.0])
    source = DressedSource(*masses, 100, 0, 0.8, 0.3, None, 45, 30, parameters=given, baseline=name)
    assert distance(np.array(source.spectra(f)), ours(name, [30, *f])[:, 1:]) < 1e-9


def test_a_sparse_list_is_not_smoothed_over():
    """LAL's own IMRPhenomXO4a is off by 5% on this list."""
    f, dense = np.array([20, 25, 30, 31, 50, 100, 200, 300]), np.arange(80, 4096) / 4
    on_grid = ours("IMRPhenomXO4a", dense)[:, np.isin(dense, f)]
    assert ours("IMRPhenomXO4a", f) == pytest.approx(on_grid, rel=1e-3, abs=0)


@pytest.mark.parametrize("name", BASELINES)
def test_the_parts_of_each_m_add_up(name):
    (masses, given), f = binary_of(name), np.array([30, 47.3, 100, 310])
    source = DressedSource(*masses, 100, 0.1, 0.8, 0.3, None, 30, parameters=given, baseline=name)
    whole = ours(name, f, charge=0.1)
    assert distance(source.spectra_by_m(f).sum(axis=1), whole) < 1e-9
    assert distance(source.spectra_by_m(f[::-1]).sum(axis=1), whole[:, ::-1]) < 1e-9


@pytest.mark.parametrize("name", BASELINES)
def test_the_masses_may_come_in_either_order(name):
    (masses, given), f = binary_of(name), [30, 50, 200]
    swapped = {key.translate(str.maketrans("12", "21")): given[key] for key in given}
    view = VIEW | {"phase_rad": 0.3 + math.pi * name.startswith("SEOBNR")}
    theirs = plunge.dressed_spectra(name, f, *masses[::-1], 100, charge=0.1, **view, **swapped)
    assert distance(np.array(theirs), ours(name, f, charge=0.1)) < 1e-8


@pytest.mark.parametrize("changed", [{}, {"spin1x": 0, "spin1y": 0, "spin2y": 0}])
def test_no_charge_gives_lals_precessing_series(changed):
    name, (masses, given) = "IMRPhenomTPHM", binary_of("IMRPhenomTPHM")
    start, theirs = lals(lalsimulation.SimInspiralChooseTDWaveform, name, 1 / 4096, 20, **changed)
    t, *both = plunge.dressed_polarizations(name, *masses, 100, **VIEW, **given | changed)
    assert t[0] == pytest.approx(start, abs=1e-8)
    # The two rotations agree to rounding up to l = 4, and to 1e-8 of (2,2) at l = 5.
    assert distance(np.array(both), theirs) < 1e-8


def test_precession_in_time_turns_the_dressed_modes_of_its_own_frame():
    (masses, given), dt = binary_of("IMRPhenomTPHM"), 1 / 4096
    spins = (given.get(f"spin{body}{axis}", 0) for body in "12" for axis in "xyz")
    binary = (*np.multiply(masses, lal.MSUN_SI), *spins, 1e8 * lal.PC_SI, 0, dt, 20, 20, 0)
    first, *_ = lalsimulation.SimIMRPhenomTPHM_CoprecModes(*binary, lal.CreateDict(), 0)
    plain, node = {}, first
    while node:
        plain[node.l, node.m], node = node.mode.data.data.copy(), node.next
    source = DressedSource(*masses, 100, 0.3, parameters=given, baseline="IMRPhenomTPHM")
    (t, charged), (_, uncharged) = (
        one.mode_series(dt) for one in (source, dataclasses.replace(source, charge=0))
    )
    aligned = {key: given[key] for key in ("spin1z", "spin2z")}
    dressed = plunge.dress(t, plain, 1 / 3, 0.3, primary_mass_msun=30, **aligned)
    for l in range(2, 6):  # a rotation keeps the product of two waveforms' modes of one l
        inertial, turning = (
            sum(one[l, m] * other[l, m].conj() for m in range(-l, l + 1))
            for one, other in ((charged, uncharged), (dressed, plain))
        )
        assert distance(inertial, turning) < 1e-9


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("IMRPhenomXO4a", "IMRPhenomXHM"),
        ("IMRPhenomTPHM", "IMRPhenomTHM"),
        ("IMRPhenomPv2_NRTidalv2", "IMRPhenomD_NRTidalv2"),
    ],
)
@pytest.mark.parametrize("in_plane", [0, 1e-4])
def test_aligned_spins_dephase_as_in_the_aligned_twin(name, twin, in_plane):
    def ratio(baseline, **more):
        f, more = np.geomspace(30, 200, 9), more | {"modes": [BASELINES[name].modes[-1]]}
        return ours(baseline, 2 * f, charge=0.3, **more) / ours(baseline, 2 * f, **more)

    assert distance(ratio(name, spin1x=in_plane, spin1y=0, spin2y=0), ratio(twin)) < 1e-3


@pytest.mark.parametrize("name", ["IMRPhenomXO4a", "IMRPhenomPv2_NRTidalv2"])
def test_a_series_from_precessing_spectra_has_those_spectra(name):
    masses, given = binary_of(name)
    t, plus, _ = plunge.dressed_polarizations(
        name, *masses, 100, charge=0.1, dt_s=1 / 8192, f_start_hz=40, **VIEW, **given
    )
    f = np.array([90, 130.5, 250])
    summed = np.exp(-2j * np.pi * f[:, None] * t) @ plus / 8192
    assert distance(summed, ours(name, f, charge=0.1)[0]) < 1e-3


@pytest.mark.parametrize(
    ("name", "changed", "message"),
    [
        ("IMRPhenomXAS_NRTidalv3", {"lambda1": math.inf}, "lambda1 = inf must be finite"),
        ("IMRPhenomD_NRTidalv2", {"lambda2": math.nan}, "lambda2 = nan must be finite"),
        ("IMRPhenomXP", {"spin2x": math.nan}, "spin2x = nan"),
        ("IMRPhenomXHM", {"inclination_rad": math.nan}, "inclination = nan"),
        ("IMRPhenomTHM", {"phase_rad": math.inf}, "phase = inf"),
        ("IMRPhenomXAS", {"distance_mpc": 0}, "distance must be positive"),
        ("IMRPhenomXAS", {"f_ref_hz": math.inf}, "reference frequency must be"),
        ("IMRPhenomXAS", {"dt_s": 0}, "time step"),
        ("IMRPhenomTHM", {"dt_s": -1}, "time step"),
        ("IMRPhenomTPHM", {"f_ref_hz": 10}, "at or above its start, 20 Hz"),
        ("SEOBNRv4HM_PA", {"dt_s": 1 / 512}, "raise the rate"),
        ("IMRPhenomNSBH", {"lambda1": 5, "lambda2": 600}, "one star"),
    ],
)
def test_a_bad_setting_never_passes_for_a_binary_outside_the_model(name, changed, message):
    with pytest.raises(ValueError, match=message) as caught:
        plunge.dressed_polarizations(name, 30, 3, **{"distance_mpc": 100} | changed)
    assert not isinstance(caught.value, plunge.OutOfRange)


@pytest.mark.parametrize("name", ["IMRPhenomXHM", "IMRPhenomTHM"])
@pytest.mark.parametrize("f", [[], [40, math.nan], [math.inf], [-1, 40]])
def test_bad_frequencies_are_refused(name, f):
    with pytest.raises(ValueError, match="frequenc") as caught:
        ours(name, f)
    assert not isinstance(caught.value, plunge.OutOfRange)


@pytest.mark.parametrize(
    ("name", "changed", "message"),
    [
        ("IMRPhenomXHM", {"spin1z": 1.2}, "size 1.2, and the limit is 1$"),
        ("IMRPhenomXP", {"spin2x": 0.8, "spin2z": 0.8}, "body 2 .* the limit is 1$"),
        ("IMRPhenomD_NRTidalv2", {"lambda2": -1}, "lambda2 = -1.0 must be at least 0"),
        ("IMRPhenomNSBH", {"lambda1": 600, "lambda2": 0}, "heavier body"),
    ],
)
def test_a_binary_outside_the_model_is_told_why(name, changed, message):
    with pytest.raises(plunge.OutOfRange, match=message):
        ours(name, [40], **changed)
