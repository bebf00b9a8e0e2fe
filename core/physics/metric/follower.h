/* The metric's equation with its stepper. Its `field.way` takes it along a path. */
#ifndef CORE_PHYSICS_METRIC_FOLLOWER_H
#define CORE_PHYSICS_METRIC_FOLLOWER_H

#include "linear.h"

typedef struct {
    metric_field field;
    linear_solver solver;
    double time; /* at which the field is assembled */
    /* Gives the source at that time, the particle's included. NULL stands for the particle alone.
     */
    weak_source (*source)(void *context, const metric_field *field, double time);
    void *context;
} follower;

/* The problem and the path must outlive it, and it may not move. The saver only says when to stop.
 * Call follower_free even if this fails. */
plunge_status follower_init(follower *self, const metric_problem *problem,
                            const plunge_kerr_path *path, walk_saver saver, plunge_error *error);
void follower_free(follower *self);

/* Gives psi where the last step ended, and leaves its slopes in the field. */
sloped_field follower_solution(const follower *self);

/* The solution and its rates, in a form that does not depend on the processor. Both return how many
 * numbers that has, and with NULL the first does nothing else. */
size_t follower_save(const follower *self, double *saved);
size_t follower_restore(follower *self, const double *saved);

#endif
