/* The regularized sum over l of the field, its gradient, or any combination of them. */
#ifndef MODULES_SCALAR_REGULAR_SUM_H
#define MODULES_SCALAR_REGULAR_SUM_H

#include "scalar.h"

/* The regularization series is asymptotic. Near the horizon its higher orders spoil a short sum. */
enum { SHORT_SUM = 24 };

typedef struct {
    double of[SCALAR_TIMES][PLUNGE_SCALAR_QUANTITIES];
} combination;

/* The same sum, but ending at a lower l, or moved towards the solver's coarser runs. */
enum { SHORTER, COARSER, VARIANTS };

typedef struct {
    double values[SCALAR_TIMES], errors[SCALAR_TIMES];
    double moves[VARIANTS]
                [SCALAR_TIMES]; /* the likely error that each variant shows, with its sign */
} regular_sum;

/* Whether the deck leaves the solver and the regularization as they are by default. */
bool has_own_scheme(const plunge_task *task);

/* Unless it is NULL, `falloff` takes the multipoles at the probe radius: a row before any order is
 * subtracted, and one after each. */
plunge_status sum_multipoles(plunge_task *task, const double *times, const combination *weights,
                             regular_sum *sum, double *falloff, plunge_error *error);

#endif
