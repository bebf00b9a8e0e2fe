/* A damped oscillation, for loops that must vectorise, which the C library's would stop. */
#ifndef CORE_WAVEFORM_ENGINE_RINGING_H
#define CORE_WAVEFORM_ENGINE_RINGING_H

#include "phasor.h"

#include <plunge/complex.h>

/* Without the checks for infinities of C's own product. */
INLINE double complex plain_product(double complex a, double complex b) {
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b),
                 creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* exp(-i omega time) */
INLINE double complex ringing_after(double complex omega, double time) {
    const double size = vector_exp(cimag(omega) * time);
    double re = 0, im = 0;
    phasor(creal(omega) * time, &re, &im);
    return CMPLX(size * re, size * im);
}

#endif
