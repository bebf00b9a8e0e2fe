/* What a module may read off a slice. */
#ifndef CORE_PHYSICS_TEUKOLSKY_READING_H
#define CORE_PHYSICS_TEUKOLSKY_READING_H

#include "slice.h"

/* The arrays of plunge_kerr_slice, with the spare l too. */
typedef struct {
    double *Y;
    double complex *at_particle, *along_tau, *along_rho, *at_infinity, *at_horizon, *strain;
} reading;

plunge_status reading_init(reading *self, kerr_slice *slice, plunge_error *error);

/* Fills the problem's row from the solution of the last stage. */
plunge_status read_slice(const reading *self, const kerr_slice *slice, double *row,
                         plunge_error *error);

#endif
