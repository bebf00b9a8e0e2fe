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

PLUNGE_END_INTERFACE

#endif
