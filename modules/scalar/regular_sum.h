/* The regularized sum over l of the field, its gradient, or any combination of them. */
#ifndef MODULES_SCALAR_REGULAR_SUM_H
#define MODULES_SCALAR_REGULAR_SUM_H

#include "scalar.h"

/* The regularization series is asymptotic. Near the horizon its higher orders spoil a short sum. */
enum { SHORT_SUM = 24 };

/* The weight of the field and of each component of its gradient, at each time. */
typedef struct {
    double of[SCALAR_TIMES][PLUNGE_SCALAR_QUANTITIES];
} combination;

/* Two rougher variants of a sum: one ends at a lower l, and the other is moved towards the solver's
 * coarser runs. */
enum { SHORTER, COARSER, VARIANTS };

typedef struct {
    double values[SCALAR_TIMES], errors[SCALAR_TIMES];
    /* The likely error that each variant shows, with its sign. */
    double signed_errors[VARIANTS][SCALAR_TIMES];
} regular_sum;

/* Unless it is NULL, `falloff` takes the multipoles at the probe radius: a row before any order is
 * subtracted, and one after each. */
plunge_status sum_multipoles(plunge_task *task, const double *times, const combination *weights,
                             regular_sum *sum, double *falloff, plunge_error *error);

#endif
