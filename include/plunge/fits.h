/* Linear least squares. */
#ifndef PLUNGE_FITS_H
#define PLUNGE_FITS_H

#include <plunge/status.h>
#include <stddef.h>

PLUNGE_BEGIN_INTERFACE

/* The least-squares solution of `design` (rows by columns, row by row) as a linear map: coefficient
 * j is the sum over i of inverse[j * rows + i] data[i]. The map also shows how errors spread. */
plunge_status plunge_pseudo_inverse(const double *design, size_t rows, size_t columns,
                                    double *inverse, plunge_error *error);

/* The least-squares fit of h(t) = sum of A_n z_n + B_n conj(z_n), with z_n = exp(-i omega_n t):
 * some ringing modes and their mirrors. A frequency of zero stands for a constant. A_n is the sum
 * over i of weights[n * time_count + i] h(times[i]). */
plunge_status plunge_ringdown_weights(const double _Complex *omega, size_t count,
                                      const double *times, size_t time_count,
                                      double _Complex *weights, plunge_error *error);

PLUNGE_END_INTERFACE

#endif
