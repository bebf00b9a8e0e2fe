/* Completes a sum over l by fits of its tail. */
#ifndef CORE_PHYSICS_SUMS_TAIL_FITS_H
#define CORE_PHYSICS_SUMS_TAIL_FITS_H

#include <internal/finite_part.h>

/* In a blend each sum counts as 1/error^4, so that the best few decide. */
static const double BLEND_POWER = 4;

/* Fills the sum's values and errors, and its weights if it has them. */
plunge_status blend_tail_fits(const plunge_multipoles *series, const finite_part *sum,
                              plunge_error *error);

#endif
