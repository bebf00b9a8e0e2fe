/* A mode's fundamental QNM at any spin, in far less time than Leaver's method takes. */
#ifndef CORE_WAVEFORM_MODELS_IMR_QNM_SERIES_H
#define CORE_WAVEFORM_MODELS_IMR_QNM_SERIES_H

#include <plunge/complex.h>
#include <plunge/modes.h>
#include <plunge/status.h>

#define LARGEST_RINGING_SPIN 0.985

/* A Chebyshev series in asin(a), in which the frequency stays smooth towards |a| = 1. The count is
 * odd, so that a = 0 is a node. */
enum { QNM_TERMS = 17 };
typedef struct {
    double re[QNM_TERMS], im[QNM_TERMS];
} qnm_series;

plunge_status qnm_series_init(qnm_series *series, plunge_lm mode, plunge_error *error);

/* The series' argument at a spin. The QNM of (l, -m) is that of (l, m) at minus this. */
double qnm_series_argument(double a);

double complex qnm_series_at(const qnm_series *series, double argument);

#endif
