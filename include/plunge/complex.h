/* The standard header, with C11's CMPLX, which glibc does not offer to Clang. */
#ifndef PLUNGE_COMPLEX_H
#define PLUNGE_COMPLEX_H

#ifndef __cplusplus
#include <complex.h>
#endif

#if defined(__cplusplus) && !defined(CMPLX)
#define CMPLX(re, im) (__extension__(double _Complex){(double)(re), (double)(im)})
#elif !defined(CMPLX)
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

#endif
