"""The charge on top of other models."""

import itertools
import runpy
from functools import partial

import lal
import lalsimulation
import numpy as np
import pytest

import plunge
from support import ROOT

RATIO = 2.6 / 23
SPINNING = {"spin1z": 0.3, "spin2z": -0.2, "inclination_rad": 1.0, "phase_rad": 0.4, "f_ref_hz": 25}


def lal_binary(mass1, mass2):
    spins = (0, 0, 0.3, 0, 0, -0.2)
    return (mass1 * lal.MSUN_SI, mass2 * lal.MSUN_SI, *spins, 1e8 * lal.PC_SI, 1.0, 0.4, 0, 0, 0)


@pytest.mark.parametrize("masses", [(50, 8), (8, 50)])
@pytest.mark.parametrize("name", ["IMRPhenomTHM", "SEOBNRv4HM_PA"])
def test_no_charge_gives_the_baseline_in_time(name, masses):
    f_ref = 20 if name == "SEOBNRv4HM_PA" else 25  # LAL takes that model's start for it
    expected = lalsimulation.SimInspiralChooseTDWaveform(
        *lal_binary(*masses), 1 / 4096, 20, f_ref, None, getattr(lalsimulation, name)
    )
    t, *found = plunge.dressed_polarizations(name, *masses, 100, **SPINNING | {"f_ref_hz": f_ref})
    assert t[0] == pytest.approx(float(expected[0].epoch), abs=1e-9)
    for ours, theirs in zip(found, expected, strict=True):
        assert abs(ours - theirs.data.data).max() < 1e-12 * abs(ours).max()


@pytest.mark.parametrize("masses", [(50, 8), (8, 50)])
@pytest.mark.parametrize("name", ["IMRPhenomXHM", "IMRPhenomHM", "IMRPhenomXAS", "IMRPhenomD"])
def test_no_charge_gives_the_baseline_in_frequency(name, masses):
    expected = lalsimulation.SimInspiralChooseFDWaveform(
        *lal_binary(*masses), 0.25, 20, 1024, 25, None, getattr(lalsimulation, name)
    )
    found = plunge.dressed_spectra(name, np.arange(80, 4097) / 4, *masses, 100, **SPINNING)
    for ours, theirs in zip(found, expected, strict=True):
        assert abs(ours - theirs.data.data[80:]).max() < 1e-12 * abs(ours).max()


def test_the_dephasing_tends_to_the_dipoles():
    nu, x, charge = RATIO / (1 + RATIO) ** 2, 1 / np.array([50, 100, 170]), 1e-3
    f = x**1.5 / (np.pi * (1 + RATIO))
    slope = plunge.dress_spectra(f, {(2, -2): np.ones(3)}, RATIO, 0, derivative=True)[2, -2]
    # The -1PN term of the stationary phase, for a flux of 5 lambda^2/(96 x) times the quadrupole's.
    law = 3 / (128 * nu) * x**-2.5 * (4 / 7) * 5 / (96 * x)
    assert slope.imag / law == pytest.approx(1, abs=0.06)
    assert abs(slope.imag / law - 1)[-1] < 0.025
    ratio = plunge.dress_spectra(f, {(2, -2): np.ones(3)}, RATIO, charge)[2, -2]
    assert np.angle(ratio) == pytest.approx(slope.imag * charge**2, rel=1e-4)


def test_dressing_our_own_gr_gives_our_charged_waveform():
    """A mode with l = m comes back exactly until the peak, where the ratio starts coming to rest.
    The others follow such a mode, and so come back only roughly."""
    modes, same = [(2, 2), (2, -1), (3, 3), (4, -4)], {"remnant": False}
    t, gr = plunge.modes(RATIO, model="imr", start=-20000, modes=modes, **same)
    charged = plunge.modes(RATIO, 1, model="imr", times=t, modes=modes, **same)[1]
    dressed = plunge.dress(t + 1234.5, gr, RATIO, 1)
    f = np.geomspace(8e-4, 0.2, 3000)
    spectra = [plunge.mode_spectra(f, RATIO, charge, **same)[2, -2] for charge in (0, 0.3)]
    in_frequency = plunge.dress_spectra(f, {(2, -2): spectra[0]}, RATIO, 0.3)[2, -2]
    assert abs(in_frequency / spectra[1] - 1)[f < 0.06].max() < 6e-3
    for mode in modes:
        miss = abs(dressed[mode] - charged[mode]) / abs(charged[mode]).max()
        assert miss.max() < 1e-2
        assert mode == (2, -1) or miss[t < 0].max() < 1e-4


@pytest.mark.parametrize(("charge", "limit"), [(0.03, 1e-6), (0.1, 1e-4)])
def test_time_and_frequency_agree(charge, limit):
    compare = runpy.run_path(ROOT / "tools/studies/dressed_domains.py")["compare"]
    between, from_gr = compare(charge, 0)
    assert between < limit < from_gr / 100


@pytest.mark.parametrize("charge", [0, 0.2, 2])
def test_the_derivative_along_the_square_of_the_charge(charge):
    step = -1e-7 if charge == 2 else 1e-7
    for name, dressed in (
        (
            "IMRPhenomXHM",
            lambda *binary, **more: plunge.dressed_spectra(
                "IMRPhenomXHM", np.geomspace(20, 500, 50), *binary, **more
            )[0],
        ),
        (
            "IMRPhenomTHM",
            lambda *binary, **more: plunge.dressed_polarizations(
                "IMRPhenomTHM", *binary, f_start_hz=30, **more
            )[1],
        ),
    ):
        here, there = (
            dressed(50, 8, 100, charge=(charge**2 + k * step) ** 0.5, **SPINNING | {"f_ref_hz": 30})
            for k in (0, 1)
        )
        slope = dressed(50, 8, 100, charge=charge, derivative=True, **SPINNING | {"f_ref_hz": 30})
        assert abs((there - here) / step - slope).max() < 1e-3 * abs(slope).max(), name


def test_it_is_continuous_through_equal_masses():
    f = np.geomspace(20, 500, 50)
    below, above = (
        plunge.dressed_spectra("IMRPhenomXHM", f, 30, mass, 100, charge=0.5, inclination_rad=1)[0]
        for mass in (30 - 1e-8, 30 + 1e-8)
    )
    assert abs(below - above).max() < 1e-5 * abs(below).max()


def test_modes_beyond_the_table_take_the_orbits_dephasing():
    t = np.linspace(-5000, -100, 9)
    modes = {lm: np.ones(9, complex) for lm in [(2, 0), (3, 3), (6, 6)]}
    dressed = plunge.dress(t, modes, RATIO, 0.1)
    assert (dressed[2, 0] == 1).all()
    assert np.angle(dressed[6, 6]) == pytest.approx(2 * np.angle(dressed[3, 3]), abs=1e-3)


def test_the_gauss_bonnet_charge():
    assert plunge.gauss_bonnet_charge(1.4766250380501247, 1e9, 1) == pytest.approx(4 * np.pi**0.5)
    assert plunge.gauss_bonnet_charge(1, 3, 20) == plunge.gauss_bonnet_charge(1, 20, 3)
    assert plunge.gauss_bonnet_charge(1, 5, 5) == 0


def test_bad_input_is_refused():
    t, h = plunge.modes(0.1, model="imr")
    for modes, binary, cause in [
        ({(2, 2): h[2, 2].conj()}, (0.1, 0.1), "go as exp"),
        ({(2, 2): h[2, 2][1:]}, (0.1, 0.1), "has shape"),
        ({(2, 3): h[2, 2]}, (0.1, 0.1), "no mode"),
        (h, (0.1, 3), "the limit is 2"),
        (h, (10, 0.1), "mass_ratio"),
    ]:
        with pytest.raises(ValueError, match=cause):
            plunge.dress(t, modes, *binary)
    with pytest.raises(ValueError, match="too early"):
        plunge.dress([-1e30, -1], {(3, 3): [1j, 1j]}, 0.1, 0.1)
    with pytest.raises(ValueError, match="the baseline is one of"):
        plunge.dressed_polarizations("TaylorF2", 30, 3, 100)


def broken_limit(ratio, charge):
    """The parameter that lies beyond the limits of docs/inspiral.md, if any."""
    return "mass_ratio" if not 1e-7 <= ratio <= 1 else "charge" if abs(charge) > 2 else None


def test_wild_requests_are_served_within_the_limits_and_refused_beyond_them():
    random = np.random.default_rng(4)
    edges = itertools.product((0.999e-7, 1e-7, 1, 1.001), (-2.001, -2, 0, 2, 2.001))
    draws = zip(10 ** random.uniform(-8, 0.2, 200), random.uniform(-2.2, 2.2, 200), strict=True)
    for ratio, charge in (*edges, *draws):
        f = 10 ** random.uniform(random.uniform(-4.5, -1), 1, 20)
        t = np.sort(100 - 10 ** random.uniform(0, random.uniform(1, 9), 20))
        for call in (
            partial(plunge.mode_spectra, f),
            partial(plunge.dress_spectra, f, {(3, -3): np.ones(20)}),
            partial(plunge.dress, t, {(3, 3): np.ones(20)}, derivative=True),
        ):
            if name := broken_limit(ratio, charge):
                with pytest.raises(ValueError, match=f"^{name} = "):
                    call(ratio, charge)
            else:
                assert all(np.isfinite(values).all() for values in call(ratio, charge).values())
