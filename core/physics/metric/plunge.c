/* Follows the metric through the geodesic plunge twice, and once less carefully. */
#include "core/framework/run/item_saver.h"
#include "core/numerics/stepping/refinement.h"
#include "core/physics/slice/timetable.h"
#include "follow.h"

#include <math.h>

/* The strain's error comes mostly from the last steps of the plunge, where the inner cells vanish.
 * So the ringdown's steps may be this many times as long. */
static const double RINGDOWN_STRIDE = 2.5;

typedef struct {
    const metric_problem *problem;
    const plunge_kerr_samples *samples;
} asked_run;

/* Nodes come in pairs, since an odd one would leave a tile half empty. */
static metric_problem problem_at_level(const asked_run *asked, int level) {
    metric_problem problem = *asked->problem;
    problem.resolution.nodes += 2 * level;
    problem.resolution.steps = steps_at_level(problem.resolution.steps, level);
    return problem;
}

static void interpolate_row(const plunge_stencil *stencil, const double *step_rows, size_t size,
                            double *row) {
    for (size_t j = 0; j < size; j++)
        row[j] = plunge_stencil_apply(stencil, step_rows + j, size);
    /* A polynomial through squares may be negative between them, so these take their largest. */
    for (size_t j = 0; j < stencil->count; j++)
        if (fabs(stencil->weights[j]) > 0.1)
            row[METRIC_VIOLATION_SQUARED] =
                fmax(row[METRIC_VIOLATION_SQUARED],
                     step_rows[(stencil->first + j) * size + METRIC_VIOLATION_SQUARED]);
}

static plunge_status force_at_level(const void *context, const walk_progress *progress,
                                    arena *memory, double *rows, plunge_error *error) {
    const plunge_kerr_samples *samples = ((const asked_run *)context)->samples;
    const metric_problem problem = problem_at_level(context, progress->level);
    const size_t steps = problem.resolution.steps, size = metric_row_size(&problem);
    const double *xs = steps_across(samples, steps, memory);
    if (!xs)
        return PLUNGE_NO_MEMORY(error);
    const plunge_kerr_path path = geodesic_path(problem.hole, &steps, xs);
    const double *step_rows = NULL;
    PLUNGE_TRY(follow_metric(&problem, &path, progress, memory, &step_rows, error));
    for (size_t k = 0; k < samples->time_count; k++) {
        const plunge_stencil stencil = plunge_stencil_at(xs, steps + 1, samples->times[k]);
        interpolate_row(&stencil, step_rows, size, rows + k * size);
    }
    return PLUNGE_OK;
}

static plunge_status waves_at_level(const void *context, const walk_progress *progress,
                                    arena *memory, double *rows, plunge_error *error) {
    const plunge_kerr_samples *samples = ((const asked_run *)context)->samples;
    const metric_problem problem = problem_at_level(context, progress->level);
    const size_t size = metric_row_size(&problem);
    const timetable_request steps = {.steps = problem.resolution.steps,
                                     .first_x = samples->times[0],
                                     .last_T = samples->times[samples->time_count - 1],
                                     .ringdown_stride = RINGDOWN_STRIDE};
    timetable table;
    PLUNGE_TRY(make_timetable(problem.hole, steps, memory, &table, error));
    const double *step_rows = NULL;
    PLUNGE_TRY(follow_metric(&problem, &table.path, progress, memory, &step_rows, error));
    for (size_t k = 0; k < samples->time_count; k++, rows += size) {
        const arrival at = arrival_at(&table, samples->times[k]);
        interpolate_row(&at.stencil, step_rows, size, rows);
        for (size_t n = 0, place = METRIC_ROW_HEAD; place < size; n++, place += METRIC_QUANTITIES) {
            const double complex H =
                amplitude_on_arrival(&at, problem.modes[n].m, step_rows + place, size);
            rows[place] = creal(H);
            rows[place + 1] = cimag(H);
        }
    }
    return PLUNGE_OK;
}

static plunge_status solve_twice(const asked_run *asked, refinement_solve *solve, plunge_item *item,
                                 double *rows, double *changes, plunge_error *error) {
    if (asked->problem->hole->a != 0)
        return PLUNGE_REFUSE(error, "the metric's plunge is solved only without spin");
    const refinement levels = {.name = "the metric",
                               .row_count = asked->samples->time_count,
                               .row_size = metric_row_size(asked->problem),
                               .solve = solve,
                               .context = asked};
    return refine(&levels, item_saver(item, METRIC_LAYOUT), rows, changes, error);
}

plunge_status metric_on_plunge(const metric_problem *problem, const plunge_kerr_samples *samples,
                               plunge_item *item, double *rows, double *changes,
                               plunge_error *error) {
    return solve_twice(&(asked_run){problem, samples}, force_at_level, item, rows, changes, error);
}

plunge_status metric_waves(const metric_problem *problem, const plunge_kerr_samples *samples,
                           plunge_item *item, double *rows, double *changes, plunge_error *error) {
    return solve_twice(&(asked_run){problem, samples}, waves_at_level, item, rows, changes, error);
}
