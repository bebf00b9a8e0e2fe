#include "follow.h"

#include "growth.h"
#include "reading.h"
#include "stages.h"

#include <math.h>
#include <string.h>

enum { STEPS_BETWEEN_RESTARTS = 16 };

/* The inner cells are dropped there, so the ringdown errs by about this much. */
static const double HIGHEST_END = 1e-4;

typedef struct {
    kerr_slice slice;
    reading shown;
    growth_watch watch;
} follower;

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

static plunge_status start(void *solver, plunge_error *error) {
    kerr_slice *slice = &((follower *)solver)->slice;
    slice->leg_times = slice->path->times;
    return dirk_solve_stationary(slice->stepper, slice->leg_times[0], error);
}

/* The ringdown begins from the equation as it stood at the end of the last leg. */
static plunge_status end_plunge(kerr_slice *slice, size_t step, plunge_error *error) {
    const leg_step last = locate(slice->path, step - 1);
    slice->leg = last.leg;
    slice->leg_times = last.leg_times;
    PLUNGE_TRY(kerr_slice_assemble(slice, last.end, error));
    if (!(kerr_slice_particle(slice)->height < HIGHEST_END))
        return PLUNGE_FAIL(error, "a ringdown needs a path that ends within %g of the horizon",
                           HIGHEST_END);
    return begin_ringdown(slice, error);
}

static plunge_status restart(void *solver, size_t step, plunge_error *error) {
    kerr_slice *slice = &((follower *)solver)->slice;
    const leg_step next = locate(slice->path, step);
    if (!next.leg_times && next.is_first)
        PLUNGE_TRY(end_plunge(slice, step, error));
    slice->leg = next.leg;
    slice->leg_times = next.leg_times;
    return dirk_restart(slice->stepper, next.start, error);
}

static plunge_status advance(void *solver, size_t step, plunge_error *error) {
    kerr_slice *slice = &((follower *)solver)->slice;
    const leg_step next = locate(slice->path, step);
    if (next.leg != slice->leg)
        PLUNGE_TRY(restart(solver, step, error));
    return dirk_step(slice->stepper, next.end, error);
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
    copy_rows(slice, y, count, dirk_solution(slice->stepper), width);
    copy_rows(slice, rates, count, slice->rates, width);
}

static void restore(void *solver, const double *solution) {
    follower *self = solver;
    kerr_slice *slice = &self->slice;
    const size_t count = slice->modes.count, width = slice->modes.width;
    slice->omega = solution[0];
    memcpy(&self->watch, solution + 1, sizeof self->watch);
    const double *y = solution + SAVED_SCALARS, *rates = y + half_rows(slice) * count;
    copy_rows(slice, dirk_solution_to_change(slice->stepper), width, y, count);
    copy_rows(slice, slice->rates, width, rates, count);
}

static const walk_operations TEUKOLSKY_WALK = {.start = start,
                                               .restart = restart,
                                               .step = advance,
                                               .observe = observe,
                                               .save = save,
                                               .restore = restore};

size_t kerr_path_steps(const plunge_kerr_path *path) {
    size_t count = path->ringdown_steps;
    for (size_t leg = 0; leg < path->leg_count; leg++)
        count += path->steps[leg];
    return count;
}

/* Names the field, m and time in the message of a failure. */
static plunge_status in_context(const kerr_slice *slice, plunge_status status,
                                plunge_error *error) {
    if (status != PLUNGE_FAILED || !slice->stepper)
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
    follower self = {.slice = {.problem = problem, .path = path}};
    kerr_slice *slice = &self.slice;
    plunge_status status = kerr_slice_init(slice, error);
    if (status == PLUNGE_OK)
        status = reading_init(&self.shown, slice, error);
    if (status == PLUNGE_OK) {
        const walk steps = {.operations = &TEUKOLSKY_WALK,
                            .solver = &self,
                            .step_count = kerr_path_steps(path),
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
