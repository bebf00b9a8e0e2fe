"""Frequency-domain source models for bilby's plain, multiband and relative-binning likelihoods.

Do not marginalise over the phase: that assumes (2,2) alone, and bilby cannot tell. With higher
modes it gives a wrong likelihood in silence.
"""

from .clients.bilby import (
    Strain,
    aligned_imr_source_model,
    convert_aligned_parameters,
    convert_parameters,
    dressed_source_model,
    imr_source_model,
    source_model,
    waveform_generator,
)

__all__ = [
    "Strain",
    "aligned_imr_source_model",
    "convert_aligned_parameters",
    "convert_parameters",
    "dressed_source_model",
    "imr_source_model",
    "source_model",
    "waveform_generator",
]
