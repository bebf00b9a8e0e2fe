"""Without spin, the orbit's equations for Kerr must give what the paper's do."""

import numpy as np
import pytest

import plunge
from support import run


def test_both_sets_of_equations_give_one_orbit(tmp_path):
    x = np.sin(np.linspace(0, 1.565, 150))
    rows = [6 / (1 + 2 * x**2), (1 - 3 * x**2 + x**3) / (1 - x**2), 2 + x**2 - 4 * x**4]
    np.savetxt(tmp_path / "force.txt", np.transpose(rows))
    words = ("run.modules=force_table,orbit", f"force_table.file={tmp_path}/force.txt")
    paper, kerr = (
        plunge.Table(run(tmp_path / name, *words, f"solver.equation={name}"))
        for name in ("master", "teukolsky")
    )
    for name in ("omega_1", "rdot_1", "delta_E", "delta_L", "omega_peak_shift"):
        assert kerr[name] == pytest.approx(paper[name], rel=1e-7), name
    assert kerr["omega_peak_radius"] == pytest.approx(3, abs=1e-12)
