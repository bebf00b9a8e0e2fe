/* A circular orbit's sums over l, and what they leave out. */
#ifndef CORE_PHYSICS_CIRCULAR_TAILS_H
#define CORE_PHYSICS_CIRCULAR_TAILS_H

#include <plunge/circular.h>

/* The ratio of the fluxes of l + 1 and l, for high l. It tends to 1 at the light ring. */
double circular_flux_ratio(const plunge_hole *hole, double radius);

/* A bound on one flux beyond l_max, from the rows of plunge_circular_flux_sum. */
double circular_flux_tail(const plunge_hole *hole, double radius, plunge_circular_field field,
                          plunge_circular_column column, int l_max, const double *const *rows);

/* The sum of one column of the scalar field, from the same rows, by either equation. `parameter` is
 * its regularization parameter of order 0, which is taken from each l. */
plunge_status circular_scalar_sum(const plunge_hole *hole, double radius,
                                  plunge_circular_column column, double parameter, int l_max,
                                  const double *const *rows, plunge_estimate *sum,
                                  plunge_error *error);

#endif
