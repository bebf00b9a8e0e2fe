/* The phasor exp(-i phi), for loops that must vectorise, which the C library's sine would stop. */
#ifndef CORE_WAVEFORM_ENGINE_PHASOR_H
#define CORE_WAVEFORM_ENGINE_PHASOR_H

#include "core/common/vector_math.h"

#include <plunge/clock.h>
#include <plunge/complex.h>

/* Reduces phi to [-pi, pi], sums the Taylor series at a quarter of it, and doubles that angle
 * twice. */
INLINE void phasor_to_order(int order, double phi, double *re, double *im) {
    const double cycles = phi * (0.5 / PLUNGE_PI);
    const double angle = (cycles - ((cycles + ROUNDER) - ROUNDER)) * (PLUNGE_PI / 2);
    /* (-1)^(n/2)/n!, with n/2 rounded down. */
    static const double TAYLOR[] = {1,
                                    1,
                                    -1.0 / 2,
                                    -1.0 / 6,
                                    1.0 / 24,
                                    1.0 / 120,
                                    -1.0 / 720,
                                    -1.0 / 5040,
                                    1.0 / 40320,
                                    1.0 / 362880,
                                    -1.0 / 3628800,
                                    -1.0 / 39916800,
                                    1.0 / 479001600,
                                    1.0 / 6227020800,
                                    -1.0 / 87178291200,
                                    -1.0 / 1307674368000};
    double cosine = TAYLOR[order], sine = TAYLOR[order + 1];
#pragma GCC unroll 7
    for (int n = order - 2; n >= 0; n -= 2) {
        cosine = cosine * (angle * angle) + TAYLOR[n];
        sine = sine * (angle * angle) + TAYLOR[n + 1];
    }
    sine *= angle;
    const double half_cosine = 1 - 2 * sine * sine, half_sine = 2 * sine * cosine;
    *re = 1 - 2 * half_sine * half_sine;
    *im = -2 * half_sine * half_cosine;
}

INLINE void phasor(double phi, double *re, double *im) {
    phasor_to_order(14, phi, re, im);
}

/* Quicker, and good to 1e-7. */
INLINE void rough_phasor(double phi, double *re, double *im) {
    phasor_to_order(8, phi, re, im);
}

/* C's own product checks for infinities, which is slow and stops a loop from vectorising. */
INLINE double complex plain_product(double complex a, double complex b) {
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b),
                 creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* exp(-i omega time), for a complex omega. */
INLINE double complex ringing_after(double complex omega, double time) {
    const double size = vector_exp(cimag(omega) * time);
    double re = 0, im = 0;
    phasor(creal(omega) * time, &re, &im);
    return CMPLX(size * re, size * im);
}

#endif
