/* The logarithm of a charged mode over the same mode in GR, both counted from their own peaks
 * (docs/dressing.md). Its imaginary part runs on, however many cycles the charge takes. */
#ifndef CORE_WAVEFORM_DRESSING_RATIO_H
#define CORE_WAVEFORM_DRESSING_RATIO_H

#include "core/waveform/engine/sampler.h"

typedef struct {
    binary *charged, *gr;
    const plunge_lm *modes; /* of the table */
    size_t mode_count;
    const double *points; /* rising */
    size_t count;
    double unit; /* turns the model's time, or its omega, into one of the points */
} ratio_order;

/* Both fill logs[mode][point]. The second is for F(omega) of transform.h. */
plunge_status log_ratios_in_time(const ratio_order *order, double complex *logs,
                                 plunge_error *error);
plunge_status log_ratios_in_frequency(const ratio_order *order, double complex *logs,
                                      plunge_error *error);

#endif
