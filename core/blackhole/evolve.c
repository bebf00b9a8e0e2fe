/* Follows a field through the plunge, on a ladder of resolutions. Level 0 is the problem's own;
 * each level up has one more node and half as many steps again. */
#include "slice.h"

#include <plunge/numerics.h>

#include <math.h>
#include <string.h>

enum { STEPS_BETWEEN_RESTARTS = 16, FEWEST_STEPS = 12 };

/* From level PATIENCE on, an error that grows is taken for rounding. */
enum { PATIENCE = 4, HIGHEST_LEVEL = 11 };

/* All that a checkpoint must hold lies in one array, in this order. */
enum { SAVED_LEVEL, SAVED_STEP, SAVED_EXCESS, SAVED_HEADER };
typedef struct {
    double *header;
    double *coarser;   /* the rows of the level below */
    double complex *y; /* mode by mode, so that any processor can resume */
    double *step_rows; /* a row for each step so far */
} saved_state;

typedef struct {
    const plunge_problem *problem;
    const plunge_evolution *evolution;
    plunge_item *item;
    int lowest_level, level;
    double excess_below;   /* of the level below */
    const double *resumed; /* a saved state at this level, or NULL */
    size_t resumed_size;
    double *rows; /* of the last level finished */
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
    const int below = climb->level - climb->lowest_level;
    const int levels = (climb->level > 0 ? climb->level : 0) - climb->lowest_level + 1;
    return (ldexp(1 + share_of_level, below) - 1) / (ldexp(1, levels) - 1);
}

static void copy_solution(plunge_slice *slice, double complex *saved, bool to_saved) {
    const chain *system = &slice->system;
    double *y = dirk_state(slice->stepper);
    for (int mode = 0; mode < system->modes; mode++)
        for (int k = 0; k <= chain_junction(system); k++, saved++)
            if (to_saved)
                *saved = chain_get(system, y, mode, k);
            else
                chain_set(system, y, mode, k, *saved);
}

static size_t size_at_step(const ladder *climb, const saved_state *state, size_t step) {
    return (size_t)(state->step_rows - state->header) + (step + 1) * climb->problem->row_size;
}

/* The stationary solution ignores the particle's slow fall. Near the ISCO even a short run-up lasts
 * thousands of m1, and that error has gone by its end. */
static plunge_status settle(dirk *stepper, double start, plunge_error *error) {
    PLUNGE_TRY(dirk_solve_stationary(stepper, 0.96 * start, error));
    PLUNGE_TRY(dirk_restart(stepper, 0.96 * start, error));
    PLUNGE_TRY(dirk_step(stepper, 0.98 * start, error));
    return dirk_step(stepper, start, error);
}

static plunge_status begin_level(const ladder *climb, plunge_slice *slice, size_t steps,
                                 saved_state *state, plunge_error *error) {
    const size_t unknowns = (size_t)slice->system.modes * (chain_junction(&slice->system) + 1);
    const size_t fixed_size = SAVED_HEADER + output_size(climb) + 2 * unknowns;
    double *all = arena_alloc(&slice->memory, fixed_size + (steps + 1) * climb->problem->row_size,
                              sizeof *all);
    if (!all)
        return PLUNGE_NO_MEMORY(error);
    *state = (saved_state){all, all + SAVED_HEADER,
                           (double complex *)(all + SAVED_HEADER + output_size(climb)),
                           all + fixed_size};
    if (climb->resumed) {
        const double step = climb->resumed[SAVED_STEP];
        if (!(step >= 0 && step < (double)steps) ||
            climb->resumed_size != size_at_step(climb, state, (size_t)step))
            return PLUNGE_FAIL(error, "the saved state does not fit this problem; use --fresh");
        memcpy(all, climb->resumed, climb->resumed_size * sizeof *all);
        copy_solution(slice, state->y, false);
        return PLUNGE_OK;
    }
    state->header[SAVED_LEVEL] = climb->level;
    state->header[SAVED_EXCESS] = climb->excess_below;
    if (climb->level > climb->lowest_level)
        memcpy(state->coarser, climb->rows, output_size(climb) * sizeof *all);
    PLUNGE_TRY(settle(slice->stepper, climb->evolution->start, error));
    return slice_observe(slice, state->step_rows, error);
}

/* The stepper restarts at fixed steps, and is saved only there, so a resumed run repeats the
 * arithmetic of an unbroken one. */
static plunge_status take_steps(const ladder *climb, plunge_slice *slice, const double *times,
                                size_t steps, const saved_state *state, plunge_error *error) {
    for (size_t step = (size_t)state->header[SAVED_STEP]; step < steps; step++) {
        if (step % STEPS_BETWEEN_RESTARTS == 0) {
            state->header[SAVED_STEP] = (double)step;
            copy_solution(slice, state->y, true);
            if (climb->item)
                PLUNGE_TRY(
                    plunge_item_yield(climb->item, share_done(climb, (double)step / (double)steps),
                                      state->header, size_at_step(climb, state, step), error));
            PLUNGE_TRY(dirk_restart(slice->stepper, times[step], error));
        }
        PLUNGE_TRY(dirk_step(slice->stepper, times[step + 1], error));
        PLUNGE_TRY(
            slice_observe(slice, state->step_rows + (step + 1) * climb->problem->row_size, error));
    }
    return PLUNGE_OK;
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

static plunge_status run_level(const ladder *climb, plunge_slice *slice, double *changes,
                               plunge_error *error) {
    const plunge_evolution *evolution = climb->evolution;
    const plunge_resolution resolution = resolution_at(climb->problem, climb->level);
    const size_t steps = resolution.steps;
    PLUNGE_TRY(slice_init(slice, &resolution, error));
    double *times = arena_alloc(&slice->memory, steps + 1, sizeof *times);
    if (!times)
        return PLUNGE_NO_MEMORY(error);
    plunge_spaced_times(evolution->step_rule, evolution->start,
                        evolution->times[evolution->time_count - 1], steps + 1, times);
    saved_state state;
    PLUNGE_TRY(begin_level(climb, slice, steps, &state, error));
    PLUNGE_TRY(take_steps(climb, slice, times, steps, &state, error));

    interpolate_rows(climb, times, steps + 1, state.step_rows);
    for (size_t k = 0; changes && k < output_size(climb); k++)
        changes[k] = climb->rows[k] - state.coarser[k];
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

static plunge_status check_evolution(const plunge_problem *problem,
                                     const plunge_evolution *evolution, plunge_error *error) {
    if (problem->resolution.steps < FEWEST_STEPS)
        return PLUNGE_FAIL(error, "an evolution needs at least %d steps", FEWEST_STEPS);
    if (evolution->time_count == 0 || !(evolution->start > 0) ||
        !(evolution->start <= evolution->times[0]))
        return PLUNGE_FAIL(error, "an evolution must start after 0, and by its first output time");
    if (evolution->correct && evolution->mesh == PLUNGE_MESH_CAUSAL)
        return PLUNGE_FAIL(error, "the causal mesh is for the geodesic alone");
    return PLUNGE_OK;
}

plunge_status plunge_evolve(const plunge_problem *problem, const plunge_evolution *evolution,
                            plunge_item *item, double *rows, double *changes, plunge_error *error) {
    PLUNGE_TRY(check_evolution(problem, evolution, error));
    ladder climb = {problem, evolution, item, .lowest_level = changes ? -1 : 0};
    climb.rows = rows;
    climb.resumed = item ? plunge_item_resume(item, &climb.resumed_size) : NULL;
    if (climb.resumed_size < SAVED_HEADER)
        climb.resumed = NULL;
    climb.level = climb.resumed ? (int)climb.resumed[SAVED_LEVEL] : climb.lowest_level;
    climb.excess_below = climb.resumed ? climb.resumed[SAVED_EXCESS] : 0;
    for (;; climb.level++, climb.resumed = NULL) {
        plunge_slice slice = {.problem = problem, .evolution = evolution};
        const plunge_status status =
            slice_in_context(&slice, run_level(&climb, &slice, changes, error), error);
        slice_free(&slice);
        PLUNGE_TRY(status);
        const double left = excess(&climb, changes);
        if (climb.level >= 0 && left <= 1)
            return PLUNGE_OK;
        const bool has_stalled = climb.level >= PATIENCE && left > climb.excess_below;
        if (has_stalled || climb.level == HIGHEST_LEVEL)
            return PLUNGE_FAIL(error,
                               "%s field, l = %d: after %d refinements the error is still %.2g "
                               "times the tolerance; raise the tolerance",
                               problem->field->name, problem->l, climb.level, left);
        climb.excess_below = left;
    }
}
