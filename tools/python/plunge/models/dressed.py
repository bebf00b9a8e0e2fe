"""The charge on top of one of LAL's aligned-spin models, by name."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..binding.library import IN_FREQUENCY, MEGAPARSEC_METRES
from ..tables.table import TableLike, load
from .dressing import dress, ratios
from .fourier import rising_edge, transform
from .request import Mode, Reals, in_rising_order
from .sources import END_M1, ImrSource, OutOfRange, Source, parse_modes
from .spectra import Complexes
from .waveforms import Modes

_FIVE = ((2, 2), (2, 1), (3, 3), (4, 4), (5, 5))
IN_TIME_DOMAIN = {"IMRPhenomTHM": _FIVE, "SEOBNRv4HM_PA": _FIVE}
IN_FREQUENCY_DOMAIN = {
    "IMRPhenomXHM": ((2, 2), (2, 1), (3, 3), (3, 2), (4, 4)),
    "IMRPhenomHM": ((2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3)),
    "IMRPhenomXAS": ((2, 2),),
    "IMRPhenomD": ((2, 2),),
}
BASELINES = IN_TIME_DOMAIN | IN_FREQUENCY_DOMAIN
RUN_UP = 0.8  # a change of domain begins at this share of the first frequency, and rises to it


def _even_step(frequencies: Reals) -> float | None:
    """The step, if the frequencies are a run of its multiples."""
    if len(frequencies) < 3 or not (step := frequencies[1] - frequencies[0]) > 0:
        return None
    grid = step * (round(frequencies[0] / step) + np.arange(len(frequencies)))
    return float(step) if abs(grid - frequencies).max() < 1e-9 * step else None


@dataclass(frozen=True)
class DressedSource(Source):
    baseline: str = "IMRPhenomXHM"
    spin1: float = 0.0
    spin2: float = 0.0
    derivative: bool = False

    def __post_init__(self) -> None:
        if self.baseline not in BASELINES:
            raise ValueError(
                f"the baseline is one of {', '.join(BASELINES)}, not {self.baseline!r}; "
                "plunge.dress takes the modes of any other model with aligned spins"
            )
        if (self.start, self.end, self.taper, self.stress) != (None, None, None, None):
            raise ValueError("a dressed model takes no start, end, taper or stress")

    def known_modes(self) -> Iterable[Mode]:
        return set(BASELINES[self.baseline]) & set(load(self.table).imr_modes)

    def _modes(self) -> list[Mode]:
        return sorted({(l, abs(m)) for l, m in self.modes or BASELINES[self.baseline]})

    def _call_lal(self, name: str, *arguments: Any) -> Any:
        import lalsimulation

        try:
            return getattr(lalsimulation, name)(*arguments)
        except RuntimeError as error:
            raise OutOfRange(f"{self.baseline} cannot make this binary: {error}") from error

    def _lal_arguments(self, modes: Iterable[Mode] | None) -> tuple[tuple[float, ...], Any, int]:
        """The masses and spins, the settings, and the approximant."""
        import lal
        import lalsimulation

        settings = lal.CreateDict()
        if modes is not None and len(BASELINES[self.baseline]) > 1:
            array = lalsimulation.SimInspiralCreateModeArray()
            for l, m in modes:
                for signed in (m,) if self.baseline == "IMRPhenomHM" else (m, -m):
                    lalsimulation.SimInspiralModeArrayActivateMode(array, l, signed)
            lalsimulation.SimInspiralWaveformParamsInsertModeArray(settings, array)
        masses = (self.mass1 * lal.MSUN_SI, self.mass2 * lal.MSUN_SI)
        binary = (*masses, 0.0, 0.0, self.spin1, 0.0, 0.0, self.spin2)
        return binary, settings, getattr(lalsimulation, self.baseline)

    def mode_series(self, dt: float) -> tuple[Reals, Modes]:
        if self.baseline not in IN_TIME_DOMAIN:
            raise ValueError(f"modes in time need a baseline in time: {', '.join(IN_TIME_DOMAIN)}")
        binary, settings, code = self._lal_arguments(None)
        start = (self.f_start, self.f_ref or self.f_start, self.distance * MEGAPARSEC_METRES)
        with self.judging_the_binary():
            node = self._call_lal(
                "SimInspiralChooseTDModes", 0, dt, *binary, *start, settings, 5, code
            )
            t = float(node.mode.epoch) + dt * np.arange(node.mode.data.length)
            plain, first = {}, node  # the first node owns the others
            while node:
                if node.m > 0 and ((node.l, node.m) in self._modes() or node.l == node.m == 2):
                    plain[node.l, node.m] = node.mode.data.data
                node = node.next
            options: dict[str, Any] = {"derivative": self.derivative, "table": self.table}
            mass = max(self.mass1, self.mass2)
            h = dress(t, plain, self.ratio, self.charge, primary_mass_msun=mass, **options)
            del first
        return t, Modes(
            {(l, sign * m): h[l, sign * m] for l, m in self._modes() for sign in (1, -1)}
        )

    def series(self, dt: float) -> tuple[Reals, Reals, Reals]:
        import lal

        if self.baseline not in IN_TIME_DOMAIN:
            return self._series_from_spectra(dt)
        t, h = self.mode_series(dt)
        total = np.zeros(len(t), complex)
        azimuth = math.pi / 2 - self.phase
        for (l, m), values in h.items():
            values *= lal.SpinWeightedSphericalHarmonic(self.inclination, azimuth, -2, l, m)
            total += values
        return t, total.real.copy(), -total.imag

    def _part(self, modes: list[Mode], f: Reals, step: float | None) -> tuple[Complexes, Complexes]:
        """The baseline's two polarizations of some modes."""
        import lal

        binary, settings, code = self._lal_arguments(modes)
        distance, f_ref = self.distance * MEGAPARSEC_METRES, self.f_ref or self.f_start
        if step:
            # LAL leaves its last frequency out, but pads its arrays to a power of two beyond it.
            last = round(f[-1] / step)
            band = (step, f[0], step * (last + bool(last & (last - 1))), f_ref)
            orbit = (distance, self.inclination, self.phase, 0, 0, 0, *band)
            both = self._call_lal("SimInspiralChooseFDWaveform", *binary, *orbit, settings, code)
            used = slice(round(f[0] / step), round(f[0] / step) + len(f))
            return both[0].data.data[used], both[1].data.data[used]
        points = lal.CreateREAL8Vector(len(f))
        points.data = f
        rest = (f_ref, distance, self.inclination, settings, code, points)
        both = self._call_lal("SimInspiralChooseFDWaveformSequence", self.phase, *binary, *rest)
        return both[0].data.data, both[1].data.data

    def _sum_modes(self, f: Reals, rises: bool) -> tuple[Complexes, Complexes]:
        """With `rises`, all the modes begin together, where (2,2) nears f_start."""
        plus, cross = np.zeros((2, len(f)), complex)
        binary, step = (self.ratio, self.charge, max(self.mass1, self.mass2)), _even_step(f)
        # Modes of one m share a call and the ratio of their lowest l: LAL mixes (3,2) with (2,2).
        groups = [[one for one in self._modes() if one[1] == m] for m in range(1, 6)]
        groups = [group for group in groups if group]
        leaders = [group[0] for group in groups]
        factors = ratios(IN_FREQUENCY, f, leaders, binary, self.derivative, self.table)
        for group, factor in zip(groups, factors, strict=True):
            if rises:
                factor *= rising_edge(
                    (2 * f / (group[0][1] * self.f_start) - RUN_UP) / (1 - RUN_UP)
                )
            own_plus, own_cross = self._part(group, f, step)
            plus += np.multiply(own_plus, factor, out=own_plus)
            cross += np.multiply(own_cross, factor, out=own_cross)
        return plus, cross

    def spectra(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        f, back = in_rising_order(frequencies)
        if self.baseline in IN_TIME_DOMAIN:
            return self._spectra_from_series(frequencies)
        plus, cross = np.zeros((2, len(f)), complex)
        positive = slice(np.searchsorted(f, 0, "right"), None)
        with self.judging_the_binary():
            if f[0] < 0:
                raise ValueError(f"the frequency {f[0]} is negative")
            if f[-1] > 0:
                plus[positive], cross[positive] = self._sum_modes(f[positive], rises=False)
        return plus[back], cross[back]

    def _spectra_from_series(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        """As in LAL, the modes begin together, so a higher m is missing below m/2 f_start."""
        dt = 0.5 / self.end_frequency()
        earlier = replace(self, f_start=RUN_UP * self.f_start, f_ref=self.f_ref or self.f_start)
        t, plus, cross = earlier.series(dt)
        window = rising_edge((1 - t / t[0]) / (1 - RUN_UP ** (8 / 3)))
        return transform(t[0], dt, window * plus, window * cross, frequencies)

    def _series_from_spectra(self, dt: float) -> tuple[Reals, Reals, Reals]:
        after = 4 * END_M1 * self.unit + 4 / self.f_start
        before = 1.3 * replace(self, f_start=RUN_UP * self.f_start).duration() + after
        count = 1 << math.ceil((before + after) / dt).bit_length()
        f = np.fft.rfftfreq(count, dt).astype(float)
        band = f >= RUN_UP * self.f_start / 2
        spectra = np.zeros((2, len(f)), complex)
        with self.judging_the_binary():
            spectra[:, band] = self._sum_modes(f[band], rises=True)
        steps = np.arange(-math.ceil(before / dt), math.ceil(after / dt))
        plus, cross = np.fft.irfft(spectra, count)[:, steps] / dt
        return steps * dt, plus, cross

    def duration(self) -> float:
        """That of our model without spin, with room for what aligned spins add."""
        own = ImrSource(self.mass1, self.mass2, 1, f_start=self.f_start, table=self.table)
        return own.duration() * (1 + 0.5 * max(self.spin1, self.spin2, 0))

    def end_frequency(self) -> float:
        return 1.5 * super().end_frequency()  # a spinning remnant rings faster


def _dressed(baseline: str, *binary: float, modes: Any, **settings: Any) -> DressedSource:
    return DressedSource(*binary, modes=parse_modes(modes), baseline=baseline, **settings)  # type: ignore[arg-type,misc]


def dressed_polarizations(
    baseline: str,
    mass1_msun: float,
    mass2_msun: float,
    distance_mpc: float,
    *,
    charge: float = 0.0,
    spin1z: float = 0.0,
    spin2z: float = 0.0,
    inclination_rad: float = 0.0,
    phase_rad: float = 0.0,
    modes: Iterable[Mode] | None = None,
    dt_s: float = 1 / 4096,
    f_start_hz: float = 20.0,
    f_ref_hz: float | None = None,
    derivative: bool = False,
    table: TableLike = None,
) -> tuple[Reals, Reals, Reals]:
    """Return the times, h_plus and h_cross of one of LAL's models, dressed with the charge.

    The times, the phase and f_ref_hz are the baseline's own. With `derivative` the result is the
    derivative along charge**2. It needs lalsuite.
    """
    binary = (mass1_msun, mass2_msun, distance_mpc, charge, inclination_rad, phase_rad)
    rest = {"spin1": spin1z, "spin2": spin2z, "f_ref": f_ref_hz, "derivative": derivative}
    return _dressed(baseline, *binary, modes=modes, f_start=f_start_hz, table=table, **rest).series(
        dt_s
    )


def dressed_spectra(
    baseline: str,
    frequencies_hz: ArrayLike,
    mass1_msun: float,
    mass2_msun: float,
    distance_mpc: float,
    *,
    charge: float = 0.0,
    spin1z: float = 0.0,
    spin2z: float = 0.0,
    inclination_rad: float = 0.0,
    phase_rad: float = 0.0,
    modes: Iterable[Mode] | None = None,
    f_ref_hz: float | None = None,
    derivative: bool = False,
    table: TableLike = None,
) -> tuple[Complexes, Complexes]:
    """`dressed_polarizations` at any frequencies. f_ref_hz is by default the lowest."""
    f = np.asarray(frequencies_hz, float)
    binary = (mass1_msun, mass2_msun, distance_mpc, charge, inclination_rad, phase_rad)
    rest = {"spin1": spin1z, "spin2": spin2z, "f_ref": f_ref_hz, "derivative": derivative}
    lowest = f.min(where=f > 0, initial=math.inf)
    return _dressed(baseline, *binary, modes=modes, f_start=lowest, table=table, **rest).spectra(f)
