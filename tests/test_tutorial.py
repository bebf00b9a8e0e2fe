"""docs/tutorial.md, run block by block as a reader would."""

import os
import re
import sys
from pathlib import Path

import pytest

from support import PLUNGE, ROOT, shell

PAGE = (ROOT / "docs/tutorial.md").read_text()
BY_HAND = 1e-5 * (100**4 - 50**4) / (4 * 6.4**2 * 1e-4)


def numbers_in(text):
    return {name: float(value) for name, value in re.findall(r"(\w+): (\S+)", text)}


@pytest.mark.slow
def test_the_tutorial_prints_what_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{PLUNGE.parent}:{Path(sys.executable).parent}", prepend=os.pathsep)
    variables, promised = {}, {}
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```$", PAGE, flags=re.M | re.S):
        if language == "python":
            exec(block, variables)
        elif language == "ini":
            Path("disc.ini").write_text(block)
        elif language == "sh":
            shell("sh", "-ec", block)
        elif language == "text":
            promised |= numbers_in(block)
    printed = numbers_in(capsys.readouterr().out)
    assert set(promised) == {"dephasing", "mismatch"}
    assert printed["dephasing"] == pytest.approx(promised["dephasing"], abs=2)
    assert printed["mismatch"] == pytest.approx(promised["mismatch"], rel=0.05)
    assert printed["dephasing"] == pytest.approx(BY_HAND, rel=0.1)
    assert Path("runs/disc/dephasing.png").exists()
