"""The peaks, the ringdown and the stored modes of a plunge into a spinning hole."""

import shutil
import tempfile
from pathlib import Path

import netCDF4
import numpy as np
import pytest

import plunge
from plunge.plot import modes_figure
from support import KERR, MERGER, ROOT, TABLE, command, refusal, run, shell, summary

# From a separate frequency-domain calculation: the peak, its frequency, its time after the light
# ring. Their errors are 1e-9, 1e-8 and 2e-5 or less.
PEAKS = {
    (-0.9, 2, 2): (1.343148188, 0.21987857, 5.059460),
    (-0.9, 2, 1): (0.978641467, 0.17376879, 17.901769),
    (-0.9, 3, 2): (0.292515628, 0.34419762, 17.479349),
    (0, 2, 2): (1.453712412, 0.27346684, -0.817674),
    (0, 2, 1): (0.525036824, 0.29082973, 11.027843),
    (0.95, 3, 3): (0.740475275, 0.90194023, -48.817602),
}


@pytest.fixture
def waves(kerr_waves):
    return lambda a: plunge.Table(kerr_waves(a))


def errors_of(table, name):
    with netCDF4.Dataset(table.path) as file:
        return file[f"{name}_error"][...].data


def place_of(table, l, m):
    return list(zip(table["mode_l"], table["mode_m"], strict=True)).index((l, m))


def ringdown_terms(table):
    """Frequency, amplitude and error, by l and m of the mode, and l, n and mirror of the QNM."""
    names = ("l", "m", "qnm_l", "overtone", "is_mirror")
    labels = zip(*(table[f"ringdown_{name}"].astype(int) for name in names), strict=True)
    columns = (table["ringdown_frequency"], table["ringdown_amplitude"])
    rows = zip(*columns, errors_of(table, "ringdown_amplitude"), strict=True)
    return dict(zip(labels, rows, strict=True))


def spheroidal_shares(qnm_l, m, c):
    """The spherical harmonics in a spheroidal one with s = -2, by l, over that of its own l."""
    l = np.arange(max(2, m), 20)
    beside = np.sqrt((l[1:] ** 2 - m**2) * (l[1:] ** 2 - 4) / (4 * l[1:] ** 2 - 1)) / l[1:]
    cosine = np.diag(2 * m / (l * (l + 1))) + np.diag(beside, 1) + np.diag(beside, -1)
    vectors = np.linalg.eig(np.diag(l * (l + 1)) - c**2 * cosine @ cosine - 4 * c * cosine)[1]
    own = vectors[qnm_l - l[0]]
    return dict(zip(l, (vectors / own)[:, np.argmax(abs(own))], strict=True))


def rerun(table, *words, code=0):
    """What the command says when a copy of a finished run is given other keys."""
    source = Path(table.path).with_name("checkpoint.nc")
    folder = Path(tempfile.mkdtemp(dir=source.parent))
    return folder, command("run", shutil.copy(source, folder), *words, code=code).stderr


@pytest.mark.parametrize(("a", "l", "m"), PEAKS)
def test_peaks_match_the_frequency_domain_within_their_errors(waves, a, l, m):
    table = waves(a)
    k = place_of(table, l, m)
    assert table["has_peak"][k] == 1
    names, own_errors = ("peak", "peak_frequency", "peak_delay"), (1e-9, 1e-8, 2e-5)
    for name, expected, own_error, tolerance in zip(
        names, PEAKS[a, l, m], own_errors, (1e-6, 1e-5, 1e-3), strict=True
    ):
        assert abs(table[name][k] - expected) < min(
            tolerance, errors_of(table, name)[k] + own_error
        )


def test_a_mode_that_only_fades_has_no_peak(waves):
    table = waves(0.95)
    k = place_of(table, 2, 1)
    assert [table[name][k] for name in ("has_peak", "peak", "peak_frequency")] == [0, 0, 0]
    assert "more than their error: (2,1)" in rerun(table)[1]


def test_h22_has_a_flat_early_peak_at_the_highest_spin(waves):
    """On circular orbits |H22| still rises inwards at the ISCO, by 0.063 per m1 in pybhpt. The
    plunge starts along them, so it must peak, however slightly."""
    table, isco, at_isco = waves(0.95), 1.937237878139662, 1.5636535545883
    assert (abs(plunge.evaluate("H1_2_2", isco - 1e-5, table=table)[0]) - at_isco) / 1e-5 == (
        pytest.approx(0.063, rel=0.1)
    )
    values, _ = summary(table.path)
    assert 0 < values["h22_peak"] - at_isco < 1e-3
    assert values["h22_peak_delay"] < -200
    assert "the peak of |h22| is flat" in rerun(table)[1]


@pytest.mark.parametrize("a", [-0.9, 0, 0.95])
def test_the_ringdown_reproduces_the_late_signal(waves, a):
    """The terms that are given leave out the tail and the higher overtones."""
    table = waves(a)
    t = table["time"]
    late = (t >= 50) & (t <= 70)
    for mode in [(2, 2), (2, 1), (3, 3), (3, 2)]:
        h = table["h_{}_{}".format(*mode)][late] / table["mass_ratio"]
        terms = [row for label, row in ringdown_terms(table).items() if label[:2] == mode]
        ringing = sum(A * np.exp(-1j * omega * t[late]) for omega, A, _ in terms)
        assert abs(ringing - h).max() < 0.01 * abs(h).max(), mode


@pytest.mark.parametrize("a", [-0.9, 0.95])
def test_a_qnm_enters_its_neighbours_as_its_spheroidal_harmonic_does(waves, a):
    """Each mode is fitted alone, and no fit knows the harmonics. So this checks the errors."""
    terms, sharp_checks = ringdown_terms(waves(a)), 0
    for (l, m, qnm_l, n, is_mirror), (omega, A, error) in terms.items():
        if qnm_l != l and qnm_l <= 3:
            _, own, own_error = terms[qnm_l, m, qnm_l, n, is_mirror]
            share = spheroidal_shares(qnm_l, m, a * omega)[l]
            allowed = error + abs(share) * own_error
            assert abs(A - share * own) < allowed, (l, m, qnm_l, is_mirror)
            sharp_checks += allowed < 0.01 * abs(A)
    assert sharp_checks >= 3


def test_without_spin_it_gives_the_master_equations_waves(waves):
    """Those count time from the peak of |h22|, and are turned so that h22 is real there."""
    table, shipped = waves(0), plunge.Table(TABLE)
    delay, t = shipped["peak_delay"][0], table["time"]
    _, h = plunge.modes(0.2, times=t - delay, table=shipped)
    phi = plunge.trajectory(0.2, times=[-delay], table=shipped).phi[0]
    terms = ringdown_terms(table)
    for l, m in [(2, 2), (2, 1), (2, 0), (3, 3), (3, 2)]:
        turn, k = np.exp(1j * m * phi), place_of(table, l, m)
        assert table[f"h_{l}_{m}"] == pytest.approx(h[l, m] * turn, abs=2e-6)
        assert table["qnm_frequency"][k] == pytest.approx(shipped["qnm_frequency"][k], abs=1e-9)
        omega, A, error = terms[l, m, l, 0, 0]
        at_peak = A * np.exp(-1j * omega * delay) / turn
        allowed = error + errors_of(shipped, "qnm_amplitude")[k, 0]
        assert abs(at_peak - shipped["qnm_amplitude"][k, 0]) < allowed


def test_the_keys_choose_what_is_stored(waves):
    table = waves(-0.9)
    keys = ("modes=3,2", "mass_ratio=0.1", "start=-10", "end=170", "dt=5", "charge=0.3")
    folder, said = rerun(table, *(f"waveform.{key}" for key in keys))
    chosen = plunge.Table(folder / "results.nc")
    assert [name for name in chosen if name.startswith("h_")] == ["h_3_2"]
    assert chosen["time"] == pytest.approx(np.arange(-10, 171, 5))
    assert chosen["h_3_2"][:23] == pytest.approx(table["h_3_2"][180::10] / 2, abs=1e-12)
    assert modes_figure(chosen).axes[1].lines[0].get_label() == "(3,2)"
    assert "waveform.charge has no effect with a spin" in said
    assert "dt = 5 m1 aliases the ringdown" in said
    assert "waveform.end: the waves are known" in rerun(table, "waveform.end=200", code=2)[1]


def test_the_waveform_library_refuses_a_spin_by_name(waves):
    table = waves(0.95)
    assert "spin 0.95" in refusal("waveform", "--table", table.path, "--mass-ratio", 0.1)
    with pytest.raises(ValueError, match=r"spin 0\.95"):
        plunge.modes(0.1, table=table)


def test_a_force_without_its_H2_is_refused_by_name(tmp_path):
    words = ("scalar.l_max=2", "gravity.l_max=2", "run.modules=scalar,gravity,waveform")
    assert "the force scalar has no H2" in refusal("run", MERGER, *words, "-o", tmp_path)


@pytest.mark.slow
def test_one_command_plots_a_whole_run_with_spin(tmp_path):
    results = run(tmp_path, "scalar.l_max=3", "gravity.l_max=2", deck=KERR)
    shell(ROOT / "build/venv/bin/plunge-plot", results)
    drawn = {path.stem for path in tmp_path.glob("*.png")}
    assert drawn == {"orbit", "modes", "self_force", "falloff"}
