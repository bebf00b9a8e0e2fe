"""Frequency-domain source models for bilby's plain, multiband and relative-binning likelihoods.

With higher modes, bilby's own relative binning is wrong away from its fiducial point. Use
`RelativeBinning`, which bins each m apart.

A marginalisation that would give a wrong likelihood is refused: of the phase with higher modes or
precession, and of the distance with `sqrt_alpha_km`, unless the generator has a fixed `redshift`.
"""

import typing as _typing

from .clients.bilby import (
    Strain,
    aligned_imr_source_model,
    dressed_precessing_source_model,
    dressed_source_model,
    dressed_tidal_source_model,
    imr_source_model,
    source_model,
    waveform_generator,
)
from .clients.bilby_parameters import (
    convert_aligned_parameters,
    convert_parameters,
    convert_precessing_parameters,
)

__all__ = [
    "RelativeBinning",
    "Strain",
    "aligned_imr_source_model",
    "convert_aligned_parameters",
    "convert_parameters",
    "convert_precessing_parameters",
    "dressed_precessing_source_model",
    "dressed_source_model",
    "dressed_tidal_source_model",
    "imr_source_model",
    "source_model",
    "waveform_generator",
]

if _typing.TYPE_CHECKING:
    from .clients.binning import RelativeBinning
else:

    def __getattr__(name: str) -> object:
        """The likelihood needs bilby itself, which the source models can do without."""
        if name != "RelativeBinning":
            raise AttributeError(f"module 'plunge.bilby' has no attribute {name!r}")
        from .clients.binning import RelativeBinning

        return RelativeBinning
