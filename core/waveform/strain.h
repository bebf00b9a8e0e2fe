/* The strain: modes, or sums of them, through the plunge and on into the ringdown. */
#ifndef CORE_WAVEFORM_STRAIN_H
#define CORE_WAVEFORM_STRAIN_H

#include "sampler.h"

/* direct h_lm + mirrored conj(h_lm), with m >= 0 and h_lm = H exp(-i m phi_p). */
typedef struct {
    int l, m;
    double complex direct, mirrored;
} strain_part;

typedef struct {
    const strain_part *parts;
    size_t part_count;
    destination target;
} strain_output;

/* `even_step` is the spacing of the times, or NaN if they are not evenly spaced. */
void strain_generate(sampler walk, double even_step, const strain_output *outputs, size_t count);

#endif
