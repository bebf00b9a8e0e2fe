/* An output is one series that the user gets: a mode, or a sum of modes such as a polarization. */
#ifndef CORE_WAVEFORM_ENGINE_OUTPUT_H
#define CORE_WAVEFORM_ENGINE_OUTPUT_H

#include "sampler.h"

/* One term of the sum: direct h_lm + mirrored conj(h_lm), with m >= 0. */
typedef struct {
    int l, m;
    double complex direct, mirrored;
} strain_part;

typedef struct {
    const strain_part *parts;
    size_t part_count;
    destination target;
} strain_output;

/* It is at least 1. */
static inline int highest_m_of(const strain_output *outputs, size_t count) {
    int highest = 1;
    for (size_t n = 0; n < count; n++)
        for (size_t k = 0; k < outputs[n].part_count; k++)
            highest = outputs[n].parts[k].m > highest ? outputs[n].parts[k].m : highest;
    return highest;
}

typedef struct {
    const strain_output *outputs;
    size_t count;
    int highest_m;
} output_list;

/* The part's value where h_lm = H z. */
INLINE double complex part_of_mode(const strain_part *part, double H_re, double H_im, double z_re,
                                   double z_im) {
    const double complex per_re = part->direct + part->mirrored;
    const double complex per_im = part->direct - part->mirrored; /* times i */
    const double re = H_re * z_re - H_im * z_im, im = H_re * z_im + H_im * z_re;
    return CMPLX(creal(per_re) * re - cimag(per_im) * im, cimag(per_re) * re + creal(per_im) * im);
}

#endif
