/* The terms of scalar Gauss-Bonnet gravity that one charge lacks (docs/dressing.md). */
#ifndef CORE_WAVEFORM_DRESSING_SECOND_CHARGE_H
#define CORE_WAVEFORM_DRESSING_SECOND_CHARGE_H

#include "ratio.h"

/* Both add to the logs[mode][point] of ratio.h. The large hole has `primary_charge`, and the small
 * body has that plus the charge of `wanted->charged`. */
plunge_status add_second_charge_in_time(const ratio_request *wanted, double primary_charge,
                                        double complex *logs, plunge_error *error);
plunge_status add_second_charge_in_frequency(const ratio_request *wanted, double primary_charge,
                                             double complex *logs, plunge_error *error);

#endif
