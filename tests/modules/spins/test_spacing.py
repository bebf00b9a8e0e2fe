"""Spins that cannot carry a table are refused before any work."""

import numpy as np
import pytest

from support import INPUTS, command, refusal

CHECK = ("check", INPUTS / "spins.ini")


def listed(spins):
    return "background.spin=" + ",".join(repr(float(spin)) for spin in spins)


@pytest.mark.parametrize(
    ("spins", "cause"),
    [
        ([0, 0.3, 0.1 + 0.2], "too close"),
        ([0, 0.3, 0.3 + 1e-9], "too close"),
        ([-0.5, -0.4999, 0, 0.3], "too close"),
        ([0, 1e-9, 0.3], "too close"),
        ([-0.3, -1e-9, 1e-9, 0.3], "too close"),
        ([0, 1e-200, 2e-200], "magnify"),
        ([-0.0, 0, 0.3], "twice"),
        (np.linspace(0, 0.95, 20), "magnify"),
    ],
)
def test_spins_that_cannot_carry_a_table_are_refused(spins, cause):
    message = refusal(*CHECK, listed(spins))
    assert "background.spin" in message
    assert cause in message


@pytest.mark.parametrize("spins", [[0.3], [0.3, 0.3001], [0, 0.3, 0.31], np.linspace(0, 0.9, 10)])
def test_other_lists_pass(spins):
    command(*CHECK, listed(spins))


def test_twins_pass_where_no_table_lies_between_them():
    command("check", INPUTS / "circular.ini", listed([0, 0.3, 0.3 + 1e-9]))
