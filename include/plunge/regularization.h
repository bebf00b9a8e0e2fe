/* What a mode sum needs for a unit scalar charge on the geodesic plunge (docs/plugins.md). */
#ifndef PLUNGE_REGULARIZATION_H
#define PLUNGE_REGULARIZATION_H

#include <plunge/field.h>
#include <plunge/kerr.h>
#include <plunge/numerics.h>

PLUNGE_BEGIN_INTERFACE

enum { PLUNGE_HIGHEST_PARAMETER = 6 };

/* Without spin, the singular field's multipole l is the sum over the orders 0, 2, 4, ... of this
 * parameter times plunge_regularization_term(order, l). The quantity is PLUNGE_PHI or a
 * PLUNGE_GRAD, and any other quantity or order gives NaN. A massive field shares only order 0. */
double plunge_regularization_parameter(int quantity, int order, double x);

/* Without spin, f^t and f^r are the sums of the quantities with these weights, since
 * f = (g + u u) . grad phi. */
void plunge_force_weights(double x, double for_t[PLUNGE_SCALAR_QUANTITIES],
                          double for_r[PLUNGE_SCALAR_QUANTITIES]);

/* With a spin, on any equatorial geodesic: the parameters of order 0, which are the constants that
 * the multipoles of each quantity tend to, and the weights of Boyer and Lindquist's f^t and f^r. */
void plunge_kerr_regularization(const plunge_hole *hole, const plunge_kerr_particle *particle,
                                double constants[PLUNGE_SCALAR_QUANTITIES]);
void plunge_kerr_force_weights(const plunge_hole *hole, const plunge_kerr_particle *particle,
                               double for_t[PLUNGE_SCALAR_QUANTITIES],
                               double for_r[PLUNGE_SCALAR_QUANTITIES]);

PLUNGE_END_INTERFACE

#endif
