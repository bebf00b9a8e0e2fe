/* Follows a field through the plunge, at several resolutions, so that its error can be estimated
 * (refinement.h). Each level up has one more node in a cell, as well as more steps. */
#include "core/numerics/stepping/refinement.h"
#include "follow.h"
#include "release_1_0.h"

#include <plunge/interpolation.h>

enum { STEPS_BETWEEN_RESTARTS = 16, FEWEST_STEPS = 12 };

/* The arguments of plunge_evolve_linearized. */
typedef struct {
    const plunge_problem *problem;
    const plunge_evolution *evolution;
    plunge_orbit_change (*change)(plunge_point, const void *); /* or NULL */
} request;

/* Reducing a cell's matrix costs about as much as solving for nodes/2 values of m. */
double plunge_evolution_cost(plunge_resolution resolution, size_t m_count) {
    const double p = resolution.nodes, cells = resolution.outer_cells + resolution.inner_cells;
    return resolution.steps * cells * p * p * ((double)m_count + p / 2);
}

/* The geometric rule's steps are even in x^2. In x, a polynomial through them would swing. */
static double abscissa(const plunge_evolution *evolution, double time) {
    return evolution->step_rule == PLUNGE_STEPS_GEOMETRIC ? time * time : time;
}

/* From the rows at the steps to those that are wanted. Overwrites the times of the steps. */
static void interpolate_rows(const request *asked, double *times, size_t count,
                             const double *step_rows, double *rows) {
    const plunge_evolution *evolution = asked->evolution;
    const size_t row_size = asked->problem->row_size;
    for (size_t k = 0; k < count; k++)
        times[k] = abscissa(evolution, times[k]);
    for (size_t k = 0; k < evolution->time_count; k++) {
        const plunge_stencil stencil =
            plunge_stencil_at(times, count, abscissa(evolution, evolution->times[k]));
        for (size_t j = 0; j < row_size; j++)
            rows[k * row_size + j] = plunge_stencil_apply(&stencil, step_rows + j, row_size);
    }
}

/* An evolution begins with the stationary solution, which ignores the particle's slow fall. So two
 * steps come before the start. Near the ISCO they last thousands of m1, and that error dies away.
 */
static plunge_path path_of(const plunge_evolution *evolution, const plunge_correction *orbit,
                           const double *times, size_t count) {
    return (plunge_path){.worldline = plunge_corrected_worldline(orbit),
                         .mesh = evolution->mesh,
                         .run_up = {0.96 * evolution->start, 0.98 * evolution->start},
                         .times = times,
                         .time_count = count,
                         .stretch = STEPS_BETWEEN_RESTARTS};
}

static plunge_status solve_level(const void *context, const walk_progress *progress, arena *memory,
                                 double *rows, plunge_error *error) {
    const request *asked = context;
    const plunge_evolution *evolution = asked->evolution;
    plunge_component components[2]; /* the second is the derivative of the first */
    plunge_system system = system_of_problem(asked->problem, components);
    components[1] = components[0];
    system.component_count += asked->change != NULL;
    system.resolution.nodes += progress->level;
    const size_t count = (size_t)steps_at_level(system.resolution.steps, progress->level) + 1;
    system.resolution.steps = 1;
    double *times = arena_alloc(memory, count, sizeof *times);
    if (!times)
        return PLUNGE_NO_MEMORY(error);
    plunge_spaced_times(evolution->step_rule, evolution->start,
                        evolution->times[evolution->time_count - 1], count, times);
    const bool steps_in_T = evolution->step_rule == PLUNGE_STEPS_RINGDOWN ||
                            evolution->step_rule == PLUNGE_STEPS_STEEP_START;
    const plunge_correction orbit = {.clock = steps_in_T ? PLUNGE_CLOCK_T : PLUNGE_CLOCK_X,
                                     .correct = evolution->correct,
                                     .context = asked->problem->context};
    const plunge_path path = path_of(evolution, &orbit, times, count);
    const linearization linearized = {.clock = orbit.clock, .change = asked->change};
    const double *step_rows = NULL;
    PLUNGE_TRY(follow_path(&system, &path, asked->change ? &linearized : NULL, progress, memory,
                           &step_rows, error));
    interpolate_rows(asked, times, count, step_rows, rows);
    return PLUNGE_OK;
}

static plunge_status check_evolution(const request *asked, plunge_error *error) {
    const plunge_evolution *evolution = asked->evolution;
    if (asked->problem->resolution.steps < FEWEST_STEPS)
        return PLUNGE_FAIL(error, "an evolution needs at least %d steps", FEWEST_STEPS);
    if (evolution->time_count == 0 || !(evolution->start > 0) ||
        !(evolution->start <= evolution->times[0]))
        return PLUNGE_FAIL(error, "an evolution must start after 0, and by its first output time");
    if ((evolution->correct || asked->change) && evolution->mesh == PLUNGE_MESH_CAUSAL)
        return PLUNGE_FAIL(error, "the causal mesh is for the geodesic alone");
    if (evolution->correct && asked->change)
        return PLUNGE_FAIL(error, "an evolution is either corrected or linearized");
    return PLUNGE_OK;
}

plunge_status plunge_evolve_linearized(const plunge_problem *problem,
                                       const plunge_evolution *evolution,
                                       plunge_orbit_change (*change)(plunge_point, const void *),
                                       plunge_item *item, double *rows, double *changes,
                                       plunge_error *error) {
    const request asked = {.problem = problem, .evolution = evolution, .change = change};
    PLUNGE_TRY(check_evolution(&asked, error));
    const plunge_name name = plunge_format_name(
        "%s field, l = %d", problem->field ? problem->field->name : "no", problem->l);
    const refinement levels = {.name = name.text,
                               .row_count = evolution->time_count,
                               .row_size = problem->row_size,
                               .tolerances = evolution->tolerances,
                               .solve = solve_level,
                               .context = &asked};
    arena memory = {0};
    walk_saver saver;
    plunge_status status = master_saver(item, &memory, &saver, error);
    if (status == PLUNGE_OK)
        status = refine(&levels, saver, rows, changes, error);
    arena_free(&memory);
    return status;
}

plunge_status plunge_evolve(const plunge_problem *problem, const plunge_evolution *evolution,
                            plunge_item *item, double *rows, double *changes, plunge_error *error) {
    return plunge_evolve_linearized(problem, evolution, NULL, item, rows, changes, error);
}
