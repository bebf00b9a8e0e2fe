"""The IMR model in the frequency domain."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..binding.library import call, library
from ..tables.table import TableLike
from .arrays import Complexes, Mode, in_rising_order
from .keywords import shows_parameters_of
from .request import PreparedRequest, new_request, physical_request, set_optional, set_positive

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ..binding.parameters import Parameters

_shows_parameters = shows_parameters_of("imr")


@_shows_parameters
def mode_spectra(
    frequencies: ArrayLike,
    mass_ratio: float,
    charge: float = 0.0,
    *,
    modes: Iterable[Mode] = ((2, -2),),
    primary_mass_msun: float | None = None,
    distance_mpc: float | None = None,
    reference_frequency: float | None = None,
    table: TableLike = None,
    **parameters: "Unpack[Parameters]",
) -> dict[Mode, Complexes]:
    """Return the integral of h_lm exp(-2 pi i f t) over the whole IMR signal, at any f >= 0.

    The modes with m < 0 are the strong ones there. The rest is as for `plunge.modes`.
    """
    request = new_request("imr", mass_ratio, charge, parameters)
    set_optional(request, primary_mass_msun=primary_mass_msun, distance_mpc=distance_mpc)
    set_positive(request, reference_frequency=reference_frequency)
    prepared = PreparedRequest(table, request, modes=modes)
    f, unsort = in_rising_order(frequencies)
    h = np.empty((len(prepared.modes), len(f)), complex)
    call(library.plunge_mode_spectra, *prepared.arguments, f.ctypes.data, len(f), h.ctypes.data)
    return dict(zip(prepared.modes, h[:, unsort], strict=True))


@_shows_parameters
def spectra(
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
    table: TableLike = None,
    **parameters: "Unpack[Parameters]",
) -> tuple[Complexes, Complexes]:
    """Return the IMR model's h_plus and h_cross at any frequencies, with the peak at time zero.

    The signal has no start, so every mode is present at every frequency. The rest is as for
    `plunge.polarizations`.
    """
    request, phase = physical_request(
        "imr", (mass1_msun, mass2_msun), charge, phase_rad, parameters
    )
    set_optional(request, distance_mpc=distance_mpc)
    set_positive(request, reference_frequency=f_ref_hz)
    prepared = PreparedRequest(table, request, modes=modes)
    f, unsort = in_rising_order(frequencies_hz)
    plus, cross = np.empty((2, len(f)), complex)
    arrays = (f.ctypes.data, len(f), plus.ctypes.data, cross.ctypes.data)
    call(library.plunge_polarization_spectra, *prepared.arguments, inclination_rad, phase, *arrays)
    return plus[unsort], cross[unsort]
