"""The charge on top of one of LAL's aligned-spin models, by name."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..binding.library import IN_FREQUENCY, MEGAPARSEC_METRES
from ..binding.parameters import PARAMETERS
from ..tables.table import TableLike, load
from .arrays import Complexes, Mode, Modes, Reals, in_rising_order, parse_modes
from .dressing import dress, dressing_request, ratios
from .fourier import rising_edge, transform
from .keywords import shows_parameters_of
from .sources import END_M1, ImrSource, OutOfRange, Source

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ..binding.parameters import Parameters

_shows_parameters = shows_parameters_of("dressed")

# Each baseline and its modes, by the domain in which LAL makes it.
_FIVE_MODES = ((2, 2), (2, 1), (3, 3), (4, 4), (5, 5))
IN_TIME_DOMAIN = {"IMRPhenomTHM": _FIVE_MODES, "SEOBNRv4HM_PA": _FIVE_MODES}
IN_FREQUENCY_DOMAIN = {
    "IMRPhenomXHM": ((2, 2), (2, 1), (3, 3), (3, 2), (4, 4)),
    "IMRPhenomHM": ((2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3)),
    "IMRPhenomXAS": ((2, 2),),
    "IMRPhenomD": ((2, 2),),
}
BASELINES = IN_TIME_DOMAIN | IN_FREQUENCY_DOMAIN
DEFAULT_BASELINE = "IMRPhenomXHM"
L_MAX = 5  # of any baseline

# Before a Fourier transform, the signal is tapered from this fraction of f_start up to f_start.
TAPER_FROM = 0.8

# Generous allowances, where only a bound on the signal's length or band is needed.
_LENGTH_MARGIN = 1.3  # a baseline's length over our estimate of it
_LONGER_PER_SPIN = 0.5  # an aligned spin delays the merger
_FASTER_RINGING = 1.5  # a spinning remnant rings faster than ours


def chirp_taper(t: Reals, fraction: float) -> Reals:
    """A window that tapered while the frequency grows by 1/fraction, with the peak at t = 0.

    At leading order the time to the peak goes as the frequency to the power -8/3.
    """
    return rising_edge((1 - t / t[0]) / (1 - fraction ** (8 / 3)))


def _even_step(frequencies: Reals) -> float | None:
    """The step, if the frequencies are consecutive multiples of one; or else None."""
    if len(frequencies) < 3 or not (step := frequencies[1] - frequencies[0]) > 0:
        return None
    grid = step * (round(frequencies[0] / step) + np.arange(len(frequencies)))
    return float(step) if abs(grid - frequencies).max() < 1e-9 * step else None


@dataclass
class DressedSource(Source):
    """One of LAL's models, with each mode multiplied by the dressing's ratio."""

    model = "dressed"

    baseline: str = DEFAULT_BASELINE
    derivative: bool = False

    def __post_init__(self) -> None:
        if self.baseline not in BASELINES:
            raise ValueError(
                f"the baseline is one of {', '.join(BASELINES)}, not {self.baseline!r}; "
                "plunge.dress takes the modes of any other model with aligned spins"
            )
        if (self.start, self.end, self.taper) != (None, None, None):
            raise ValueError("a dressed model takes no start, end or taper")
        super().__post_init__()

    @property
    def spins(self) -> tuple[float, float]:
        return self.parameters.get("spin1z", 0.0), self.parameters.get("spin2z", 0.0)

    def _dressing_parameters(self) -> dict[str, Any]:
        given = self.heavier_first()
        return {name: given[name] for name in given if "dressing" in PARAMETERS[name].read_by}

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
        spin1z, spin2z = self.spins
        binary = (*masses, 0.0, 0.0, spin1z, 0.0, 0.0, spin2z)
        return binary, settings, getattr(lalsimulation, self.baseline)

    def mode_series(self, dt: float) -> tuple[Reals, Modes]:
        if self.baseline not in IN_TIME_DOMAIN:
            raise ValueError(f"modes in time need a baseline in time: {', '.join(IN_TIME_DOMAIN)}")
        binary, settings, code = self._lal_arguments(None)
        start = (self.f_start, self.f_ref or self.f_start, self.distance * MEGAPARSEC_METRES)
        with self.out_of_range_if_refused():
            node = self._call_lal(
                "SimInspiralChooseTDModes", 0, dt, *binary, *start, settings, L_MAX, code
            )
            t = float(node.mode.epoch) + dt * np.arange(node.mode.data.length)
            undressed, first = {}, node  # LAL frees the whole list with its first node
            while node:
                if node.m > 0 and ((node.l, node.m) in self._modes() or node.l == node.m == 2):
                    undressed[node.l, node.m] = node.mode.data.data
                node = node.next
            h = dress(
                t,
                undressed,
                self.mass_ratio,
                self.charge,
                primary_mass_msun=self.primary_mass,
                derivative=self.derivative,
                table=self.table,
                **self._dressing_parameters(),
            )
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

    def _baseline_spectra(
        self, modes: list[Mode], f: Reals, step: float | None
    ) -> tuple[Complexes, Complexes]:
        """The baseline's h_plus and h_cross, of these modes alone."""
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

    def _sum_modes(self, f: Reals, tapered: bool) -> tuple[Complexes, Complexes]:
        """If `tapered`, each mode rises from zero just before the orbit reaches f_start."""
        plus, cross = np.zeros((2, len(f)), complex)
        request = dressing_request(
            self.mass_ratio, self.charge, self.primary_mass, self._dressing_parameters()
        )
        step = _even_step(f)
        # LAL mixes (3,2) with (2,2). So modes of one m are made together, and all take the ratio of
        # their lowest l.
        groups = [[one for one in self._modes() if one[1] == m] for m in range(1, L_MAX + 1)]
        groups = [group for group in groups if group]
        lowest_l = [group[0] for group in groups]
        factors = ratios(IN_FREQUENCY, f, lowest_l, request, self.derivative, self.table)
        for group, factor in zip(groups, factors, strict=True):
            if tapered:
                mode_start = group[0][1] * self.f_start / 2
                factor *= rising_edge((f / mode_start - TAPER_FROM) / (1 - TAPER_FROM))
            own_plus, own_cross = self._baseline_spectra(group, f, step)
            plus += np.multiply(own_plus, factor, out=own_plus)
            cross += np.multiply(own_cross, factor, out=own_cross)
        return plus, cross

    def spectra(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        f, unsort = in_rising_order(frequencies)
        if self.baseline in IN_TIME_DOMAIN:
            return self._spectra_from_series(frequencies)
        plus, cross = np.zeros((2, len(f)), complex)
        positive = slice(np.searchsorted(f, 0, "right"), None)
        with self.out_of_range_if_refused():
            if f[0] < 0:
                raise ValueError(f"the frequency {f[0]} is negative")
            if f[-1] > 0:
                plus[positive], cross[positive] = self._sum_modes(f[positive], tapered=False)
        return plus[unsort], cross[unsort]

    def _spectra_from_series(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        """As in LAL, the modes begin together, so a higher m is missing below m/2 f_start."""
        dt = 0.5 / self.end_frequency()
        earlier = replace(self, f_start=TAPER_FROM * self.f_start, f_ref=self.f_ref or self.f_start)
        t, plus, cross = earlier.series(dt)
        window = chirp_taper(t, TAPER_FROM)
        return transform(t[0], dt, window * plus, window * cross, frequencies)

    def _series_from_spectra(self, dt: float) -> tuple[Reals, Reals, Reals]:
        # The FFT is periodic, so it gets room for the ringdown and the taper's ringing to die out.
        after = 4 * END_M1 * self.m1_seconds + 4 / self.f_start
        before = (
            _LENGTH_MARGIN * replace(self, f_start=TAPER_FROM * self.f_start).duration() + after
        )
        count = 1 << math.ceil((before + after) / dt).bit_length()
        f = np.fft.rfftfreq(count, dt).astype(float)
        band = f >= TAPER_FROM * self.f_start / 2
        spectra = np.zeros((2, len(f)), complex)
        with self.out_of_range_if_refused():
            spectra[:, band] = self._sum_modes(f[band], tapered=True)
        steps = np.arange(-math.ceil(before / dt), math.ceil(after / dt))
        plus, cross = np.fft.irfft(spectra, count)[:, steps] / dt
        return steps * dt, plus, cross

    def duration(self) -> float:
        """That of our model without spin, with room for what aligned spins add."""
        own = ImrSource(self.mass1, self.mass2, 1, f_start=self.f_start, table=self.table)
        return own.duration() * (1 + _LONGER_PER_SPIN * max(*self.spins, 0))

    def end_frequency(self) -> float:
        return _FASTER_RINGING * super().end_frequency()


@_shows_parameters
def dressed_polarizations(
    baseline: str,
    mass1_msun: float,
    mass2_msun: float,
    distance_mpc: float,
    *,
    charge: float = 0.0,
    inclination_rad: float = 0.0,
    phase_rad: float = 0.0,
    modes: Iterable[Mode] | None = None,
    dt_s: float = 1 / 4096,
    f_start_hz: float = 20.0,
    f_ref_hz: float | None = None,
    derivative: bool = False,
    table: TableLike = None,
    **parameters: "Unpack[Parameters]",
) -> tuple[Reals, Reals, Reals]:
    """Return the times, h_plus and h_cross of one of LAL's models, dressed with the charge.

    The times, the phase and f_ref_hz are the baseline's own. With `derivative` the result is the
    derivative along charge**2. It needs lalsuite.
    """
    source = DressedSource(
        mass1=mass1_msun,
        mass2=mass2_msun,
        distance=distance_mpc,
        charge=charge,
        inclination=inclination_rad,
        phase=phase_rad,
        modes=parse_modes(modes),
        f_start=f_start_hz,
        f_ref=f_ref_hz,
        table=table,
        parameters=parameters,
        baseline=baseline,
        derivative=derivative,
    )
    return source.series(dt_s)


@_shows_parameters
def dressed_spectra(
    baseline: str,
    frequencies_hz: ArrayLike,
    mass1_msun: float,
    mass2_msun: float,
    distance_mpc: float,
    *,
    charge: float = 0.0,
    inclination_rad: float = 0.0,
    phase_rad: float = 0.0,
    modes: Iterable[Mode] | None = None,
    f_ref_hz: float | None = None,
    derivative: bool = False,
    table: TableLike = None,
    **parameters: "Unpack[Parameters]",
) -> tuple[Complexes, Complexes]:
    """`dressed_polarizations` at any frequencies. f_ref_hz is by default the lowest."""
    f = np.asarray(frequencies_hz, float)
    source = DressedSource(
        mass1=mass1_msun,
        mass2=mass2_msun,
        distance=distance_mpc,
        charge=charge,
        inclination=inclination_rad,
        phase=phase_rad,
        modes=parse_modes(modes),
        f_start=f.min(where=f > 0, initial=math.inf),
        f_ref=f_ref_hz,
        table=table,
        parameters=parameters,
        baseline=baseline,
        derivative=derivative,
    )
    return source.spectra(f)
