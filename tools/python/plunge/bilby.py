"""A frequency-domain source model for bilby."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import SOLAR_MASS_SECONDS
from ._physics_left_out import refuse_nonzero
from ._waveforms import earliest_start, polarizations

_LEFT_OUT = [
    *(f"{name}_{body}" for body in "12" for name in ("a", "chi", "lambda")),
    *(f"spin_{body}{axis}" for body in "12" for axis in "xyz"),
    *("chi_1_in_plane", "chi_2_in_plane", "chi_eff", "chi_p", "lambda_tilde", "eccentricity"),
]


def source_model(
    frequency_array: NDArray[np.float64],
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    a_2: float,
    theta_jn: float,
    phase: float,
    charge: float,
    **kwargs: Any,
) -> dict[str, NDArray[np.complex128]] | None:
    """Return the spectra of h_plus and h_cross, with the peak at time zero.

    The spins a_1 and a_2 must be zero. The waveform arguments are `start_m1` (default -100, or
    the earliest start if that is later), `end_m1` (150), `taper_m1` (20), `mode_array`,
    `minimum_frequency`, `maximum_frequency`, `allow_aliasing`, `table`, and
    `catch_waveform_errors`, with which refused parameters give None: zero likelihood.
    """
    refuse_nonzero({"a_1": a_1, "a_2": a_2, **kwargs}, _LEFT_OUT)
    step = frequency_array[1] - frequency_array[0]
    if frequency_array[0] != 0 or not np.allclose(np.diff(frequency_array), step):
        raise ValueError("the frequencies must be evenly spaced from zero")
    count = 2 * (len(frequency_array) - 1)
    dt, m1 = 1 / (count * step), max(mass_1, mass_2)
    unit, table = m1 * SOLAR_MASS_SECONDS, kwargs.get("table")
    try:
        start = kwargs.get("start_m1")
        if start is None:
            start = max(-100, earliest_start(min(mass_1, mass_2) / m1, charge, table=table))
        t, *strain = polarizations(
            mass_1,
            mass_2,
            luminosity_distance,
            charge=charge,
            inclination_rad=theta_jn,
            phase_rad=phase,
            modes=kwargs.get("mode_array"),
            dt_s=dt,
            start_s=start * unit,
            end_s=kwargs.get("end_m1", 150) * unit,
            taper_s=kwargs.get("taper_m1", 20) * unit,
            allow_aliasing=kwargs.get("allow_aliasing", False),
            table=table,
        )
        if len(t) > count:
            raise ValueError(f"the signal lasts {t[-1] - t[0]:.3g} s; the data only {1 / step:g} s")
    except ValueError:
        if kwargs.get("catch_waveform_errors"):
            return None
        raise
    in_band = (frequency_array >= kwargs.get("minimum_frequency", 0)) & (
        frequency_array <= kwargs.get("maximum_frequency", math.inf)
    )
    spectra = np.fft.rfft(strain, count) * (
        dt * in_band * np.exp(-2j * np.pi * frequency_array * t[0])
    )
    return {"plus": spectra[0], "cross": spectra[1]}


def convert_parameters(parameters: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """bilby's conversion of masses and distances, with spins and tides refused, not dropped."""
    from bilby.gw.conversion import convert_to_lal_binary_black_hole_parameters

    refuse_nonzero(parameters, _LEFT_OUT)
    converted, _ = convert_to_lal_binary_black_hole_parameters(
        {**parameters, "a_1": 0.0, "a_2": 0.0}
    )
    return converted, [name for name in converted if name not in parameters]


def waveform_generator(duration: float, sampling_frequency: float, **arguments: Any) -> Any:
    """Return a bilby WaveformGenerator; `arguments` are those of `source_model`."""
    from bilby.gw import WaveformGenerator

    return WaveformGenerator(
        duration=duration,
        sampling_frequency=sampling_frequency,
        frequency_domain_source_model=source_model,
        parameter_conversion=convert_parameters,
        waveform_arguments=arguments,
    )
