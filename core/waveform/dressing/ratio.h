/* The logarithm of a charged mode over the same mode in GR, both counted from their own peaks
 * (docs/dressing.md). Its imaginary part is the dephasing, and is not reduced modulo 2 pi.
 *
 * A ratio is only as tame as what it divides by. So it is made only of things that cannot vanish:
 * the modes with l = m before they ring, the orbit's radius, and its chirp before the plunge. */
#ifndef CORE_WAVEFORM_DRESSING_RATIO_H
#define CORE_WAVEFORM_DRESSING_RATIO_H

#include "core/waveform/engine/sampler.h"

typedef struct {
    binary *charged, *gr;
    const plunge_lm *modes; /* among the model's, with m > 0 */
    size_t mode_count;
    const double *points; /* rising */
    size_t count;
    double unit; /* a point over the model's time, or over its omega */
} ratio_request;

/* Both fill logs[mode][point]. The second is for F(omega) of transform.h. */
plunge_status log_ratios_in_time(const ratio_request *wanted, double complex *logs,
                                 plunge_error *error);
plunge_status log_ratios_in_frequency(const ratio_request *wanted, double complex *logs,
                                      plunge_error *error);

/* second_charge.c: both add to those logs. The large hole has `primary_charge`, and the small body
 * has that plus the charge of `wanted->charged`. */
plunge_status add_second_charge_in_time(const ratio_request *wanted, double primary_charge,
                                        double complex *logs, plunge_error *error);
plunge_status add_second_charge_in_frequency(const ratio_request *wanted, double primary_charge,
                                             double complex *logs, plunge_error *error);

#endif
