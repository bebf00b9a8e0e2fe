/* The phasor exp(-i phi), for loops that must vectorise, which the C library's sine would stop. */
#ifndef CORE_WAVEFORM_ENGINE_PHASOR_H
#define CORE_WAVEFORM_ENGINE_PHASOR_H

#include "core/common/clones.h"

#include <plunge/clock.h>

/* Reduces phi to [-pi, pi], sums the Taylor series at a quarter of it, and doubles that angle
 * twice. */
INLINE void phasor_to_order(int order, double phi, double *re, double *im) {
    const double rounder = 6755399441055744.0; /* 1.5 * 2^52: adding it rounds to a whole number */
    const double cycles = phi * (0.5 / PLUNGE_PI);
    const double angle = (cycles - ((cycles + rounder) - rounder)) * (PLUNGE_PI / 2);
    double cosine = 1, sine = 1;
#pragma GCC unroll 7
    for (int n = order; n > 0; n -= 2) {
        cosine = 1 - angle * angle * (1.0 / (n * (n - 1))) * cosine;
        sine = 1 - angle * angle * (1.0 / (n * (n + 1))) * sine;
    }
    sine *= angle;
    const double half_cosine = cosine * cosine - sine * sine, half_sine = 2 * sine * cosine;
    *re = half_cosine * half_cosine - half_sine * half_sine;
    *im = -2 * half_sine * half_cosine;
}

INLINE void phasor(double phi, double *re, double *im) {
    phasor_to_order(14, phi, re, im);
}

/* Quicker, and good to 1e-7. */
INLINE void rough_phasor(double phi, double *re, double *im) {
    phasor_to_order(8, phi, re, im);
}

#endif
