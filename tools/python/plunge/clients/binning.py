"""A relative-binning likelihood for bilby that holds with higher modes.

A waveform with several m beats, so its ratio to a fiducial one is not smooth. That of each m is.
This is the method of Leslie, Dai and Pratten, arXiv:2109.09872.
"""

import copy
from typing import Any, NamedTuple

import numpy as np
from bilby.gw.likelihood import GravitationalWaveTransient

from ..models.arrays import Complexes, Reals

# The powers of frequency by which the phase may depart from the fiducial one: from the dipole's to
# that of tides.
_POWERS = np.array([-7 / 3, -5 / 3, -2 / 3, 1, 5 / 3])[:, None]


class _Sums(NamedTuple):
    """One detector's inner products of the carriers, each times a hat function of one edge."""

    with_data: Complexes  # [m, edge]
    same_edge: Complexes  # [m, m, edge]
    next_edge: Complexes  # [m, m, bin]


def _choose_edges(f: Reals, bins: int) -> Any:
    """Indices of the frequencies, between which those phases change alike."""
    phase = (np.sign(_POWERS) * (f / np.where(_POWERS < 0, f[0], f[-1])) ** _POWERS).sum(axis=0)
    phase += np.log(f)  # for the amplitudes
    wanted = np.linspace(phase[0], phase[-1], bins + 1)
    return np.unique(np.searchsorted(phase, wanted).clip(0, len(f) - 1))


class RelativeBinning(GravitationalWaveTransient):  # type: ignore[misc]
    """bilby's likelihood on `bins` frequency bins, for a generator from `waveform_generator`.

    `fiducial_parameters` must fit the data well, and must give every mode. The time, the phase and
    the calibration cannot be marginalised. The distance can, but with `sqrt_alpha_km` only if the
    generator has a fixed `redshift`.
    """

    def __init__(
        self,
        interferometers: Any,
        waveform_generator: Any,
        fiducial_parameters: dict[str, Any],
        bins: int = 400,
        **options: Any,
    ) -> None:
        for name in ("time", "phase", "calibration"):
            if options.get(f"{name}_marginalization"):
                raise ValueError(f"this likelihood cannot marginalise over the {name}")
        used = np.any([one.frequency_mask for one in interferometers], axis=0)
        f = interferometers[0].frequency_array[used]
        indices = _choose_edges(f, bins)
        self.edges = f[indices]
        super().__init__(interferometers, self._by_m(waveform_generator, self.edges), **options)
        fiducial = {**fiducial_parameters, **self.get_sky_frame_parameters(fiducial_parameters)}
        parts = self._by_m(self.waveform_generator, f).frequency_domain_strain(fiducial)
        if parts is None or not parts["plus"].any(axis=1).all():
            raise ValueError("the fiducial binary must lie within the model, and give every mode")
        # Of the two circular polarizations, the stronger comes least near to zero.
        sense = max((1j, -1j), key=lambda one: np.linalg.norm(parts["plus"] + one * parts["cross"]))
        carriers = parts["plus"] + sense * parts["cross"]
        # LAL interpolates on a grid and not at the edges, so those get a call of their own.
        parts = self.waveform_generator.frequency_domain_strain(fiducial)
        at_edges = parts["plus"] + sense * parts["cross"]
        self.per_carrier = np.divide(1, at_edges, out=np.zeros_like(at_edges), where=at_edges != 0)
        self.arrivals = {one.name: self._arrival(one, fiducial) for one in interferometers}
        self.sums = {one.name: self._sum(one, used, carriers) for one in interferometers}

    @staticmethod
    def _by_m(generator: Any, frequencies: Reals) -> Any:
        own = copy.copy(generator)
        own.waveform_arguments = {"minimum_frequency": 20, **generator.waveform_arguments}
        own.waveform_arguments |= {"frequencies": frequencies, "by_m": True}
        own._cache = {"parameters": None, "waveform": None, "model": None}
        return own

    @staticmethod
    def _arrival(detector: Any, parameters: dict[str, Any]) -> float:
        time = parameters["geocent_time"]
        delay = detector.time_delay_from_geocenter(parameters["ra"], parameters["dec"], time)
        return float(time - detector.strain_data.start_time + delay)

    def _sum(self, detector: Any, used: Any, carriers: Complexes) -> _Sums:
        f = detector.frequency_array[used]
        noise = np.where(detector.frequency_mask, detector.power_spectral_density_array, np.inf)
        weights = 4 / (detector.strain_data.duration * noise[used])
        bins = (np.searchsorted(self.edges, f, "right") - 1).clip(0, len(self.edges) - 2)
        right = (f - self.edges[bins]) / np.diff(self.edges)[bins]
        starts = np.searchsorted(f, self.edges[:-1])

        def by_bin(values: Complexes) -> Complexes:
            return np.add.reduceat(values, starts, axis=-1)

        def by_edge(values: Complexes, power: int) -> Complexes:
            sums = np.zeros((*values.shape[:-1], len(self.edges)), complex)
            sums[..., :-1] += by_bin(values * (1 - right) ** power)
            sums[..., 1:] += by_bin(values * right**power)
            return sums

        arrived = carriers * np.exp(-2j * np.pi * f * self.arrivals[detector.name])
        products = carriers.conj()[:, None] * carriers * weights
        return _Sums(
            by_edge(arrived.conj() * detector.frequency_domain_strain[used] * weights, 1),
            by_edge(products, 2),
            by_bin(products * right * (1 - right)),
        )

    def calculate_snrs(
        self,
        waveform_polarizations: dict[str, Complexes],
        interferometer: Any,
        return_array: bool = True,
        parameters: Any = None,
    ) -> Any:
        parameters = self.parameters if parameters is None else parameters
        name, sums = interferometer.name, self.sums[interferometer.name]
        sky = [parameters[key] for key in ("ra", "dec", "geocent_time", "psi")]
        strain = sum(
            h * interferometer.antenna_response(*sky, polarization)
            for polarization, h in waveform_polarizations.items()
        )
        delay = self._arrival(interferometer, parameters) - self.arrivals[name]
        calibration = interferometer.calibration_model.get_calibration_factor(
            self.edges, prefix=f"recalib_{name}_", **parameters
        )
        ratios = (
            strain * self.per_carrier * (calibration * np.exp(-2j * np.pi * self.edges * delay))
        )
        overlap = np.vdot(ratios, sums.with_data)
        power = np.vdot(ratios, (sums.same_edge * ratios).sum(axis=1)).real
        power += 2 * np.vdot(ratios[:, :-1], (sums.next_edge * ratios[:, 1:]).sum(axis=1)).real
        return self._CalculatedSNRs(
            d_inner_h=overlap,
            optimal_snr_squared=power,
            complex_matched_filter_snr=overlap / power**0.5,
        )
