#ifndef MODULES_SECOND_ORDER_PLUNGE_H
#define MODULES_SECOND_ORDER_PLUNGE_H

#include "second_order.h"

#include <internal/amplitudes.h>

/* The waves go on to this long after the particle has crossed the light ring. */
static const double LAST_DELAY = 120;

/* One mode from one solve, at the times T. */
enum { WAVE_TIMES = 600 };
typedef struct {
    plunge_lm lm;
    const double *T;
    double complex first[WAVE_TIMES], second[WAVE_TIMES];
} mode_waves;

/* features.c: what the second order does to a mode, per epsilon. The errors are the fits' alone. */
enum { PEAK_SHIFT, FREQUENCY_SHIFT, QNM_SHIFT, QNM_FREQUENCY_SHIFT, OFFSET, FEATURES };

/* When |h22| peaks, counted from the light ring. */
double delay_of_peak(const mode_waves *h22);

plunge_status find_features(const mode_waves *mode, double peak_delay,
                            plunge_estimate features[FEATURES], plunge_error *error);

#endif
