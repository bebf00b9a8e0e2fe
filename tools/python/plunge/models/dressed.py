"""The charge on top of one of LAL's models, by name."""

import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..binding.library import IN_FREQUENCY, SOLAR_MASS_SECONDS, OutOfRange
from ..binding.parameters import PARAMETERS
from ..binding.structs import Request
from ..tables.table import TableLike, load
from .arrays import Complexes, Mode, Modes, Reals, in_rising_order, parse_modes
from .baselines import BASELINES, DEFAULT_BASELINE, IN_PLANE, Baseline, even_step
from .dressing import dress_from_peak, dressing_request, find_peak, ratios, within_table
from .fourier import rising_edge, transform
from .keywords import shows_parameters_of
from .sources import END_M1, FASTER_WITH_SPIN, ImrSource, Source

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ..binding.parameters import Parameters

_shows_parameters = shows_parameters_of("dressed")

# Before a Fourier transform, the signal is tapered from this fraction of f_start up to f_start.
TAPER_FROM = 0.8

# A series from spectra has this much more room than its length, for the taper to ring in.
_ROOM = 1.2

# No remnant's (2,2) rings more slowly than this, in radians per total mass.
_SLOWEST_RINGING = 0.29

# No mode's harmonic vanishes at this inclination.
_ANY_INCLINATION = 2.0


def chirp_taper(t: Reals, fraction: float) -> Reals:
    """A window that tapered while the frequency grows by 1/fraction, with the peak at t = 0.

    At leading order the time to the peak goes as the frequency to the power -8/3.
    """
    return rising_edge((1 - t / t[0]) / (1 - fraction ** (8 / 3)))


def _check_step(dt: float) -> None:
    if not 0 < dt < math.inf:
        raise ValueError(f"the time step must be positive and finite, not {dt}")


@dataclass
class DressedSource(Source):
    """One of LAL's models, with each mode multiplied by the dressing's ratio."""

    model = "dressed"

    baseline: str = DEFAULT_BASELINE
    derivative: bool = False
    ends_as_lal: bool = True

    def __post_init__(self) -> None:
        if (self.start, self.end, self.taper) != (None, None, None):
            raise ValueError("a dressed model takes no start, end or taper")
        if not 0 < self.f_start < math.inf:
            raise ValueError(f"the start frequency must be positive and finite, not {self.f_start}")
        super().__post_init__()
        binary = (self.mass1, self.mass2, self.distance, self.inclination, self.phase)
        self.lal = Baseline(self.baseline, *binary, self.parameters, self.ends_as_lal)

    def _dressing_parameters(self) -> dict[str, Any]:
        given = self.heavier_first()
        return {name: given[name] for name in given if "dressing" in PARAMETERS[name].read_by}

    def _request(self) -> Request:
        parameters = self._dressing_parameters()
        return dressing_request(self.mass_ratio, self.charge, self.primary_mass, parameters)

    def known_modes(self) -> Iterable[Mode]:
        return self.lal.kind.modes

    def check_modes(self) -> None:
        super().check_modes()
        ours = load(self.table).imr_modes
        if lacking := [
            one for one in self.modes or self.known_modes() if (one[0], abs(one[1])) not in ours
        ]:
            raise ValueError(
                f"these results have no table for the modes {lacking}; ask for fewer modes, or "
                "give their deck [imr] with a higher l_max"
            )

    def _warn_of_nyquist(self, what: str) -> None:
        if not self.allow_aliasing:
            warnings.warn(f"the ringdown reaches the Nyquist frequency, so {what}", stacklevel=4)

    def mode_series(self, dt: float) -> tuple[Reals, Modes]:
        if not self.lal.kind.in_time:
            names = ", ".join(name for name, kind in BASELINES.items() if kind.in_time)
            raise ValueError(f"modes in time need a baseline in time: {names}")
        self.check_modes()
        _check_step(dt)
        request, f_ref = self._request(), self.f_ref or self.f_start
        if f_ref < self.f_start and not self.lal.kind.has_own_reference:
            raise ValueError(
                f"{self.baseline} needs a reference frequency at or above its start, "
                f"{self.f_start:g} Hz, not {f_ref:g} Hz"
            )
        if self.lal.precesses_in_time:
            t, plain, precession = self.lal.coprecessing_series(dt, self.f_start, f_ref)
            return t, precession.inertial(self._dressed(t, plain, request))
        try:
            t, plain = self.lal.mode_series(dt, self.f_start, f_ref)
        except OutOfRange as error:
            if dt <= self._fine_step():
                raise
            self.lal.mode_series(self._fine_step(), self.f_start, f_ref)  # or is it the binary?
            raise ValueError(
                f"{self.baseline} cannot resolve this ringdown at {1 / dt:g} Hz; raise the rate"
            ) from error
        return t, self._dressed(t, plain, request)

    def _dressed(self, t: Reals, plain: dict[Mode, Complexes], request: Request) -> Modes:
        """The wanted ones of these modes, dressed, with both signs of m."""
        wanted = {mode: plain[mode] for group in self.modes_by_m() for mode in group}
        h = dress_from_peak(t - find_peak(t, plain), wanted, request, self.derivative, self.table)
        return Modes({(l, sign * m): h[l, sign * m] for l, m in wanted for sign in (1, -1)})

    def tapered_modes(self, dt: float) -> tuple[Reals, Modes]:
        t, h = self._from_earlier().mode_series(dt)
        return t, Modes({mode: chirp_taper(t, TAPER_FROM) * one for mode, one in h.items()})

    def mode_spectra(self, frequencies: Reals) -> dict[Mode, Complexes]:
        """A baseline in frequency has only (l, -m) at positive ones, in h_plus - i h_cross."""
        import lal

        if self.parameters.keys() & IN_PLANE:
            raise ValueError("in frequency, a precessing baseline gives no modes")
        if self.lal.kind.in_time:
            return super().mode_spectra(frequencies)
        found = {}
        for l, m in (mode for group in self.modes_by_m() for mode in group):
            alone = replace(self, modes=((l, m),), inclination=_ANY_INCLINATION, phase=0)
            plus, cross = alone.spectra(frequencies)
            harmonic = lal.SpinWeightedSphericalHarmonic(_ANY_INCLINATION, math.pi / 2, -2, l, -m)
            found[l, -m], found[l, m] = (plus - 1j * cross) / harmonic, np.zeros_like(plus)
        return found

    def _from_earlier(self) -> "DressedSource":
        """With room for a taper. A baseline in time must also pass its reference frequency."""
        f_ref = self.f_ref or self.f_start
        f_start = min(self.f_start, f_ref) if self.lal.kind.in_time else self.f_start
        return replace(self, f_start=TAPER_FROM * f_start, f_ref=f_ref)

    def _fine_step(self) -> float:
        return 0.5 / self.end_frequency()

    def _ringing(self) -> float:
        """The frequency of (2,2)'s QNM in hertz, by the fit of arXiv:gr-qc/0512160."""
        import lalsimulation

        total = self.mass1 + self.mass2
        spins = [self.heavier_first().get(name, 0.0) for name in ("spin1z", "spin2z")]
        binary = (min(self.mass1 * self.mass2 / total**2, 0.25), *spins)
        spin = lalsimulation.SimIMRPhenomXFinalSpin2017(*binary)
        rate = max(1.5251 - 1.1568 * (1 - spin) ** 0.1292, _SLOWEST_RINGING)
        mass = total * lalsimulation.SimIMRPhenomXFinalMass2017(*binary)
        return float(rate / (2 * math.pi * mass * SOLAR_MASS_SECONDS))

    def series(self, dt: float) -> tuple[Reals, Reals, Reals]:
        import lal

        if not self.lal.kind.in_time:
            return self._series_from_spectra(dt)
        t, h = self.mode_series(dt)
        if max(l for l, _ in h) * self._ringing() * dt > 1:  # a mode rings about l/2 times as fast
            self._warn_of_nyquist(
                f"{self.baseline} aliases; raise the rate, or ask for fewer modes"
            )
        total = np.zeros(len(t), complex)
        azimuth = math.pi / 2 - self.phase
        for (l, m), values in h.items():
            values *= lal.SpinWeightedSphericalHarmonic(self.inclination, azimuth, -2, l, m)
            total += values
        return t, total.real.copy(), -total.imag

    def _ratios(self, f: Reals, modes: list[Mode]) -> Complexes:
        """Without a charge they are 1, unless a table has some force that needs none."""
        request, table = self._request(), load(self.table)
        is_gr = self.charge == 0 and self._dressing_parameters().keys() <= {"spin1z", "spin2z"}
        if is_gr and not self.derivative and (not table.path or table._has_scalar_force_alone):
            return np.ones((len(modes), len(f)), complex)
        return ratios(IN_FREQUENCY, f, modes, request, self.derivative, table)

    def _parts(self, f: Reals, tapered: bool = False) -> Iterator[list[Complexes]]:
        """h_plus and h_cross of each m, at rising positive frequencies.

        LAL mixes (3,2) with (2,2). So modes of one m are made together, and all take the ratio of
        their lowest l. If `tapered`, each rises from zero just before the orbit reaches f_start.
        """
        groups, step = self.modes_by_m(), even_step(f)
        for group, factor in zip(groups, self._ratios(f, [one[0] for one in groups]), strict=True):
            if tapered:
                mode_start = group[0][1] * self.f_start / 2
                factor *= rising_edge((f / mode_start - TAPER_FROM) / (1 - TAPER_FROM))
            both = self.lal.spectra(group, f, step, self.f_ref or self.f_start)
            yield [np.multiply(h, factor, out=h) for h in both]

    def spectra(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        self.check_modes()
        f, unsort = in_rising_order(frequencies)
        if not (len(f) and np.isfinite(f[-1])):  # NaN sorts last
            raise ValueError("give one or more frequencies, which must be finite")
        if f[0] < 0:
            raise ValueError(f"the frequency {f[0]} is negative")
        if self.lal.kind.in_time:
            return self._spectra_from_series(frequencies)
        zeros = 0 if f[0] > 0 else int(np.searchsorted(f, 0, "right"))
        if zeros == len(f):
            return np.zeros(len(f), complex), np.zeros(len(f), complex)
        parts = self._parts(f[zeros:])
        plus, cross = next(parts)
        for own_plus, own_cross in parts:
            plus += own_plus
            cross += own_cross
        if zeros:
            plus, cross = np.pad([plus, cross], ((0, 0), (zeros, 0)))
        return plus[unsort], cross[unsort]

    def spectra_by_m(self, frequencies: Reals) -> Complexes:
        if self.lal.kind.in_time or not (np.diff(frequencies, prepend=0) > 0).all():
            return super().spectra_by_m(frequencies)
        self.check_modes()
        return np.swapaxes([*self._parts(frequencies)], 0, 1)

    def _spectra_from_series(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        """As in LAL, the modes begin together, so a higher m is missing below m/2 f_start."""
        dt = self._fine_step()
        t, plus, cross = self._from_earlier().series(dt)
        window = chirp_taper(t, TAPER_FROM)
        return transform(t[0], dt, window * plus, window * cross, frequencies)

    def _series_from_spectra(self, dt: float) -> tuple[Reals, Reals, Reals]:
        self.check_modes()
        _check_step(dt)
        # The FFT is periodic, so it gets room for the ringdown and the taper's ringing to die out.
        after = 4 * END_M1 * self.m1_seconds + 4 / self.f_start
        before = _ROOM * self._from_earlier().time_to_merger(2) + after
        count = 1 << math.ceil((before + after) / dt).bit_length()
        f = np.fft.rfftfreq(count, dt).astype(float)
        band = f >= TAPER_FROM * self.f_start / 2
        spectra = np.zeros((2, len(f)), complex)
        for part in self._parts(f[band], tapered=True):
            spectra[:, band] += part
        if 2 * self._ringing() * dt > 1:
            self._warn_of_nyquist("the series lacks the end of its signal; raise the rate")
        steps = np.arange(-math.ceil(before / dt), math.ceil(after / dt))
        plus, cross = np.fft.irfft(spectra, count)[:, steps] / dt
        return steps * dt, plus, cross

    def time_to_merger(self, m: int) -> float:
        """From where the modes of one m pass f_start: the baseline's, plus what a force adds."""
        heavy, light = self.primary_mass, min(self.mass1, self.mass2)
        own = within_table(self._dressing_parameters())
        own.pop("primary_charge", None)  # its terms only shorten the inspiral
        ours = ImrSource(
            heavy, light, 1, self.charge, f_start=self.f_start, table=self.table, parameters=own
        )
        spins = {name: own[name] for name in own if name != "charge_squared"}
        forced, plain = -ours.time_at(m), -replace(ours, charge=0, parameters=spins).time_at(m)
        try:
            baseline = self.lal.time_to_merger(2 * self.f_start / m)
        except OutOfRange:  # its mass ratios end before ours do
            baseline = 0
        return max(baseline, plain) + max(forced - plain, 0)

    def duration(self) -> float:
        self.check_modes()
        highest_m = 2 if self.lal.kind.in_time else self.modes_by_m()[-1][0][1]
        return self.time_to_merger(highest_m) + END_M1 * self.m1_seconds

    def end_frequency(self) -> float:
        return FASTER_WITH_SPIN * super().end_frequency()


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
    starts = f[np.isfinite(f) & (f > 0)]  # the source refuses bad ones
    source = DressedSource(
        mass1=mass1_msun,
        mass2=mass2_msun,
        distance=distance_mpc,
        charge=charge,
        inclination=inclination_rad,
        phase=phase_rad,
        modes=parse_modes(modes),
        f_start=starts.min() if len(starts) else DressedSource.f_start,
        f_ref=f_ref_hz,
        table=table,
        parameters=parameters,
        baseline=baseline,
        derivative=derivative,
        ends_as_lal=False,
    )
    return source.spectra(f)
