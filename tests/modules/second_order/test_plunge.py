"""Gravity's waves at second order on the plunge. We know of no published result, so each test is an
identity, a limit or a second run. The quick ones read the shipped results."""

import shutil
from math import comb, factorial

import numpy as np
import pytest
from scipy.interpolate import make_interp_spline
from scipy.special import erf

import plunge
from plunge.plots.second_order import second_order_figure
from support import INPUTS, MERGER, command, numbers_of, refusal, run

GRAVITY = INPUTS / "gravity.ini"
SMALL = (
    *(f"metric.{key}" for key in ("l_max=16", "nodes=8", "steps=40")),
    *(f"second_order.{key}" for key in ("l_max=4", "shells=16", "nodes=8", "steps=48")),
    *("second_order.outer_cells=6", "second_order.inner_cells=3", "gravity.l_max=4"),
)

# Without spin, by l and overtone: omega from L. Stein's qnm package. The slope of omega with the
# spin, for m = l, is from plunge's own continued fraction, which is tested against that package.
QNM = {
    (2, 0): (0.373671684 - 0.088962316j, 0.1257662 + 0.0019959j),
    (3, 0): (0.599443288 - 0.092703048j, 0.2020641 + 0.0019562j),
    (4, 0): (0.809178378 - 0.094163961j, 0.2792567 + 0.0013607j),
    (4, 1): (0.796631532 - 0.284334349j, 0.2883999 + 0.0057143j),
    (5, 0): (1.012295312 - 0.094870516j, np.nan),
}


@pytest.fixture(scope="module")
def shipped():
    return plunge.Table(INPUTS / "gravity.nc")


@pytest.fixture(scope="module")
def rough(shared_run):
    """About the least that the module takes, saved now and then."""
    saving = ("checkpoint.interval=2", "checkpoint.keep=100")
    return shared_run(*SMALL, *saving, "-j1", deck=GRAVITY)


def by_mode(table, name):
    modes = zip(table["mode_second_l"], table["mode_second_m"], strict=True)
    return dict(zip(modes, table[name], strict=True))


def remnants_change(ell, n=0, turning=1):
    """The remnant has gained the ISCO's E and L. `turning` is -1 for the QNM of -m."""
    omega, slope = QNM[ell, n]
    return -omega * np.sqrt(8 / 9) + turning * np.sqrt(12) * slope


def time_at(clock):
    """u on the geodesic, at some T, up to a constant."""
    fine = np.geomspace(clock[0], clock[-1], 4000)
    x = np.tanh(fine)
    rate = 36 * (1 + x**3) / (x * (1 + 2 * x**2)) ** 2
    return make_interp_spline(fine, rate, k=5).antiderivative()(clock)


def strain(table, name, m):
    """H exp(-i m phi_p), as its two smooth factors against the time from the peak of |h22|."""
    first = table["T_H1"]
    times = time_at(first)
    size = make_interp_spline(times, abs(table["H1_2_2"]), k=7)
    near = times[np.argmax(abs(table["H1_2_2"]))] + np.linspace(-2, 2, 40001)
    time = make_interp_spline(np.log(first), times - near[np.argmax(size(near))], k=7)
    clock = table["T_second"] if "second" in name else first
    at = time(np.log(clock))
    phase = make_interp_spline(at, m * np.sqrt(6) / np.tanh(clock), k=7)
    return make_interp_spline(at, table[name], k=7), phase


def sampled(table, name, m, times):
    amplitude, phase = strain(table, name, m)
    return amplitude(times) * np.exp(1j * phase(times))


def amplitudes(values, times, frequencies):
    return np.linalg.lstsq(np.exp(-1j * np.outer(times, frequencies)), values, rcond=None)[0]


def test_the_gauge_condition_holds(shipped):
    violations, x = shipped["second_gauge_violations"], np.tanh(shipped["T_second"])
    assert violations[x < 0.3].max() < 1e-6
    assert violations.max() < 1e-4


@pytest.mark.parametrize("ell", [2, 3])
def test_the_ringdown_has_the_remnants_frequency(shipped, ell):
    found = by_mode(shipped, "second_qnm_frequency_shift")[ell, ell]
    assert found == pytest.approx(remnants_change(ell), rel=3e-3)


def test_the_ringdown_of_4_4_holds_the_quadratic_qnm(shipped):
    """Bucciotti et al., arXiv:2405.06012, give 0.154 exp(-0.068i) times A220^2. Here an overtone
    and other quadratic QNMs lie within 0.1 of its frequency, so the fit can only find it.
    test_quadratic_qnm.c solves for it alone."""
    t = np.arange(36, 96, 0.5)
    (w2, _), (w3, _), (w4, _), (overtone, _), (w5, _) = QNM.values()
    own = np.array([w4, overtone, -np.conj(w4), -np.conj(overtone)])
    changes = [remnants_change(4), remnants_change(4, 1)]
    changes += [-np.conj(remnants_change(4, n, -1)) for n in (0, 1)]
    first = amplitudes(sampled(shipped, "H1_4_4", 4, t), t, own)
    secular = -1j * t * (np.exp(-1j * np.outer(t, own)) @ (first * changes))
    rest = sampled(shipped, "H_second_4_4", 4, t) - secular
    quadratic = amplitudes(rest, t, [2 * w2, w2 + w3, *own[:3], w5, w3, 0])[0]
    parent = amplitudes(sampled(shipped, "H1_2_2", 2, t), t, [w2, -np.conj(w2)])[0]
    assert quadratic / parent**2 == pytest.approx(0.154 * np.exp(-0.068j), rel=0.5)


def harmonic(s, ell, m, theta):
    """Goldberg's formula."""
    norm = factorial(ell + m) * factorial(ell - m) / (factorial(ell + s) * factorial(ell - s))
    terms = (
        comb(ell - s, k)
        * comb(ell + s, k + s - m)
        * (-1) ** (ell - k - s + m)
        / np.tan(theta / 2) ** (2 * k + s - m)
        for k in range(max(0, m - s), min(ell - s, ell + m) + 1)
    )
    return np.sqrt(norm * (2 * ell + 1) / (4 * np.pi)) * np.sin(theta / 2) ** (2 * ell) * sum(terms)


def memories(table, modes):
    """Christodoulou's memory, the flux's integral against Y_lm, from H1 to each l in turn. The
    inspiral's oscillates, and so is faded out."""
    t = np.arange(-900, 100, 0.25)
    cosines, weights = np.polynomial.legendre.leggauss(20)
    theta, window = np.arccos(cosines), 0.25 * (1 + erf((t + 500) / 100)) / 2
    news = {}
    for ell in range(2, max(table.modes)[0] + 1):
        for m in range(ell + 1):
            amplitude, phase = strain(table, f"H1_{ell}_{m}", m)
            rate = (amplitude(t, 1) + 1j * phase(t, 1) * amplitude(t)) * np.exp(1j * phase(t))
            for k, own in {-m: (-1) ** ell * rate.conj(), m: rate}.items():
                news[k] = news.get(k, 0) + np.outer(own, harmonic(-2, ell, k, theta))
        flux = {
            m: window @ sum(news[k] * np.conj(news[k - m]) for k in news if k - m in news)
            for m in range(1, min(2 * ell, 5) + 1)
        }
        yield [
            np.sqrt(factorial(n - 2) / factorial(n + 2))
            * np.sum(2 * np.pi * weights * harmonic(0, n, m, theta) * flux.get(m, 0))
            for n, m in modes
        ]


def test_the_prototypes_frequencies_differ_only_by_a_change_of_the_orbit(shipped):
    """A prototype that shares no code with plunge gives these changes of each mode's frequency at
    -40, 0 and 10 m1. The first are 1.5 times its errors from ours, but by a gap that goes as m."""
    prototype = {
        (2, 2): (0.8130, -0.0299, -0.0748),
        (2, 1): (0.3851, -0.1034, -0.4188),
        (3, 3): (1.1747, -0.0534, -0.1407),
        (4, 4): (1.5449, -0.0828, -0.1918),
    }
    t, early_gaps = np.array([-40.0, 0, 10]), []
    for (ell, m), theirs in prototype.items():
        first, second = (strain(shipped, f"{name}_{ell}_{m}", m)[0] for name in ("H1", "H_second"))
        ours = -(second(t, 1) / first(t) - first(t, 1) * second(t) / first(t) ** 2).imag
        assert ours[1:] == pytest.approx(theirs[1:], abs=4e-3)
        early_gaps.append((theirs[0] - ours[0]) / m)
    assert early_gaps == pytest.approx([early_gaps[0]] * 4, abs=4e-4)
    assert abs(early_gaps[0]) < 5e-3


def test_its_figure_ends_at_the_offset(shipped):
    size = second_order_figure(shipped).axes[1].lines[0].get_ydata()
    assert size[-1] == pytest.approx(abs(shipped["h22_second_offset"]), rel=0.1)


@pytest.mark.slow
def test_the_offsets_are_the_memory_of_the_first_order(shipped, shared_run):
    offsets = {(int(n), int(m)): h for (n, m), h in by_mode(shipped, "second_offset").items()}
    first = plunge.Table(shared_run("run.modules=gravity", "gravity.l_max=16"))
    *_, third, second, last = np.array(list(memories(first, offsets)))
    step, before = last - second, second - third
    memory = last + step**2 / (before - step + 1e-30)  # the rest is a geometric series
    found = np.array(list(offsets.values()))
    is_strong = abs(memory) > 1e-3
    assert is_strong.sum() == 4
    assert found[is_strong] == pytest.approx(memory[is_strong], rel=1e-3)
    assert found == pytest.approx(memory, abs=2e-3 * abs(memory).max())


@pytest.mark.slow
def test_a_rough_run_gives_the_shipped_waves_within_its_errors(rough, shipped):
    table = plunge.Table(rough)
    for ell, m in table.second_order_modes:
        name = f"H_second_{ell}_{m}"
        gaps = abs(table[name] - shipped[name])
        assert np.all(gaps < table._errors(name))
        assert gaps[shipped["second_time"] > -40].max() < 0.03 * abs(shipped["H1_2_2"]).max()
    for name in ("peak_shift", "peak_frequency_shift", "qnm_amplitude_shift", "offset"):
        values, errors = table[f"second_{name}"], table._errors(f"second_{name}")
        assert np.all(abs(values - shipped[f"second_{name}"][: len(values)]) < errors)
    assert table["h22_second_peak_shift"] == pytest.approx(
        shipped["second_peak_shift"][0], abs=5e-3
    )


@pytest.mark.slow
def test_another_gauge_gives_another_force_and_the_same_waves(rough, tmp_path):
    folder = shutil.copytree(rough.parent, tmp_path / "run")
    tables = plunge.Table(rough), plunge.Table(run(folder, *SMALL, "metric.gauge=1", deck=GRAVITY))
    assert abs(tables[0]["delta_L"] - tables[1]["delta_L"]).max() > 10
    for ell, m in tables[0].second_order_modes:
        one, other = (table[f"H_second_{ell}_{m}"] for table in tables)
        gaps = abs(one - other)[tables[0]["second_time"] > -40]
        assert gaps.max() < 1e-3 * abs(tables[0]["H1_2_2"]).max()


@pytest.mark.slow
def test_a_checkpoint_in_mid_item_resumes_to_the_same_bits(rough, tmp_path):
    checkpoints = sorted(
        rough.parent.glob("checkpoint.*.nc"), key=lambda path: path.stat().st_mtime
    )
    holding_a_state = [path for path in checkpoints if path.stat().st_size > 5e6]
    saved = shutil.copy(holding_a_state[-2], tmp_path / "saved.nc")
    command("run", saved, "checkpoint.interval=60")
    assert numbers_of(tmp_path / "results.nc") == numbers_of(rough)


@pytest.mark.parametrize(
    ("deck", "key", "cause"),
    [
        (GRAVITY, "second_order.shells=14", "too few shells for the waves of l = 5"),
        (GRAVITY, "background.spin=0.3", "solves a plunge only without spin"),
        (MERGER, "second_order.l_max=4", "on the plunge [metric] and [orbit]"),
    ],
)
def test_bad_keys_are_refused_before_any_work(deck, key, cause):
    assert cause in refusal("check", deck, key)
