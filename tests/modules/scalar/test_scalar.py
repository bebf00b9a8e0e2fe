"""The regular field: against reference values, an exact identity, and other settings."""

import numpy as np
import pytest

from support import INPUTS, TABLE, evaluate, run, shipped, summary

NAMES = ("field", "grad_v", "grad_r", "grad_phi")
# From a second program of ours, with the same method: NAMES, then the errors of field and gradient.
REFERENCE = {
    6: (-0.005454828052, 0.0003609072546, -0.000373632542, -0.00530423171, 2e-10, 4e-09),
    5: (-0.009014420906, 0.0007053607202, -0.000761261843, -0.008864236418, 2e-10, 4e-09),
    4: (-0.0148718364, 0.001365409224, -0.001515568231, -0.01539917926, 2e-10, 5e-09),
    3: (-0.02557268865, 0.002838231002, -0.003314695607, -0.02913516954, 4e-10, 1e-08),
    2.5: (-0.03456396512, 0.004300841414, -0.005228173685, -0.04211120854, 6e-09, 3e-07),
    2: (-0.04831236199, 0.006866862466, -0.008793803199, -0.06394934674, 4e-07, 4e-05),
}
RADII = 6 / (1 + 2 * np.linspace(0, 1, 301) ** 2)


@pytest.mark.parametrize("radius", REFERENCE)
def test_the_default_deck_matches_the_reference(merger, radius):
    *expected, field_error, gradient_error = REFERENCE[radius]
    found = evaluate(merger, [radius], *NAMES)
    for name, value in zip(NAMES, expected, strict=True):
        gap = abs(found[name][0] - value)
        assert gap < (1e-6 if radius >= 3 else 5e-4)
        assert gap < found[f"{name}_error"][0] + (
            field_error if name == "field" else gradient_error
        )


@pytest.mark.parametrize("name", [*NAMES, "accel_r"])
def test_the_default_deck_is_accurate_at_every_radius(merger, name):
    found, precise = evaluate(merger, RADII, name), shipped(RADII, name)
    gap = abs(found[name] - precise[name])
    assert (gap < np.where(RADII >= 3, 2e-7, 1.6e-4)).all()


def test_the_gradient_along_the_orbit_is_the_rate_of_the_field():
    radii, step = np.linspace(5.8, 2.3, 30), 1e-4
    at = shipped(radii, *NAMES, "omega_0", "rdot_0")
    above, below = (shipped(radii + sign * step, "field")["field"] for sign in (1, -1))
    v_rate = 1 + at["rdot_0"] / (1 - 2 / radii)
    along = v_rate * at["grad_v"] + at["rdot_0"] * at["grad_r"] + at["omega_0"] * at["grad_phi"]
    assert along == pytest.approx(at["rdot_0"] * (above - below) / (2 * step), abs=2e-9)


def test_the_table_has_the_digits_that_the_precise_deck_promises():
    found = shipped(RADII, *NAMES)
    for name in NAMES:
        relative = abs(found[f"{name}_error"] / found[name])
        assert (relative < np.where(RADII >= 2.5, 1e-6, 1e-4)).all()
    assert summary(TABLE)[1]["omega_peak_shift"] < 5e-8


@pytest.mark.parametrize(
    ("mode", "settings"),
    [
        ("1,1", ("solver.linear=batched", "scalar.steps=700")),
        pytest.param("1,1", (), marks=pytest.mark.slow),
        pytest.param("50", ("solver.linear=batched",), marks=pytest.mark.slow),
    ],
)
def test_the_papers_settings_agree_with_the_default(tmp_path, mode, settings):
    names = [f"{name}_{mode.replace(',', '_')}" for name in NAMES]
    paper = run(tmp_path / "paper", f"scalar.modes={mode}", *settings, deck=INPUTS / "paper.ini")
    default = run(tmp_path / "default", f"scalar.modes={mode}")
    first, second = (evaluate(one, np.linspace(6, 2.021, 200), *names) for one in (paper, default))
    for name in names:
        errors = first[f"{name}_error"] + second[f"{name}_error"]
        assert (abs(first[name] - second[name]) < errors).all()
        # Agreement means something only if the errors are small. l = 50 is a sum of 26 modes.
        assert np.median(errors) < (1e-6 if mode == "1,1" else 1e-5)
