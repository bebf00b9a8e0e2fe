/* The strain: modes, or sums of them, through the plunge and on into the ringdown. */
#ifndef CORE_WAVEFORM_ENGINE_STRAIN_H
#define CORE_WAVEFORM_ENGINE_STRAIN_H

#include "carrier.h"

/* `even_step` is the spacing of the times, or NaN if they are not evenly spaced. */
void strain_generate(sampler walk, double even_step, const strain_output *outputs, size_t count);

#endif
