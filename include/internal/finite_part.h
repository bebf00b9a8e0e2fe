/* The sum over all l of any quantity at the particle, from its first multipoles.
 *
 * The field is singular there, so its multipoles tend to a constant, with a tail in even powers of
 * 1/(l + 1/2). What is wanted is the finite part: the sum with that constant taken from every l.
 * Terms of the tail that are known are subtracted, and the rest are fitted (docs/numerics.md). */
#ifndef INTERNAL_FINITE_PART_H
#define INTERNAL_FINITE_PART_H

#include <plunge/numerics.h>

/* Below this l_max a sum is short, and rough near the horizon. */
enum { SHORT_SUM = 24 };

/* The regularization parameters that are known, as values[k * time_count + time]. Row k is of the
 * order series.order + 2 k. */
typedef struct {
    int count;
    const double *values;
} known_parameters;

/* Each array has a number for each time. All but the first two may be NULL. */
typedef struct {
    double *values, *errors;
    /* Two rougher sums, less the value. One ends at three quarters of l_max, and the other has the
     * multipoles of the solver's coarser run. Their signs show how errors cancel later on. */
    double *shorter, *coarser;
    /* The fits are linear, so with no known parameters a value is the sum over l of
     * weights[l * time_count + time] times the multipole. */
    double *weights;
} finite_part;

plunge_status find_finite_part(const plunge_multipoles *series, known_parameters known,
                               const finite_part *sum, plunge_error *error);

#endif
