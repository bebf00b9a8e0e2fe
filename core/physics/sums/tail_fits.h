/* Completes a sum over l by fits of its tail. */
#ifndef CORE_PHYSICS_SUMS_TAIL_FITS_H
#define CORE_PHYSICS_SUMS_TAIL_FITS_H

#include <internal/finite_part.h>

/* In a blend each sum counts as 1/error^4, so that the best few decide. */
static const double BLEND_POWER = 4;

/* A tail of `terms` regularization terms, fitted on l_first <= l <= l_last. */
typedef struct {
    int l_first, l_last, terms;
} tail_fit;

/* A sum with such a tail is linear in the multipoles, and these are its weights up to l_last. The
 * tail's first term has this order. */
plunge_status tail_fit_weights(tail_fit fit, int order, double *weights, plunge_error *error);

/* Fills the sum's values and errors, and its weights if it has them. */
plunge_status blend_tail_fits(const plunge_multipoles *series, const finite_part *sum,
                              plunge_error *error);

#endif
