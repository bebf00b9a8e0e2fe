"""Drives a trajectory of FastEMRIWaveforms with plunge's fluxes, and compares it with plunge's own.

It needs `pip install fastemriwaveforms`, and none of that package's data files.
"""

from typing import Any

import numpy as np
from few.trajectory.inspiral import EMRIInspiral
from few.trajectory.ode.base import ODEBase
from few.utils.geodesic import get_fundamental_frequencies
from numpy.typing import NDArray

import plunge

MASS1, MASS2, CHARGE = 1e6, 10.0, 0.1  # the masses are in solar masses


class ChargedInspiral(ODEBase):  # type: ignore[misc]
    """A circular, equatorial inspiral of a body whose scalar charge is the one extra parameter.

    FastEMRIWaveforms counts time in M/nu, and p is the radius of the geodesic that has the binary's
    M Omega. Its spin is never negative: a retrograde orbit has x = -1.
    """

    @property
    def equatorial(self) -> bool:
        return True

    @property
    def circular(self) -> bool:
        return True

    def evaluate_rhs(self, y: NDArray[np.float64]) -> list[Any]:
        p, _, x = y[:3]
        spin, nu, charge = self.a * x, self.massratio, self.additional_args[0]
        flux = plunge.fluxes(spin, p)
        gravity = flux.gw_infinity * (1 + nu * flux.second_order) + flux.gw_horizon
        scalar = charge**2 * (flux.scalar_infinity + flux.scalar_horizon)
        p_rate = -(gravity + scalar) / energy_slope(spin, p)
        return [p_rate, 0.0, 0.0, *get_fundamental_frequencies(self.a, p, 0.0, x)]


def energy_slope(spin: float, r: float) -> float:
    """dE/dr along the circular geodesics. It vanishes at the ISCO."""
    stability = 1 - 6 / r + 8 * spin * r**-1.5 - 3 * spin**2 / r**2
    return float(stability / (2 * r**2 * (1 - 3 / r + 2 * spin * r**-1.5) ** 1.5))


def their_phase(spin: float, charge: float, start: float) -> tuple[float, float]:
    """The orbital phase from a radius to where the trajectory ends, and that last radius."""
    inspiral = EMRIInspiral(func=ChargedInspiral)
    direction = -1.0 if spin < 0 else 1.0
    _, p, _, _, phase, *_ = inspiral(MASS1, MASS2, abs(spin), start, 0.0, direction, charge, T=10)
    return abs(phase[-1]), p[-1]


def our_phase(spin: float, charge: float, start: float, end: float) -> float:
    """The phase of plunge's own orbit, between the frequencies of those two geodesics."""
    binary: dict[str, Any] = {"mass_ratio": MASS2 / MASS1, "charge": charge, "spin1z": spin}
    per_m1 = MASS1 / (MASS1 + MASS2) / (np.array([start, end]) ** 1.5 + spin)
    times = plunge.time_at_frequency(per_m1 / np.pi, **binary)
    return float(np.diff(plunge.trajectory(times=times, model="imr", **binary).phi)[0])


def main() -> None:
    print("spin,start,end,their_phase,our_phase,their_dephasing,our_dephasing")
    for spin, start in ((-0.7, 12.0), (0.0, 10.0), (0.9, 8.0)):
        (theirs, end), (their_charged, _) = (their_phase(spin, q, start) for q in (0, CHARGE))
        ours, our_charged = (our_phase(spin, q, start, end) for q in (0, CHARGE))
        row = (spin, start, end, theirs, ours, their_charged - theirs, our_charged - ours)
        print(",".join(f"{number:.12g}" for number in row))


if __name__ == "__main__":
    main()
