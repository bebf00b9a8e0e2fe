"""examples/python/bound_from_event.py on made-up strain: its whitening, and its refusals."""

import importlib
import re
import sys
from functools import cache
from types import SimpleNamespace

import bilby
import numpy as np
import pandas as pd
import pytest
from gwpy.timeseries import TimeSeries
from scipy import signal

from support import ROOT, first_quick, shell

EXAMPLES = ROOT / "examples/python"
START, MERGER, RATE, SNR = 1135136334, 1135136350.65, 2048, 25
BINARY = {"chirp_mass": 9.7, "mass_ratio": 0.4, "chi_1": 0.2, "chi_2": 0.1, "sqrt_alpha_km": 0}
TIMES = START - MERGER + np.arange(32 * RATE) / RATE
FREQUENCIES = np.fft.rfftfreq(len(TIMES), 1 / RATE)
PRIORS = SimpleNamespace(chirp_mass=9.7, largest_km=10)

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(EXAMPLES)
    event = importlib.import_module("bound_from_event")


@cache
def noise_and_signal(seed):
    """Noise with a steep wall and a loud line, and a signal with an SNR of 1 above 30 Hz."""
    f, random = np.maximum(FREQUENCIES, 10), np.random.default_rng(seed)
    psd = 1e-46 * ((50 / f) ** 6 + 1 + (f / 300) ** 2 + 1e3 * (abs(f - 60) < 0.05))
    noise = np.fft.irfft(np.fft.rfft(random.normal(size=len(f) * 2 - 2)) * (psd * RATE / 2) ** 0.5)
    h = np.zeros(len(f), complex)
    h[f > 20] = event.template(BINARY, f[f > 20], 0.09)
    h *= np.exp(2j * np.pi * f * TIMES[0]) / np.sqrt(np.sum((4 / 32 * abs(h) ** 2 / psd)[f > 30]))
    return noise, np.fft.irfft(h) * RATE


def strain(change=np.copy, snr=SNR, seed=1):
    noise, h = noise_and_signal(seed)
    values = change(noise + snr * h)
    return TimeSeries(values, t0=START, dt=32 / len(values), name="strain")


def whitened(change=np.copy, duration=4, **more):
    return event.whiten("H1", strain(change, **more), MERGER, duration, (30, 800))


def complaints(data):
    return " ".join(event.unlike_noise(data, MERGER, 8.9))


def filtered(kind, edges):
    return lambda x: signal.sosfiltfilt(signal.butter(6, edges, kind, fs=RATE, output="sos"), x)


def gated(time):
    return lambda x: x * np.sin(np.pi / 2 * np.clip(4 * abs(TIMES - time) - 0.4, 0, 1)) ** 2


def with_gap(time):
    return lambda x: np.where(abs(TIMES - time) < 0.3, np.nan, x)


def with_glitch(time):
    burst = np.exp(-(((TIMES - time) / 0.01) ** 2)) * np.cos(2 * np.pi * 150 * (TIMES - time))
    return lambda x: x + 2e-21 * burst


def best_snr(data, binary):
    h = event.template(binary, data.frequencies, 0.09) * data.whitening
    overlaps = np.fft.ifft(data.spectrum * h.conj(), 4096 * data.duration, norm="forward")
    return abs(overlaps).max() / np.linalg.norm(h)


CHANGES = {
    "none": np.copy,
    "notch": filtered("bandstop", (113.5, 117.5)),
    "wide notch": filtered("bandstop", (90, 110)),
    "band-pass": filtered("bandpass", (45, 300)),
    "low rate": lambda x: signal.resample_poly(x, 1, 4),
    "gate": gated(8),
    "gap": with_gap(-13),
    "single precision": np.float32,
}


@pytest.mark.parametrize("duration", first_quick(1, [4, 8]))
@pytest.mark.parametrize("name", CHANGES)
def test_treated_strain_gives_the_snr_of_the_raw_strain_in_the_band_that_is_left(name, duration):
    data, raw = whitened(CHANGES[name], duration), whitened(duration=duration)
    assert not complaints(data)
    raw.whitening *= data.whitening > 0
    assert best_snr(data, BINARY) == pytest.approx(best_snr(raw, BINARY), rel=0.04)
    assert 0.8 * SNR < best_snr(data, BINARY) < SNR + 3
    assert best_snr(whitened(CHANGES[name], duration, snr=0), BINARY) < 5.5


@pytest.mark.parametrize("seed", range(5))
def test_plain_noise_passes_whole_with_or_without_a_loud_signal(seed):
    quiet = whitened(snr=0, seed=seed)
    assert quiet.whitening.all()
    assert np.mean(abs(quiet.spectrum) ** 2) == pytest.approx(2, rel=0.07)
    assert not event.unlike_noise(quiet, MERGER)
    assert not complaints(whitened(snr=100, seed=seed))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (with_glitch(-2), r"a burst at -(2\.0|1\.9)"),
        (lambda x: x + 2e-22 * np.sin(2 * np.pi * 211 * TIMES) * (abs(TIMES) < 3), "line at 211"),
        (lambda x: x * (1 + np.exp(-((TIMES / 3) ** 4))), r"the power .* is [3-5]"),
        (lambda x: x * (1 - 0.8 * np.exp(-(((TIMES + 1) / 0.8) ** 4))), r"the power at .* is 0\.0"),
    ],
)
def test_data_unlike_noise_are_named(change, words):
    assert re.search(words, complaints(whitened(change)))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (gated(-1), "a gap or a gate"),
        (with_gap(0.5), "a gap or a gate"),
        (lambda x: np.where(abs(TIMES + 1) < 5, x, np.nan), "too little strain"),
        (lambda x: x[::16], "sampled at 128 Hz"),
    ],
)
def test_strain_that_cannot_be_used_is_refused(change, words):
    with pytest.raises(SystemExit, match=words):
        whitened(change)


def test_the_best_fit_takes_away_the_signal_and_leaves_a_glitch_beneath_it():
    data = [whitened(snr=60), whitened(with_glitch(-0.15), snr=60)]
    score = event.CoherentScore(data, MERGER, 1)
    clean, glitched = score.residuals(event.template(BINARY, score.frequencies, 0.09))
    assert event.unlike_noise(data[0], MERGER)
    assert not event.unlike_noise(clean, MERGER)
    assert "a burst" in event.unlike_noise(glitched, MERGER)[0]


def posterior(**ranges):
    priors, random = event.make_priors(PRIORS), np.random.default_rng(1)
    whole = {name: (prior.minimum, prior.maximum) for name, prior in priors.items()}
    ranges = whole | {"chirp_mass": (9.6, 9.9), "sqrt_alpha_km": (0, 6)} | ranges
    samples = pd.DataFrame({name: random.uniform(*ends, 500) for name, ends in ranges.items()})
    return samples.assign(log_likelihood=-samples["sqrt_alpha_km"])


@pytest.mark.parametrize(
    ("samples", "snr", "words"),
    [
        (posterior(), 12, "^$"),
        (posterior().eval("chirp_mass = 10.7 - sqrt_alpha_km / 4"), 12, "^$"),
        (posterior(), 6.5, "noise alone"),
        (posterior(chirp_mass=(9, 10.8)), 23, "as wide as its prior"),
        (posterior(chirp_mass=(8.93, 9.1)), 12, "lower end"),
        (posterior(chirp_mass=(10.7, 10.86)), 12, "upper end"),
        (posterior(sqrt_alpha_km=(0, 10)), 12, "sets the bound"),
    ],
)
def test_a_posterior_that_missed_the_event_is_named(samples, snr, words):
    assert re.search(words, " ".join(event.missed_event(samples, event.make_priors(PRIORS), snr)))


@pytest.mark.parametrize(
    ("change", "words"), [(with_glitch(-2), "do not look like noise"), (np.copy, "noise alone")]
)
def test_a_refusal_leaves_no_bound(change, words, tmp_path, monkeypatch, capsys):
    strain(change, snr=0).write(tmp_path / "H1.hdf5")
    (tmp_path / "bound.png").touch()
    options = ["--strain", f"H1={tmp_path}/H1.hdf5", "--format=hdf5", f"--output={tmp_path}"]
    monkeypatch.setattr(sys, "argv", ["bound_from_event.py", *options])
    monkeypatch.setattr(event, "sample", lambda *_: posterior())
    monkeypatch.setattr(bilby.core.utils.logger, "setLevel", lambda _: None)
    with pytest.raises(SystemExit, match=words):
        event.main()
    assert "sqrt(alpha)" not in capsys.readouterr().out
    assert not (tmp_path / "bound.png").exists()


@pytest.mark.slow
def test_the_script_finds_an_injection_in_notched_noise(tmp_path):
    files = []
    for seed, name in enumerate(["H1", "L1"]):
        strain(CHANGES["notch"], 0, seed).write(tmp_path / f"{name}.hdf5")
        files.append(f"{name}={tmp_path / name}.hdf5")
    script = EXAMPLES / "bound_from_event.py"
    short = ("--live-points=30", "--dlogz=2", "--processes=1", "--format=hdf5", "--inject=1")
    printed = shell(sys.executable, script, "--strain", *files, *short, "-o", tmp_path).stdout
    snr, chirp_mass = map(float, re.search(r"SNR (\S+); chirp mass (\S+)", printed).groups())
    assert snr == pytest.approx(20, abs=3)
    assert chirp_mass == pytest.approx(9.7, abs=0.3)
    assert 1 < float(re.search(r"< (\S+) km", printed)[1]) < 4
    assert (tmp_path / "bound.png").exists()
