#include "plunge.h"

#include "core/framework/run/item_saver.h"

#include <plunge/interpolation.h>

#include <math.h>

enum { FEWEST_STEPS = 12 };

/* The passes stop later at each level, so that the changes show their error too. */
static const double TOLERANCE_PER_LEVEL = 0.1;

plunge_status take_geodesic_request(const plunge_kerr_problem *problem,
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

plunge_kerr_problem problem_at_level(const geodesic_request *asked, int level) {
    plunge_kerr_problem problem = asked->own.problem;
    problem.resolution.nodes += level;
    problem.resolution.steps = steps_at_level(problem.resolution.steps, level);
    problem.spare_l = (int)fmax(0, problem.spare_l + 2 * level);
    problem.pass_tolerance *= pow(TOLERANCE_PER_LEVEL, level);
    return problem;
}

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

plunge_status refine_plunge(const geodesic_request *asked, refinement_solve *solve,
                            plunge_item *item, double *rows, double *changes, plunge_error *error) {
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

static plunge_status solve_level(const void *context, const walk_progress *progress, arena *memory,
                                 double *rows, plunge_error *error) {
    const geodesic_request *asked = context;
    const plunge_kerr_samples *samples = &asked->samples;
    const plunge_kerr_problem problem = problem_at_level(asked, progress->level);
    const size_t steps = problem.resolution.steps;
    double *xs = arena_alloc(memory, steps + 1, sizeof *xs);
    if (!xs)
        return PLUNGE_NO_MEMORY(error);
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, samples->times[0],
                        samples->times[samples->time_count - 1], steps + 1, xs);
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
    return refine_plunge(&asked, solve_level, item, rows, changes, error);
}
