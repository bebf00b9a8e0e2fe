#include "follow.h"

#include "follower.h"
#include "reading.h"

#include <math.h>

enum { STEPS_BETWEEN_RESTARTS = 8 };

typedef struct {
    follower own;
    double largest_gradient; /* squared, so far */
} watched_follower;

static plunge_status start(void *solver, plunge_error *error) {
    return path_start(&((watched_follower *)solver)->own.field.way, error);
}

static plunge_status restart(void *solver, size_t step, plunge_error *error) {
    return path_restart(&((watched_follower *)solver)->own.field.way, step, error);
}

static plunge_status advance(void *solver, size_t step, plunge_error *error) {
    return path_advance(&((watched_follower *)solver)->own.field.way, step, error);
}

static plunge_status observe(void *solver, double *row, plunge_error *error) {
    watched_follower *self = solver;
    const metric_field *field = &self->own.field;
    const metric_stage present = field_present(field);
    const reading solution = begin_reading(field, &present, dirk_solution(field->way.stepper));
    read_row(&solution, &present, field->way.path->ringdown_steps > 0, row);
    self->largest_gradient = fmax(self->largest_gradient, row[METRIC_GRADIENT_SQUARED]);
    const double violation = sqrt(row[METRIC_VIOLATION_SQUARED] / self->largest_gradient);
    if (violation < METRIC_MOST_VIOLATION)
        return PLUNGE_OK;
    return PLUNGE_FAIL(
        error,
        "the violation of the gauge condition has grown to %.2g of the field's "
        "gradient, at r_p = %.4g; use more nodes, cells or steps, or a gauge nearer 2",
        violation, field->particle.r);
}

/* A saved solution holds two numbers, and then the follower's. */
enum { SAVED_OMEGA, SAVED_GRADIENT, SAVED_SCALARS };

static void save(const void *solver, double *solution) {
    const watched_follower *self = solver;
    solution[SAVED_OMEGA] = self->own.field.omega;
    solution[SAVED_GRADIENT] = self->largest_gradient;
    follower_save(&self->own, solution + SAVED_SCALARS);
}

static void restore(void *solver, const double *solution) {
    watched_follower *self = solver;
    self->own.field.omega = solution[SAVED_OMEGA];
    self->largest_gradient = solution[SAVED_GRADIENT];
    follower_restore(&self->own, solution + SAVED_SCALARS);
}

plunge_status follow_metric(const metric_problem *problem, const plunge_kerr_path *path,
                            const walk_progress *progress, arena *memory, const double **rows,
                            plunge_error *error) {
    static const walk_operations walking = {.start = start,
                                            .restart = restart,
                                            .step = advance,
                                            .observe = observe,
                                            .save = save,
                                            .restore = restore};
    watched_follower self = {0};
    plunge_status status = follower_init(&self.own, problem, path, progress->saver, error);
    if (status == PLUNGE_OK) {
        const walk steps = {.operations = &walking,
                            .solver = &self,
                            .step_count = path_step_count(path),
                            .stretch = STEPS_BETWEEN_RESTARTS,
                            .row_size = metric_row_size(problem),
                            .solution_size = SAVED_SCALARS + follower_save(&self.own, NULL)};
        status = take_walk(&steps, progress, memory, rows, error);
    }
    follower_free(&self.own);
    return status;
}
