"""Decks as people type them."""

import pytest

from support import INPUTS, MERGER, ROOT, command, refusal

PLAIN = """\
# Küchler's example
[solver]
linear = klu
[scalar]
l_max = 20
tail_fit = no
[waveform]
mass_ratio = 0.2
charge = 0.001
modes = 2,2 3,3
"""

SPELLINGS = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-be"),
    "Latin-1": PLAIN.encode("latin-1"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "no last newline": PLAIN.rstrip(),
    "tabs": PLAIN.replace(" = ", "\t=\t"),
    "colons": PLAIN.replace(" = ", ": "),
    "indentation": PLAIN.replace("\n", "\n    "),
    "long lines": PLAIN.replace(" = ", " " * 900 + "=" + " " * 900).replace(
        "\n", " # " + "x" * 9000 + "\n"
    ),
    "comments": PLAIN.replace("\n", " ; it's = [so]\n").replace("20 ;", "20;"),
    "quotes": PLAIN.replace("klu", '"klu"')
    .replace("20", "'20'")
    .replace("2,2 3,3", "\u201c2,2 3,3\u201d"),
    "capitals": PLAIN.upper(),
    "spaced heading": PLAIN.replace("[scalar]", "[ scalar ]"),
    "numbers": PLAIN.replace("0.001", "1d-3").replace("0.2", "1 / 5").replace("20", "2e1"),
    "booleans": PLAIN.replace("= no", "= Off"),
    "brackets": PLAIN.replace("2,2 3,3", "(2, 2), (3,3)"),
    "no-break spaces": PLAIN.replace(" ", "\u00a0"),
}


def write(folder, text):
    deck = folder / "deck.ini"
    deck.write_bytes(text if isinstance(text, bytes) else text.encode())
    return deck


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings_resolve_alike(tmp_path, name):
    expected = command("check", write(tmp_path, PLAIN)).stdout
    assert "mass_ratio = 0.2\ncharge = 0.001\nmodes = 2,2 3,3\n" in expected
    assert command("check", write(tmp_path, SPELLINGS[name])).stdout == expected


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("l_max = 2O", "letter O"),
        ("l_max = 2.5", "not a whole number"),
        ("l_max = 100000", "limits are 0 and 400"),
        ("nodes = 500", "limits are 6 and 112"),
        ("l_max =", "no value"),
        ("l_max = nan", "not a number"),
        ("l_max = 1/0", "divides by zero"),
        ("probe_radius = 3,5", "decimal comma"),
        ("modes = 2,2,3,3", "not a clear list"),
        ("modes = 2,1", "l + m even"),
        ("tail_fit = perhaps", "neither yes nor no"),
        ("mesh = casual", "did you mean causal?"),
        ("mesh = refined", "cannot reach the horizon"),
        ("lmax = 4", "did you mean scalar.l_max?"),
        ("charge = 4", "did you mean waveform.charge?"),
        ("l_max 4", "not of the form"),
    ],
)
def test_a_fault_names_file_line_key_and_cause(tmp_path, line, cause):
    deck = write(tmp_path, f"[scalar]\n\n{line}\n")
    message = refusal("run", deck, "-o", tmp_path / "out")
    assert f"{deck}:3: " in message
    assert line.split()[0] in message
    assert cause in message
    assert not (tmp_path / "out").exists()


def test_all_faults_come_at_once(tmp_path):
    text = "stray = 1\n[scaler]\nl_max = 3\n[gravity]\nl_max = 4\nl_max = 5\n"
    text += "[waveform\n[force_table]\nfile = gone.csv\n"
    message = refusal("check", write(tmp_path, text), "waveform.charge=x")
    for cause in (
        ":1: the key stray",
        "did you mean [scalar]?",
        "duplicate key",
        ":7: ",
        "gone.csv",
        "command line: waveform.charge",
    ):
        assert cause in message


@pytest.mark.parametrize("value", ["1/4", '"0.25"', "25d-2 # why", "0,25", "7", ""])
def test_an_override_acts_as_the_key_does(tmp_path, value):
    typed = command("check", write(tmp_path, f"[waveform]\nMass_Ratio = {value}\n"), code=None)
    overridden = command(
        "check",
        write(tmp_path, "[waveform]\nmass_ratio = 1\n"),
        f"WAVEFORM.Mass_Ratio={value}",
        code=None,
    )
    assert (typed.returncode, typed.stdout) == (overridden.returncode, overridden.stdout)
    assert typed.stderr.replace(f"{tmp_path}/deck.ini:2", "command line") == overridden.stderr


@pytest.mark.parametrize("text", ["a # b", 'it\'s "so"; [x] = %s%n', " spaced "])
def test_text_stays_text_in_the_resolved_deck(tmp_path, trial, text):
    quoted = '"' + text.replace('"', '""') + '"'
    resolved = command("check", MERGER, *trial, f"trial.label={quoted}").stdout
    assert f"label = {quoted}\n" in resolved
    assert command("check", write(tmp_path, resolved)).stdout == resolved


def test_what_is_no_deck_is_refused(tmp_path):
    assert "No such file" in refusal("check", tmp_path / "gone.ini")
    assert "directory" in refusal("check", tmp_path)
    assert "nothing to run" in refusal("check", write(tmp_path, ""))
    assert "limit of 1 MiB" in refusal("check", write(tmp_path, "#" * 2**21))
    assert "not text" in refusal("check", write(tmp_path, b"\x7fELF\x02\x01\x01\0\0\0"))
    assert "not a plunge checkpoint" in refusal("check", INPUTS / "table.nc")
    assert "one line" in refusal("check", MERGER, "scalar.l_max=3\n[circular]")
    assert "duplicate" in refusal("check", MERGER, "scalar.l_max=3", "scalar.l_max=4")
    assert "cannot share a run" in refusal("check", MERGER, "circular.radius=8")


@pytest.mark.parametrize("deck", sorted(INPUTS.glob("*.ini")), ids=lambda deck: deck.name)
def test_the_shipped_decks_are_valid(deck):
    assert "[solver]" in command("check", deck).stdout


def test_the_options_page_is_current():
    page = (ROOT / "docs/options.md").read_text()
    assert page.endswith(command("modules", "--markdown").stdout.rstrip() + "\n")
