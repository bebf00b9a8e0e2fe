/* The linear solvers of a stage. */
#ifndef CORE_PHYSICS_METRIC_LINEAR_H
#define CORE_PHYSICS_METRIC_LINEAR_H

#include "whole_matrix.h"

typedef struct {
    const metric_field *field;
    batch_factors *factors; /* by batch; NULL with KLU */
    metric_matrix whole;    /* for KLU */
    double *aligned;        /* room for one field */
    bool is_factorized;     /* for good: a circular orbit has only one stage */
} linear_solver;

/* Call linear_free even if this fails. */
plunge_status linear_init(linear_solver *self, metric_field *field, plunge_error *error);
void linear_free(linear_solver *self);

/* Brings psi from a guess to the stage's solution. One
 * pass does that for a time step, which has no spin. */
plunge_status solve_in_one_pass(linear_solver *self, const metric_stage *stage, weak_source source,
                                double *psi, plunge_error *error);

/* A stationary solution is taken on to rounding, by GMRES with that pass as its preconditioner. */
plunge_status solve_to_rounding(linear_solver *self, const metric_stage *stage, weak_source source,
                                double *psi, plunge_error *error);

#endif
