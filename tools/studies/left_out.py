"""What the IMR model still lacks at second order, in radians of orbital phase for a LISA source."""

from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from second_flux import isco
from spin_table import direct_solve

import plunge

# 10 solar masses into a million. Each source is a spin, and a radius some years before the plunge.
RATIO, SOURCES = 1e-5, [(-0.9, 11.5), (0.0, 10.0), (0.5, 8.7), (0.9, 7.2), (0.9, 10.0)]
YEAR = 3.15576e7 / (1e6 * plunge.SOLAR_MASS_SECONDS)

# The effects do not depend on the mass ratio, so a larger one saves digits.
TRIAL_RATIO = 1e-3


def _circular_L(mass: float, a: float, Omega: float) -> float:
    r = (1 / (mass * Omega) - a) ** (2 / 3)
    return float(mass * (r**2 - 2 * a * r**0.5 + a**2) / np.sqrt(r**3 - 3 * r**2 + 2 * a * r**1.5))


def _inspiral(spin: float, radius: float, grows: bool, corrects_horizon: bool) -> np.ndarray:
    """The adiabatic phase and time to near the ISCO. The hole gains what its horizon absorbs."""

    def rates(Omega: float, state: np.ndarray) -> list[float]:
        mass, step = 1 + state[2], 1e-4
        a = (spin + state[3]) / mass**2
        flux = plunge.fluxes(a, (1 / (mass * Omega) - a) ** (2 / 3))
        absorbed = float(flux.gw_horizon * (1 + corrects_horizon * TRIAL_RATIO * flux.second_order))
        scale = (TRIAL_RATIO / mass) ** 2
        mass_rate = grows * scale * absorbed
        spin_rate = mass_rate / (Omega * mass**2) - 2 * a * mass_rate / mass
        here = np.array([mass, a, Omega])
        per_mass, per_spin, per_Omega = (
            (_circular_L(*(here + move)) - _circular_L(*(here - move))) / (2 * move.sum())
            for move in step * np.diag([1, 1, Omega])
        )
        torque = -scale * (float(flux.gw_infinity) + absorbed) / (TRIAL_RATIO * Omega)
        dt = per_Omega / (torque - per_mass * mass_rate - per_spin * spin_rate)
        return [Omega * dt, dt, mass_rate * dt, mass_rate / Omega * dt]

    ends = [1 / (r**1.5 + spin) for r in (radius, 1.02 * isco(spin))]
    return np.asarray(solve_ivp(rates, ends, [0] * 4, "DOP853", rtol=1e-9, atol=1e-14).y[:2, -1])


def _plunge_force(folder: Path, spin: float) -> float:
    """What all of f^r's change inside the ISCO is worth. Only its curvature is in doubt."""
    rough = ("imr.l_max=2", "scalar.l_max=16", "inspiral.radii=20")  # both runs share their errors
    linear, frozen = (
        direct_solve(folder, spin, RATIO, 0, *rough, f"imr_forces.radial_inside={choice}")
        for choice in ("linear", "frozen")
    )
    return float(linear["imr_phase_from_r12"] - frozen["imr_phase_from_r12"])


def left_out(folder: Path, quick: bool) -> None:
    print("| a | years | the horizon's flux | the hole's growth |\n|---|---|---|---|")
    for spin, radius in SOURCES[-2:-1] if quick else SOURCES:
        phase, time = _inspiral(spin, radius, grows=False, corrects_horizon=False)
        horizon = _inspiral(spin, radius, grows=False, corrects_horizon=True)[0] - phase
        growth = _inspiral(spin, radius, grows=True, corrects_horizon=False)[0] - phase
        years = time * TRIAL_RATIO / RATIO / YEAR
        print(f"| {spin} | {years:.1f} | {horizon:.3f} | {growth:.3f} |", flush=True)
    for spin in () if quick else (-0.9, 0.9):
        worth = _plunge_force(folder / "left_out", spin)
        print(f"At a = {spin} the change of f^r inside the ISCO is worth {worth:.3f} rad")
