/* Steps an equation along the particle's path: leg after leg, and then through the ringdown. */
#ifndef CORE_PHYSICS_SLICE_PATH_H
#define CORE_PHYSICS_SLICE_PATH_H

#include "core/numerics/stepping/dirk.h"

#include <plunge/teukolsky.h>

typedef struct {
    const plunge_kerr_path *path;
    dirk *stepper;
    /* Drops the particle, which is at the horizon at this last time of the last leg. */
    plunge_status (*begin_ringdown)(void *equation, double last_time, plunge_error *error);
    void *equation;

    size_t leg;              /* under way; leg_count in the ringdown */
    const double *leg_times; /* of that leg */
} path_stepper;

/* The geodesic plunge, as one leg whose clock is x. */
plunge_kerr_path geodesic_path(const plunge_hole *hole, const size_t *steps, const double *xs);

/* The steps + 1 values of x from the first sample to the last, or NULL if memory runs out. */
const double *steps_across(const plunge_kerr_samples *samples, size_t steps, arena *memory);

/* A circular orbit, as one leg without steps. The particle must outlive it. */
plunge_kerr_path circular_path(const plunge_kerr_particle *particle);

size_t path_step_count(const plunge_kerr_path *path);

/* The `start`, `restart` and `step` of a walk. It starts from the stationary solution. */
plunge_status path_start(path_stepper *self, plunge_error *error);
plunge_status path_restart(path_stepper *self, size_t step, plunge_error *error);
plunge_status path_advance(path_stepper *self, size_t step, plunge_error *error);

static inline bool path_has_particle(const path_stepper *self) {
    return self->leg < self->path->leg_count;
}

/* The particle at a time of the leg that is under way. */
plunge_status path_particle(const path_stepper *self, const plunge_hole *hole, double time,
                            plunge_kerr_particle *particle, plunge_error *error);

#endif
