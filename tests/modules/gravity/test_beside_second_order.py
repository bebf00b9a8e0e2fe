"""Beside [second_order], which counts gravity's self-force whole, the waves leave that term out."""

import pytest

import plunge
import plunge.plot
from released.releases import STORED_BY_1_3
from support import INPUTS, MERGER, SMALL, numbers_of, refusal, run

# The force of [metric], from a file so that it need not be computed.
FORCE = (f"file={STORED_BY_1_3 / 'results.nc'}", "name=metric", "order=0", "depends_on_gauge=yes")
METRIC = tuple(f"force_table.{key}" for key in (*FORCE, "self_force_of=gravity"))
MODULES = "force_table,orbit,stand_in,gravity,waveform"


@pytest.fixture(scope="module")
def second_order(build_library):
    return f"run.plugins={build_library('modules/gravity/second_order_plugin.c')}"


def test_the_waves_are_those_of_the_other_forces(second_order, small, small_numbers, tmp_path):
    results = run(tmp_path, *SMALL, *METRIC, second_order, f"run.modules=scalar,{MODULES}", "-j1")
    found = numbers_of(results)
    assert {name: found[name] for name in small_numbers} == small_numbers
    assert "omega_1_metric" in found
    assert not {"H2_2_2_metric", "peak_shift_metric", "A220_shift_metric"} & set(found)
    ours, without = (plunge.modes(0.1, 0.2, table=one)[1][2, 2] for one in (results, small))
    assert (ours == without).all()


def test_alone_it_leaves_the_geodesic(second_order, small, tmp_path):
    modules = f"run.modules={MODULES}"
    results = run(tmp_path, *SMALL, *METRIC, second_order, modules, "waveform.charge=0")
    ours, without = (plunge.modes(0.1, table=one)[1][2, 2] for one in (results, small))
    assert ours == pytest.approx(without, abs=1e-12)
    _, difference = plunge.plot.waveform_figure(plunge.Table(results)).axes
    assert abs(difference.lines[0].get_ydata()).max() < 1e-12


def test_any_other_use_of_a_force_in_a_gauge_is_still_refused(second_order):
    assert "metric depends on the gauge" in refusal("check", MERGER, *METRIC)
    assert "drive an inspiral" in refusal("check", INPUTS / "imr.ini", *METRIC, second_order)
    other = (*METRIC[:1], "force_table.name=other", "force_table.depends_on_gauge=yes")
    message = refusal("check", MERGER, *other, "metric.gauge=2", second_order)
    assert "other depends on the gauge" in message
