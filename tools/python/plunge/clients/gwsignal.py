"""From gwsignal's parameters to a source. The user's side is plunge.gwsignal."""

import math
from typing import Any

import astropy.units as u
import numpy as np
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries
from lalsimulation.gwsignal.core.parameter_conventions import nongr_params, tidal_params
from lalsimulation.gwsignal.core.waveform import CompactBinaryCoalescenceGenerator

from ..models.arrays import Reals, parse_modes
from ..models.baselines import DEFAULT_BASELINE, IN_PLANE, kind_of
from ..models.dressed import chirp_taper
from ..models.keywords import read_by
from ..models.sources import Source
from ..tables.table import TableLike
from .common import (
    SOURCES,
    charge_and_parameters,
    check_model,
    mode_spectra_in_band,
    spectra_in_band,
)
from .coupling import COUPLING_NAMES
from .left_out import left_out_of, refuse_left_out

_TAKEN = {
    *("mass1", "mass2", "distance", "inclination", "phi_ref", "charge", "ModeArray"),
    *("deltaT", "deltaF", "f22_start", "f22_ref", "f_max", "condition"),
    *("meanPerAno", "approximant", "lmax", "redshift", *COUPLING_NAMES),
    *("total_mass", "chirp_mass", "mass_ratio", "sym_mass_ratio"),
}
# These must be zero too. LAL keeps its own lists of tidal and non-GR parameters, and they grow.
_NOT_TAKEN = frozenset({"longAscNodes", *tidal_params, *nongr_params})
_KNOWN = {model: {*_TAKEN, *_NOT_TAKEN, *left_out_of(model), *read_by(model)} for model in SOURCES}
_DEFAULT_START_HZ = 20.0
_CONDITION_FROM = 0.9  # a conditioned signal is tapered from this fraction of f22_start
_UNITS = {"mass1": u.solMass, "mass2": u.solMass, "distance": u.Mpc}
_UNITS |= {"total_mass": u.solMass, "chirp_mass": u.solMass}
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
    return _with_masses(numbers)


def _with_masses(given: dict[str, Any]) -> dict[str, Any]:
    """The two masses may come as a ratio and one more mass. LAL's mass_ratio is mass2/mass1."""
    names = [name for name in given if name.endswith(("mass", "mass1", "mass2", "mass_ratio"))]
    if sorted(names) == ["mass1", "mass2"]:
        return given
    ratio = given.get("mass_ratio")
    if (nu := given.get("sym_mass_ratio")) and nu <= 0.25:
        ratio = 4 * nu / (1 + math.sqrt(1 - 4 * nu)) ** 2
    if "total_mass" in given and (one := {"mass1", "mass2"} & given.keys()):
        other = given["total_mass"] - given[min(one)]
        ratio = other / given["mass1"] if "mass1" in one else given["mass2"] / other
    if len(names) != 2 or not ratio:
        raise ValueError(f"plunge cannot find the two masses from {names}; give mass1 and mass2")
    per_mass1 = {"mass1": 1, "mass2": ratio, "total_mass": 1 + ratio}
    per_mass1["chirp_mass"] = ratio**0.6 / (1 + ratio) ** 0.2
    mass1 = next(given[name] / share for name, share in per_mass1.items() if name in given)
    return given | {"mass1": mass1, "mass2": ratio * mass1}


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
        domain = getattr(self, "_generation_domain", None)  # every model works in both domains
        precesses = self.model == "dressed" and IN_PLANE[0] in kind_of(self.baseline).takes
        spins = "precessing" if precesses else "aligned_spin"
        return {
            "type": "non_spinning" if self.model == "plunge" else spins,
            "f_ref_spin": precesses,
            "modes": not precesses,
            "polarizations": True,
            "implemented_domain": domain,
            "generation_domain": domain,
            "approximant": "plunge" if self.model == "plunge" else f"plunge_{self.model}",
            "implementation": "C",
            "conditioning_routines": "plunge",
        }

    def _source(self, given: dict[str, Any]) -> Source:
        refuse_left_out(given, self.model, also=_NOT_TAKEN - read_by(self.model).keys())
        baseline = {"baseline": self.baseline} if self.model == "dressed" else {}
        fields = {
            **{name: given[name] for name in ("mass1", "mass2")},
            "inclination": given.get("inclination", 0.0),
            "distance": given.get("distance", 1.0),
            "phase": given.get("phi_ref", 0.0),
            "modes": parse_modes(given.get("ModeArray")),
            "f_start": given.get("f22_start", _DEFAULT_START_HZ),
            "f_ref": given.get("f22_ref") or None,
            "table": self.table,
            **charge_and_parameters(given | baseline),
            **baseline,
        }
        source = SOURCES[self.model](**fields)
        if given.get("lmax"):
            kept = (one for one in source.modes or source.known_modes() if one[0] <= given["lmax"])
            source.modes = tuple(kept)
        return source

    def generate_td_waveform(self, **parameters: Any) -> tuple[Any, ...]:
        """With `condition` the signal starts earlier, and rises smoothly to f22_start."""
        given = _numbers(parameters, self.model)
        is_tapered = given.get("condition") and self.model != "plunge"  # that has its own taper
        if is_tapered and self.model == "dressed":  # whose phase refers to the start by default
            given["f22_ref"] = given.get("f22_ref") or given.get("f22_start", _DEFAULT_START_HZ)
        if is_tapered:
            given["f22_start"] = _CONDITION_FROM * given.get("f22_start", _DEFAULT_START_HZ)
        t, *strain = self._source(given).series(given["deltaT"])
        window = chirp_taper(t, _CONDITION_FROM) if is_tapered else 1
        return tuple(TimeSeries(window * h, t0=t[0], dt=given["deltaT"]) for h in strain)

    def generate_td_modes(self, **parameters: Any) -> dict[Any, Any]:
        given = _numbers(parameters, self.model)
        t, modes = self._source(given).mode_series(given["deltaT"])
        series = {lm: TimeSeries(h, t0=t[0], dt=given["deltaT"]) for lm, h in modes.items()}
        return {"time_array": t, **series}

    def _in_frequency(self, parameters: dict[str, Any]) -> tuple[Source, Reals, dict[str, Any]]:
        """The source, its frequencies, and a FrequencySeries' keywords."""
        given = _numbers(parameters, self.model)
        source, step = self._source(given), given["deltaF"]
        highest = given.get("f_max") or (0.5 / given["deltaT"] if "deltaT" in given else 0)
        f = step * np.arange(math.floor((highest or source.end_frequency()) / step + 1e-9) + 1)
        return source, f, {"f0": 0, "df": step, "epoch": 0, "unit": u.s}

    def generate_fd_waveform(self, **parameters: Any) -> tuple[Any, ...]:
        source, f, grid = self._in_frequency(parameters)
        strain = spectra_in_band(source, f, source.f_start, math.inf)
        return tuple(FrequencySeries(h, **grid) for h in strain)

    def generate_fd_modes(self, **parameters: Any) -> dict[Any, Any]:
        """As in LAL, each mode is given at the frequencies of both signs."""
        source, f, grid = self._in_frequency(parameters)
        h = mode_spectra_in_band(source, f, source.f_start, math.inf)
        series = {
            (l, m): FrequencySeries(
                np.append((-1) ** l * h[l, -m][:0:-1].conj(), h[l, m]), **grid | {"f0": -f[-1]}
            )
            for l, m in h
        }
        return {"frequency_array": np.append(-f[:0:-1], f), **series}
