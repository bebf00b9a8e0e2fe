"""One binary in one model, as PyCBC, bilby and gwsignal all ask for it."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from ..binding.library import SOLAR_MASS_SECONDS
from ..binding.parameters import PARAMETERS
from ..tables.table import TableLike, load
from .arrays import Complexes, Mode, Modes, Reals
from .fourier import transform
from .keywords import checked, switch, with_bodies_swapped
from .request import mass_ratio_of
from .spectra import mode_spectra, spectra, time_at_frequency
from .waveforms import earliest_start, modes, polarizations

# Default times, in m1 from the peak. The plunge model's start is the same for every charge. If it
# moved, a likelihood would tell charges apart by the start alone.
START_M1, TAPER_M1, END_M1 = -40.0, 20.0, 150.0
LATEST_START_M1 = -300.0  # the IMR model starts no later than this, however heavy the binary
FASTEST_RINGING = 2.0  # in radians per m1; without spin, no mode has 1e-3 of its spectrum above it
FASTER_WITH_SPIN = 1.5  # a spinning remnant rings faster


@dataclass
class Source:
    """Masses are redshifted and in solar masses; the rest is in Mpc, radians, seconds and hertz."""

    model: ClassVar[str]

    mass1: float
    mass2: float
    distance: float
    charge: float = 0.0
    inclination: float = 0.0
    phase: float = 0.0
    modes: tuple[Mode, ...] | None = None
    f_start: float = 20.0
    f_ref: float | None = None
    table: TableLike = None
    allow_aliasing: bool = False
    start: float | None = None
    end: float | None = None
    taper: float | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)  # see binding/parameters.py

    def __post_init__(self) -> None:
        self.parameters = checked(self.model, self.parameters)
        self.allow_aliasing = bool(switch("allow_aliasing", self.allow_aliasing))
        if self.f_ref is not None and not 0 < self.f_ref < math.inf:
            raise ValueError(
                f"the reference frequency must be positive and finite, not {self.f_ref}"
            )

    @property
    def primary_mass(self) -> float:
        return max(self.mass1, self.mass2)

    @property
    def m1_seconds(self) -> float:
        return max(self.mass1, self.mass2) * SOLAR_MASS_SECONDS

    @property
    def mass_ratio(self) -> float:
        return mass_ratio_of(self.mass1, self.mass2)

    def heavier_first(self) -> Mapping[str, Any]:
        """The parameters for a function that takes a mass ratio: its first body is the heavier."""
        return with_bodies_swapped(self.parameters) if self.mass2 > self.mass1 else self.parameters

    def known_modes(self) -> Iterable[Mode]:
        raise NotImplementedError

    def series(self, dt: float) -> tuple[Reals, Reals, Reals]:
        """The times, h_plus and h_cross."""
        raise NotImplementedError

    def mode_series(self, dt: float) -> tuple[Reals, Modes]:
        raise NotImplementedError

    def spectra(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        raise NotImplementedError

    def mode_spectra(self, frequencies: Reals) -> dict[Mode, Complexes]:
        """The spectra of the modes of `mode_series`, with both signs of m."""
        dt = 0.25 / self.end_frequency()
        t, h = self.tapered_modes(dt)
        parts = {lm: transform(t[0], dt, one.real, one.imag, frequencies) for lm, one in h.items()}
        return {lm: real + 1j * imaginary for lm, (real, imaginary) in parts.items()}

    def tapered_modes(self, dt: float) -> tuple[Reals, Modes]:
        """`mode_series`, with a start that is smooth enough for a Fourier transform."""
        return self.mode_series(dt)

    def modes_by_m(self) -> list[list[Mode]]:
        wanted = sorted({(l, abs(m)) for l, m in self.modes or self.known_modes()})
        return [[one for one in wanted if one[1] == m] for m in sorted({m for _, m in wanted})]

    def spectra_by_m(self, frequencies: Reals) -> Complexes:
        """h_plus and h_cross, each with a row for each m."""
        parts = [replace(self, modes=tuple(one)).spectra(frequencies) for one in self.modes_by_m()]
        return np.swapaxes(parts, 0, 1)

    def duration(self) -> float:
        """How long the spectra last from f_start, where the highest m begins first."""
        raise NotImplementedError

    def end_frequency(self) -> float:
        return FASTEST_RINGING / (2 * math.pi * self.m1_seconds)

    def check_modes(self) -> None:
        known = set(self.known_modes())
        if not known:
            raise ValueError("these results have no table for this model; their deck needs [imr]")
        if self.modes == ():
            raise ValueError("ask for at least one mode")
        for l, m in self.modes or ():
            if (l, abs(m)) not in known:
                raise ValueError(f"this model has no mode ({l},{m}); it has {sorted(known)}")


class OwnSource(Source):
    """One of plunge's own two models."""

    def span(self) -> dict[str, Any]:
        """The arguments of `polarizations` that choose the times."""
        raise NotImplementedError

    def orbit_arguments(self) -> dict[str, Any]:
        """The keywords on which the orbit depends."""
        arguments: dict[str, Any] = {"model": self.model, "table": self.table}
        for name, value in self.heavier_first().items():
            if PARAMETERS[name].changes_orbit:
                arguments[name] = value
        return arguments

    def series(self, dt: float) -> tuple[Reals, Reals, Reals]:
        self.check_modes()
        return polarizations(
            self.mass1,
            self.mass2,
            self.distance,
            charge=self.charge,
            inclination_rad=self.inclination,
            phase_rad=self.phase,
            dt_s=dt,
            allow_aliasing=self.allow_aliasing,
            model=self.model,
            modes=self.modes,
            table=self.table,
            **self.parameters,
            **self.span(),
        )

    def mode_series(self, dt: float) -> tuple[Reals, Modes]:
        self.check_modes()
        span = {name.removesuffix("_s"): value for name, value in self.span().items()}
        t, h = modes(
            self.mass_ratio,
            self.charge,
            primary_mass_msun=self.primary_mass,
            distance_mpc=self.distance,
            dt=dt,
            allow_aliasing=True,  # each mode is exact at its samples
            model=self.model,
            modes=self.modes,
            table=self.table,
            **self.heavier_first(),
            **span,
        )
        # Swapping the bodies turns the binary by pi, which changes the sign of each odd m.
        swap = -1 if self.mass2 > self.mass1 else 1
        both = sorted({(l, sign * m) for l, m in h for sign in (1, -1)})
        return t, Modes({(l, m): swap ** abs(m) * h[l, m] for l, m in both})


class PlungeSource(OwnSource):
    model = "plunge"

    def known_modes(self) -> Iterable[Mode]:
        table = load(self.table)
        if self.parameters.get("stress") and not table.stress_modes:
            raise ValueError("these results lack the scalar field's stress")
        known = table.stress_modes if self.parameters.get("stress") else table.modes
        if self.parameters.get("gr_order") == 2 and table.second_order_modes:
            return min(known, table.second_order_modes, key=len)
        return known

    def span(self) -> dict[str, Any]:
        start = self.start
        if start is None:
            earliest = earliest_start(self.mass_ratio, self.charge, **self.orbit_arguments())
            if earliest > START_M1:
                has_second_order = self.parameters.get("gr_order") == 2
                cause = "the mass ratio or the charge" if has_second_order else "the charge"
                warnings.warn(
                    f"{cause} is too large for a start at {START_M1:g} m1, so this waveform "
                    "starts later than the others; fix a later start for all, or use the IMR model",
                    stacklevel=2,
                )
            # The factor keeps rounding from putting the start before the earliest.
            start = max(START_M1, earliest * (1 - 1e-12)) * self.m1_seconds
        end = END_M1 * self.m1_seconds if self.end is None else self.end
        usual_taper = min(TAPER_M1 * self.m1_seconds, (end - start) / 2)
        taper = usual_taper if self.taper is None else self.taper
        return {"start_s": start, "end_s": end, "taper_s": taper}

    def spectra(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        """From samples fine enough for every mode, whatever the data's rate."""
        dt = self.m1_seconds * math.pi / (2 * FASTEST_RINGING)
        t, plus, cross = self.series(dt)
        return transform(t[0], dt, plus, cross, frequencies)

    def duration(self) -> float:
        self.check_modes()
        span = self.span()
        return float(span["end_s"] - span["start_s"])


class ImrSource(OwnSource):
    model = "imr"

    def known_modes(self) -> Iterable[Mode]:
        return load(self.table).imr_modes

    def time_at(self, m: int) -> float:
        """When the modes of one m have the frequency f_start, or earlier if that is too late."""
        if not self.f_start > 0:
            raise ValueError(f"the start frequency must be positive, not {self.f_start}")
        binary = self.orbit_arguments()
        del binary["model"]
        time = time_at_frequency(
            self.f_start,
            self.mass_ratio,
            self.charge,
            m=m,
            primary_mass_msun=self.primary_mass,
            **binary,
        )
        return float(np.fmin(time, LATEST_START_M1 * self.m1_seconds))

    def span(self) -> dict[str, Any]:
        start = self.time_at(2) if self.start is None else self.start
        times = {"start_s": start, "taper_s": self.taper or 0.0}
        end = END_M1 * self.m1_seconds if self.end is None else self.end
        return {"f_ref_hz": self.f_ref, "end_s": end, **times}

    def spectra(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        if (self.start, self.end, self.taper) != (None, None, None):
            raise ValueError(
                "the IMR model's spectrum is of the whole signal, and takes no start, end or taper"
            )
        self.check_modes()
        return spectra(
            frequencies,
            self.mass1,
            self.mass2,
            self.distance,
            charge=self.charge,
            inclination_rad=self.inclination,
            phase_rad=self.phase,
            f_ref_hz=self.f_ref,
            modes=self.modes,
            table=self.table,
            **self.parameters,
        )

    def mode_spectra(self, frequencies: Reals) -> dict[Mode, Complexes]:
        self.check_modes()
        both = [(l, sign * m) for one in self.modes_by_m() for l, m in one for sign in (1, -1)]
        found = mode_spectra(
            frequencies,
            self.mass_ratio,
            self.charge,
            modes=both,
            primary_mass_msun=self.primary_mass,
            distance_mpc=self.distance,
            reference_frequency=self.f_ref,
            table=self.table,
            **self.heavier_first(),
        )
        swap = -1 if self.mass2 > self.mass1 else 1
        return {(l, m): swap ** abs(m) * h for (l, m), h in found.items()}

    def duration(self) -> float:
        self.check_modes()
        start = self.time_at(self.modes_by_m()[-1][0][1]) if self.start is None else self.start
        return END_M1 * self.m1_seconds - start

    def end_frequency(self) -> float:
        has_spin = "spin1z" in self.parameters or "spin2z" in self.parameters
        return (FASTER_WITH_SPIN if has_spin else 1) * super().end_frequency()
