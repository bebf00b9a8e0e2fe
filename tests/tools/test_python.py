"""The Python package."""

import doctest
import pickle
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import plunge
from support import ROOT, TABLE, evaluate, shell


def test_the_docstring_example():
    assert tuple(doctest.testmod(plunge)) == (0, 3)


def test_modes_and_their_partners():
    t, h = plunge.modes(mass_ratio=0.2, charge=0.125, dt=0.5)
    assert (len(h), t[0], t[-1]) == (42, -82.5, 100)
    direct = plunge.modes(0.2, 0.125, modes=[(3, -2)], times=t)[1][3, -2]
    assert direct == pytest.approx(h[3, -2], abs=1e-15)
    assert (h[3, -2] == -h[3, 2].conj()).all()
    assert (h.get((3, -2)) == h[3, -2]).all()
    assert h.get((9, 9)) is None
    with pytest.raises(KeyError, match="not generated"):
        h[9, 9]


def test_the_taper_touches_only_the_start():
    (t, plain), (_, tapered) = (plunge.modes(0.1, start=-50, taper=taper) for taper in (0, 20))
    assert tapered[2, 2] == pytest.approx(
        plain[2, 2] * np.sin(np.pi / 2 * np.minimum((t + 50) / 20, 1)) ** 2
    )


def test_the_earliest_start_is_continuous():
    starts = [plunge.earliest_start(0.2, charge) for charge in np.linspace(0.11, 0.12, 200)]
    assert 0 < np.diff(starts).min() < np.diff(starts).max() < 0.05


def test_polarizations_leave_out_the_default_modes_that_would_alias():
    even = np.arange(-10, 40) / 2048
    for times in ({"dt_s": 1 / 2048}, {"times_s": even}):
        with pytest.warns(UserWarning, match="l > 5 are left out"):
            plunge.polarizations(36, 29, 400, **times)
        with pytest.raises(ValueError, match=r"\(8,8\) rings"):
            plunge.polarizations(36, 29, 400, modes=[(8, 8)], **times)


def test_the_self_force_at_any_radius():
    force = plunge.self_force([[5, 3.3]])
    assert force["accel_r"].tolist() == [evaluate(TABLE, [5, 3.3], "accel_r")["accel_r"].tolist()]
    assert plunge.self_force(3)["field"].shape == ()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"dt": float("nan")}, "dt is NaN"),
        ({"dt": 3}, "Nyquist"),
        ({"times": [1, 0]}, "may not decrease"),
        ({"times": []}, "0 samples"),
        ({"times": [[0, 1]]}, "one-dimensional"),
        ({"times": [0], "dt": 1}, "either the times"),
        ({"modes": (2, 2)}, "pairs of integers"),
        ({"modes": [(2.5, 2)]}, "pairs of integers"),
        ({"modes": [(2**32 + 2, 2)]}, "are modes"),
        ({"modes": []}, "ask for 1 to"),
        ({"taper": 500}, "longer than the signal"),
        ({"table": __file__}, "not a NetCDF file"),
    ],
)
def test_bad_input_raises_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        plunge.modes(0.2, **arguments)


def test_a_table_is_read_again_when_it_changes(small, tmp_path):
    path = tmp_path / "table.nc"
    assert len(plunge.modes(0.2, table=shutil.copy(small, path))[1]) == 3
    assert len(plunge.modes(0.2, table=shutil.copy(TABLE, path))[1]) == 42


def test_threads_share_a_table_and_processes_get_a_copy():
    table = pickle.loads(pickle.dumps(plunge.Table(TABLE)))

    def generate(ratio):
        return plunge.modes(ratio, 0.1, table=table)[1][4, 4].tobytes()

    ratios = np.linspace(0.01, 0.5, 40)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(generate, ratios)) == list(map(generate, ratios))


def test_one_command_plots_a_results_file(small, tmp_path):
    shell(ROOT / "build/venv/bin/plunge-plot", small, "-o", tmp_path)
    assert {path.stem for path in tmp_path.glob("*.png")} == {
        "orbit",
        "waveform",
        "self_force",
        "falloff",
    }


@pytest.mark.slow
def test_one_command_plots_the_whole_signal(tmp_path):
    shell(ROOT / "build/venv/bin/plunge-plot", "-o", tmp_path)
    assert {"signal", "inspiral", "dephasing"} < {path.stem for path in tmp_path.glob("*.png")}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "least_size"), [("convergence", 50000), ("spin", 40000), ("second_flux", 30000)]
)
def test_the_studies_draw_their_pictures(tmp_path, study, least_size):
    shell(sys.executable, ROOT / "tools/studies/studies.py", study, "--quick", "-o", tmp_path)
    assert (tmp_path / f"{study}.png").stat().st_size > least_size
