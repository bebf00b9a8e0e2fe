/* The field of a circular orbit, which is also where the plunge starts. */
#ifndef CORE_PHYSICS_METRIC_STATIONARY_H
#define CORE_PHYSICS_METRIC_STATIONARY_H

#include "linear.h"

/* Modes that hold l = 0 must begin with it, and hold (1, 0) too. */
plunge_status solve_stationary(linear_solver *solver, double *psi, plunge_error *error);

#endif
