/* The strain in the frequency domain, for a model with an inspiral (docs/numerics.md). */
#ifndef CORE_WAVEFORM_ENGINE_SPECTRUM_H
#define CORE_WAVEFORM_ENGINE_SPECTRUM_H

#include "output.h"

/* Writes the integral of each output times exp(-2 pi i f u), for one or two outputs that hold
 * zeros. The cursor's times are the frequencies f, all positive, and its unit is f over the model's
 * omega. */
plunge_status spectrum_add(sampler cursor, const strain_output *outputs, size_t count,
                           plunge_error *error);

#endif
