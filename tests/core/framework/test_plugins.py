"""Plugins take part as built-in modules do, and their faults say what to do."""

import os

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from support import MERGER, ROOT, command, evaluate, refusal, run, shell, summary


def test_a_plugin_has_options_help_threads_and_checkpoints(trial, tmp_path):
    library = trial[0].split("=")[1]
    assert (
        "milliseconds that an item takes" in command("modules", "trial", "--plugin", library).stdout
    )
    assert "did you mean trial.rounds?" in refusal("check", MERGER, *trial, "trial.ruonds=3")
    one, four = (run(tmp_path / jobs, *trial, jobs) for jobs in ("-j1", "-j4"))
    assert summary(one) == summary(four)
    assert (
        command("run", MERGER, *trial, "-o", one.parent).stdout == ""
    )  # nothing is computed again
    assert "trial.rounds" in refusal("run", MERGER, *trial, "trial.rounds=3", "-o", one.parent)


def test_a_rebuilt_plugin_computes_again(trial, build_plugin, tmp_path):
    run(tmp_path, *trial)
    done = command("run", MERGER, build_plugin('GIVES="other"'), trial[1], "-o", tmp_path)
    assert "6 saved items are computed again" in done.stderr


@pytest.mark.parametrize(
    ("definitions", "advice"),
    [
        (["VERSION=2"], "version 2, but this plunge has version 1; rebuild"),
        (
            ['NAME="orbit"'],
            "duplicate module name orbit, taken already by a built-in module; rename",
        ),
        (['NAME="Two words"'], "cannot name a module"),
        (
            ['NEEDS="spin"'],
            "needs the product spin, which no module of this run gives; add a library",
        ),
        (['NEEDS="waveform"', 'GIVES="force"'], "trial needs waveform from waveform; "),
    ],
)
def test_a_bad_declaration_says_what_to_do(build_plugin, definitions, advice):
    assert advice in refusal("check", MERGER, build_plugin(*definitions))


def test_what_is_no_plugin_is_refused():
    assert "cannot load it" in refusal("check", MERGER, f"run.plugins={MERGER}")
    assert "not a plugin" in refusal(
        "check", MERGER, f"run.plugins={ROOT}/build/libplunge_waveform.so"
    )
    assert "add scalar to run.modules" in refusal("check", MERGER, "run.modules=orbit")


@pytest.mark.parametrize(
    ("fault", "causes"),
    [
        ("nan_source", ["the mode (5,3) is not finite", "at time x = 0.50"]),
        ("nan_result", ["item k=4", "not finite"]),
        ("failure", ["module trial: item k=4: as asked"]),
        ("undeclared", ["the option ruonds is not declared"]),
    ],
)
def test_a_failure_exits_1_and_reaches_no_results(trial, tmp_path, fault, causes):
    message = command(
        "run", MERGER, *trial, f"trial.fault={fault}", "-j1", "-o", tmp_path, code=1
    ).stderr
    assert all(cause in message for cause in causes), message
    assert not (tmp_path / "results.nc").exists()
    assert "5 reused" in command("run", MERGER, *trial, "-o", tmp_path).stderr


def test_a_plugin_in_cpp_can_use_every_header(tmp_path):
    headers = sorted((ROOT / "include/plunge").glob("*.h"))
    source = (
        "".join(f"#include <plunge/{header.name}>\n" for header in headers)
        + """
        static plunge_status finish(plunge_task *task, plunge_error *error) {
            const double c = plunge_regularization_parameter(PLUNGE_PHI, 0, 0);
            double r = plunge_geodesic(plunge_point_at_radius(3)).r;
            r += plunge_chebyshev_node(3, 2);
            return plunge_give_value(task, "sum", "1", "a sum", r, c, error);
        }
        static const plunge_module hello = {.name = "hello", .summary = "C++", .finish = finish};
        PLUNGE_PLUGIN(&hello);"""
    )
    library = tmp_path / "hello.so"
    shell("c++", "-shared", "-fPIC", f"-I{ROOT}/include", "-xc++", "-", "-o", library, input=source)
    assert "_Z" not in shell("nm", "-Du", library).stdout
    results = run(tmp_path, f"run.plugins={library}", "run.modules=hello")
    assert summary(results)[0]["sum"] == pytest.approx(4)


def static_monopole(a, strength, r):
    """psi at infinity of a circular orbit in the halo, from (Delta R')' = strength R/r."""
    horizon, gap = 1 + (1 - a**2) ** 0.5, 1e-7

    def rates(rho, y):  # of R and Delta R', with rho = 1/r
        return [-y[1] / (1 - 2 * rho + (a * rho) ** 2), -strength * y[0] / rho]

    slope = strength / horizon
    start = [1 + gap * slope / (2 * horizon - 2), gap * slope]
    ends = [1 / r, 1e-13]
    regular = solve_ivp(
        rates, (1 / (horizon + gap), ends[1]), start, "DOP853", ends, rtol=1e-11, atol=1e-15
    ).y[0]
    u_t = (1 + a * r**-1.5) / (1 - 3 / r + 2 * a * r**-1.5) ** 0.5
    return (4 * np.pi) ** 0.5 * regular[0] / (regular[1] * u_t)


@pytest.mark.parametrize(
    ("a", "r", "strength"), [(0.7, 3.393, 0), (0.7, 3.393, 1), (-0.9, 8.716, 3)]
)
def test_a_plugin_solves_its_own_field_with_spin(build_library, tmp_path, a, r, strength):
    """Just inside the ISCO the particle falls so slowly that its monopole is the static one."""
    results = run(
        tmp_path,
        f"run.plugins={build_library('../examples/halo/halo.c')}",
        f"background.spin={a}",
        f"halo.strength={strength}",
        deck=ROOT / "examples/halo/halo.ini",
    )
    found = evaluate(results, [r, 2], "halo_0_0", "halo_2_2")
    assert found["halo_0_0"][0] == pytest.approx(static_monopole(a, strength, r), rel=2e-6)
    assert 0 < found["halo_2_2_error"][1] < 1e-6 * abs(found["halo_2_2"][1])


def test_a_plugin_that_declares_nothing_is_refused_a_spin(build_library):
    plugin = f"run.plugins={build_library('../examples/massive/massive.c')}"
    message = refusal("check", ROOT / "examples/massive/massive.ini", plugin, "background.spin=0.5")
    assert "massive" in message
    assert "spin" in message


@pytest.mark.slow
def test_sundials_may_run_out_of_memory_anywhere(build_library, tmp_path):
    scarce = os.environ | {"LD_PRELOAD": str(build_library("core/framework/scarce_memory.c"))}
    words = (
        "run",
        MERGER,
        "run.modules=scalar,orbit",
        "scalar.l_max=0",
        "-j1",
        "--fresh",
        "-o",
        tmp_path,
    )
    total = int(command(*words, env=scarce | {"FAILING_ALLOCATION": "0"}).stderr.split()[-1])
    codes = [
        command(*words, env=scarce | {"FAILING_ALLOCATION": str(k + 1)}, code=None).returncode
        for k in range(total)
    ]
    assert total > 50
    assert {k + 1: code for k, code in enumerate(codes) if code not in (0, 1)} == {}
