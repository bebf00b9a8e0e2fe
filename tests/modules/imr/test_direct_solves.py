"""Circular orbits, the forced orbit and its direct solves, and the fast model beside them."""

import runpy
import shutil

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import plunge
from support import ROOT, TABLE, command, evaluate, first_quick, numbers_of, refusal, run, summary

TRANSITION = runpy.run_path(ROOT / "tools/studies/transition.py")

# From a second program of ours with the same method, at first order in GR: nu, lambda, the peaks
# of Omega and |h22|, A220, and the phase from r = 12.
REFERENCE = [
    (1e-7, 0, 0.13608266, 1.4537096, 2.3622 + 3.6415j, 7.9447164e07),
    (1e-4, 3, 0.13601544, 1.4519991, 2.3577 + 3.6288j, 1.4558569e04),
    (0.01, 0.5, 0.13501918, 1.4293256, 2.2838 + 3.5015j, 7.1922901e02),
    (0.25, 1, 0.12169759, 1.2295756, 1.4269 + 2.9439j, 2.7125697e01),
]

# The Black Hole Perturbation Toolkit's WaSABI: r, and the fluxes at infinity and the horizon.
FLUXES = [
    (6.0, 9.372704107246953e-4, 3.068945590399923e-06),
    (10.8, 4.1490671007154365e-05, 5.845705582157633e-09),
    (18.0, 3.166566137352347e-06, 4.332101988602168e-11),
    (30.0, 2.486471697342601e-07, 3.8031828614932857e-13),
]

ROUGH = ("gravity.l_max=2", "inspiral.radii=16", "inspiral.gravity_l_max=8", "inspiral.nodes=16")


@pytest.fixture(scope="module")
def forces(merger, tmp_path_factory):
    """A folder in which the forces are computed, so that a direct solve takes a second or two."""
    folder = tmp_path_factory.mktemp("imr")
    shutil.copy(merger.parent / "checkpoint.nc", folder)
    TRANSITION["direct_solve"](folder, 0.1, 0)
    return folder


@pytest.fixture
def deck(tmp_path):
    (tmp_path / "imr.ini").write_text("[imr]\ntable = no\n")
    return tmp_path / "imr.ini"


def test_the_fluxes_match_the_published_ones(forces):
    radii, *published = np.array(FLUXES).T
    names = ("circular_gw_flux_infinity", "circular_gw_flux_horizon")
    for results in (forces / "results.nc", TABLE):
        found = evaluate(results, radii, *names)
        for name, values in zip(names, published, strict=True):
            assert found[name] == pytest.approx(values, rel=1e-10, abs=0)


def test_the_scalar_flux_balances_the_force_and_starts_as_the_dipole():
    radii = np.geomspace(6, 200, 23)
    names = ("circular_F_t", "circular_flux_infinity", "circular_flux_horizon")
    F_t, out, down = (plunge.evaluate(name, radii)[0] for name in names)
    assert F_t * np.sqrt(1 - 3 / radii) == pytest.approx(out + down, rel=1e-9, abs=0)
    assert 3 * 200**4 * out[-1] == pytest.approx(1 - 2 / 200 + 2 * np.pi / 200**1.5, abs=3e-4)


def test_the_redshift_gives_the_known_shift_of_the_isco():
    """The frequency rises by 1.251 nu, at fixed total mass, from the same data by another route."""
    r = np.linspace(6, 6.3, 9)
    f_r = plunge.evaluate("circular_imr_f_r_second", r)[0]
    # The ISCO is where L^2 = (r^2 - r^4 f^r)/(r - 3) is least; the geodesic part bends by 2/3.
    radius_shift = np.polynomial.Polynomial.fit(r, r**4 * f_r / (r - 3), 6).deriv()(6) / (2 / 3)
    at_fixed_radius = -(6**2) * (6 - 3) / (6 - 2) * f_r[0] / 2
    assert at_fixed_radius - 1.5 * radius_shift / 6 == pytest.approx(1.251, abs=2e-3)


@pytest.mark.parametrize(
    ("nu", "charge", "omega", "peak", "A220", "phase"), first_quick(2, REFERENCE)
)
def test_a_direct_solve_matches_the_reference(forces, nu, charge, omega, peak, A220, phase):
    TRANSITION["direct_solve"](forces, nu, charge, "imr.gr_order=1")
    values, errors = summary(forces / "results.nc")
    for name, expected, last_digit in (
        ("imr_omega_peak", omega, 1e-8),
        ("imr_h22_peak", peak, 1e-7),
        ("imr_phase_from_r12", phase, 1e-7 * phase),
    ):
        assert values[name] == pytest.approx(expected, rel=3e-7)
        assert abs(values[name] - expected) < errors[name] + 2 * last_digit
    assert complex(values["imr_A220_re"], values["imr_A220_im"]) == pytest.approx(A220, abs=2e-4)


def gap_from_fast_model(direct, table):
    """The largest difference in any mode, over |h22| or, after it, its peak."""
    nu, charge = float(direct["imr_nu"]), float(direct["imr_charge"])
    asymmetry = (1 - 4 * nu) ** 0.5
    ratio = (1 - asymmetry) / (1 + asymmetry)
    used = (direct["imr_phi"] > -1e6) & (direct["imr_r"] < 199.99)  # 200 is the edge
    times = direct["imr_time"][used] * (1 + ratio)
    scale = np.maximum.accumulate(abs(direct["imr_H_2_2"]))[used]
    gaps = []
    _, modes = plunge.modes(
        ratio, charge, model="imr", times=times, table=table, stress=False, remnant=False
    )
    for (l, m), fast in modes.items():
        if f"imr_H_{l}_{m}" in direct:
            h = (
                direct[f"imr_H_{l}_{m}"]
                * np.exp(-1j * m * direct["imr_phi"])
                * asymmetry ** (m % 2)
            )
            gaps.append((abs(fast / (nu * (1 + ratio)) - h[used]) / scale).max())
    return max(gaps)


@pytest.mark.parametrize(("nu", "charge"), first_quick(1, [(0.043, 0.4), (3e-6, 1.7), (0.23, 1.2)]))
def test_the_shipped_model_matches_direct_solves_off_its_grid(forces, nu, charge):
    gap = gap_from_fast_model(TRANSITION["direct_solve"](forces, nu, charge), TABLE)
    assert gap < 1e-4
    assert summary(TABLE)[0]["imr_table_gap"] < 1e-4


@pytest.mark.slow
def test_small_delta_gives_the_transition_and_then_the_plunge_model(merger, tmp_path):
    shutil.copy(merger.parent / "checkpoint.nc", tmp_path)
    fits, plunge_model = TRANSITION["fit_small_delta"](tmp_path), summary(TABLE)[0]
    omega, peak = fits["imr_omega_peak"], fits["imr_h22_peak"]
    assert omega[1] == pytest.approx(-0.0145691, abs=2e-7)  # from that second program
    assert peak[1] == pytest.approx(-0.4030, abs=2e-4)
    assert omega[2] == pytest.approx(plunge_model["omega_peak_shift"], abs=2e-6)
    assert peak[2] == pytest.approx(plunge_model["h22_peak_shift"], abs=2e-3)


@pytest.mark.slow
def test_a_stopped_direct_solve_resumes_to_the_same_bits(forces, deck, tmp_path):
    settings = ("imr.l_max=3", "imr.mass_ratio=0.07")
    for name in ("whole", "pieces"):
        (tmp_path / name).mkdir()
        shutil.copy(forces / "checkpoint.nc", tmp_path / name)
    whole = run(tmp_path / "whole", *settings, deck=deck)
    limit, stops = 0.1, 0
    pieces = ("run", deck, "-o", tmp_path / "pieces", *settings)
    while (code := command(*pieces, f"run.wall_time={limit}", code=None).returncode) == 3:
        limit, stops = 1.5 * limit, stops + 1
    assert (code, stops > 0) == (0, True)
    assert numbers_of(tmp_path / "pieces/results.nc") == numbers_of(whole)


def test_an_l_max_beyond_gravitys_is_refused_before_any_work(deck):
    command("check", deck, "gravity.l_max=3")
    command("check", deck, "gravity.l_max=3", "imr.l_max=3")
    message = refusal("check", deck, "gravity.l_max=3", "imr.l_max=4")
    assert "imr.l_max: it may not exceed gravity.l_max" in message


def write_force(path, factor=1.0, farthest=200, outer_factor=1.0):
    """The scalar force as a user's table, with its rows on circular orbits."""
    inner = 6 / (1 + 2 * np.linspace(0, 0.999, 150) ** 2)
    outer = np.geomspace(farthest, 6, 60)[: 59 if farthest > 6 else 0]
    columns = [
        factor
        * np.concatenate(
            [
                outer_factor * plunge.evaluate(f"circular_{name}", outer)[0],
                plunge.evaluate(name, inner)[0],
            ]
        )
        for name in ("accel_t", "accel_r", "mass_1")
    ]
    rows = np.column_stack([np.concatenate([outer, inner]), *columns])
    np.savetxt(path, rows, header="r_p accel_t accel_r mass_1")
    return f"force_table.file={path}", "force_table.name=mine"


@pytest.mark.slow
def test_a_users_table_drives_the_inspiral_and_fills_a_fast_model(deck, tmp_path):
    grid = ("imr.table=yes", "imr.nu_nodes=8", "imr.charge_nodes=2", "imr.largest_charge=0.3")
    table = write_force(tmp_path / "force.txt")
    results = run(tmp_path, *table, *ROUGH, *grid, deck=deck)
    assert gap_from_fast_model(plunge.Table(results), results) < 1e-3
    lost = [
        np.diff(
            [
                plunge.trajectory(0.1, charge, model="imr", start_radius=20, table=one).phi[0]
                for charge in (0, 0.3)
            ]
        )
        for one in (results, TABLE)
    ]
    assert lost[0] == pytest.approx(lost[1], rel=1e-3)
    f, ones = np.geomspace(1e-3, 1e-2, 9), {(2, -2): np.ones(9)}
    dressed = [
        plunge.dress_spectra(f, ones, 0.1, 0.1, table=one)[2, -2] for one in (results, TABLE)
    ]
    assert dressed[0] == pytest.approx(dressed[1], abs=0.01)
    assert abs(dressed[0] - 1).max() > 0.5
    with pytest.raises(ValueError, match=r"the limit is 0\.3"):
        plunge.modes(0.1, 0.31, model="imr", table=results)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"farthest": 6}, "the force mine is not given on circular orbits"),
        ({"farthest": 10}, "the force mine ends at r_p = 10"),
        ({"factor": -100}, "pushed outwards by the force mine"),
        ({"outer_factor": 2}, "the force mine: on circular orbits it is too coarse or rough"),
    ],
)
def test_a_force_that_cannot_drive_an_inspiral_is_refused_by_name(deck, tmp_path, table, cause):
    settings = write_force(tmp_path / "force.txt", **table)
    assert cause in refusal("run", deck, "-o", tmp_path, *settings, *ROUGH)


def test_a_heavier_centre_dephases_as_newton_says(deck, tmp_path):
    """f^r = -delta/r^2 adds delta to the mass. The phase between frequencies goes as M^(-2/3)."""
    r = np.r_[np.linspace(2.05, 6, 200), np.geomspace(6, 200, 200)[1:]]
    u_r, f_r = -np.sqrt(np.clip(6 / r - 1, 0, None) ** 3) / 3, -1 / r**2
    rows = np.c_[r, f_r * u_r / ((1 - 2 / r) * (8 / 9) ** 0.5), f_r]
    np.savetxt(tmp_path / "pull.txt", rows, header="r accel_t accel_r")
    force = (f"force_table.file={tmp_path}/pull.txt", "force_table.order=0")
    binary, phases = ("imr.mass_ratio=1e-3", "imr.charge=0", "imr.gr_order=1"), []
    for coupling in (0, 1):
        words = (*force, f"force_table.coupling={coupling}", *binary, *ROUGH)
        found = plunge.Table(run(tmp_path, *words, deck=deck))
        far = found["imr_r"] > 50
        phase = CubicSpline(np.log(found["imr_omega"][far]), np.log(-found["imr_phi"][far]))
        phases.append(np.diff(np.exp(phase(-1.5 * np.log([190, 150]))))[0])
    assert (phases[1] / phases[0] - 1) / found["imr_nu"] == pytest.approx(-2 / 3, abs=0.02)


@pytest.mark.slow
def test_the_stored_waveform_is_for_the_decks_binary(tmp_path, deck):
    deck.write_text("[imr]\ntable = no\nmass_ratio = 0.05\ncharge = 0.2\n[waveform]\n")
    words = ("run", deck, *ROUGH, "scalar.l_max=20", "inspiral.l_max=16", "-q", "-o", tmp_path)
    assert "[waveform]\nmass_ratio = 0.05\ncharge = 0.2\n" in command("check", deck).stdout
    assert "two binaries" not in command(*words).stderr
    results = plunge.Table(tmp_path / "results.nc")
    assert (results["mass_ratio"], results["charge"]) == (0.05, 0.2)
    assert (
        "h_l_m is for the mass ratio 0.2 and" in command(*words, "waveform.mass_ratio=0.2").stderr
    )
    beyond = command(*words, "imr.mass_ratio=0.5", "imr.charge=1")
    assert "no h_l_m is stored for the binary of [imr]" in beyond.stderr


def test_results_without_a_table_say_why(forces):
    words = ("--model=imr", "--mass-ratio=0.1", "--table", forces / "results.nc")
    assert "their run had imr.table = no" in refusal("waveform", *words)
