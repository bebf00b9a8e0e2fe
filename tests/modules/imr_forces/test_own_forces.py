"""A user's force against the exact adiabatic inspiral, and the refusals of what cannot be done."""

import functools

import numpy as np
import pytest
from scipy.integrate import simpson

import plunge
from plunge.plots.imr import dephasing_figure
from support import command, first_quick, refusal, run, summary

RATIO = 1e-5
NU = RATIO / (1 + RATIO) ** 2
DECK = f"""
[force_table]
file = force.csv
order = 0
[inspiral]
radii = 40
gravity_l_max = 10
[gravity]
l_max = 2
[imr]
mass_ratio = {RATIO}
charge = 0
gr_order = 1
"""


def isco_of(a):
    roots = np.roots([1, 0, -6, 8 * a, -3 * a**2])
    return max(roots[abs(roots.imag) < 1e-9].real) ** 2


def metric(a, r):
    """g_tt, g_tphi and g_phiphi on the equator."""
    return np.array([2 / r - 1, -2 * a / r, r**2 + a**2 + 2 * a**2 / r])


def circular_orbit(a, r, f_r):
    """Omega, u^t and L of the circular orbit that the radial force holds at r."""
    g, slopes = metric(a, r), metric(a, r + 1e-30j).imag / 1e-30
    A, B, C = slopes - 2 * f_r * r**2 / (r**2 - 2 * r + a**2) * g
    Omega = (np.sqrt(B**2 - A * C) - B) / C
    u_t = 1 / np.sqrt(-g[0] - 2 * Omega * g[1] - Omega**2 * g[2])
    return Omega, u_t, u_t * (g[1] + Omega * g[2])


def write_force(folder, a, torque, pull, outer_rows=3000):
    """The force with that dL/dtau and that f^r. Inside the ISCO it keeps its components."""
    isco, horizon = isco_of(a), 1 + np.sqrt(1 - a**2)
    inside = horizon + (isco - horizon) * np.linspace(0.01, 0.9999, 200)
    radii = np.r_[inside, np.geomspace(isco, 200, outer_rows)[1:]]
    r = np.maximum(radii, isco)
    g, (Omega, _, _) = metric(a, r), circular_orbit(a, r, 0)
    f_t = torque(r) * (g[1] + Omega * g[2]) / (r**2 - 2 * r + a**2)
    rows = np.c_[radii, f_t, pull(r)]
    np.savetxt(folder / "force.csv", rows, delimiter=",", header="r,accel_t,accel_r")
    (folder / "deck.ini").write_text(
        DECK.replace("order = 0", f"order = 0\nspin = {a}") + f"[background]\nspin = {a}\n"
    )
    return folder / "deck.ini"


def exact_phase(results, a, torque, pull, inner, outer):
    """The integral of Omega dt, where gravity's torque follows the orbit's own Omega^5."""
    r = np.geomspace(inner, outer, 20001)
    Omega, u_t, _ = circular_orbit(a, r, NU * pull(r))
    L_slope = circular_orbit_slope(a, r, pull)
    gravity = plunge.evaluate("circular_imr_g", r, table=results)[0]
    loss = -NU * (gravity * (Omega * (r**1.5 + a)) ** 5 + torque(r))
    return simpson(Omega * u_t * L_slope / loss, x=r)


def circular_orbit_slope(a, r, pull):
    """dL/dr, by a central difference of fourth order."""
    step = 1e-4 * r
    L = [circular_orbit(a, r + k * step, NU * pull(r + k * step))[2] for k in (-2, -1, 1, 2)]
    return (L[0] - 8 * L[1] + 8 * L[2] - L[3]) / (12 * step)


def model_phase(results, a, inner, outer, forces):
    binary = {"model": "imr", "spin1z": a, "spin2z": a, "table": results, "forces": forces}
    late, early = (
        plunge.trajectory(RATIO, start_radius=r * (1 + RATIO), dt=1e30, **binary).phi[0]
        for r in (inner, outer)
    )
    return late - early


def nothing(r):
    return 0 * r


def ring(r, centre, width):
    return np.exp(-(((r - centre) / width) ** 2))


# Each is a torque and a radial force, and a radius that lies within the feature.
FAMILY = {
    "a disc's torque": (lambda r: -2e-3 * r**-3, nothing, 40),
    "a torque that all but cancels gravity's": (lambda r: 0.028 * r**-2.5, nothing, 180),
    "a ring": (lambda r: -3e-3 * r**-3.5 * ring(r, 50, 0.5), nothing, 50.1),
    "a thin, strong ring": (lambda r: -0.3 * r**-3.5 * ring(r, 11, 0.05), nothing, 11.02),
    "mass within the orbit": (nothing, lambda r: -0.1 / r**2, 40),
    "a shell of mass": (nothing, lambda r: -0.01 * (1 + np.tanh((r - 20) / 0.3)) / r**2, 20.1),
}
WITH_SPIN = [("a ring", 0.7), ("a shell of mass", 0.7), ("a disc's torque", -0.5)]
THIN_RING = "a thin, strong ring"


@pytest.fixture(scope="module")
def solve(tmp_path_factory):
    @functools.cache
    def results(name, a):
        folder, (torque, pull, _) = tmp_path_factory.mktemp("force"), FAMILY[name]
        return run(folder, deck=write_force(folder, a, torque, pull, outer_rows=8000))

    return results


@pytest.fixture
def thin_ring(solve):
    return solve(THIN_RING, 0)


CASES = [
    pytest.param(name, a, marks=[] if name == THIN_RING else [pytest.mark.slow])
    for name, a in [*((name, 0) for name in FAMILY), *WITH_SPIN]
]


@pytest.mark.parametrize(("name", "a"), CASES)
def test_the_dephasing_is_the_exact_one(solve, name, a):
    torque, pull, within = FAMILY[name]
    results = solve(name, a)
    assert summary(results)[0]["imr_table_gap"] < 1e-3
    for span in ((9, 199), (9, within)):
        exact = exact_phase(results, a, torque, pull, *span) - exact_phase(
            results, a, nothing, nothing, *span
        )
        found = model_phase(results, a, *span, True) - model_phase(results, a, *span, False)
        assert abs(exact) > 0.1
        assert found == pytest.approx(exact, rel=1e-10, abs=1e-3)


def test_the_direct_solve_and_the_fast_model_both_follow_a_ring(thin_ring):
    direct = plunge.Table(thin_ring)
    used = direct["imr_r"] < 199.9
    times = direct["imr_time"][used] * (1 + RATIO)
    fast = plunge.trajectory(RATIO, model="imr", times=times, table=direct, remnant=False).phi
    assert fast == pytest.approx(direct["imr_phi"][used], rel=1e-9, abs=1e-3)


def test_a_force_without_a_charge_dresses_a_baseline(thin_ring):
    call = ("IMRPhenomXAS", [20, 30], 30, 3, 100)
    gr, forced = (plunge.dressed_spectra(*call, table=one)[0] for one in (None, thin_ring))
    assert abs(forced / gr - 1).min() > 1e-6


def test_the_spectrum_has_the_rings_dephasing(thin_ring):
    """By stationary phase, the ratio's phase is 2 (Omega dt - dphi) at a fixed frequency."""
    frequencies = np.linspace(10.7, 11.3, 25) ** -1.5 / (np.pi * (1 + RATIO))
    ones = {(2, 2): np.ones(len(frequencies))}
    ratio = plunge.dress_spectra(frequencies, ones, RATIO, 0, table=thin_ring)[2, 2]
    binary = {"model": "imr", "table": thin_ring, "dt": 1e30, "remnant": False}

    def phase(frequency, forces):
        at = plunge.trajectory(RATIO, start_frequency=frequency, forces=forces, **binary)
        return 2 * (np.pi * frequency * at.time[0] - at.phi[0])

    expected = np.array([phase(f, True) - phase(f, False) for f in frequencies])
    assert np.ptp(expected) > 10
    assert abs(np.angle(ratio * np.exp(1j * expected))).max() < 0.01


def test_a_force_that_needs_no_charge_is_not_in_gr(thin_ring):
    with pytest.raises(ValueError, match="without the forces a charge"):
        plunge.modes(0.1, 0.1, model="imr", forces=False)
    line = dephasing_figure(plunge.Table(thin_ring)).axes[0].lines[0]
    torque, pull, _ = FAMILY[THIN_RING]
    lost = exact_phase(thin_ring, 0, nothing, nothing, 9, 13) - exact_phase(
        thin_ring, 0, torque, pull, 9, 13
    )
    assert line.get_ydata()[0] == pytest.approx(2 * lost, rel=1e-3)


@pytest.mark.parametrize(
    ("torque", "rows", "cause"),
    [
        (lambda r: -0.3 * r**-3.5 * ring(r, 11, 0.004), 100000, "too narrow for the model"),
        (lambda r: -0.3 * r**-3.5 * ring(r, 11, 0.05), 600, "give more radii there"),
        (lambda r: -0.3 * r**-3.5 * (r > 30), 3000, "smooth any step"),
        (lambda r: 20 * r**-3.5 * ring(r, 10, 0.5), 3000, "pushed outwards by the force table"),
    ],
)
def test_a_refusal_names_the_true_cause(tmp_path, torque, rows, cause):
    deck = write_force(tmp_path, 0, torque, nothing, outer_rows=rows)
    assert cause in refusal("run", deck, "-o", tmp_path)


@pytest.mark.parametrize(
    ("column", "factor"), first_quick(2, [(1, -1), (1, 1.004), (2, -1), (2, 1000)])
)
def test_a_mistyped_row_beyond_the_isco_is_named(tmp_path, column, factor):
    deck = write_force(tmp_path, 0, lambda r: -(r**-3.5), lambda r: r**-4, outer_rows=120)
    rows = np.loadtxt(tmp_path / "force.csv", delimiter=",")
    rows[259, column] *= factor
    np.savetxt(tmp_path / "force.csv", rows, delimiter=",", header="r,accel_t,accel_r")
    name, radius = ("accel_t", "accel_r")[column - 1], f"{rows[259, 0]:.9g}"
    done = command("run", deck, "imr.table=no", "-o", tmp_path, code=0 if 1 < factor < 2 else 2)
    assert done.stderr.count(f"{name} in row 260, at r_p = {radius}, stands out") == 1
    assert done.returncode == 0 or f"{name} at r_p = {radius} stands out" in done.stderr


@pytest.mark.parametrize("kink", first_quick(1, [1, 0]))
def test_a_power_law_on_few_rows_is_as_good_as_on_many(tmp_path, kink):
    found = []
    for count in (100, 3000):
        folder = tmp_path / str(count)
        folder.mkdir()
        r = np.geomspace(2.01, 200, count)
        rows = np.c_[r, -0.3 * r**-4 / (1 - 2 / r), 0.1 * r**-3 * np.maximum(r / 6, 1) ** kink]
        np.savetxt(folder / "force.csv", rows, header="r accel_t accel_r")
        (folder / "deck.ini").write_text(DECK + "table = no\n[orbit]\n")
        done = command("run", folder / "deck.ini", "-q", "-o", folder)
        assert done.stderr == ""
        found.append(summary(folder / "results.nc")[0])
    for name in ("omega_peak_shift", "imr_phase_from_r12"):
        assert found[0][name] == pytest.approx(found[1][name], rel=1e-6)


@pytest.mark.slow
def test_a_results_file_brings_its_circular_orbits(tmp_path):
    (tmp_path / "scalar.ini").write_text("[scalar]\n[gravity]\nl_max = 2\n[imr]\ntable = no\n")
    few = ("scalar.l_max=24", "inspiral.radii=30", "inspiral.l_max=16", "inspiral.gravity_l_max=8")
    first = run(tmp_path / "first", *few, deck=tmp_path / "scalar.ini")
    (tmp_path / "again.ini").write_text(
        f"[force_table]\nfile = {first}\n[gravity]\nl_max = 2\n[imr]\ntable = no\n"
    )
    again = run(tmp_path / "again", *few[1:], deck=tmp_path / "again.ini")
    phases = [summary(one)[0]["imr_phase_from_r12"] for one in (first, again)]
    assert phases[1] == pytest.approx(phases[0], rel=1e-5)


@pytest.mark.slow
def test_the_peaks_error_counts_the_multipoles_left_out_of_the_torque(tmp_path):
    deck = write_force(tmp_path, 0, nothing, nothing, outer_rows=20)
    (few, errors), (every, _) = (
        summary(
            run(tmp_path, "imr.table=no", "imr.mass_ratio=0.1", "imr.l_max=2", l_max, deck=deck)
        )
        for l_max in ("gravity.l_max=2", "gravity.l_max=8")
    )
    miss = abs(few["imr_h22_peak"] - every["imr_h22_peak"])
    assert 1e-3 < miss < errors["imr_h22_peak"] < 5 * miss
