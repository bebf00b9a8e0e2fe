"""The command still takes the decks, keys and flags of each release."""

import re

import pytest

from released.releases import each_release
from support import command, waveform


@each_release
def test_every_released_deck_and_key_is_still_read(tree_of, release):
    released = tree_of(release)
    for deck in (released / "inputs").glob("*.ini"):
        command("check", deck)
    now = command("modules", "--markdown").stdout
    for section in (released / "docs/options.md").read_text().split("\n## ")[1:]:
        own = now.split(f"## {section.splitlines()[0]}\n")[1].split("\n## ")[0]
        then, today = (set(re.findall(r"^\| `(\w+)`", text, flags=re.M)) for text in (section, own))
        assert then - today == set(), section.splitlines()[0]


def flags_in(text):
    return set(re.findall(r"--[a-z][a-z0-9-]+", text))


@pytest.mark.parametrize("release", ["1.1", "1.2", "1.3"])
def test_every_released_flag_is_still_in_the_help(tree_of, release):
    then = flags_in((tree_of(release) / "tools/cli/main.c").read_text())
    assert len(then) > 20
    assert then - flags_in(command("--help").stdout) <= {"--help", "--version"}


def test_the_flags_of_1_2_still_give_its_waveform(tree_of):
    words = "--model imr --mass-ratio 0.1 --spin1z 0.7 --spin2z -0.3 --remnant no --stress no"
    words += " --charge-squared 0.04 --forces yes --start-radius 8 --dt 1 --end 20"
    found = waveform(*words.split(), "--table", tree_of("1.2") / "inputs/spins.nc")
    assert found["h_2_2"][-1] == pytest.approx(-0.0024927120995 - 0.0493061408568j, rel=1e-9)
