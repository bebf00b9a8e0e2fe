"""Saved work is reused if, and only if, all that it read is unchanged."""

import re
import shutil

import pytest

from support import MERGER, ROOT, SMALL, command, numbers_of, refusal, run, summary

FORCE = f"force_table.file={ROOT}/tests/data/format-1/results.nc"


@pytest.fixture(scope="module")
def library(build_library):
    return build_library("core/framework/reader_plugin.c")


def write_deck(folder, library, what, *lines):
    text = f"[run]\nplugins = {library}\n[scalar]\nl_max = 1\n[reader]\nwhat = {what}\n"
    (folder / "deck.ini").write_text(text + "\n".join(lines))
    return folder / "deck.ini"


@pytest.mark.parametrize(
    ("what", "before", "after"),
    [
        ("option", ["waveform.charge=0.01"], ["waveform.charge=0.02"]),
        ("planned_option", ["waveform.charge=0.01"], ["waveform.charge=0.02"]),
        ("variable", [], ["scalar.l_max=2"]),
        ("kept_inputs", [], ["scalar.l_max=2"]),
        ("absent_variable", [], [FORCE]),
        ("coupling", [FORCE], [FORCE, "force_table.coupling=2"]),
        ("own_option", [], ["reader.number=2"]),
    ],
)
def test_an_item_follows_what_it_read_and_nothing_else(library, tmp_path, what, before, after):
    deck = write_deck(tmp_path, library, what)

    def seen(folder, overrides):
        modules = "scalar,reader,force_table" if FORCE in overrides else "scalar,reader"
        words = (*overrides, f"run.modules={modules}", "-o", tmp_path / folder)
        notes = command("run", deck, *words).stderr
        return summary(tmp_path / folder / "results.nc")[0]["seen"], "(1 items, 1 reused)" in notes

    first, _ = seen("run", before)
    assert seen("run", [*before, "waveform.mass_ratio=0.1"]) == (first, True)
    second, _ = seen("anew", after)
    assert second != first
    assert seen("run", after) == (second, False)


def test_a_file_counts_by_its_contents_and_may_move_with_its_project(library, tmp_path):
    (old := tmp_path / "old/data").mkdir(parents=True)
    (old / "number.txt").write_text("3")
    shutil.copy(library, old)
    deck = write_deck(old.parent, "data/library.so", "file", "file = data/number.txt")
    run(tmp_path / "old/runs/one", deck=deck)
    new = old.parent.rename(tmp_path / "new")
    resumed = command("run", new / "runs/one/checkpoint.nc").stderr
    assert f"taking {new}/data/number.txt" in resumed
    assert "(1 items, 1 reused)" in resumed
    assert not list(new.glob("runs/one/*old*"))
    (new / "data/number.txt").write_text("4")
    assert summary(run(new / "runs/one", deck=new / "deck.ini"))[0]["seen"] == 4


def test_a_named_checkpoint_comes_before_the_folders_own(small, small_numbers, tmp_path):
    folder = shutil.copytree(small.parent, tmp_path / "run")
    other = numbers_of(run(folder, *SMALL, "scalar.steps=50", "--fresh"))
    done = command("run", folder / "checkpoint.old-1.nc")
    assert f"resuming from {folder}/checkpoint.old-1.nc" in done.stderr
    assert numbers_of(folder / "results.nc") == small_numbers
    assert "(7 items, 7 reused)" in command("run", folder / "checkpoint.old-2.nc").stderr
    assert numbers_of(folder / "results.nc") == other


def remove_key(checkpoint, line):
    """Makes a checkpoint as a release without that key would have, with its checksum mended."""
    old = checkpoint.read_bytes()
    assert old.count(line) == 1
    blanked = re.sub(rb"(?<=fnv1a64:).{16}", b"0" * 16, old.replace(line, b" " * len(line)))
    checksum = 0xCBF29CE484222325
    for byte in blanked:
        checksum = (checksum ^ byte) * 0x100000001B3 % 2**64
    checkpoint.write_bytes(blanked.replace(b"fnv1a64:" + b"0" * 16, b"fnv1a64:%016x" % checksum))


@pytest.mark.parametrize(
    ("line", "change", "default"),
    [(b"method = best", "solver.method=esdirk4", "best"), (b"rounds = 10", "trial.rounds=3", "10")],
)
def test_a_key_that_an_old_deck_lacks_had_its_default(trial, tmp_path, line, change, default):
    run(tmp_path, *trial)
    remove_key(tmp_path / "checkpoint.nc", line)
    words = ("run", MERGER, *trial, "-o", tmp_path)
    assert f"checkpoint.nc has {default}. Put it back" in refusal(*words, change)
    assert "(6 items, 6 reused)" in command(*words).stderr


def test_a_wall_time_from_the_command_line_ends_with_its_run(trial, tmp_path):
    command("run", MERGER, *trial, "trial.rounds=50", "run.wall_time=0.01", "-o", tmp_path, code=3)
    command("run", tmp_path / "checkpoint.nc")
