"""From gwsignal's parameters to a source. The user's side is plunge.gwsignal."""

import math
from typing import Any

import astropy.units as u
import numpy as np
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries
from lalsimulation.gwsignal.core.parameter_conventions import nongr_params, tidal_params
from lalsimulation.gwsignal.core.waveform import CompactBinaryCoalescenceGenerator

from ..models.dressed import DressedSource
from ..models.fourier import rising_edge
from ..models.sources import ImrSource, PlungeSource, Source, parse_modes, spectra_in_band
from ..tables.table import TableLike
from .left_out import refuse_nonzero

_LEFT_OUT = [
    *(f"spin{body}{part}" for body in "12" for part in ("x", "y", "_norm")),
    *("eccentricity", "longAscNodes", *tidal_params, *nongr_params),
]
_KNOWN = {
    *("mass1", "mass2", "spin1z", "spin2z", "distance", "inclination", "phi_ref", "charge"),
    *("deltaT", "deltaF", "f22_start", "f22_ref", "f_max", "condition", "ModeArray"),
    *("meanPerAno", "approximant", *_LEFT_OUT),
}
_UNITS = {"mass1": u.solMass, "mass2": u.solMass, "distance": u.Mpc}
_UNITS |= {"inclination": u.rad, "phi_ref": u.rad}


def _numbers(parameters: dict[str, Any]) -> dict[str, Any]:
    if unknown := parameters.keys() - _KNOWN:
        raise ValueError(f"plunge does not take {', '.join(sorted(unknown))}")
    numbers = dict(parameters)
    for name, value in parameters.items():
        if name in _UNITS:
            numbers[name] = u.Quantity(value).to_value(_UNITS[name])
        elif isinstance(value, u.Quantity):
            numbers[name] = value.si.value
    return numbers


class Generator(CompactBinaryCoalescenceGenerator):  # type: ignore[misc]
    """The model "imr", "dressed" with a baseline, or "plunge". The parameters may hold `charge`."""

    def __init__(
        self, model: str = "imr", baseline: str = "IMRPhenomXHM", table: TableLike = None
    ) -> None:
        if model not in ("plunge", "imr", "dressed"):
            raise ValueError(f'model is "plunge", "imr" or "dressed", not {model!r}')
        super().__init__()
        self.model, self.baseline, self.table = model, baseline, table

    @property
    def metadata(self) -> dict[str, Any]:
        domain = self._generation_domain  # it has both
        return {
            "type": "aligned_spin",
            "f_ref_spin": False,
            "modes": True,
            "polarizations": True,
            "implemented_domain": domain,
            "generation_domain": domain,
            "approximant": "plunge" if self.model == "plunge" else f"plunge_{self.model}",
            "implementation": "C",
            "conditioning_routines": "plunge",
        }

    def _source(self, given: dict[str, Any]) -> Source:
        is_dressed = self.model == "dressed"
        refuse_nonzero(given, _LEFT_OUT + ([] if is_dressed else ["spin1z", "spin2z"]), is_dressed)
        common = {
            **{name: given[name] for name in ("mass1", "mass2")},
            **{name: given.get(name, 0.0) for name in ("charge", "inclination")},
            "distance": given.get("distance", 1.0),
            "phase": given.get("phi_ref", 0.0),
            "modes": parse_modes(given.get("ModeArray")),
            "f_start": given.get("f22_start", 20.0),
            "f_ref": given.get("f22_ref") or None,
            "table": self.table,
        }
        if is_dressed:
            spins = {f"spin{body}": given.get(f"spin{body}z", 0.0) for body in "12"}
            return DressedSource(**common, **spins, baseline=self.baseline)
        return (ImrSource if self.model == "imr" else PlungeSource)(**common)

    def generate_td_waveform(self, **parameters: Any) -> tuple[Any, ...]:
        """With `condition` the signal starts earlier, and rises smoothly to f22_start."""
        given = _numbers(parameters)
        rises = given.get("condition") and self.model != "plunge"
        earlier = {"f22_start": 0.9 * given.get("f22_start", 20.0)} if rises else {}
        t, *strain = self._source(given | earlier).series(given["deltaT"])
        window = rising_edge((1 - t / t[0]) / (1 - 0.9 ** (8 / 3))) if rises else 1
        return tuple(TimeSeries(window * h, t0=t[0], dt=given["deltaT"]) for h in strain)

    def generate_td_modes(self, **parameters: Any) -> dict[tuple[int, int], Any]:
        given = _numbers(parameters)
        t, modes = self._source(given).mode_series(given["deltaT"])
        return {lm: TimeSeries(h, t0=t[0], dt=given["deltaT"]) for lm, h in modes.items()}

    def generate_fd_waveform(self, **parameters: Any) -> tuple[Any, ...]:
        given = _numbers(parameters)
        source, step = self._source(given), given["deltaF"]
        highest = given.get("f_max") or (0.5 / given["deltaT"] if "deltaT" in given else 0)
        f = step * np.arange(math.floor((highest or source.end_frequency()) / step + 1e-9) + 1)
        strain = spectra_in_band(source, f, source.f_start, math.inf)
        return tuple(FrequencySeries(h, f0=0, df=step, epoch=0, unit=u.s) for h in strain)
