"""The IMR model in frequency, against the Fourier transform of its time series."""

import numpy as np
import pytest

import plunge


@pytest.mark.parametrize(
    ("ratio", "charge", "start", "spin", "remnant"),
    [
        (0.8, 0.5, -1e5, 0, False),
        (0.8, 0.5, -1e5, 0, True),
        (0.1, 0.1, -1e5, 0, True),
        (0.1, 0.1, -1e5, 0.7, True),
        (0.05, 0.3, -1e5, -0.8, True),
        (1e-3, 1, -4e5, 0, True),
    ],
)
def test_each_mode_is_the_transform_of_its_series(ratio, charge, start, spin, remnant):
    limits = {(2, 2): 3e-4, (2, 1): 3e-3, (3, 3): 3e-4, (4, 4): 1e-3}
    if remnant and ratio > 0.5:
        # The remnant's factor sets in with a kink at the ISCO. Near equal masses that kink puts
        # 4e-4 into the series' low frequencies, which stationary phase leaves out.
        limits |= {(2, 2): 6e-4, (3, 3): 6e-4}
    span = {"model": "imr", "start": start, "end": 400, "taper": -start / 2, "dt": 1}
    binary = {"spin1z": spin, "remnant": remnant}
    t, h = plunge.modes(ratio, charge, modes=limits, **span, **binary)
    omega = plunge.trajectory(ratio, charge, model="imr", times=[start / 3], **binary).omega[0]
    f = np.fft.fftfreq(len(t))
    for (l, m), limit in limits.items():
        used = np.flatnonzero(f > m * omega / (2 * np.pi))[::7]
        found = plunge.mode_spectra(f[used], ratio, charge, modes=[(l, -m), (l, m)], **binary)
        expected = {
            lm: np.fft.fft(h[lm])[used] * np.exp(-2j * np.pi * f[used] * t[0]) for lm in found
        }
        for lm in found:
            gap = np.linalg.norm(found[lm] - expected[lm]) / np.linalg.norm(expected[l, -m])
            assert gap < limit, lm


def test_the_polarizations_are_the_transform_of_theirs_in_any_order():
    source = {"charge": 0.2, "inclination_rad": 1.1, "phase_rad": 0.4, "f_ref_hz": 30}
    span = {"model": "imr", "start_s": -60, "end_s": 0.2, "taper_s": 20, "dt_s": 1 / 4096}
    t, *series = plunge.polarizations(8, 50, 100, **source, **span)
    f = np.fft.rfftfreq(len(t), 1 / 4096)
    used = np.random.default_rng(0).permutation(np.flatnonzero((f > 25) & (f < 1000)))[:5000]
    expected = np.fft.rfft(series)[:, used] * np.exp(-2j * np.pi * f[used] * t[0]) / 4096
    found = plunge.spectra(f[used], 8, 50, 100, **source)
    assert np.linalg.norm(found - expected) < 5e-4 * np.linalg.norm(expected)


def test_a_frequency_does_not_depend_on_the_others():
    f = np.geomspace(15, 900, 300)
    together = plunge.spectra(f, 40, 5, 100, inclination_rad=1)[0]
    alone = np.array(
        [plunge.spectra([one], 40, 5, 100, inclination_rad=1)[0][0] for one in f[::10]]
    )
    assert abs(alone - together[::10]).max() < 1e-9 * abs(together).max()


def test_it_is_continuous_in_the_charge():
    f, charges = np.geomspace(30, 500, 200), np.linspace(0.3, 0.5, 400)
    sizes = np.array([abs(plunge.spectra(f, 40, 5, 100, charge=one)[0]) for one in charges])
    assert abs(np.diff(sizes, 2, axis=0) / sizes[0, 0]).max() < 2e-4


@pytest.mark.parametrize(
    ("frequencies", "cause"),
    [([1e-7], "the limit is"), ([-1], "negative"), ([np.nan], "finite"), ([], "0 samples")],
)
def test_bad_frequencies_are_refused(frequencies, cause):
    with pytest.raises(ValueError, match=cause):
        plunge.spectra(frequencies, 23, 2.6, 100)
