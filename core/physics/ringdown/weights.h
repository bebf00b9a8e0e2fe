/* Least squares for a sum of complex exponentials. */
#ifndef CORE_PHYSICS_RINGDOWN_WEIGHTS_H
#define CORE_PHYSICS_RINGDOWN_WEIGHTS_H

#include "core/common/arena.h"

#include <plunge/complex.h>

/* In the fit of h(t) = sum of A_n exp(-i omega_n t), A_n is the sum over i of
 * weights[n * time_count + i] h(times[i]). */
plunge_status exponential_weights(arena *memory, const double complex *omega, size_t count,
                                  const double *times, size_t time_count, double complex *weights,
                                  plunge_error *error);

#endif
