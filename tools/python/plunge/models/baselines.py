"""LAL's models that can be dressed, and the calls that make them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..binding.library import MEGAPARSEC_METRES, OutOfRange
from ..binding.parameters import PARAMETERS
from .arrays import Complexes, Mode, Reals


class Kind(NamedTuple):
    """A baseline's modes, and the parameters that it takes beyond aligned spins."""

    modes: tuple[Mode, ...]
    takes: tuple[str, ...] = ()
    in_time: bool = False
    has_own_reference: bool = False  # LAL ignores f_ref, and counts the phase from the start


IN_PLANE = ("spin1x", "spin1y", "spin2x", "spin2y")
TIDES = ("lambda1", "lambda2")
_22 = ((2, 2),)
_OF_X = ((2, 2), (2, 1), (3, 3), (3, 2), (4, 4))
_OF_T = ((2, 2), (2, 1), (3, 3), (4, 4), (5, 5))
BASELINES = {
    "IMRPhenomTHM": Kind(_OF_T, in_time=True),
    "SEOBNRv4HM_PA": Kind(_OF_T, in_time=True, has_own_reference=True),
    "IMRPhenomXHM": Kind(_OF_X),
    "IMRPhenomHM": Kind((*_OF_X, (4, 3))),
    "IMRPhenomXAS": Kind(_22),
    "IMRPhenomD": Kind(_22),
    "IMRPhenomXPHM": Kind(_OF_X, IN_PLANE),  # its modes are those of the precessing frame
    "IMRPhenomXP": Kind(_22, IN_PLANE),
    "IMRPhenomNSBH": Kind(_22, TIDES),
    "IMRPhenomD_NRTidalv2": Kind(_22, TIDES),
    "IMRPhenomXAS_NRTidalv3": Kind(_22, TIDES),
    "IMRPhenomXP_NRTidalv3": Kind(_22, IN_PLANE + TIDES),
}
DEFAULT_BASELINE = "IMRPhenomXHM"
L_MAX = 5  # of any baseline

# On a shorter even grid LAL's own interpolation is poor, so it is asked for each frequency.
_SHORTEST_GRID = 100

# Below this share of its height a spectrum has ended, and its last points do not matter.
_SPENT = 1e-4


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
        spins = (given(f"spin{body}{axis}", 0.0) for body in "12" for axis in "xyz")
        binary = (self.mass1 * lal.MSUN_SI, self.mass2 * lal.MSUN_SI, *spins)
        return binary, settings, getattr(lalsimulation, self.name)

    def _modes_from(
        self, dt: float, f_start: float, f_ref: float
    ) -> tuple[Reals, dict[Mode, Complexes]]:
        binary, settings, code = self._arguments(None)
        rest = (f_start, f_ref, self.distance * MEGAPARSEC_METRES, settings, L_MAX, code)
        first = node = self._call("SimInspiralChooseTDModes", 0, dt, *binary, *rest)
        modes = {}
        while node:  # LAL frees the whole list with its first node
            if node.m > 0:
                modes[node.l, node.m] = node.mode.data.data.copy()
            node = node.next
        return float(first.mode.epoch) + dt * np.arange(first.mode.data.length), modes

    def mode_series(
        self, dt: float, f_start: float, f_ref: float
    ) -> tuple[Reals, dict[Mode, Complexes]]:
        """The modes with m > 0."""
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

    def _on_grid(
        self, modes: list[Mode] | None, f: Reals, step: float, f_ref: float
    ) -> list[Complexes]:
        binary, settings, code = self._arguments(modes)
        first, band = round(f[0] / step), (step, f[0], f[-1], f_ref)
        orbit = (self.distance * MEGAPARSEC_METRES, self.inclination, self.phase, 0, 0, 0, *band)
        both = self._call("SimInspiralChooseFDWaveform", *binary, *orbit, settings, code)
        return [one.data.data[first : first + len(f)] for one in both]

    def spectra(
        self, modes: list[Mode] | None, f: Reals, step: float | None, f_ref: float
    ) -> list[Complexes]:
        """h_plus and h_cross of these modes alone. `step` is that of `even_step`."""
        import lal

        if step:
            both = self._on_grid(modes, f, step, f_ref)
            # LAL leaves its last frequency out, and its multibanding spoils the one before.
            if abs(both[0][-3]) > _SPENT * abs(both[0][:: len(f) // _SHORTEST_GRID]).max():
                count = 1 if self.ends_as_lal else 2
                ends = self.spectra(modes, f[[0, -2, -1]], None, f_ref)
                for h, own in zip(both, ends, strict=True):
                    h[-count:] = own[-count:]
            return both
        binary, settings, code = self._arguments(modes)
        points = lal.CreateREAL8Vector(len(f))
        points.data = f
        rest = (f_ref, self.distance * MEGAPARSEC_METRES, self.inclination, settings, code, points)
        found = self._call("SimInspiralChooseFDWaveformSequence", self.phase, *binary, *rest)
        return [one.data.data for one in found]

    def time_to_merger(self, frequency: float) -> float:
        """From a frequency of (2,2), by the group delay of IMRPhenomXAS with the aligned spins."""
        aligned = {name: self.parameters.get(name, 0.0) for name in ("spin1z", "spin2z")}
        plain = Baseline("IMRPhenomXAS", self.mass1, self.mass2, 1, 0, 0, aligned)
        step = 1e-10 * frequency  # over which the phase turns by less than pi
        plus = plain.spectra(None, np.array([frequency, frequency + step]), None, frequency)[0]
        return float(np.angle(plus[1] * plus[0].conjugate()) / (2 * math.pi * step))


def _phase_at_zero(t: Reals, h: Complexes) -> float:
    near = slice(max(np.searchsorted(t, 0) - 3, 0), np.searchsorted(t, 0) + 3)
    return float(np.polynomial.Polynomial.fit(t[near], np.unwrap(np.angle(h[near])), 4)(0))
