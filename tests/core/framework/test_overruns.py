"""A stop does not wait for an item that never returns, nor for a sweep's saved spins."""

import os

import pytest

from support import MPI_ENVIRONMENT, PLUNGE, command, shell


@pytest.fixture
def words(build_library, tmp_path):
    (tmp_path / "deck.ini").write_text(
        f"[run]\nplugins={build_library('core/framework/slow_plugin.c')}\n"
    )
    return "run", tmp_path / "deck.ini", "-o", tmp_path, "-j1"


@pytest.mark.parametrize("launcher", [(), ("mpirun", "-n", 2)], ids=["alone", "on ranks"])
def test_an_item_that_never_returns_is_left_with_its_work_saved(words, launcher):
    first = shell(*launcher, PLUNGE, *words, code=3, env=MPI_ENVIRONMENT)
    assert first.stderr.count("stopped") == 1
    assert "no new work" not in first.stderr
    second = command(*words, code=3)
    assert "(2 items, 1 reused)" in second.stderr
    assert (first.stdout, second.stdout) == ("first piece\n", "")
    assert "no new work was saved" in second.stderr
    assert "none reached a point at which it can be saved" in second.stderr


def test_a_resumed_sweep_stops_among_its_saved_spins(words):
    command(*words, "background.spin=0.1,0.2")
    longer = (*words, "background.spin=0.1,0.2,0.3")
    stopped = command(*longer, code=3, env=os.environ | {"STOP_IN_FINISH": "1"})
    assert stopped.stdout == "finished 0.1\n"
    assert "going through the saved work" in stopped.stderr
    assert command(*longer).stderr.count("2 reused") == 2
