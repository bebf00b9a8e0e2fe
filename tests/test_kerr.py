"""The plunge into a spinning hole: its waves, its self-force, and its place in the framework."""

import shutil

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import plunge
from support import (
    KERR,
    MPI_ENVIRONMENT,
    PLUNGE,
    TABLE,
    command,
    first_quick,
    numbers_of,
    refusal,
    run,
    shell,
)

FIELD = ("field", "grad_v", "grad_r", "grad_phi")
FORCE = ("accel_t", "accel_r", "omega_1", "rdot_1", "delta_E", "delta_L")
TINY = ("run.modules=scalar,orbit,gravity", "scalar.l_max=3", "gravity.l_max=2")
TINY += ("gravity.nodes=8", "gravity.steps=60")

# From a separate frequency-domain calculation, to 2e-8. By spin: l, m, r_p and H1.
AMPLITUDES = {
    -0.9: [
        (2, 2, 8.353, -0.646476209 - 0.454838308j),
        (2, 2, 3.91026793910304, -1.312276893 - 0.063871491j),
        (2, 2, 1.618, -0.586227755 - 0.152239803j),
        (2, 1, 5.987, -0.017590932 + 0.279871571j),
        (3, 3, 4.166, 0.051490564 - 0.447407328j),
        (3, 2, 2.346, 0.255033251 + 0.026045210j),
    ],
    0.5: [
        (2, 2, 4.115, -0.970606377 - 0.854865764j),
        (2, 2, 2.458, -1.521832495 + 0.029166283j),
        (2, 2, 1.925, 0.858653688 + 0.357221591j),
        (2, 1, 3.345, 0.031042896 + 0.228549469j),
        (3, 3, 2.754, 0.044709768 - 0.620103742j),
        (3, 2, 2.162, 0.073887439 + 0.127554169j),
    ],
    0.95: [
        (2, 2, 1.906, -1.560967629 - 0.075460133j),
        (2, 2, 1.468, 0.906773143 + 0.744061452j),
        (2, 2, 1.328, 0.450721711 + 0.177020572j),
        (2, 1, 1.703, 0.082937528 + 0.009064779j),
        (3, 3, 1.547, 0.116594297 + 0.682591639j),
        (3, 2, 1.38628052846298, 0.039749712 - 0.085792112j),
    ],
}

# From a separate code with the same method, at a = 0.5: r_p, the four of FIELD, and their error.
SELF_FORCE = [
    (4.138626856392, -1.251679854e-02, 1.414096220e-03, -2.074155496e-03, -1.268088214e-02, 3e-7),
    (3.317699858868, -2.204777269e-02, 3.001098139e-03, -4.735007775e-03, -2.293474236e-02, 2e-6),
    (2.49174590378, -3.952332470e-02, 6.631807937e-03, -1.173796401e-02, -4.471691871e-02, 6e-6),
    (2.141320861952, -5.164307008e-02, 9.636817466e-03, -1.836565108e-02, -6.167762709e-02, 3e-5),
    (1.867045361953, -6.455730001e-02, 1.333468072e-02, -2.729606896e-02, -8.150812810e-02, 9e-4),
]


def solve(folder, a, module, *overrides):
    words = (f"background.spin={a}", "solver.equation=teukolsky", f"run.modules={module}")
    return plunge.Table(run(folder, *words, *overrides, deck=KERR))


def plunge_radii(table, ringdown=False):
    """From the ISCO to the horizon, evenly in x, and for waves on through the ringdown."""
    a = table.spin
    horizon = 1 + np.sqrt(1 - a**2)
    isco = max(np.roots([1, 0, -6, 8 * a, -3 * a**2]).real) ** 2
    x = np.linspace(0.002, 0.9999, 400)
    radii = isco / (1 + (isco / horizon - 1) * x**2)
    return np.concatenate([radii, horizon + np.geomspace(1e-4, 1e-10, 80)]) if ringdown else radii


def assert_within_errors(table, other, names, radii):
    for name in names:
        (found, error), (truth, truth_error) = (
            plunge.evaluate(name, radii, table=one) for one in (table, other)
        )
        assert (abs(found - truth) / (error + truth_error)).max() < 1, name


def amplitude_names(l_max):
    return [f"H1_{l}_{m}" for l in range(2, l_max + 1) for m in range(l + 1)]


@pytest.mark.parametrize("a", first_quick(2, [-0.9, 0.95, 0.5]))
def test_the_waves_match_the_frequency_domain(kerr_waves, a):
    table = plunge.Table(kerr_waves(a))
    for l, m, radius, expected in AMPLITUDES[a]:
        found, error = plunge.evaluate(f"H1_{l}_{m}", radius, table=table)
        assert abs(found - expected) < min(1e-5, error + 2e-8), (l, m, radius)


@pytest.mark.slow
def test_the_self_force_matches_a_separate_code_and_is_the_fields_gradient(tmp_path):
    a = 0.5
    table = solve(tmp_path, a, "scalar,orbit")
    for radius, *expected, error in SELF_FORCE:
        found = [plunge.evaluate(name, radius, table=table)[0] for name in FIELD]
        assert found == pytest.approx(expected, abs=error)

    r = plunge_radii(table)[40:280]  # x from 0.1 to 0.7
    at = {name: plunge.evaluate(name, r, table=table)[0] for name in (*FIELD, "omega_0", "rdot_0")}
    delta = r**2 - 2 * r + a**2
    slope = (
        at["grad_r"]
        + at["grad_v"] * (1 / at["rdot_0"] + (r**2 + a**2) / delta)
        + at["grad_phi"] * (at["omega_0"] / at["rdot_0"] + a / delta)
    )
    rise = -CubicSpline(-r, slope).antiderivative()(-r)
    assert at["field"] - at["field"][0] == pytest.approx(rise, abs=2e-6)


def test_without_spin_it_gives_the_master_equations_table(kerr_waves, tmp_path):
    """The two methods have no equation in common."""
    shutil.copy(kerr_waves(0).with_name("checkpoint.nc"), tmp_path)
    table = solve(tmp_path, 0, "scalar,orbit,gravity", "scalar.l_max=24", "gravity.l_max=3")
    shipped = plunge.Table(TABLE)
    assert_within_errors(table, shipped, FIELD + FORCE, plunge_radii(table))
    assert_within_errors(table, shipped, amplitude_names(3), plunge_radii(table, ringdown=True))
    for name, share in (("field", 0.02), ("H1_2_2", 1e-5)):  # so the errors are not idly large
        value, error = plunge.evaluate(name, 3.0, table=table)
        assert error < share * abs(value)


@pytest.mark.slow
@pytest.mark.parametrize("a", [-0.9, 0.9])
def test_stated_errors_cover_a_finer_run_down_to_the_horizon(tmp_path, a):
    """`tools/studies/run spin_errors` does the same for the default deck, against l = 90."""
    modules = "scalar,orbit,gravity"
    table = solve(tmp_path / "short", a, modules, "scalar.l_max=20", "gravity.l_max=2")
    finer = ("scalar.l_max=44", "gravity.l_max=2", "gravity.nodes=17", "gravity.steps=400")
    truth = solve(tmp_path / "finer", a, modules, *finer)
    assert_within_errors(table, truth, FIELD + FORCE, plunge_radii(table))
    assert_within_errors(table, truth, amplitude_names(2), plunge_radii(table, ringdown=True))


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    saving = ("checkpoint.interval=0.02", "checkpoint.keep=1000")
    return run(tmp_path_factory.mktemp("unbroken"), *TINY, *saving, "-j1", deck=KERR)


def test_checkpoints_resume_in_mid_item_to_the_same_bits(unbroken, tmp_path):
    checkpoints = sorted(
        unbroken.parent.glob("checkpoint*.nc"), key=lambda one: one.stat().st_mtime
    )
    assert len(checkpoints) >= 3
    for index in np.linspace(0, len(checkpoints) - 2, 4).astype(int):
        (folder := tmp_path / str(index)).mkdir(exist_ok=True)
        copy = shutil.copy(checkpoints[index], folder / "saved.nc")
        command("run", copy, "checkpoint.interval=60", f"-j{1 + index % 3}")
        assert numbers_of(folder / "results.nc") == numbers_of(unbroken)


def test_ranks_and_threads_change_no_bit(unbroken, tmp_path):
    shell("mpirun", "-n", 2, PLUNGE, "run", KERR, *TINY, "-j2", "-o", tmp_path, env=MPI_ENVIRONMENT)
    assert numbers_of(tmp_path / "results.nc") == numbers_of(unbroken)


def test_klu_checks_the_batched_solver(tmp_path):
    coarse = ("scalar.l_max=1", "scalar.steps=24", "scalar.nodes=8")
    batched, klu = (
        solve(tmp_path / name, 0.9, "scalar", *coarse, f"solver.linear={name}")
        for name in ("batched", "klu")
    )
    # The slope at the particle divides by Gamma, which vanishes at the horizon.
    early = batched["x_scalar"] < 0.85
    assert batched["field"] == pytest.approx(klu["field"], abs=1e-8)
    for name in FIELD:
        assert batched[name][early] == pytest.approx(klu[name][early], abs=1e-8)
    assert not np.array_equal(batched["field"], klu["field"])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["background.spin=0.96"], "0.95"),
        (["background.spin=nan"], "spin"),
        (["solver.equation=master"], "spin"),
        (["stress.l_max=2"], "stress"),
        (["stress.l_max=2", "background.spin=0", "solver.equation=teukolsky"], "[stress]"),
    ],
)
def test_bad_input_is_refused_by_name(tmp_path, words, cause):
    assert cause in refusal("run", KERR, *words, "-o", tmp_path)
