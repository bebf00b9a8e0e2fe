"""One binary in one model, as PyCBC, bilby and gwsignal all ask for it."""

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..binding.library import SOLAR_MASS_SECONDS
from ..tables.table import TableLike, load
from .fourier import transform
from .request import Mode, Reals, heavier_first, mode_tuple
from .spectra import Complexes, spectra
from .waveforms import Modes, earliest_start, modes, polarizations, trajectory

# The plunge's start does not move with the charge, or a likelihood would tell charges apart by it.
START_M1, TAPER_M1, END_M1 = -40.0, 20.0, 150.0
LATEST_START_M1 = -300.0  # of an inspiral, however heavy the binary
FASTEST_RINGING = 2.0  # in radians per m1; no mode has more than 1e-3 of its spectrum above it


class OutOfRange(ValueError, RuntimeError):
    """A binary that the model cannot make, as opposed to a fault in the settings."""


def parse_modes(given: Any) -> tuple[Mode, ...] | None:
    """Takes [(2, 2), (3, 3)], "22 33", ["2-2"] and [[2, 2]] as numbers or text."""
    if given is None:
        return None
    try:
        entries = given.split() if isinstance(given, str) else list(given)
        texts = [str(int(one)) if isinstance(one, int | float) else one for one in entries]
        pairs = [(one[0], one[1:].lstrip(",")) if isinstance(one, str) else one for one in texts]
        return mode_tuple(
            tuple(int(index) if isinstance(index, str) else index for index in pair)  # type: ignore[misc]
            for pair in pairs
        )
    except (TypeError, ValueError, IndexError) as error:
        raise ValueError(f"{given!r} is not a list of modes such as [(2, 2), (3, 3)]") from error


@dataclass(frozen=True)
class Source:
    """Masses are redshifted and in solar masses; the rest is in Mpc, radians, seconds and hertz."""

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
    stress: bool | None = None
    allow_aliasing: bool = False
    start: float | None = None
    end: float | None = None
    taper: float | None = None

    @property
    def unit(self) -> float:
        """m1, in seconds."""
        return max(self.mass1, self.mass2) * SOLAR_MASS_SECONDS

    @property
    def ratio(self) -> float:
        m1, m2, _ = heavier_first(self.mass1, self.mass2, 0)
        return m2 / m1

    def known_modes(self) -> Iterable[Mode]:
        raise NotImplementedError

    def series(self, dt: float) -> tuple[Reals, Reals, Reals]:
        """The times, h_plus and h_cross."""
        raise NotImplementedError

    def mode_series(self, dt: float) -> tuple[Reals, Modes]:
        raise NotImplementedError

    def spectra(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        raise NotImplementedError

    def duration(self) -> float:
        raise NotImplementedError

    def end_frequency(self) -> float:
        return FASTEST_RINGING / (2 * math.pi * self.unit)

    @contextmanager
    def judging_the_binary(self) -> Iterator[None]:
        """Checks the settings first, so that what is refused afterwards is the binary."""
        known = set(self.known_modes())
        if not known:
            raise ValueError("these results have no table for this model; their deck needs [imr]")
        if self.modes == ():
            raise ValueError("ask for at least one mode")
        for l, m in self.modes or ():
            if (l, abs(m)) not in known:
                raise ValueError(f"this model has no mode ({l},{m}); it has {sorted(known)}")
        if self.stress and not load(self.table).stress_modes:
            raise ValueError("these results lack the scalar field's stress")
        try:
            yield
        except ValueError as error:
            is_setting = any(word in str(error) for word in ("Nyquist", "taper", "no effect"))
            raise (ValueError if is_setting else OutOfRange)(str(error)) from None


class OwnSource(Source):
    """One of plunge's own two models."""

    def span(self) -> dict[str, Any]:
        """The arguments of `polarizations` that choose the model and its times."""
        raise NotImplementedError

    def shared(self) -> dict[str, Any]:
        return {"modes": self.modes, "table": self.table, "stress": self.stress}

    def series(self, dt: float) -> tuple[Reals, Reals, Reals]:
        with self.judging_the_binary():
            return polarizations(
                self.mass1,
                self.mass2,
                self.distance,
                charge=self.charge,
                inclination_rad=self.inclination,
                phase_rad=self.phase,
                dt_s=dt,
                allow_aliasing=self.allow_aliasing,
                **self.shared(),
                **self.span(),
            )

    def mode_series(self, dt: float) -> tuple[Reals, Modes]:
        with self.judging_the_binary():
            span = {name.removesuffix("_s"): value for name, value in self.span().items()}
            t, h = modes(
                self.ratio,
                self.charge,
                primary_mass_msun=max(self.mass1, self.mass2),
                distance_mpc=self.distance,
                dt=dt,
                allow_aliasing=True,  # each mode is exact at its samples
                **self.shared(),
                **span,
            )
        swap = -1 if self.mass2 > self.mass1 else 1
        both = sorted({(l, sign * m) for l, m in h for sign in (1, -1)})
        return t, Modes({(l, m): swap ** abs(m) * h[l, m] for l, m in both})


class PlungeSource(OwnSource):
    def known_modes(self) -> Iterable[Mode]:
        return load(self.table).stress_modes if self.stress else load(self.table).modes

    def span(self) -> dict[str, Any]:
        start = self.start
        if start is None:
            earliest = earliest_start(self.ratio, self.charge, table=self.table)
            if earliest > START_M1:
                warnings.warn(
                    f"the charge is too large for a start at {START_M1:g} m1, so this waveform "
                    "starts later than the others; fix a later start for all, or use the IMR model",
                    stacklevel=2,
                )
            start = max(START_M1, earliest * (1 - 1e-12)) * self.unit
        end = END_M1 * self.unit if self.end is None else self.end
        usual_taper = min(TAPER_M1 * self.unit, (end - start) / 2)
        taper = usual_taper if self.taper is None else self.taper
        return {"start_s": start, "end_s": end, "taper_s": taper}

    def spectra(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        """From samples fine enough for every mode, whatever the data's rate."""
        dt = self.unit * math.pi / (2 * FASTEST_RINGING)
        t, plus, cross = self.series(dt)
        return transform(t[0], dt, plus, cross, frequencies)

    def duration(self) -> float:
        with self.judging_the_binary():
            span = self.span()
        return float(span["end_s"] - span["start_s"])


class ImrSource(OwnSource):
    def known_modes(self) -> Iterable[Mode]:
        return load(self.table).imr_modes

    def start_time(self) -> float:
        """Where (2,2) has the frequency f_start, or earlier if that is in the plunge."""
        if self.start is not None:
            return self.start
        binary: dict[str, Any] = {"model": "imr", "table": self.table}
        binary |= {"primary_mass_msun": max(self.mass1, self.mass2)}
        late = trajectory(self.ratio, self.charge, times=[LATEST_START_M1 * self.unit], **binary)
        if late.omega[0] / math.pi <= self.f_start:
            return float(late.time[0])
        first = trajectory(self.ratio, self.charge, f_start_hz=self.f_start, dt=1e30, **binary)
        return float(first.time[0])

    def span(self) -> dict[str, Any]:
        times = {"start_s": self.start_time(), "taper_s": self.taper or 0.0}
        end = END_M1 * self.unit if self.end is None else self.end
        return {"model": "imr", "f_ref_hz": self.f_ref, "end_s": end, **times}

    def spectra(self, frequencies: Reals) -> tuple[Complexes, Complexes]:
        if (self.start, self.end, self.taper) != (None, None, None):
            raise ValueError("the IMR model's spectrum is whole, and takes no start, end or taper")
        with self.judging_the_binary():
            return spectra(
                frequencies,
                self.mass1,
                self.mass2,
                self.distance,
                charge=self.charge,
                inclination_rad=self.inclination,
                phase_rad=self.phase,
                f_ref_hz=self.f_ref,
                **self.shared(),
            )

    def duration(self) -> float:
        with self.judging_the_binary():
            return END_M1 * self.unit - self.start_time()


def spectra_in_band(
    source: Source, frequencies: Reals, lowest: float, highest: float
) -> tuple[Complexes, Complexes]:
    """Zero outside the band."""
    plus, cross = np.zeros((2, len(frequencies)), complex)
    band = np.flatnonzero((frequencies >= lowest) & (frequencies <= highest))
    if len(band):
        used = slice(band[0], band[-1] + 1) if band[-1] - band[0] == len(band) - 1 else band
        plus[used], cross[used] = source.spectra(frequencies[used])
    return plus, cross
