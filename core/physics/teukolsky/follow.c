#include "follow.h"

#include "slice.h"

#include <math.h>
#include <string.h>

enum { STEPS_BETWEEN_RESTARTS = 16 };

typedef struct {
    kerr_slice slice;
    reading shown;
    growth_watch watch;
} follower;

static plunge_status start(void *solver, plunge_error *error) {
    return path_start(&((follower *)solver)->slice.way, error);
}

static plunge_status restart(void *solver, size_t step, plunge_error *error) {
    return path_restart(&((follower *)solver)->slice.way, step, error);
}

static plunge_status advance(void *solver, size_t step, plunge_error *error) {
    return path_advance(&((follower *)solver)->slice.way, step, error);
}

static plunge_status observe(void *solver, double *row, plunge_error *error) {
    follower *self = solver;
    PLUNGE_TRY(watch_growth(&self->watch, &self->slice, error));
    return read_slice(&self->shown, &self->slice, row, error);
}

/* A saved solution holds the frame's rate and the watch, then y and its rates without padding. */
enum { SAVED_SCALARS = 1 + sizeof(growth_watch) / sizeof(double) };

static size_t half_rows(const kerr_slice *slice) {
    return slice->layout.length / slice->modes.width;
}

static void copy_rows(const kerr_slice *slice, double *to, size_t to_width, const double *from,
                      size_t from_width) {
    for (size_t k = 0; k < half_rows(slice); k++)
        memcpy(to + k * to_width, from + k * from_width, slice->modes.count * sizeof *to);
}

static void save(const void *solver, double *solution) {
    const follower *self = solver;
    const kerr_slice *slice = &self->slice;
    const size_t count = slice->modes.count, width = slice->modes.width;
    solution[0] = slice->omega;
    memcpy(solution + 1, &self->watch, sizeof self->watch);
    double *y = solution + SAVED_SCALARS, *rates = y + half_rows(slice) * count;
    copy_rows(slice, y, count, dirk_solution(slice->way.stepper), width);
    copy_rows(slice, rates, count, slice->rates, width);
}

static void restore(void *solver, const double *solution) {
    follower *self = solver;
    kerr_slice *slice = &self->slice;
    const size_t count = slice->modes.count, width = slice->modes.width;
    slice->omega = solution[0];
    memcpy(&self->watch, solution + 1, sizeof self->watch);
    const double *y = solution + SAVED_SCALARS, *rates = y + half_rows(slice) * count;
    copy_rows(slice, dirk_solution_to_change(slice->way.stepper), width, y, count);
    copy_rows(slice, slice->rates, width, rates, count);
}

static const walk_operations TEUKOLSKY_WALK = {.start = start,
                                               .restart = restart,
                                               .step = advance,
                                               .observe = observe,
                                               .save = save,
                                               .restore = restore};

/* Names the field, m and time in the message of a failure. */
static plunge_status in_context(const kerr_slice *slice, plunge_status status,
                                plunge_error *error) {
    if (status != PLUNGE_FAILED || !slice->way.stepper)
        return status;
    const plunge_kerr_problem *problem = slice->problem;
    const plunge_kerr_particle *particle = kerr_slice_particle(slice);
    if (particle)
        return plunge_in_context(status, error, "%s field, m = %d, at r_p = %.9g",
                                 problem->field->name, problem->m, particle->r);
    return plunge_in_context(status, error, "%s field, m = %d, %.4g m1 into the ringdown",
                             problem->field->name, problem->m, slice->time);
}

plunge_status follow_kerr_path(const plunge_kerr_problem *problem, const plunge_kerr_path *path,
                               const walk_progress *progress, arena *memory, const double **rows,
                               plunge_error *error) {
    if (!problem->observe)
        return PLUNGE_FAIL(error, "a field problem needs `observe`");
    follower self = {.slice = {.problem = problem, .way = {.path = path}}};
    kerr_slice *slice = &self.slice;
    plunge_status status = kerr_slice_init(slice, error);
    if (status == PLUNGE_OK)
        status = make_stepper(slice, error);
    if (status == PLUNGE_OK)
        status = reading_init(&self.shown, slice, error);
    if (status == PLUNGE_OK) {
        const walk steps = {.operations = &TEUKOLSKY_WALK,
                            .solver = &self,
                            .step_count = path_step_count(path),
                            .stretch = STEPS_BETWEEN_RESTARTS,
                            .row_size = problem->row_size,
                            .solution_size =
                                SAVED_SCALARS + 2 * half_rows(slice) * slice->modes.count};
        status = take_walk(&steps, progress, memory, rows, error);
    }
    status = in_context(slice, status, error);
    kerr_slice_free(slice);
    return status;
}
