/* Follows a field through the geodesic plunge, at rising levels of resolution. */
#include "core/framework/run/item_saver.h"
#include "core/numerics/stepping/refinement.h"
#include "core/physics/slice/timetable.h"
#include "follow.h"
#include "problem.h"

#include <math.h>

enum { FEWEST_STEPS = 12 };

/* The passes stop later at each level, so that the changes show their error too. */
static const double TOLERANCE_PER_LEVEL = 0.1;

/* For the waves, the particle starts by this x, and no sample is later than this T. */
static const double WAVES_FIRST_X = 2e-4, WAVES_LAST_T = 200;

typedef struct {
    own_problem own;
    plunge_kerr_samples samples;
} geodesic_request;

/* Copies and checks a caller's arguments. No sample may lie past `last_time`. */
static plunge_status take_geodesic_request(const plunge_kerr_problem *problem,
                                           const plunge_kerr_samples *samples, double last_time,
                                           geodesic_request *asked, plunge_error *error) {
    PLUNGE_TRY(take_kerr_problem(problem, &asked->own, error));
    PLUNGE_TRY(sized_copy(UNGROWN(plunge_kerr_samples), samples, &asked->samples, error));
    if (asked->own.problem.resolution.steps < FEWEST_STEPS)
        return PLUNGE_FAIL(error, "an evolution needs at least %d steps", FEWEST_STEPS);
    const double *times = asked->samples.times;
    bool rises = times && asked->samples.time_count >= 2;
    for (size_t k = 0; rises && k < asked->samples.time_count; k++)
        rises = times[k] > (k ? times[k - 1] : 0) && times[k] < last_time;
    if (!rises)
        return PLUNGE_FAIL(
            error, "an evolution needs two or more times, which rise between 0 and %g", last_time);
    return PLUNGE_OK;
}

/* Each level up has one more node in a cell and two more spare l, as well as more steps. */
static plunge_kerr_problem problem_at_level(const geodesic_request *asked, int level) {
    plunge_kerr_problem problem = asked->own.problem;
    problem.resolution.nodes += level;
    problem.resolution.steps = steps_at_level(problem.resolution.steps, level);
    problem.spare_l = (int)fmax(0, problem.spare_l + 2 * level);
    problem.pass_tolerance *= pow(TOLERANCE_PER_LEVEL, level);
    return problem;
}

static plunge_status refine_plunge(const geodesic_request *asked, refinement_solve *solve,
                                   plunge_item *item, double *rows, double *changes,
                                   plunge_error *error) {
    const plunge_kerr_problem *problem = &asked->own.problem;
    const plunge_name name =
        plunge_format_name("%s field, m = %d", problem->field->name, problem->m);
    const refinement levels = {.name = name.text,
                               .row_count = asked->samples.time_count,
                               .row_size = problem->row_size,
                               .tolerances = asked->samples.tolerances,
                               .solve = solve,
                               .context = asked};
    return refine(&levels, item_saver(item, TEUKOLSKY_LAYOUT), rows, changes, error);
}

static plunge_status field_at_level(const void *context, const walk_progress *progress,
                                    arena *memory, double *rows, plunge_error *error) {
    const geodesic_request *asked = context;
    const plunge_kerr_samples *samples = &asked->samples;
    const plunge_kerr_problem problem = problem_at_level(asked, progress->level);
    const size_t steps = problem.resolution.steps;
    const double *xs = steps_across(samples, steps, memory);
    if (!xs)
        return PLUNGE_NO_MEMORY(error);
    const plunge_kerr_path path = geodesic_path(problem.hole, &steps, xs);
    const double *step_rows = NULL;
    PLUNGE_TRY(follow_kerr_path(&problem, &path, progress, memory, &step_rows, error));
    for (size_t k = 0; k < samples->time_count; k++) {
        const plunge_stencil stencil = plunge_stencil_at(xs, steps + 1, samples->times[k]);
        for (size_t j = 0; j < problem.row_size; j++)
            *rows++ = plunge_stencil_apply(&stencil, step_rows + j, problem.row_size);
    }
    return PLUNGE_OK;
}

plunge_status plunge_kerr_evolve(const plunge_kerr_problem *problem,
                                 const plunge_kerr_samples *samples, plunge_item *item,
                                 double *rows, double *changes, plunge_error *error) {
    geodesic_request asked;
    PLUNGE_TRY(take_geodesic_request(problem, samples, 1, &asked, error));
    return refine_plunge(&asked, field_at_level, item, rows, changes, error);
}

static plunge_status waves_at_level(const void *context, const walk_progress *progress,
                                    arena *memory, double *rows, plunge_error *error) {
    const geodesic_request *asked = context;
    const plunge_kerr_samples *samples = &asked->samples;
    const plunge_kerr_problem problem = problem_at_level(asked, progress->level);
    const timetable_request steps = {.steps = problem.resolution.steps,
                                     .first_x = fmin(tanh(samples->times[0]), WAVES_FIRST_X),
                                     .last_T = samples->times[samples->time_count - 1],
                                     .ringdown_stride = 1};
    timetable table;
    PLUNGE_TRY(make_timetable(problem.hole, steps, memory, &table, error));
    const double *strains = NULL;
    PLUNGE_TRY(follow_kerr_path(&problem, &table.path, progress, memory, &strains, error));
    const size_t count = problem.row_size / 2;
    double complex *H = (double complex *)rows;
    for (size_t k = 0; k < samples->time_count; k++) {
        const arrival at = arrival_at(&table, samples->times[k]);
        for (size_t n = 0; n < count; n++)
            *H++ = amplitude_on_arrival(&at, problem.m, strains + 2 * n, 2 * count);
    }
    return PLUNGE_OK;
}

plunge_status plunge_kerr_radiate(const plunge_kerr_problem *problem,
                                  const plunge_kerr_samples *samples, plunge_item *item,
                                  double *rows, double *changes, plunge_error *error) {
    geodesic_request asked;
    PLUNGE_TRY(take_geodesic_request(problem, samples, WAVES_LAST_T, &asked, error));
    ask_for_strain(&asked.own.problem);
    return refine_plunge(&asked, waves_at_level, item, rows, changes, error);
}
