/* The standard header, with C11's CMPLX, which glibc does not offer to Clang. */
#ifndef PLUNGE_COMPLEX_H
#define PLUNGE_COMPLEX_H

#include <complex.h>

#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

#endif
