/* The solver for a particle that keeps its radius. */
#ifndef CORE_PHYSICS_METRIC_CIRCLE_H
#define CORE_PHYSICS_METRIC_CIRCLE_H

#include "linear.h"

typedef struct {
    plunge_kerr_path path;
    metric_field field;
    linear_solver solver;
    double *psi; /* room for a solution */
} circle_solver;

/* The problem and the particle must outlive it, and it may not move. The lender is as in
 * metric_field, and the item only says when to stop; either may be NULL. Call circle_solver_free
 * even if this fails. */
plunge_status circle_solver_init(circle_solver *self, const metric_problem *problem,
                                 const plunge_kerr_particle *particle, const metric_field *lender,
                                 plunge_item *item, plunge_error *error);
void circle_solver_free(circle_solver *self);

#endif
