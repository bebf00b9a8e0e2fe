/* The IMR model's strain in the frequency domain (docs/numerics.md). */
#ifndef CORE_WAVEFORM_ENGINE_SPECTRUM_H
#define CORE_WAVEFORM_ENGINE_SPECTRUM_H

#include "carrier.h"

/* Adds the integral of each output times exp(-2 pi i f u), for one or two outputs. The walk's times
 * are the frequencies f, all positive, and its unit turns omega into one of those. */
plunge_status spectrum_add(sampler walk, const strain_output *outputs, size_t count,
                           plunge_error *error);

#endif
