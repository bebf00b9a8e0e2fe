/* The regularized sum over l of the field, its gradient, or any combination of them. */
#ifndef MODULES_SCALAR_REGULAR_SUM_H
#define MODULES_SCALAR_REGULAR_SUM_H

#include "scalar.h"

#include <internal/finite_part.h>

/* The weight of the field and of each component of its gradient, at each time. */
typedef struct {
    double of[SCALAR_TIMES][PLUNGE_SCALAR_QUANTITIES];
} combination;

/* The two rougher sums of finite_part.h. */
enum { SHORTER, COARSER, VARIANTS };

typedef struct {
    double values[SCALAR_TIMES], errors[SCALAR_TIMES];
    /* The likely error that each variant shows, with its sign. */
    double signed_errors[VARIANTS][SCALAR_TIMES];
} regular_sum;

/* How many orders of regularization are subtracted. */
int scalar_order_count(const plunge_task *task);

/* Whether the deck leaves the solver and the regularization as they are by default. */
bool scalar_has_default_scheme(const plunge_task *task);

/* Unless it is NULL, `falloff` takes the multipoles at the probe radius: a row before any order is
 * subtracted, and one after each. */
plunge_status sum_multipoles(plunge_task *task, const double *times, const combination *weights,
                             regular_sum *sum, double *falloff, plunge_error *error);

#endif
