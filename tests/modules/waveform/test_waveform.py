"""The waveform's peaks, ringdown, alignment and limits."""

import itertools
import re

import netCDF4
import numpy as np
import pytest

import plunge
from support import INPUTS, MERGER, SMALL, TABLE, command, refusal, run, summary, waveform

# From a second program of ours, with the same method: the peak, its frequency, its time
# after the light ring, its shift.
PEAKS = {
    (2, 2): (1.453712412, 0.27346684, -0.817674, 0.1999),
    (2, 1): (0.525036824, 0.29082973, 11.027843, 0.007068),
    (3, 3): (0.567958793, 0.45476506, 2.697724, 0.05998),
    (8, 8): (0.035044873, 1.37617248, 8.373743, 0.002728),
}
EXAMPLE = ("--table", TABLE, "--mass-ratio", 0.2, "--charge", 0.125)
EQUAL = ("--table", TABLE, "--mass-ratio", 1)


def test_the_headline_results(merger):
    values, _ = summary(merger)
    assert values["omega_peak_shift"] == pytest.approx(0.002869, abs=1e-5)
    assert values["h22_peak"] == pytest.approx(1.4537124, abs=1e-6)
    assert values["h22_peak_shift"] == pytest.approx(0.1999, rel=0.01)
    assert complex(values["A220_re"], values["A220_im"]) == pytest.approx(
        2.3622 + 3.6418j, abs=1e-3
    )
    assert complex(values["A220_shift_re"], values["A220_shift_im"]) == pytest.approx(
        -0.24 + 3.56j, rel=0.01
    )


@pytest.mark.parametrize("mode", PEAKS)
def test_each_modes_peak(mode):
    table = plunge.Table(TABLE)
    found = [
        table[name][table.modes.index(mode)]
        for name in ("peak", "peak_frequency", "peak_delay", "peak_shift")
    ]
    for value, expected, tolerance in zip(
        found, PEAKS[mode], (1e-8, 1e-6, 1e-4, 1e-4), strict=True
    ):
        assert value == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("mode", PEAKS)
def test_each_modes_peak_in_a_fresh_run(merger, mode):
    fresh = plunge.Table(merger)
    k, (peak, frequency, delay, shift) = fresh.modes.index(mode), PEAKS[mode]
    assert fresh["peak"][k] == pytest.approx(peak, abs=4e-7)
    assert fresh["peak_frequency"][k] == pytest.approx(frequency, abs=1e-5)
    assert fresh["peak_delay"][k] == pytest.approx(delay, abs=2e-4)
    assert fresh["peak_shift"][k] == pytest.approx(shift, rel=5e-3)


def test_every_qnm_amplitude_of_a_fresh_run_is_numpys_fit(merger):
    fresh, times = plunge.Table(merger), np.linspace(30, 80, 101)
    _, h = plunge.modes(1, 0, times=times, table=fresh)
    for k, mode in enumerate(fresh.modes):
        z = np.exp(-1j * np.outer(times, fresh["qnm_frequency"][k]))
        terms = np.hstack([z, z.conj()])
        sizes = abs(terms[0])
        expected = np.linalg.lstsq(terms / sizes, h[mode], rcond=None)[0] / sizes
        assert fresh["qnm_amplitude"][k] == pytest.approx(expected[:3], rel=1e-7), mode


def test_the_table_agrees_with_a_fresh_default_run(merger):
    (values, errors), (shipped, _) = summary(merger), summary(TABLE)
    for name in values.keys() - {"earliest_start"}:
        assert abs(values[name] - shipped[name]) < errors[name]
    fresh, table = (plunge.modes(1e-3, start=-100, end=80, table=one)[1] for one in (merger, TABLE))
    assert max(abs(fresh[mode] - table[mode]).max() for mode in table) < 1e-5 * 1e-3
    assert TABLE.stat().st_size < 8e6


def test_the_table_was_made_by_todays_deck(tmp_path):
    """A key that is newer than the table had its default, which `check` fills in."""
    with netCDF4.Dataset(TABLE) as file:
        # The table's deck spells out the light ring, which is what `auto` means.
        deck = file.deck.replace("probe_radius = 3\n", "probe_radius = auto\n")
    (tmp_path / "stored.ini").write_text(deck)
    stored, today = (
        command("check", deck).stdout for deck in (tmp_path / "stored.ini", INPUTS / "precise.ini")
    )
    assert stored == today


@pytest.mark.slow
def test_a_sample_of_the_table_is_what_its_deck_makes(tmp_path):
    """Some scalar multipoles, and with the table's force the amplitudes of l = 2 and 3."""
    deck, shipped = INPUTS / "precise.ini", plunge.Table(TABLE)
    sample = (0, 1, 7, 30, 90)
    modes = f"scalar.modes={' '.join(map(str, sample))}"
    fresh = plunge.Table(run(tmp_path / "scalar", modes, "run.modules=scalar", deck=deck))
    for name, l in itertools.product(("field", "grad_v", "grad_r", "grad_phi"), sample):
        found = plunge.evaluate(f"{name}_{l}", 3.0, table=fresh)[0]
        assert found == pytest.approx(shipped[f"falloff_{name}"][0, l], abs=1e-10)
    modules = ("run.modules=force_table,orbit,gravity", f"force_table.file={TABLE}")
    fresh = plunge.Table(run(tmp_path / "gravity", *modules, "gravity.l_max=3", deck=deck))
    radii = np.linspace(5.9, 2.001, 100)
    for name in fresh:
        if re.fullmatch(r"omega_1|rdot_1|H[12]_\d_\d", name):
            (new, _), (old, error) = (
                plunge.evaluate(name, radii, table=one) for one in (fresh, shipped)
            )
            assert (abs(new - old) < error + 1e-12).all(), name


@pytest.mark.parametrize(("ratio", "charge"), [(0.2, 0.125), (1e-5, 0), (1, -0.3)])
def test_h22_peaks_at_zero_real_and_positive(ratio, charge):
    h = plunge.modes(ratio, charge, times=[-1e-3, 0, 1e-3])[1][2, 2] / ratio
    assert abs(h[0]) == pytest.approx(abs(h[2]), abs=1e-9)
    assert h[1] == pytest.approx(abs(h[1]), abs=1e-9)
    assert abs(h[1]) == pytest.approx(
        1.4537124 + 0.19996 * ratio * charge**2, abs=1e-7 + (ratio * charge**2) ** 2
    )
    assert plunge.trajectory(ratio, charge, times=[0]).phi == pytest.approx(-np.pi / 2, abs=0.1)


def test_the_ringdown_goes_on_as_its_quasinormal_mode():
    table, t = plunge.Table(), np.arange(120, 400, 0.25)
    z = np.exp(-1j * table["qnm_frequency"][0, 0] * t)
    for grid in ({"times": t}, {"start": 120, "end": 399.75, "dt": 0.25}):
        h = plunge.modes(0.2, 0.1, **grid)[1][2, 2] / 0.2
        # Where the table ends the tail is 2% of h, and the join takes it for a mirror mode.
        assert abs(h / z / (table["A220"] + 0.002 * table["A220_shift"]) - 1).max() < 0.04
        step = z[1] / z[0]  # a mode and its mirror obey this recurrence exactly
        rest = h[2:] - 2 * step.real * h[1:-1] + abs(step) ** 2 * h[:-2]
        assert abs(rest / h[2:])[t[:-2] > 172].max() < 1e-11
    assert plunge.modes(0.2, times=[1e9])[1][2, 2] == 0


def test_the_trajectory_obeys_its_own_rates():
    orbit = plunge.trajectory(0.2, 0.125, start=-80, end=20, dt=0.01)
    t = orbit.time + orbit.r + 2 * np.log(orbit.r / 2 - 1)
    assert np.gradient(orbit.r, t)[1:-1] == pytest.approx(orbit.rdot[1:-1], abs=1e-6)
    assert np.gradient(orbit.phi, t)[1:-1] == pytest.approx(orbit.omega[1:-1], abs=1e-6)
    assert orbit.omega.max() == pytest.approx(6**-0.5 / 3 + 0.0028693 / 320, abs=1e-8)


def test_the_limits_that_errors_name_can_be_used():
    early = refusal("waveform", *EXAMPLE, "--start", -200)
    assert waveform(*EXAMPLE, "--start", re.search(r"limit is (\S+) m1", early)[1])["time"][0] < -80
    limit = float(re.search(r"limit is (\S+)", refusal("waveform", *EQUAL, "--charge", 1))[1])
    assert waveform(*EQUAL, "--charge", limit**0.5)["time"][0] < -10
    assert "too large" in refusal("waveform", *EQUAL, "--charge", (1.01 * limit) ** 0.5)
    physical = (*EXAMPLE, "--mass", 10, "--distance", 100, "--modes", "2,2", "4,4")
    rate = float(
        re.search(r"at least (\S+) Hz", refusal("waveform", *physical, "--dt", "1/4096"))[1]
    )
    assert rate == pytest.approx(0.809178 / (np.pi * 10 * plunge.SOLAR_MASS_SECONDS), rel=1e-3)
    assert len(waveform(*physical, "--dt", 1 / rate)["time"]) > 10


def test_a_deck_beyond_the_limits_names_its_key_and_keeps_its_work(tmp_path):
    assert "waveform.start: a start at -300 m1 is too early" in refusal(
        "run", MERGER, *SMALL, "waveform.start=-300", "-o", tmp_path
    )
    message = refusal("run", MERGER, *SMALL, "waveform.charge=2", "-o", tmp_path)
    assert "4 reused" in message
    assert "waveform.charge: mass_ratio * charge^2 = 0.8 is too large" in message


def test_a_mode_beyond_gravitys_l_max_is_refused_before_any_work():
    command("check", MERGER, "gravity.l_max=3", "waveform.modes=3,3")
    message = refusal("check", MERGER, "gravity.l_max=3", "waveform.modes=2,2 4,4")
    assert "waveform.modes: mode 2 of the list" in message
    assert "gravity.l_max = 3" in message
