"""The dressing's ratio is tame over the whole stated range, in both domains."""

from itertools import product

import numpy as np
import pytest

import plunge

pytestmark = pytest.mark.filterwarnings("ignore:.*frequency")  # constant modes do not chirp

MODES = [(l, m) for l in range(2, 6) for m in range(1, l + 1)]
MAIN_MODES = [(2, 2), (2, 1), (3, 3), (4, 4), (5, 5)]

# A binary is log10(m2/m1), the two spins and charge_squared.
LOWEST, HIGHEST = (-7, -0.95, -0.95, -0.25), (0, 0.95, 0.95, 4)
CORNERS = list(product(*zip(LOWEST, HIGHEST, strict=True)))
ONCE_BLEW_UP = [
    (0, 0.5, 0.5, 1.5**2),
    (0, 0.5, 0.5, 4),
    (-4, 0.95, 0, 0.6**2),
    (-4, 0.95, 0, 0.75**2),
    (0, -0.95, -0.95, 1.717**2),
    (np.log10(0.852), 0.916, 0.928, 1),
]


def draws(seed, count):
    """Half of them have comparable masses, where the charge changes the merger most."""
    binaries = np.random.default_rng(seed).uniform(LOWEST, HIGHEST, (count, 4))
    binaries[::2, 0] /= 7
    return [tuple(binary) for binary in binaries]


BINARIES = CORNERS + ONCE_BLEW_UP + draws(1, 100)


def keywords(binary):
    log_ratio, spin1z, spin2z, square = binary
    spins = {"spin1z": spin1z, "spin2z": spin2z}
    return {"mass_ratio": 10.0**log_ratio, "charge": 0, "charge_squared": square, **spins}


def in_time(binary, t, modes=MODES):
    """A row for each mode. The times are in units of the total mass."""
    ones, total = dict.fromkeys(modes, np.ones(len(t), complex)), 1 + 10.0 ** binary[0]
    return np.array(list(plunge.dress(t * total, ones, peak_time=0, **keywords(binary)).values()))


def in_frequency(binary, omega, modes=MODES):
    """A row for each mode, at m times the orbit's frequencies omega."""
    f, ones = -omega / (2 * np.pi * (1 + 10.0 ** binary[0])), np.ones(len(omega))
    return np.array(
        [plunge.dress_spectra(m * f, {(l, m): ones}, **keywords(binary))[l, m] for l, m in modes]
    )


def strength(binary):
    """nu |lambda^2|, which is 1 at the most."""
    ratio = 10.0 ** binary[0]
    return ratio / (1 + ratio) ** 2 * abs(binary[3])


def largest_size(binary):
    """The stress is known only without spin, and beats against the modes of a fast hole."""
    return 1.7 if binary == (0, 0.95, 0.95, 4) else 1.2


def test_in_time_it_is_smooth_and_leaves_the_ringdown_alone():
    step = 0.5
    t = np.arange(-200, 80, step)
    for binary in BINARIES:
        ratios = in_time(binary, t)
        assert 0.45 < abs(ratios).min() < abs(ratios).max() < largest_size(binary), binary
        curvature = np.diff(np.log(ratios[:, 1:] / ratios[:, :-1])) / step**2
        assert abs(curvature).max() < 1e-3 + 0.5 * strength(binary), binary
        assert abs(ratios[:, t > 20] - ratios[:, -1:]).max() < 1e-14, binary


def test_in_frequency_its_size_rises_once_to_about_1():
    """At extreme mass ratios that rise is a step at the ISCO, since the plunge feels no force."""
    omega = np.arange(0.015, 0.6, 0.001)
    for binary in BINARIES:
        sizes = abs(in_frequency(binary, omega))
        assert 0.45 < sizes.min() < sizes.max() < largest_size(binary), binary
        detour = abs(np.diff(sizes)).sum(axis=1) - abs(sizes[:, -1] - sizes[:, 0])
        assert detour.max() < 0.15, binary


def test_it_does_not_depend_on_the_other_frequencies_asked_for():
    omega = np.linspace(0.015, 0.4, 8)
    for binary in CORNERS + ONCE_BLEW_UP:
        alone = [in_frequency(binary, omega[[k]], [(2, 2)]).item() for k in range(len(omega))]
        assert alone == pytest.approx(in_frequency(binary, omega, [(2, 2)])[0], abs=1e-12), binary


def test_without_a_charge_it_is_exactly_1():
    for binary in BINARIES[::4]:
        uncharged = (*binary[:3], 0)
        assert (in_time(uncharged, np.linspace(-3000, 60, 500)) == 1).all()
        assert (in_frequency(uncharged, np.geomspace(1e-3, 1, 500), MAIN_MODES) == 1).all()


@pytest.mark.parametrize(
    "ratios",
    [
        lambda binary: in_time(binary, np.array([-30.0, 0, 30]), MAIN_MODES),
        lambda binary: in_frequency(binary, np.array([0.3, 0.35]), [(2, 1), (5, 5)]),
    ],
    ids=["time", "frequency"],
)
def test_it_has_no_jump_in_the_parameters(ratios):
    """Cut a line between two binaries into steps, and then the roughest step, and so on. A smooth
    function's second differences fall as the square of the step, and a jump's do not fall."""
    for ends in zip(CORNERS + ONCE_BLEW_UP, draws(2, 22), strict=True):
        for steps in (24, 8, 8, 8, 8, 8):
            line = np.linspace(*ends, steps + 1)
            bends = abs(np.diff([ratios(binary) for binary in line], 2, axis=0)).max(axis=(1, 2))
            ends = line[bends.argmax() + np.array([0, 2])]
        assert bends.max() < 1e-3, ends


def gaps_between_domains(binary):
    """For each main mode of our GR merger, dressed in each domain: the norm of the difference over
    that of the signal, with no shift in time or phase."""
    t, size = np.arange(-1500, 100.0), 4096
    gr = keywords((min(binary[0], -1e-3), *binary[1:3], 0))  # odd m vanish at equal masses
    times = t * (1 + gr["mass_ratio"])
    modes = plunge.modes(**gr, model="imr", times=times, modes=MAIN_MODES, remnant=False)[1]
    taper = np.sin(np.pi / 2 * np.minimum((t + 1500) / 700, (100 - t) / 30).clip(0, 1)) ** 2
    omega = -2 * np.pi * np.fft.fftfreq(size)
    for (l, m), ratio in zip(MAIN_MODES, in_time(binary, t, MAIN_MODES), strict=True):
        h = modes[l, m] * taper
        after_taper = -np.angle(h[701] / h[700])
        band = (omega > after_taper + 0.02) & (omega < 1.5)
        first = np.fft.fft(h * ratio, size)[band]
        second = np.fft.fft(h, size)[band] * in_frequency(binary, omega[band] / m, [(l, m)])[0]
        yield np.linalg.norm(first - second) / np.linalg.norm(first)


def test_the_two_domains_agree_through_the_merger():
    for binary in BINARIES:
        for (_, m), gap in zip(MAIN_MODES, gaps_between_domains(binary), strict=True):
            assert gap < 1e-3 + 0.3 * max(m, 2) * strength(binary) ** 0.5, (binary, m)


def test_in_the_inspiral_it_is_the_ratio_of_our_own_spectra():
    for binary in BINARIES[::3]:
        f = np.array([0.008, 0.01]) / (np.pi * (1 + 10.0 ** binary[0]))
        same = {"modes": [(2, -2)], "remnant": False}
        charged, gr = (
            plunge.mode_spectra(f, **keywords((*binary[:3], square)), **same)[2, -2]
            for square in (binary[3], 0)
        )
        dressed = plunge.dress_spectra(f, {(2, -2): gr}, **keywords(binary))[2, -2]
        assert dressed == pytest.approx(charged, rel=3e-3), binary
