#include "path.h"

#include <math.h>

static void fall(double x, size_t leg, plunge_kerr_particle *particle, const void *hole) {
    (void)leg;
    plunge_kerr_on_plunge(hole, plunge_point_at(PLUNGE_CLOCK_X, x), particle);
}

plunge_kerr_path geodesic_path(const plunge_hole *hole, const size_t *steps, const double *xs) {
    return (plunge_kerr_path){.size = sizeof(plunge_kerr_path),
                              .at = fall,
                              .context = hole,
                              .leg_count = 1,
                              .steps = steps,
                              .times = xs};
}

const double *steps_across(const plunge_kerr_samples *samples, size_t steps, arena *memory) {
    double *xs = arena_alloc(memory, steps + 1, sizeof *xs);
    if (xs)
        plunge_spaced_times(PLUNGE_STEPS_CROWDED, samples->times[0],
                            samples->times[samples->time_count - 1], steps + 1, xs);
    return xs;
}

static void stay(double time, size_t leg, plunge_kerr_particle *particle, const void *on_circle) {
    (void)time, (void)leg;
    *particle = *(const plunge_kerr_particle *)on_circle;
}

plunge_kerr_path circular_path(const plunge_kerr_particle *particle) {
    static const size_t no_steps = 0;
    static const double start = 0;
    return (plunge_kerr_path){.size = sizeof(plunge_kerr_path),
                              .at = stay,
                              .context = particle,
                              .leg_count = 1,
                              .steps = &no_steps,
                              .times = &start};
}

size_t path_step_count(const plunge_kerr_path *path) {
    size_t count = path->ringdown_steps;
    for (size_t leg = 0; leg < path->leg_count; leg++)
        count += path->steps[leg];
    return count;
}

/* A step of the whole path, as one of its leg. */
typedef struct {
    size_t leg;
    const double *leg_times; /* NULL in the ringdown */
    bool is_first;
    double start, end;
} leg_step;

static leg_step locate(const plunge_kerr_path *path, size_t step) {
    const double *times = path->times;
    for (size_t leg = 0; leg < path->leg_count; leg++) {
        if (step < path->steps[leg])
            return (leg_step){.leg = leg,
                              .leg_times = times,
                              .is_first = step == 0,
                              .start = times[step],
                              .end = times[step + 1]};
        step -= path->steps[leg];
        times += path->steps[leg] + 1;
    }
    return (leg_step){.leg = path->leg_count,
                      .is_first = step == 0,
                      .start = step ? path->ringdown_times[step - 1] : 0,
                      .end = path->ringdown_times[step]};
}

static void enter_leg(path_stepper *self, leg_step step) {
    self->leg = step.leg;
    self->leg_times = step.leg_times;
}

plunge_status path_start(path_stepper *self, plunge_error *error) {
    enter_leg(self, (leg_step){.leg_times = self->path->times});
    return dirk_solve_stationary(self->stepper, self->leg_times[0], error);
}

plunge_status path_restart(path_stepper *self, size_t step, plunge_error *error) {
    const leg_step next = locate(self->path, step);
    if (!next.leg_times && next.is_first) {
        const leg_step last = locate(self->path, step - 1);
        enter_leg(self, last);
        PLUNGE_TRY(self->begin_ringdown(self->equation, last.end, error));
    }
    enter_leg(self, next);
    return dirk_restart(self->stepper, next.start, error);
}

plunge_status path_advance(path_stepper *self, size_t step, plunge_error *error) {
    const leg_step next = locate(self->path, step);
    if (next.leg != self->leg)
        PLUNGE_TRY(path_restart(self, step, error));
    return dirk_step(self->stepper, next.end, error);
}

plunge_status path_particle(const path_stepper *self, const plunge_hole *hole, double time,
                            plunge_kerr_particle *particle, plunge_error *error) {
    *particle = (plunge_kerr_particle){.size = sizeof *particle};
    self->path->at(time, self->leg, particle, self->path->context);
    plunge_kerr_complete(hole, particle);
    const double tau_rate = particle->proper_rate * particle->u_tau;
    if (!(particle->height > 0 && tau_rate > 0 &&
          isfinite(tau_rate + particle->u_phi + particle->r)))
        return PLUNGE_FAIL(
            error,
            "at its time %.9g the worldline does not move forwards in time outside the horizon",
            time);
    return PLUNGE_OK;
}
