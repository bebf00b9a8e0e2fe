/* Follows a field through the plunge, on a ladder of resolutions. Level 0 is the problem's own;
 * each level up has one more node and half as many steps again. */
#include "walk.h"

#include <plunge/numerics.h>

#include <math.h>
#include <string.h>

enum { STEPS_BETWEEN_RESTARTS = 16, FEWEST_STEPS = 12 };

/* From level PATIENCE on, an error that grows is taken for rounding. */
enum { PATIENCE = 4, HIGHEST_LEVEL = 11 };

typedef struct {
    const plunge_problem *problem;
    const plunge_evolution *evolution;
    plunge_orbit_change (*change)(plunge_point, const void *); /* or NULL */
    plunge_item *item;
    int lowest_level;
    walk_rung rung; /* its excess is that of the level below */
    bool resumes;   /* from a saved state at this level */
    double *rows;   /* of the last level finished */
} ladder;

static plunge_resolution resolution_at(const plunge_problem *problem, int level) {
    plunge_resolution resolution = problem->resolution;
    resolution.nodes += level;
    resolution.steps = (int)ceil(resolution.steps * pow(1.5, level));
    return resolution;
}

/* Reducing a cell's matrix costs about as much as solving for nodes/2 values of m. */
double plunge_evolution_cost(plunge_resolution resolution, size_t m_count) {
    const double p = resolution.nodes, cells = resolution.outer_cells + resolution.inner_cells;
    return resolution.steps * cells * p * p * ((double)m_count + p / 2);
}

static size_t output_size(const ladder *climb) {
    return climb->evolution->time_count * climb->problem->row_size;
}

/* A level costs about twice the one below. How many a tolerance will take is not known. */
static double share_done(const ladder *climb, double share_of_level) {
    const int below = climb->rung.level - climb->lowest_level;
    const int levels = (climb->rung.level > 0 ? climb->rung.level : 0) - climb->lowest_level + 1;
    return (ldexp(1 + share_of_level, below) - 1) / (ldexp(1, levels) - 1);
}

/* The geometric rule's steps are even in x^2. In x, a polynomial through them would swing. */
static double abscissa(const plunge_evolution *evolution, double time) {
    return evolution->step_rule == PLUNGE_STEPS_GEOMETRIC ? time * time : time;
}

/* Overwrites the times of the steps. */
static void interpolate_rows(const ladder *climb, double *times, size_t count,
                             const double *step_rows) {
    const plunge_evolution *evolution = climb->evolution;
    const size_t row_size = climb->problem->row_size;
    for (size_t k = 0; k < count; k++)
        times[k] = abscissa(evolution, times[k]);
    for (size_t k = 0; k < evolution->time_count; k++) {
        const plunge_stencil stencil =
            plunge_stencil_at(times, count, abscissa(evolution, evolution->times[k]));
        for (size_t j = 0; j < row_size; j++)
            climb->rows[k * row_size + j] = plunge_stencil_apply(&stencil, step_rows + j, row_size);
    }
}

/* The stationary solution ignores the particle's slow fall. Near the ISCO even a short run-up lasts
 * thousands of m1, and that error has gone by its end. */
static plunge_path path_of(const ladder *climb, const plunge_correction *orbit, const double *times,
                           size_t count) {
    const plunge_evolution *evolution = climb->evolution;
    return (plunge_path){.worldline = orbit->correct ? plunge_corrected_worldline(orbit)
                                                     : plunge_geodesic_worldline(orbit->clock),
                         .mesh = evolution->mesh,
                         .run_up = {0.96 * evolution->start, 0.98 * evolution->start},
                         .times = times,
                         .time_count = count,
                         .stretch = STEPS_BETWEEN_RESTARTS};
}

static plunge_status run_level(const ladder *climb, arena *memory, double *changes,
                               plunge_error *error) {
    const plunge_evolution *evolution = climb->evolution;
    plunge_component components[2];
    plunge_system system = system_of_problem(climb->problem, components);
    components[1] = components[0];
    system.component_count += climb->change != NULL;
    system.resolution = resolution_at(climb->problem, climb->rung.level);
    const size_t count = (size_t)system.resolution.steps + 1;
    system.resolution.steps = 1;
    double *times = arena_alloc(memory, count, sizeof *times);
    if (!times)
        return PLUNGE_NO_MEMORY(error);
    plunge_spaced_times(evolution->step_rule, evolution->start,
                        evolution->times[evolution->time_count - 1], count, times);
    const bool steps_in_T = evolution->step_rule == PLUNGE_STEPS_RINGDOWN ||
                            evolution->step_rule == PLUNGE_STEPS_STEEP_START;
    const plunge_correction orbit = {steps_in_T ? PLUNGE_CLOCK_T : PLUNGE_CLOCK_X,
                                     evolution->correct, climb->problem->context};
    const plunge_path path = path_of(climb, &orbit, times, count);
    walk steps = {.system = &system,
                  .path = &path,
                  .item = climb->item,
                  .resumes = climb->resumes,
                  .shares = {share_done(climb, 0), share_done(climb, 1)},
                  .linearized = climb->change ? &(linearization){orbit.clock, climb->change} : NULL,
                  .rung = climb->rung,
                  .coarser = climb->rung.level > climb->lowest_level ? climb->rows : NULL,
                  .coarser_size = output_size(climb)};
    PLUNGE_TRY(walk_path(&steps, memory, error));

    interpolate_rows(climb, times, count, steps.rows);
    for (size_t k = 0; changes && k < output_size(climb); k++)
        changes[k] = climb->rows[k] - steps.coarser[k];
    return PLUNGE_OK;
}

/* The largest change, in units of its tolerance. */
static double excess(const ladder *climb, const double *changes) {
    const double *tolerances = climb->evolution->tolerances;
    double worst = 0;
    for (size_t k = 0; tolerances && changes && k < output_size(climb); k++)
        worst = fmax(worst, fabs(changes[k]) / tolerances[k / climb->problem->row_size]);
    return worst;
}

static plunge_status check_evolution(const ladder *climb, plunge_error *error) {
    const plunge_evolution *evolution = climb->evolution;
    if (climb->problem->resolution.steps < FEWEST_STEPS)
        return PLUNGE_FAIL(error, "an evolution needs at least %d steps", FEWEST_STEPS);
    if (evolution->time_count == 0 || !(evolution->start > 0) ||
        !(evolution->start <= evolution->times[0]))
        return PLUNGE_FAIL(error, "an evolution must start after 0, and by its first output time");
    if ((evolution->correct || climb->change) && evolution->mesh == PLUNGE_MESH_CAUSAL)
        return PLUNGE_FAIL(error, "the causal mesh is for the geodesic alone");
    if (evolution->correct && climb->change)
        return PLUNGE_FAIL(error, "an evolution is either corrected or linearized");
    return PLUNGE_OK;
}

plunge_status plunge_evolve_linearized(const plunge_problem *problem,
                                       const plunge_evolution *evolution,
                                       plunge_orbit_change (*change)(plunge_point, const void *),
                                       plunge_item *item, double *rows, double *changes,
                                       plunge_error *error) {
    ladder climb = {problem, evolution, change, item, .lowest_level = changes ? -1 : 0};
    PLUNGE_TRY(check_evolution(&climb, error));
    walk_rung *rung = &climb.rung;
    climb.rows = rows;
    rung->level = climb.lowest_level;
    for (climb.resumes = walk_saved_rung(item, rung);; rung->level++, climb.resumes = false) {
        arena memory = {0};
        const plunge_status status = run_level(&climb, &memory, changes, error);
        arena_free(&memory);
        PLUNGE_TRY(status);
        const double left = excess(&climb, changes);
        if (rung->level >= 0 && left <= 1)
            return PLUNGE_OK;
        const bool has_stalled = rung->level >= PATIENCE && left > rung->excess;
        if (has_stalled || rung->level == HIGHEST_LEVEL)
            return PLUNGE_FAIL(error,
                               "%s field, l = %d: after %d refinements the error is still %.2g "
                               "times the tolerance; raise the tolerance",
                               problem->field->name, problem->l, rung->level, left);
        rung->excess = left;
    }
}

plunge_status plunge_evolve(const plunge_problem *problem, const plunge_evolution *evolution,
                            plunge_item *item, double *rows, double *changes, plunge_error *error) {
    return plunge_evolve_linearized(problem, evolution, NULL, item, rows, changes, error);
}
