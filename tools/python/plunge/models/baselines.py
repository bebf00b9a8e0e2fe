"""LAL's models that can be dressed, and the calls that make them."""

import cmath
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..binding.library import MEGAPARSEC_METRES, SOLAR_MASS_SECONDS, OutOfRange
from ..binding.parameters import PARAMETERS
from .arrays import Complexes, Mode, Reals
from .keywords import with_bodies_swapped
from .precession import Precession


class Kind(NamedTuple):
    """A baseline's modes, and the parameters that it takes beyond aligned spins."""

    modes: tuple[Mode, ...]
    takes: tuple[str, ...] = ()
    in_time: bool = False
    has_own_reference: bool = False  # LAL ignores f_ref, and counts the phase from the start
    end: float = 0.3  # in cycles per total mass: where LAL ends its spectrum by default
    origin_moves: bool = False  # LAL takes its time origin from the last frequency of a call
    smooths: bool = False  # LAL averages over neighbouring frequencies, and needs f_ref among them


IN_PLANE = ("spin1x", "spin1y", "spin2x", "spin2y")
TIDES = ("lambda1", "lambda2")
_22 = ((2, 2),)
_OF_X = ((2, 2), (2, 1), (3, 3), (3, 2), (4, 4))
_OF_T = ((2, 2), (2, 1), (3, 3), (4, 4), (5, 5))
# The modes of a baseline that takes IN_PLANE are those of the co-precessing frame.
BASELINES = {
    "IMRPhenomTHM": Kind(_OF_T, in_time=True),
    "IMRPhenomTPHM": Kind(_OF_T, IN_PLANE, in_time=True),
    "SEOBNRv4HM_PA": Kind(_OF_T, in_time=True, has_own_reference=True),
    "IMRPhenomXHM": Kind(_OF_X),
    "IMRPhenomHM": Kind((*_OF_X, (4, 3)), end=0.5),
    "IMRPhenomXAS": Kind(_22),
    "IMRPhenomD": Kind(_22, end=0.2),
    "IMRPhenomXPHM": Kind(_OF_X, IN_PLANE),
    "IMRPhenomXO4a": Kind(_OF_X, IN_PLANE, smooths=True),
    "IMRPhenomXP": Kind(_22, IN_PLANE),
    "IMRPhenomNSBH": Kind(_22, TIDES, end=0.2, origin_moves=True),
    "IMRPhenomD_NRTidalv2": Kind(_22, TIDES, end=0.2),
    "IMRPhenomXAS_NRTidalv3": Kind(_22, TIDES, origin_moves=True),
    "IMRPhenomPv2_NRTidalv2": Kind(_22, IN_PLANE + TIDES, end=0.2),
    "IMRPhenomXP_NRTidalv3": Kind(_22, IN_PLANE + TIDES, origin_moves=True),
}
DEFAULT_BASELINE = "IMRPhenomXHM"
L_MAX = 5  # of any baseline

# On a shorter even grid LAL's own interpolation is poor, so it is asked for each frequency.
_SHORTEST_GRID = 100

# Below this share of its height a spectrum has ended, and its last points do not matter.
_SPENT = 1e-4

# IMRPhenomXO4a averages the asymmetry of (2,2) over this many points of a call, however far apart
# they are. So a list is filled in with a mesh of this step in ln f.
_SMOOTHED_POINTS, _MESH_STEP = 80, 2e-3

# The IMRPhenomX family ends later if its effective spin lies above this.
_EXTREME_SPIN, _LATER_END = 0.99, 0.33

# If the spins' sum in the plane lies below this, LAL's IMRPhenomTPHM is IMRPhenomTHM.
_NO_PRECESSION = 1e-8


def kind_of(name: str) -> Kind:
    if name not in BASELINES:
        raise ValueError(
            f"the baseline is one of {', '.join(BASELINES)}, not {name!r}; "
            "plunge.dress takes the modes of any other model with aligned spins"
        )
    return BASELINES[name]


def even_step(frequencies: Reals) -> float | None:
    """The step, if the frequencies are many consecutive multiples of one; or else None."""
    if len(frequencies) < _SHORTEST_GRID or not (step := frequencies[1] - frequencies[0]) > 0:
        return None
    if abs(frequencies[-1] - frequencies[-2] - step) > 1e-6 * step:
        return None
    grid = step * (round(frequencies[0] / step) + np.arange(len(frequencies)))
    return float(step) if abs(grid - frequencies).max() < 1e-9 * step else None


@dataclass
class Baseline:
    """One binary in one of LAL's models. The units are those of a Source."""

    name: str
    mass1: float
    mass2: float
    distance: float
    inclination: float
    phase: float
    parameters: Mapping[str, Any]
    ends_as_lal: bool = True  # a client compares with LAL's own call on the same grid

    def __post_init__(self) -> None:
        self.kind = kind_of(self.name)
        for name in self.parameters:
            if name in IN_PLANE + TIDES and name not in self.kind.takes:
                spellings = " or ".join(filter(None, (name, PARAMETERS[name].sampled_as)))
                others = [other for other, kind in BASELINES.items() if name in kind.takes]
                raise ValueError(f"{self.name} cannot take {spellings}; {', '.join(others)} can")

        self._check_numbers()
        if self.name == "IMRPhenomNSBH":
            self._put_hole_first()

    def _check_numbers(self) -> None:
        """LAL's errors do not name their cause, and some bad numbers give NaN and no error."""
        view = {"distance": self.distance, "inclination": self.inclination, "phase": self.phase}
        for name, value in (*view.items(), *self.parameters.items()):
            if not math.isfinite(value):
                raise ValueError(f"{name} = {value} must be finite")
        if not self.distance > 0:
            raise ValueError(f"the distance must be positive, not {self.distance}")
        for body in "12":
            if (size := math.hypot(*self._spin(body))) > 1:
                raise OutOfRange(f"the spin of body {body} has the size {size}, and the limit is 1")
            if (tide := self.parameters.get(f"lambda{body}", 0)) < 0:
                raise OutOfRange(f"lambda{body} = {tide} must be at least 0")

    def _put_hole_first(self) -> None:
        """LAL's model of a hole and a star takes them in that order only."""
        first, second = (self.parameters.get(name, 0) for name in TIDES)
        if first and second:
            raise ValueError(f"{self.name} has one star, so lambda1 or lambda2 must be 0")
        if self.mass2 > self.mass1 or (self.mass2 == self.mass1 and first):
            self.mass1, self.mass2 = self.mass2, self.mass1
            self.parameters = with_bodies_swapped(self.parameters)
        if self.parameters.get("lambda1"):
            raise OutOfRange(f"the heavier body of {self.name} is a black hole, and has no tides")

    def _spin(self, body: str) -> list[float]:
        given = self.parameters.get
        return [given(f"spin{body}x", 0.0), given(f"spin{body}y", 0.0), given(f"spin{body}z", 0.0)]

    @property
    def precesses_in_time(self) -> bool:
        in_plane = np.add(self._spin("1"), self._spin("2"))[:2]
        return self.kind.in_time and math.hypot(*in_plane) >= _NO_PRECESSION

    def _call(self, function: str, *arguments: Any) -> Any:
        import lalsimulation

        try:
            return getattr(lalsimulation, function)(*arguments)
        except RuntimeError as error:
            raise OutOfRange(f"{self.name} cannot make this binary: {error}") from error

    def _arguments(self, modes: Iterable[Mode] | None) -> tuple[tuple[float, ...], Any, int]:
        """The masses and spins, the settings, and the approximant."""
        import lal
        import lalsimulation

        settings, given = lal.CreateDict(), self.parameters.get
        if modes is not None and len(self.kind.modes) > 1:
            array = lalsimulation.SimInspiralCreateModeArray()
            for l, m in modes:
                for signed in (m,) if self.name == "IMRPhenomHM" else (m, -m):
                    lalsimulation.SimInspiralModeArrayActivateMode(array, l, signed)
            lalsimulation.SimInspiralWaveformParamsInsertModeArray(settings, array)
        if "lambda1" in self.kind.takes:
            lalsimulation.SimInspiralWaveformParamsInsertTidalLambda1(settings, given("lambda1", 0))
            lalsimulation.SimInspiralWaveformParamsInsertTidalLambda2(settings, given("lambda2", 0))
        spins = (*self._spin("1"), *self._spin("2"))
        binary = (self.mass1 * lal.MSUN_SI, self.mass2 * lal.MSUN_SI, *spins)
        return binary, settings, getattr(lalsimulation, self.name)

    def _modes_from(
        self, dt: float, f_start: float, f_ref: float, only: list[Mode] | None = None
    ) -> tuple[Reals, dict[Mode, Complexes]]:
        binary, settings, code = self._arguments(only)
        rest = (f_start, f_ref, self.distance * MEGAPARSEC_METRES, settings, L_MAX, code)
        return self._read_modes(self._call("SimInspiralChooseTDModes", 0, dt, *binary, *rest), dt)

    def _read_modes(self, first: Any, dt: float) -> tuple[Reals, dict[Mode, Complexes]]:
        modes, node = {}, first
        while node:  # LAL frees the whole list with its first node
            if (node.l, node.m) in self.kind.modes:
                modes[node.l, node.m] = self._finite(node.mode.data.data.copy())
            node = node.next
        return float(first.mode.epoch) + dt * np.arange(first.mode.data.length), modes

    def _finite(self, h: Complexes) -> Complexes:
        if not cmath.isfinite(h.sum()):
            raise OutOfRange(f"{self.name} cannot make this binary: its waveform is not finite")
        return h

    def coprecessing_series(
        self, dt: float, f_start: float, f_ref: float
    ) -> tuple[Reals, dict[Mode, Complexes], Precession]:
        """IMRPhenomTPHM's co-precessing modes with m > 0, and how their frame turns."""
        binary, settings, _ = self._arguments(None)
        rest = (self.distance * MEGAPARSEC_METRES, 0, dt, f_start, f_ref, 0, settings, 0)
        first, *angles, _ = self._call("SimIMRPhenomTPHM_CoprecModes", *binary, *rest)
        t, modes = self._read_modes(first, dt)
        alpha, cos_beta, gamma = (one.data.data for one in angles)
        # LAL does not say at which sample it fixes the inertial frame. There the two frames agree.
        _, inertial = self._modes_from(dt, f_start, f_ref, [(2, 2), (2, 1)])
        gap = sum(abs(inertial[2, m] - modes[2, m]) for m in (1, 2))
        reference = int(np.argmin(gap / np.maximum(abs(modes[2, 2]), np.finfo(float).tiny)))
        euler_angles = np.array([alpha, np.arccos(np.clip(cos_beta, -1, 1)), gamma])
        return t, modes, Precession(euler_angles, reference)

    def mode_series(
        self, dt: float, f_start: float, f_ref: float
    ) -> tuple[Reals, dict[Mode, Complexes]]:
        """The modes with m > 0, of a binary that does not precess."""
        if self.name == "IMRPhenomTPHM":
            return self._aligned("IMRPhenomTHM").mode_series(dt, f_start, f_ref)
        t, modes = self._modes_from(dt, f_start, f_ref)
        if not self.kind.has_own_reference or f_ref == f_start:
            return t, modes
        # Turn the binary until it merges as one that starts at f_ref does.
        other_t, others = self._modes_from(dt, f_ref, f_ref)
        turns = {
            m: _phase_at_zero(other_t, others[m, m]) - _phase_at_zero(t, modes[m, m])
            for m in (2, 3)
        }
        turn = turns[2] / 2 + math.pi * (math.cos(turns[3] - 1.5 * turns[2]) < 0)
        return t, {(l, m): h * np.exp(1j * m * turn) for (l, m), h in modes.items()}

    def _aligned(self, name: str) -> "Baseline":
        """This binary in another model, with its aligned spins alone."""
        spins = {spin: self.parameters.get(spin, 0.0) for spin in ("spin1z", "spin2z")}
        return replace(self, name=name, parameters=spins)

    def _end_frequency(self) -> float:
        total = self.mass1 + self.mass2
        spin = (self.mass1 * self._spin("1")[2] + self.mass2 * self._spin("2")[2]) / total
        ends_later = self.name.startswith("IMRPhenomX") and spin > _EXTREME_SPIN
        end = _LATER_END if ends_later else self.kind.end
        return (1 - 1e-12) * end / (total * SOLAR_MASS_SECONDS)  # never past it by rounding

    def _on_grid(
        self, modes: list[Mode] | None, f: Reals, step: float, f_ref: float
    ) -> list[Complexes]:
        binary, settings, code = self._arguments(modes)
        first, band = round(f[0] / step), (step, f[0], f[-1], f_ref)
        orbit = (self.distance * MEGAPARSEC_METRES, self.inclination, self.phase, 0, 0, 0, *band)
        found = self._call("SimInspiralChooseFDWaveform", *binary, *orbit, settings, code)
        both = [self._finite(one.data.data[first : first + len(f)]) for one in found]
        # LAL leaves its last frequency out, and its multibanding spoils the one before.
        if abs(both[0][-3]) > _SPENT * abs(both[0][:: len(f) // _SHORTEST_GRID]).max():
            count = 1 if self.ends_as_lal else 2
            for h, own in zip(both, self._at_listed(modes, f[-count:], f_ref), strict=True):
                h[-count:] = own
        return both

    def _at_listed(self, modes: list[Mode] | None, f: Reals, f_ref: float) -> list[Complexes]:
        """LAL is given a list that every model takes, and whose end the binary alone fixes.

        It holds f_ref and has no repeats. It stops at the model's end, past which
        IMRPhenomPv2_NRTidalv2 would write outside its memory.
        """
        import lal

        end = self._end_frequency()
        inside = f[: f.searchsorted(end)]
        added: Any = (min(f_ref, end / 2), end)
        if self.kind.smooths:
            steps = np.arange(math.log(end / min(f[0], added[0])) / _MESH_STEP + _SMOOTHED_POINTS)
            added = np.append(added, end * np.exp(-_MESH_STEP * steps))
        listed = np.concatenate((inside, added, (math.inf,)))  # np.union1d would be slower than LAL
        listed.sort()
        listed = listed[:-1][listed[:-1] != listed[1:]]
        points = lal.CreateREAL8Vector(len(listed))
        points.data = listed
        binary, settings, code = self._arguments(modes)
        rest = (f_ref, self.distance * MEGAPARSEC_METRES, self.inclination, settings, code, points)
        found = self._call("SimInspiralChooseFDWaveformSequence", self.phase, *binary, *rest)
        both, places = np.zeros((2, len(f)), complex), listed.searchsorted(inside)
        for row, one in enumerate(found):
            both[row, : len(inside)] = one.data.data[places]
        self._finite(both)
        return [both[0], both[1]]

    def spectra(
        self, modes: list[Mode] | None, f: Reals, step: float | None, f_ref: float
    ) -> list[Complexes]:
        """h_plus and h_cross of these modes, at rising f > 0. `step` is that of `even_step`."""
        lacks_reference = self.kind.smooths and not f[0] <= f_ref <= f[-1]
        if not step or self.kind.origin_moves or lacks_reference or f[1] >= self._end_frequency():
            return self._at_listed(modes, f, f_ref)
        return self._on_grid(modes, f, step, f_ref)

    def time_to_merger(self, frequency: float) -> float:
        """From a frequency of (2,2), by the group delay of IMRPhenomXAS with the aligned spins."""
        plain = replace(self._aligned("IMRPhenomXAS"), inclination=0)
        step = 1e-10 * frequency  # over which the phase turns by less than pi
        plus = plain.spectra(None, np.array([frequency, frequency + step]), None, frequency)[0]
        return float(np.angle(plus[1] * plus[0].conjugate()) / (2 * math.pi * step))


def _phase_at_zero(t: Reals, h: Complexes) -> float:
    near = slice(max(np.searchsorted(t, 0) - 3, 0), np.searchsorted(t, 0) + 3)
    return float(np.polynomial.Polynomial.fit(t[near], np.unwrap(np.angle(h[near])), 4)(0))
