"""A stop saves at once, and every module heeds it in the middle of an item."""

import re
import signal
import subprocess

import netCDF4
import pytest

from support import MERGER, PLUNGE, SMALL, command, numbers_of, run, start, wait_for_file

FORCES = "[scalar]\nl_max=16\n[gravity]\nl_max=2\n[inspiral]\nradii=14\nl_max=16\ngravity_l_max=8\n"


def wait_for_module(process, module):
    while not process.stderr.readline().startswith(module):
        assert process.poll() is None


def saved_items(checkpoint):
    """Whether each is finished, by name."""
    with netCDF4.Dataset(checkpoint) as file:
        names, labels = netCDF4.chartostring(file["name"][:]), file["label"][:]
    return {str(name): bool(label[3]) for name, label in zip(names, labels, strict=True) if name}


def test_finished_items_are_saved_while_another_ignores_the_stop(build_plugin, tmp_path):
    words = ("run", MERGER, *SMALL, build_plugin(), "trial.fault=deaf", "-o", tmp_path, "-j6")
    process = start(PLUNGE, *words, stdout=subprocess.DEVNULL)
    try:
        wait_for_module(process, "trial")
        process.send_signal(signal.SIGTERM)
        wait_for_file(tmp_path / "checkpoint.nc", process)
    finally:
        process.kill()
        process.communicate()
    assert process.returncode == -signal.SIGKILL
    assert "(7 items, 7 reused)" in command("run", MERGER, *SMALL, "-o", tmp_path).stderr


# Each item here takes minutes, and one stretch of its steps many seconds.
HUGE = {
    "inspiral": ("inspiral.gravity_l_max=100", "inspiral.cells=32", "inspiral.nodes=80"),
    "imr": ("imr.steps=100", "imr.nodes=60", "imr.outer_cells=40", "imr.inner_cells=20"),
}


@pytest.mark.parametrize(
    ("module", "spin"),
    [("inspiral", 0), ("imr", 0), pytest.param("imr", 0.5, marks=pytest.mark.slow)],
)
def test_a_long_item_is_left_unfinished(tmp_path, module, spin):
    (tmp_path / "deck.ini").write_text(FORCES + "[imr]\ntable=no\n")
    words = ("run", tmp_path / "deck.ini", *HUGE[module], f"background.spin={spin}", "-o", tmp_path)
    process = start(PLUNGE, *words, "-j1", stdout=subprocess.DEVNULL)
    wait_for_module(process, module)
    process.send_signal(signal.SIGTERM)
    process.communicate()
    assert process.returncode == 3
    saved = saved_items(tmp_path / "checkpoint.nc")
    assert not any(is_done for name, is_done in saved.items() if name.startswith(module))
    assert all(is_done for name, is_done in saved.items() if name.startswith("scalar"))


@pytest.mark.parametrize("spin", [0, pytest.param(0.5, marks=pytest.mark.slow)])
def test_circular_orbits_resume_in_mid_item_to_the_same_bits(tmp_path, spin):
    deck = tmp_path / "deck.ini"
    deck.write_text(FORCES + f"[background]\nspin={spin}\n[run]\nmodules=scalar,inspiral\n")
    saving = ("checkpoint.interval=0.002", "checkpoint.keep=1000", "-j1")
    whole = run(tmp_path / "whole", *saving, deck=deck)
    for field in ("gravity", "scalar"):
        half_done = next(
            checkpoint
            for checkpoint in whole.parent.glob("checkpoint.*.nc")
            for name, is_done in saved_items(checkpoint).items()
            if re.match(f"inspiral r=.* {field}", name) and not is_done
        )
        command("run", half_done, "-o", tmp_path / field)
        assert numbers_of(tmp_path / field / "results.nc") == numbers_of(whole)


def test_items_that_no_longer_serve_are_mentioned(tmp_path):
    (tmp_path / "deck.ini").write_text("[circular]\nscalar=no\ngravity_l_max=2\ngw_flux_l_max=2\n")
    first, second = (
        command("run", tmp_path / "deck.ini", f"circular.radius={radius}", "-o", tmp_path).stderr
        for radius in (8, 9)
    )
    assert "other settings" not in first
    assert "its 4 saved items were made for other settings" in second
