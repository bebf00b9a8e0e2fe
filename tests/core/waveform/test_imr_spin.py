"""The fast IMR model with spins: its orbit, its remnant, its reach, its smoothness and limits."""

import itertools
import runpy

import lalsimulation
import numpy as np
import pytest
from scipy.integrate import quad

import plunge
from support import ROOT, TABLE, refusal, time_and_phase, waveform

IMR = {"model": "imr"}
CALIBRATED = runpy.run_path(ROOT / "tools/studies/against_calibrated.py")
NUMERICAL = runpy.run_path(ROOT / "tools/studies/against_numerical.py")

# From a separate code with the same equations: a, the ISCO's L, and what the transition takes
# from it per nu^(4/5).
TRANSITIONS = [
    (-0.9, 4.1680642, 0.81131186),
    (0.5, 2.9028662, 2.3463147),
    (0.9, 2.0997848, 5.4192185),
]


def spins(chi1, chi2=0.0):
    return {"spin1z": chi1, "spin2z": chi2}


def test_a_spinning_binary_has_every_mode_in_python_and_on_the_command_line():
    t, h = plunge.modes(mass_ratio=0.05, charge=0.1, spin1z=0.7, model="imr", start=-5000)
    assert (t[0], t[-1], len(h)) == (-5000, 100, 14)
    assert np.angle(h[2, 2][t == 0]) == pytest.approx(0, abs=1e-7)
    flags = ("--mass-ratio", 0.05, "--spin1z", 0.7, "--spin2z", -0.2, "--remnant", "no")
    printed = waveform(*flags, "--model", "imr", "--modes", "3,3", "--start", -50)
    h = plunge.modes(0.05, **IMR, **spins(0.7, -0.2), remnant=False, start=-50)[1]
    assert printed["h_3_3"] == pytest.approx(h[3, 3], abs=1e-12)


@pytest.mark.parametrize(("a", "isco_L", "loss"), TRANSITIONS)
def test_the_transition_takes_its_share_of_the_angular_momentum(a, isco_L, loss):
    ratios = np.geomspace(1.01e-7, 1e-4, 12)
    nu = ratios / (1 + ratios) ** 2
    mass, spin = np.transpose([plunge.remnant(ratio, 0, a, a) for ratio in ratios])
    L = (spin * mass**2 - a * (1 - 2 * nu)) / nu
    terms = np.linalg.lstsq(nu[:, None] ** np.array([0, 0.8, 1, 1.2, 1.4, 1.6]), L, rcond=None)[0]
    assert terms[0] == pytest.approx(isco_L, abs=2e-7)
    assert -terms[1] == pytest.approx(loss, rel=0.01)  # the fit limits this


# From pybhpt 0.9.11 (Z. Nasipak): by radius, the flux through infinity and the horizon at a = 0.9.
PYBHPT_FLUXES = {
    2.5: 2.599494480e-02,
    2.6: 2.214207916e-02,
    2.85: 1.516242026e-02,
    3.25: 8.724348292e-03,
    3.8: 4.436802233e-03,
    4.5: 2.093194361e-03,
    5.3: 9.953921110e-04,
    6.1: 5.202024079e-04,
    6.8: 3.133707486e-04,
    7.2: 2.396258617e-04,
}


def test_the_adiabatic_phase_is_the_integral_of_pybhpts_fluxes():
    """About the last year of 1e6 + 10 solar masses. A second mass ratio cancels the next order."""
    a, (radii, fluxes) = 0.9, np.transpose(list(PYBHPT_FLUXES.items()))
    scaled_flux = np.polynomial.Chebyshev.fit(radii**-0.5, fluxes * radii**5, len(radii) - 1)

    def omega_at(r):
        return 1 / (r**1.5 + a)

    def phase_per_radius(r):
        from_isco = 1 - 6 / r + 8 * a / r**1.5 - 3 * a**2 / r**2
        energy_slope = from_isco / (2 * r**2 * (1 - 3 / r + 2 * a / r**1.5) ** 1.5)
        return omega_at(r) * energy_slope * r**5 / scaled_flux(r**-0.5)

    def our_phase(ratio):
        inner, outer = (time_and_phase(ratio, 0, omega_at(r), **spins(a, a)) for r in (2.5, 7.2))
        return inner[1] - outer[1]

    ratios = np.array([1e-5, 2e-5])
    nu = ratios / (1 + ratios) ** 2
    ours = (our_phase(ratios[0]) - our_phase(ratios[1])) / (1 / nu[0] - 1 / nu[1])
    theirs = quad(phase_per_radius, 2.5, 7.2, epsabs=1e-12)[0]
    assert ours == pytest.approx(theirs, rel=3e-7)  # the interpolation in spin leaves 2e-7


def phase_at_4_5pn(v, nu):
    """Blanchet, Faye, Henry, Larrouturou and Trestini, arXiv:2304.11185."""
    pi, gamma, ln2, ln3, ln_v = np.pi, np.euler_gamma, np.log(2), np.log(3), np.log(v)
    tail = gamma + np.log(4 * v)
    in_nu = np.polynomial.polynomial.polyval
    at_3pn = (
        11583231236531 / 4694215680 - 640 / 3 * pi**2,
        2255 / 12 * pi**2 - 15737765635 / 3048192,
        76055 / 1728,
        -127825 / 1296,
    )
    at_4pn = (
        (90490 / 189 * pi**2 - 2550713843998885153 / 276808510218240 + 36812 / 63 * gamma)
        + (1011020 / 1323 * ln2 + 78975 / 196 * ln3),
        (680712846248317 / 42247941120 - 109295 / 224 * pi**2 - 78975 / 49 * ln3)
        + (3911888 * gamma + 9964112 * ln2) / 1323,
        11275 / 144 * pi**2 - 7510073635 / 3048192,
    )
    at_4_5pn = (
        105344279473163 / 18776862720 - 640 / 3 * pi**2,
        2255 / 6 * pi**2 - 1492917260735 / 134120448,
        45293335 / 127008,
    )
    series = (
        1
        + (3715 / 756 + 55 / 9 * nu) * v**2
        - 16 * pi * v**3
        + in_nu(nu, (15293365 / 508032, 27145 / 504, 3085 / 72)) * v**4
        + pi * (38645 / 252 - 65 / 3 * nu) * ln_v * v**5
        + (in_nu(nu, at_3pn) - 6848 / 21 * tail) * v**6
        + pi * in_nu(nu, (77096675 / 254016, 378515 / 1512, -74045 / 756)) * v**7
        + (in_nu(nu, at_4pn) + (18406 / 63 + 1955944 / 1323 * nu) * ln_v) * ln_v * v**8
        + pi * (in_nu(nu, at_4_5pn) - 13696 / 21 * tail) * v**9
    )
    return 3 / (128 * nu * v**5) * series


@pytest.mark.parametrize(("outer", "inner"), [(190, 60), (600, 190)])
@pytest.mark.parametrize(("ratio", "table"), [(0.1, TABLE), (0.1, None), (0.01, None)])
def test_the_phase_far_out_is_the_post_newtonian_one(ratio, table, outer, inner):
    v = np.linspace(outer**-0.5, inner**-0.5, 4001)
    f = v**3 / (np.pi * (1 + ratio))
    ours = plunge.mode_spectra(f, ratio, table=table)[2, -2]
    gap = np.unwrap(np.angle(ours * np.exp(1j * phase_at_4_5pn(v, ratio / (1 + ratio) ** 2))))
    tangent = gap[-1] + np.gradient(gap, f, edge_order=2)[-1] * (f[0] - f[-1])
    assert abs(gap[0] - tangent) < 0.5


@pytest.mark.parametrize("r", [300, 2000, 1e5])
@pytest.mark.parametrize("table", [None, TABLE])
def test_it_starts_at_any_radius_as_the_quadrupole_and_the_dipole_do(r, table):
    ratio, nu, charge, binary = 0.25, 0.16, 0.003, {**IMR, "table": table}
    orbit = plunge.trajectory(ratio, charge, **binary, start_radius=1.25 * r, dt=1e30)
    x = (1.25 * orbit.omega[0]) ** (2 / 3)
    assert orbit.r[0] == pytest.approx(1.25 * r, rel=1e-10)
    flux = 1 - (743 / 336 + 11 / 4 * nu) * x + 4 * np.pi * x**1.5 + 5 * charge**2 / (96 * x)
    x_rate = -orbit.rdot[0] / r**2 * (r * x) ** 2
    assert x_rate == pytest.approx(64 / 5 * nu * x**5 * flux, rel=20 * x**2 + 2 * charge**2)
    h = plunge.modes(ratio, charge, **binary, times=orbit.time)[1]
    scale = 1.25 * 8 * (np.pi / 5) ** 0.5 * nu * x
    assert abs(h[2, 2][0]) == pytest.approx(scale, rel=3 * x)
    assert abs(h[3, 3][0]) == pytest.approx(scale * 0.75 * (15 / 14 * x) ** 0.5 * 0.6, rel=5 * x)


@pytest.mark.parametrize("chi", [0, 0.9, -0.9])
def test_nothing_jumps_at_the_tables_edge_or_at_the_light_ring(chi):
    binary = {**IMR, **spins(chi, chi), "mass_ratio": 0.3, "charge": 0.5}
    light_ring = 2 + 2 * np.cos(2 / 3 * np.arccos(-chi))
    for r, step, limit in ((200, 2e4, 1e-5), (light_ring * 1.001, 0.02, 1e-6)):
        middle = plunge.trajectory(**binary, start_radius=1.3 * r, dt=1e30).time[0]
        h = plunge.modes(**binary, times=middle + step * np.arange(-200, 200))[1]
        for mode in ((2, 2), (3, 3)):
            assert abs(np.diff(abs(h[mode]), 3)).max() < limit * abs(h[2, 2]).max()


@pytest.mark.parametrize(("ratio", "spin_limit"), [(0.05, 0.002), (0.1, 0.004), (0.2, 0.01)])
@pytest.mark.parametrize("chi", [-0.8, 0, 0.8])
def test_the_remnant_is_near_the_fits_to_numerical_relativity(ratio, spin_limit, chi):
    binary = (ratio / (1 + ratio) ** 2, chi, 0)
    mass, spin = plunge.remnant(ratio, spin1z=chi)
    assert mass == pytest.approx(lalsimulation.SimIMRPhenomXFinalMass2017(*binary), abs=0.006)
    assert spin == pytest.approx(lalsimulation.SimIMRPhenomXFinalSpin2017(*binary), abs=spin_limit)


@pytest.mark.parametrize(("ratio", "chi"), [(0.1, 0.7), (0.5, 0)])
def test_it_rings_as_its_remnant(ratio, chi):
    """Berti, Cardoso and Will's fits, arXiv:gr-qc/0512160, are good to 2%."""
    mass, spin = plunge.remnant(ratio, 0.2, chi)
    omega = (1.5251 - 1.1568 * (1 - spin) ** 0.1292) / (mass * (1 + ratio))
    damping = omega / (2 * (0.7 + 1.4187 * (1 - spin) ** -0.499))
    for start in (70, 250):  # in the table, and past it
        binary = {**IMR, **spins(chi), "stress": False}
        t, h = plunge.modes(ratio, 0.2, **binary, start=start, end=start + 40)
        assert -np.polyfit(t, np.unwrap(np.angle(h[2, 2])), 1)[0] == pytest.approx(omega, rel=0.02)
        assert -np.polyfit(t, np.log(abs(h[2, 2])), 1)[0] == pytest.approx(damping, rel=0.02)


# M_f omega of the mirror and the main QNM at the remnant's spin, from Capano's pykerr.
@pytest.mark.parametrize(
    ("ratio", "chi", "table", "mode", "expected"),
    [
        (0.1, -0.9, None, (2, 2), (-0.4471 - 0.0865j, 0.3298 - 0.0891j)),
        (0.1, -0.9, None, (2, 1), (-0.4118 - 0.0870j, 0.3536 - 0.0884j)),
        (0.9, -0.95, None, (2, 1), (-0.3503 - 0.0879j, 0.4272 - 0.0855j)),
        (0.5, 0, TABLE, (2, 1), (-0.3482 - 0.0874j, 0.4419 - 0.0839j)),
    ],
)
def test_the_mirror_mode_is_the_remnants_too(ratio, chi, table, mode, expected):
    binary = {"mass_ratio": ratio, "spin1z": chi, "table": table}
    mass = plunge.remnant(**binary)[0]
    # In the table a mode still holds a little of other QNMs, which pull at a fit of two.
    for start, limit in ((65, 0.01), (160, 2e-4)):
        times = np.arange(start, start + 30) * (1 + ratio)
        h = plunge.modes(**binary, **IMR, times=times, modes=[mode])[1][mode]
        rows = np.c_[h[:-2], h[1:-1], h[2:]]  # Prony's method, with equal weight at all times
        rows /= np.linalg.norm(rows, axis=1, keepdims=True)
        b, a = np.linalg.lstsq(rows[:, :2], rows[:, 2], rcond=None)[0]
        found = np.sort(1j * np.log(np.roots([1, -a, -b])) * mass)
        assert found == pytest.approx(np.array(expected), abs=limit)


@pytest.mark.parametrize(("ratio", "chi"), [(0.1, 0), (0.1, -0.9), (0.9, -0.95)])
def test_turning_the_mirror_does_not_magnify_the_tables_rounding(ratio, chi):
    """So late, and at this step, an eighth difference sees only the rounding."""
    binary = {"mass_ratio": ratio, "spin1z": chi, "times": np.arange(70, 98, 0.25) * (1 + ratio)}
    turned, plain = (plunge.modes(**binary, **IMR, remnant=flag)[1] for flag in (True, False))
    for mode in (2, 2), (2, 1):
        assert abs(np.diff(turned[mode], 8)).max() < 2 * abs(np.diff(plain[mode], 8)).max()


@pytest.mark.parametrize(("ratio", "charge"), [(1e-4, 0.3), (0.02, 1.5), (0.2, 0.5)])
def test_without_spin_and_remnant_the_two_solvers_tables_agree(ratio, charge):
    """On a forced orbit their sources are not conserved, and so differ by up to 0.12 nu."""
    binary = {**IMR, "start": -2000, "end": 150, "remnant": False}
    ours, masters = (plunge.modes(ratio, charge, **binary, table=one)[1] for one in (None, TABLE))
    peak, nu = abs(masters[2, 2]).max(), ratio / (1 + ratio) ** 2
    assert abs(ours[2, 2]).max() == pytest.approx(peak, rel=0.12 * nu + 1e-5)
    assert CALIBRATED["mismatch"](ours[2, 2], masters[2, 2]) < 1e-3 * nu + 1e-7


@pytest.mark.parametrize("direction", [(1, 0), (0, 1)])
@pytest.mark.parametrize(("ratio", "chi1", "chi2"), [(0.02, 0.83, -0.3), (0.45, -0.6, 0.5)])
def test_it_is_smooth_in_the_spins(ratio, chi1, chi2, direction):
    times = np.linspace(-2000, 90, 300)
    h = [
        plunge.modes(ratio, 0.3, **IMR, times=times, **spins(*((chi1, chi2) + step * direction)))[1]
        for step in 1e-6 * np.arange(60)[:, None]
    ]
    assert abs(np.diff([one[3, 3] for one in h], 3, axis=0)).max() < 2e-7 * abs(h[0][3, 3]).max()


@pytest.mark.parametrize("ratio", [1e-3, 0.1, 1])
def test_the_slope_in_spin_barely_jumps_where_the_patches_meet(ratio):
    assert CALIBRATED["slope_jump"](ratio) < 0.01


def test_no_mode_changes_its_sign_along_the_spin():
    """Two phases of the orbit make h22 real, and they differ in the odd m."""
    phases = [
        np.angle(plunge.modes(0.1, **IMR, **spins(chi), times=[0])[1][3, 3][0])
        for chi in np.linspace(-0.95, 0.95, 96)
    ]
    assert abs(np.diff(np.unwrap(phases))).max() < 0.2


@pytest.mark.parametrize("reference", [None, 20])
def test_it_is_continuous_through_equal_masses_with_unequal_spins(reference):
    common = {"charge": 0.5, "inclination_rad": 1, "f_ref_hz": reference, "start_s": -0.3, **IMR}
    below, above = (
        plunge.polarizations(30, mass2, 100, **common, **spins(0.8, -0.5), end_s=0.05, dt_s=1e-4)[1]
        for mass2 in (30 - 1e-8, 30 + 1e-8)
    )
    assert abs(below - above).max() < 1e-6 * abs(below).max()


@pytest.mark.parametrize("chi", [-0.9, 0.9])
def test_the_trajectory_obeys_its_own_rates_and_ends_on_the_horizon(chi):
    orbit = plunge.trajectory(0.2, 0.5, **IMR, **spins(chi, chi), start=-400, end=20, dt=0.01)
    r, inner, outer = orbit.r / 1.2, *(1 + np.array([-1, 1]) * np.sqrt(1 - chi**2))
    logs = outer * np.log(r - outer) - inner * np.log(r - inner)
    t = orbit.time + 1.2 * (r + 2 * logs / (outer - inner))
    assert np.gradient(orbit.r, t)[1:-1] == pytest.approx(orbit.rdot[1:-1], abs=1e-6)
    assert np.gradient(orbit.phi, t)[1:-1] == pytest.approx(orbit.omega[1:-1], abs=1e-6)
    end = plunge.trajectory(0.2, 0.5, **IMR, **spins(chi, chi), times=[1e4])
    assert (end.r[0] / 1.2, 1.2 * end.omega[0]) == pytest.approx((outer, chi / (2 * outer)))


@pytest.mark.parametrize(
    ("inverse_ratio", "chi", "limit"), [(10, -0.8, 1.1e-3), (10, 0.4, 4e-3), (1, 0, 1.8e-2)]
)
def test_the_merger_is_near_a_calibrated_models(inverse_ratio, chi, limit):
    assert CALIBRATED["merger_mismatch"](inverse_ratio, chi, 100) < limit
    assert CALIBRATED["merger_mismatch"](inverse_ratio, chi, 100, remnant=False) > 3 * limit


@pytest.mark.parametrize(
    ("inverse_ratio", "chi", "limit"),
    [(10, 0, 5e-4), (30, 0, 5e-4), (5, -0.8, 7e-3), (5, 0.8, 7e-3), (10, 0.8, 7e-3), (1, 0, 2e-2)],
)
def test_the_whole_signal_is_near_a_calibrated_models(inverse_ratio, chi, limit):
    assert CALIBRATED["merger_mismatch"](inverse_ratio, chi, 1500) < limit


def test_the_next_mode_is_near_a_calibrated_models():
    assert CALIBRATED["mode_mismatch"](10, 0, (3, 3), 1500) < 1e-3


@pytest.mark.parametrize("inverse_ratio", [9, 10, 15, 20])
def test_the_peak_is_that_of_numerical_relativity(inverse_ratio):
    ours, theirs = NUMERICAL["peak_of"](inverse_ratio), NUMERICAL["SXS"][inverse_ratio]
    assert ours == pytest.approx(theirs, rel=0.015)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"spin1z": 0.96}, r"spin1z = 0\.96 must be .* at most 0\.95"),
        ({"spin2z": -1.5}, r"spin2z = -1\.5 must be at least -0\.95"),
        ({"spin1z": np.nan}, "spin1z = nan"),
        ({"spin1z": 0.5, "model": "plunge"}, "takes no spin1z"),
        ({"spin2z": 0.5, "table": TABLE}, "spin2z = 0.5 needs a table with spin"),
        ({"remnant": "maybe"}, "remnant is True, False or None"),
        ({"start_radius": 2e6}, r"and 1e\+06 total masses"),
        ({"mass_ratio": 2e-7, "start": -1e25}, "rounding spoils the phase"),
    ],
)
def test_bad_input_names_the_limit(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        plunge.modes(**{"mass_ratio": 0.1, **IMR} | arguments)


def test_the_command_refuses_a_spin_for_the_plunge_model():
    assert "needs the model imr" in refusal("waveform", "--mass-ratio", 0.1, "--spin1z", 0.5)


def assert_finite(ratio, charge, chi1, chi2, remnant, earliest):
    binary = {"mass_ratio": ratio, "charge": charge, **spins(chi1, chi2), "remnant": remnant}
    h = plunge.modes(**binary, **IMR, times=[earliest, -30, 0, 20, 130, 1000])[1]
    assert all((abs(one) < 4 * ratio).all() for one in h.values()), binary
    spectra = plunge.mode_spectra(np.geomspace(1e-4, 0.3, 12), modes=[(2, -2), (5, -5)], **binary)
    assert all(np.isfinite(one).all() for one in spectra.values()), binary


def test_every_corner_gives_finite_numbers():
    ends = (-0.95, 0.95)
    for corner in itertools.product((1e-7, 1), (-2, 0, 2), ends, ends, (False, True)):
        assert_finite(*corner, earliest=-1e15)


def test_seeded_requests_give_finite_numbers():
    random = np.random.default_rng(16)

    def draw(lowest, highest):
        """Each end has a seventh of the draws, so that the edges and faces are met too."""
        beyond = 0.2 * (highest - lowest)
        return np.clip(random.uniform(lowest - beyond, highest + beyond), lowest, highest)

    for count in range(300):
        ratio = 10 ** draw(-7, 0) if count % 2 else draw(1e-3, 1)
        chi1, chi2 = draw(-0.95, 0.95), draw(-0.95, 0.95)
        assert_finite(ratio, draw(-2, 2), chi1, chi2, bool(count % 3), -(10 ** draw(2, 15)))
