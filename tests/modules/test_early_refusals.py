"""What the deck alone rules out is refused by `plunge check`, which does no work."""

import re

import numpy as np
import pytest

from support import INPUTS, MERGER, command, refusal, run

KERR = INPUTS / "kerr.ini"
WAVES = ("run.modules=gravity,waveform", "gravity.l_max=2")
NO_ORBIT = "run.modules=scalar,gravity,waveform"


@pytest.mark.parametrize(
    ("deck", "words", "cause"),
    [
        (KERR, ["waveform.end=171"], "waveform.end: the waves are known"),
        (KERR, ["waveform.start=-900000", "waveform.dt=10"], "waveform.start: the waves are known"),
        (KERR, ["background.spin=0,0.5", "waveform.end=171"], "waveform.end: the waves are known"),
        (MERGER, ["solver.equation=teukolsky", "waveform.end=171"], "waveform.end"),
        (MERGER, ["waveform.start=-1000"], "waveform.start: a start at -1000 m1 is too early"),
        (MERGER, [NO_ORBIT], "needs the module orbit"),
        (MERGER, [f"{NO_ORBIT},stress", "scalar.modes=1,1"], "this run has no such force"),
    ],
)
def test_check_refuses(deck, words, cause):
    assert cause in refusal("check", deck, *words)


def test_check_refuses_waves_from_a_force_file_without_the_orbit(tmp_path):
    x = np.sin(np.linspace(0, 1.565, 100))
    np.savetxt(tmp_path / "force.txt", np.transpose([6 / (1 + 2 * x**2), 1 / (1 - x**2), x**2]))
    words = ("run.modules=force_table,gravity,waveform", f"force_table.file={tmp_path}/force.txt")
    assert "needs the module orbit" in refusal("check", MERGER, *words)


def test_the_times_that_a_refusal_names_are_the_true_limits(tmp_path):
    said = refusal("check", KERR, *WAVES, "waveform.end=171")
    first, last = map(float, re.search(r"from (\S+) to (\S+) m1", said).groups())
    limits = (f"waveform.end={last}", "waveform.dt=100", "waveform.modes=2,2")
    run(tmp_path, *WAVES, *limits, f"waveform.start={first}", deck=KERR)
    assert "waveform.start" in refusal(
        "check", KERR, *WAVES, *limits, f"waveform.start={first - 1}"
    )


def test_a_force_that_would_end_too_far_from_the_horizon(tmp_path):
    words = (
        "background.spin=0.95",
        "run.modules=scalar",
        "scalar.l_max=0",
        "scalar.probe_radius=1.8",
    )
    said = refusal("check", KERR, *words, "scalar.last_sigma=0.94")
    least = re.search(r"scalar.last_sigma: .* at least (\S+)", said)[1]
    run(tmp_path, *words, f"scalar.last_sigma={least}", deck=KERR)
    command("check", KERR, *words, "scalar.last_sigma=0.94", "scalar.modes=1,1")
