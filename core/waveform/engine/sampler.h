/* From values at the nodes of a panel to values at the times asked for. */
#ifndef CORE_WAVEFORM_ENGINE_SAMPLER_H
#define CORE_WAVEFORM_ENGINE_SAMPLER_H

#include "core/common/clones.h"
#include "model_kind.h"

/* Where the samples of a complex function go. */
typedef struct {
    double *re, *im;
    size_t stride; /* 1, or 2 if im follows re */
} destination;

static inline destination separate(double *re, double *im) {
    return (destination){.re = re, .im = im, .stride = 1};
}

static inline destination interleaved(double *pairs) {
    return (destination){.re = pairs, .im = pairs + 1, .stride = 2};
}

/* Steps through the panels that hold a sample. Set the first four members, and zero the rest. For a
 * spectrum the "times" are frequencies. */
typedef struct {
    binary *pair;
    const double *times;
    size_t count;
    double time_unit; /* the model's, in the unit of the times */

    size_t first, end; /* the samples of the current panel */
    orbit_panel orbit;
    double nodes[NODES], inverse_gaps[NODES][NODES]; /* 1/(node j - node k) is [k][j], for j > k */
} sampler;

/* False once the rest of the samples, from `end` on, lie past the last panel. */
bool sampler_next(sampler *cursor);

/* Takes the next samples up to `end` for a panel with these nodes. False if there are none. */
bool sampler_move_to(sampler *cursor, const double *nodes, double end);

/* Replaces values at the panel's nodes by the polynomials through them, in Newton's form. */
void sampler_polynomials(const sampler *cursor, size_t count, complex_panel *values);

INLINE double complex newton_sum(const double *nodes, const complex_panel *polynomial,
                                 double time) {
    double real = polynomial->re[NODES - 1], imaginary = polynomial->im[NODES - 1];
#pragma GCC unroll 12
    for (int j = NODES - 2; j >= 0; j--) {
        real = real * (time - nodes[j]) + polynomial->re[j];
        imaginary = imaginary * (time - nodes[j]) + polynomial->im[j];
    }
    return CMPLX(real, imaginary);
}

/* Writes that polynomial at the panel's samples. */
void sampler_write(const sampler *cursor, const complex_panel *values, destination target);

#endif
