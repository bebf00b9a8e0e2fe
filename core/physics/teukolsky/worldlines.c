/* Solves along a caller's worldline, or on a circular orbit. */
#include "circular_mesh.h"
#include "core/framework/run/item_saver.h"
#include "core/physics/slice/path.h"
#include "follow.h"
#include "problem.h"

#include <math.h>
#include <string.h>

static bool rises(const double *times, size_t steps) {
    for (size_t k = 0; k < steps; k++)
        if (!(times[k] < times[k + 1]))
            return false;
    return true;
}

static plunge_status check_path(const plunge_kerr_path *path, plunge_error *error) {
    if (!path->at || path->leg_count == 0 || !path->steps || !path->times)
        return PLUNGE_FAIL(error, "a path needs a worldline, and a leg with its steps and times");
    const double *times = path->times;
    for (size_t leg = 0; leg < path->leg_count; times += path->steps[leg++] + 1)
        if (!rises(times, path->steps[leg]) || (path->steps[leg] == 0 && path_step_count(path) > 0))
            return PLUNGE_FAIL(error, "leg %zu of the path needs steps, and times that rise", leg);
    if (path->ringdown_steps && !(path->ringdown_times && path->ringdown_times[0] > 0 &&
                                  rises(path->ringdown_times, path->ringdown_steps - 1)))
        return PLUNGE_FAIL(error, "the ringdown's times must rise from above 0");
    return PLUNGE_OK;
}

plunge_status plunge_kerr_follow(const plunge_kerr_problem *problem, const plunge_kerr_path *path,
                                 plunge_item *item, double *rows, plunge_error *error) {
    own_problem own;
    plunge_kerr_path own_path;
    PLUNGE_TRY(take_kerr_problem(problem, &own, error));
    PLUNGE_TRY(sized_copy(UNGROWN(plunge_kerr_path), path, &own_path, error));
    PLUNGE_TRY(check_path(&own_path, error));
    arena memory = {0};
    const walk_progress progress = {.saver = item_saver(item, TEUKOLSKY_LAYOUT), .shares = {0, 1}};
    const double *walked = NULL;
    const plunge_status status =
        follow_kerr_path(&own.problem, &own_path, &progress, &memory, &walked, error);
    if (status == PLUNGE_OK && walked)
        memcpy(rows, walked,
               (path_step_count(&own_path) + 1) * own.problem.row_size * sizeof *rows);
    arena_free(&memory);
    return status;
}

plunge_status plunge_kerr_solve_circular(const plunge_kerr_problem *problem, double radius,
                                         double *row, plunge_error *error) {
    own_problem own;
    PLUNGE_TRY(take_kerr_problem(problem, &own, error));
    const plunge_hole *hole = own.problem.hole;
    PLUNGE_TRY(check_circular_radius(hole, radius, error));
    if (problem->pass_tolerance == 0)
        own.problem.pass_tolerance = STATIONARY_TOLERANCE;
    shape_circular_mesh(&own.problem, radius);
    plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_circle(hole, radius, &particle);
    const plunge_kerr_path path = circular_path(&particle);
    return plunge_kerr_follow(&own.problem, &path, NULL, row, error);
}
