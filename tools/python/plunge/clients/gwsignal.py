"""From gwsignal's parameters to a source. The user's side is plunge.gwsignal."""

import math
from typing import Any

import astropy.units as u
import numpy as np
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries
from lalsimulation.gwsignal.core.parameter_conventions import nongr_params, tidal_params
from lalsimulation.gwsignal.core.waveform import CompactBinaryCoalescenceGenerator

from ..models.arrays import parse_modes
from ..models.dressed import DEFAULT_BASELINE, chirp_taper
from ..models.keywords import read_by
from ..models.sources import Source
from ..tables.table import TableLike
from .common import SOURCES, check_model, declared_among, spectra_in_band
from .left_out import left_out_of, refuse_left_out

_TAKEN = {
    *("mass1", "mass2", "distance", "inclination", "phi_ref", "charge", "ModeArray"),
    *("deltaT", "deltaF", "f22_start", "f22_ref", "f_max", "condition"),
    *("meanPerAno", "approximant"),
}
# These must be zero too. LAL keeps its own lists of tidal and non-GR parameters, and they grow.
_NOT_TAKEN = frozenset({"longAscNodes", *tidal_params, *nongr_params})
_KNOWN = {model: {*_TAKEN, *_NOT_TAKEN, *left_out_of(model), *read_by(model)} for model in SOURCES}
_DEFAULT_START_HZ = 20.0
_CONDITION_FROM = 0.9  # a conditioned signal is tapered from this fraction of f22_start
_UNITS = {"mass1": u.solMass, "mass2": u.solMass, "distance": u.Mpc}
_UNITS |= {"inclination": u.rad, "phi_ref": u.rad}


def _numbers(parameters: dict[str, Any], model: str) -> dict[str, Any]:
    """The parameters without astropy's units."""
    if unknown := parameters.keys() - _KNOWN[model]:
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
        self, model: str = "imr", baseline: str = DEFAULT_BASELINE, table: TableLike = None
    ) -> None:
        check_model(model)
        super().__init__()
        self.model, self.baseline, self.table = model, baseline, table

    @property
    def metadata(self) -> dict[str, Any]:
        domain = self._generation_domain  # every model works in both domains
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
        refuse_left_out(given, self.model, also=_NOT_TAKEN)
        fields = {
            **{name: given[name] for name in ("mass1", "mass2")},
            **{name: given.get(name, 0.0) for name in ("charge", "inclination")},
            "distance": given.get("distance", 1.0),
            "phase": given.get("phi_ref", 0.0),
            "modes": parse_modes(given.get("ModeArray")),
            "f_start": given.get("f22_start", _DEFAULT_START_HZ),
            "f_ref": given.get("f22_ref") or None,
            "table": self.table,
            "parameters": declared_among(given),
        }
        if self.model == "dressed":
            fields["baseline"] = self.baseline
        return SOURCES[self.model](**fields)

    def generate_td_waveform(self, **parameters: Any) -> tuple[Any, ...]:
        """With `condition` the signal starts earlier, and rises smoothly to f22_start."""
        given = _numbers(parameters, self.model)
        is_tapered = given.get("condition") and self.model != "plunge"  # that has its own taper
        if is_tapered:
            given["f22_start"] = _CONDITION_FROM * given.get("f22_start", _DEFAULT_START_HZ)
        t, *strain = self._source(given).series(given["deltaT"])
        window = chirp_taper(t, _CONDITION_FROM) if is_tapered else 1
        return tuple(TimeSeries(window * h, t0=t[0], dt=given["deltaT"]) for h in strain)

    def generate_td_modes(self, **parameters: Any) -> dict[tuple[int, int], Any]:
        given = _numbers(parameters, self.model)
        t, modes = self._source(given).mode_series(given["deltaT"])
        return {lm: TimeSeries(h, t0=t[0], dt=given["deltaT"]) for lm, h in modes.items()}

    def generate_fd_waveform(self, **parameters: Any) -> tuple[Any, ...]:
        given = _numbers(parameters, self.model)
        source, step = self._source(given), given["deltaF"]
        highest = given.get("f_max") or (0.5 / given["deltaT"] if "deltaT" in given else 0)
        f = step * np.arange(math.floor((highest or source.end_frequency()) / step + 1e-9) + 1)
        strain = spectra_in_band(source, f, source.f_start, math.inf)
        return tuple(FrequencySeries(h, f0=0, df=step, epoch=0, unit=u.s) for h in strain)
