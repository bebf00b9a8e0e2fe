"""From the modes of a frame that precesses with the orbit to those of an inertial one."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .arrays import Complexes, Mode, Modes, Reals


def _turn_about_y(l: int, angle: Reals, rows: Complexes) -> Complexes:
    """Wigner's small d matrix, exp(-i angle J_y), on the modes from m = -l to l."""
    m = np.arange(-l, l)
    raising = np.diag(np.sqrt((l - m) * (l + m + 1)), -1)
    _, axes = np.linalg.eigh((raising - raising.T) / 2j)  # its eigenvalues are -l to l
    return np.asarray(axes @ _turn_about_z(l, angle, axes.conj().T @ rows))


def _turn_about_z(l: int, angle: Reals, rows: Complexes) -> Complexes:
    return np.asarray(rows * np.exp(-1j * np.arange(-l, l + 1)[:, None] * angle))


def _rotate(l: int, euler_angles: Reals, rows: Complexes) -> Complexes:
    alpha, beta, gamma = euler_angles
    return _turn_about_z(l, alpha, _turn_about_y(l, beta, _turn_about_z(l, gamma, rows)))


class Precession(NamedTuple):
    """The co-precessing frame's Euler angles at each time, and the sample of the reference time."""

    euler_angles: Reals
    reference: int

    def inertial(self, modes: Mapping[Mode, Complexes]) -> Modes:
        """All modes of each given l, in the frame that the orbit has at the reference time."""
        back = -self.euler_angles[::-1, self.reference]
        absent, found = np.zeros(self.euler_angles.shape[1], complex), Modes()
        for l in sorted({l for l, _ in modes}):
            of_l = [(l, m) for m in range(-l, l + 1)]
            rows = _rotate(l, self.euler_angles, np.array([modes.get(lm, absent) for lm in of_l]))
            found.update(zip(of_l, _rotate(l, back, rows), strict=True))
        return found
