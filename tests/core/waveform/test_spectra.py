"""The IMR model in frequency, against the Fourier transform of its time series."""

import numpy as np
import pytest
from scipy.special import erf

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


# The mass ratio, the charge and the two spins: corners, and then draws from the whole range.
CORNERS = [
    (ratio, charge, spin, spin)
    for ratio in (0.003, 0.045, 0.2247, 0.9)
    for charge in (0, 2)
    for spin in (-0.95, 0.95)
]
DRAWS = [
    (10**exponent, *rest)
    for exponent, *rest in np.random.default_rng(0).uniform(
        (-2.5, 0, -0.95, -0.95), (0, 2, 0.95, 0.95), (8, 4)
    )
]
STRONG_MODES = [(2, -2), (2, -1), (3, -3), (3, -2), (4, -4), (5, -5)]


@pytest.mark.parametrize(("ratio", "charge", "spin1z", "spin2z"), CORNERS + DRAWS)
def test_single_frequencies_hold_over_the_whole_range(ratio, charge, spin1z, spin2z):
    binary = {"mass_ratio": ratio, "charge": charge, "spin1z": spin1z, "spin2z": spin2z}
    span, count = 6e4, 2**16
    t, h = plunge.modes(**binary, model="imr", modes=STRONG_MODES, start=-span, end=2000, dt=1)
    window = (1 + erf((t + 0.75 * span) / (0.05 * span))) / 2
    omega = plunge.trajectory(**binary, model="imr", times=[-0.3 * span]).omega[0]
    all_f = np.fft.fftfreq(count)
    for l, m in STRONG_MODES:
        used = np.flatnonzero((all_f > -m * omega / (2 * np.pi)) & (all_f < 0.35))[::4]
        f = all_f[used]
        offset = h[l, m][-1] * np.exp(-2j * np.pi * f * len(t)) / (1 - np.exp(-2j * np.pi * f))
        expected = np.fft.fft(h[l, m] * window, count)[used] + offset  # which stays for ever
        expected *= np.exp(-2j * np.pi * f * t[0])
        found = plunge.mode_spectra(f, **binary, modes=[(l, m)])[l, m]
        size = abs(expected) * f ** (7 / 6)
        assert abs(found / expected - 1)[size > 0.2 * size.max()].max() < 2e-3, (l, m)


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ((0.9523, 1.5, 0.7907, -0.1912), (0.9523, 2, 0.7907, -0.1912)),
        ((0.005, 1, 0.95, 0), (0.01, 2, -0.95, 0)),
        ((0.3, 2, -0.5, 0.9), (0.6, 0, 0.2, 0.9)),
    ],
)
def test_it_has_no_jump_between_two_binaries(start, end):
    """Closing in on the roughest place leaves only what is not smooth there."""
    f = np.geomspace(0.005, 0.3, 40)

    def sizes(ratio, charge, spin1z, spin2z):
        modes = [(2, -2), (3, -3), (5, -5)]
        h = plunge.mode_spectra(f, ratio, charge, spin1z=spin1z, spin2z=spin2z, modes=modes)
        found = abs(np.array(list(h.values()))) * f ** (7 / 6)
        return found / found.max(axis=1, keepdims=True)

    for count in (200, 24, 24, 24, 24, 24):
        binaries = np.linspace(start, end, count)
        # A jump shows ten times as large in a sixth difference.
        jumps = abs(np.diff([sizes(*one) for one in binaries], 6, axis=0)).max(axis=(1, 2)) / 10
        start, end = binaries[jumps.argmax()], binaries[jumps.argmax() + 6]
    assert jumps.max() < 5e-5  # bands of stationary phase differ by that at their edges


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
