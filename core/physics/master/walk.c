#include "walk.h"

#include <math.h>
#include <string.h>

/* A saved state holds these, the coarser rows, the solution mode by mode, and the rows so far.
 * Release 1.0 had no mark, and began with the level, which is never as low as one. */
enum { SAVED_MARK, SAVED_LEVEL, SAVED_STEP, SAVED_EXCESS, SAVED_HEADER };
enum { MARK_FROM_1_0 = -2, MARK_PRESENT = -3 };

static size_t missing_marks(const double *saved) {
    return saved[SAVED_MARK] > MARK_FROM_1_0;
}

/* Mode by mode, so that any processor can resume. */
static void copy_solution(const plunge_slice *slice, double complex *saved, bool to_saved) {
    for (const slice_mode *mode = slice->modes; mode < slice->modes + slice->mode_count; mode++) {
        const chain *system = &mode->part->system;
        for (int k = 0; k <= chain_junction(system); k++, saved++)
            if (to_saved)
                *saved = chain_get(system, mode->part->y, mode->index, k);
            else
                chain_set(system, mode->part->y, mode->index, k, *saved);
    }
}

static double complex *solution_in(const walk *steps, double *state) {
    return (double complex *)(state + SAVED_HEADER + steps->coarser_size);
}

static size_t size_at_step(const walk *steps, const double *state, size_t step) {
    return (size_t)(steps->rows - state) + (step + 1) * steps->system->row_size;
}

static plunge_status resume(const walk *steps, plunge_slice *slice, double *state,
                            plunge_error *error) {
    size_t size = 0;
    const double *saved = plunge_item_resume(steps->item, &size);
    const size_t missing = missing_marks(saved);
    const double step = saved[SAVED_STEP - missing];
    if (!(step >= 0 && step + 1 < (double)steps->path->time_count) ||
        size + missing != size_at_step(steps, state, (size_t)step))
        return PLUNGE_FAIL(error, "the saved state does not fit this problem; use --fresh");
    memcpy(state + missing, saved, size * sizeof *state);
    copy_solution(slice, solution_in(steps, state), false);
    return PLUNGE_OK;
}

static plunge_status begin(const walk *steps, plunge_slice *slice, double *state,
                           plunge_error *error) {
    const plunge_path *path = steps->path;
    state[SAVED_LEVEL] = steps->rung.level;
    state[SAVED_EXCESS] = steps->rung.excess;
    if (steps->coarser)
        memcpy(state + SAVED_HEADER, steps->coarser, steps->coarser_size * sizeof *state);
    const bool moves = path->time_count > 1;
    PLUNGE_TRY(
        dirk_solve_stationary(slice->stepper, moves ? path->run_up[0] : path->times[0], error));
    if (moves) {
        PLUNGE_TRY(dirk_restart(slice->stepper, path->run_up[0], error));
        PLUNGE_TRY(dirk_step(slice->stepper, path->run_up[1], error));
        PLUNGE_TRY(dirk_step(slice->stepper, path->times[0], error));
    }
    return slice_observe(slice, steps->rows, error);
}

/* The stepper restarts with each stretch, and is saved only there, so a resumed run repeats the
 * arithmetic of an unbroken one. */
static plunge_status begin_stretch(const walk *steps, plunge_slice *slice, double *state,
                                   size_t step, plunge_error *error) {
    const plunge_path *path = steps->path;
    const double share = (double)step / (double)(path->time_count - 1);
    slice->stretch = step / path->stretch;
    state[SAVED_STEP] = (double)step;
    if (steps->item) {
        copy_solution(slice, solution_in(steps, state), true);
        PLUNGE_TRY(plunge_item_yield(steps->item,
                                     (1 - share) * steps->shares[0] + share * steps->shares[1],
                                     state, size_at_step(steps, state, step), error));
    }
    return dirk_restart(slice->stepper, path->times[step], error);
}

static plunge_status take_steps(walk *steps, plunge_slice *slice, arena *memory,
                                plunge_error *error) {
    PLUNGE_TRY(slice_init(slice, error));
    const plunge_path *path = steps->path;
    const size_t unknowns = slice->mode_count * (chain_junction(slice->grid.system) + 1);
    const size_t fixed_size = SAVED_HEADER + steps->coarser_size + 2 * unknowns;
    const size_t row_size = steps->system->row_size;
    double *state = arena_alloc(memory, fixed_size + path->time_count * row_size, sizeof *state);
    if (!state)
        return PLUNGE_NO_MEMORY(error);
    steps->rows = state + fixed_size;
    PLUNGE_TRY((steps->resumes ? resume : begin)(steps, slice, state, error));
    state[SAVED_MARK] = steps->rung.is_from_1_0 ? MARK_FROM_1_0 : MARK_PRESENT;
    steps->coarser = state + SAVED_HEADER;

    const int substeps = steps->system->resolution.steps;
    for (size_t step = (size_t)state[SAVED_STEP]; step + 1 < path->time_count; step++) {
        if (path->stretch && step % path->stretch == 0)
            PLUNGE_TRY(begin_stretch(steps, slice, state, step, error));
        const double end = path->times[step + 1], length = end - path->times[step];
        for (int left = substeps - 1; left >= 0; left--)
            PLUNGE_TRY(dirk_step(slice->stepper, end - length * left / substeps, error));
        PLUNGE_TRY(slice_observe(slice, steps->rows + (step + 1) * row_size, error));
    }
    return PLUNGE_OK;
}

plunge_status walk_path(walk *steps, arena *memory, plunge_error *error) {
    plunge_slice slice = {.system = steps->system,
                          .path = steps->path,
                          .linearized = steps->linearized,
                          .grid.is_from_1_0 = steps->rung.is_from_1_0};
    const plunge_status status =
        slice_in_context(&slice, take_steps(steps, &slice, memory, error), error);
    slice_free(&slice);
    return status;
}

bool walk_saved_rung(const plunge_item *item, walk_rung *rung) {
    size_t size = 0;
    const double *saved = item ? plunge_item_resume(item, &size) : NULL;
    if (size < SAVED_HEADER)
        return false;
    const size_t missing = missing_marks(saved);
    *rung = (walk_rung){(int)saved[SAVED_LEVEL - missing], saved[SAVED_EXCESS - missing],
                        saved[SAVED_MARK] != MARK_PRESENT};
    return true;
}

bool plunge_resumes_release_1_0(const plunge_item *item) {
    walk_rung rung;
    return walk_saved_rung(item, &rung) && rung.is_from_1_0;
}

static plunge_status check_path(const plunge_path *path, int steps, plunge_error *error) {
    if (!path->worldline.at || path->time_count == 0)
        return PLUNGE_FAIL(error, "a path needs a worldline and a time");
    if (path->time_count == 1)
        return PLUNGE_OK;
    bool rises = path->run_up[0] < path->run_up[1] && path->run_up[1] < path->times[0];
    for (size_t k = 1; k < path->time_count; k++)
        rises &= path->times[k - 1] < path->times[k];
    if (!rises || path->stretch == 0 || steps < 1)
        return PLUNGE_FAIL(error, "a path needs a run-up and times that rise, a stretch, and at "
                                  "least one step from each time to the next");
    return PLUNGE_OK;
}

plunge_status plunge_follow(const plunge_system *system, const plunge_path *path, plunge_item *item,
                            double *rows, plunge_error *error) {
    PLUNGE_TRY(check_path(path, system->resolution.steps, error));
    arena memory = {0};
    walk steps = {system, path, item, .shares = {0, 1}};
    steps.resumes = walk_saved_rung(item, &steps.rung);
    const plunge_status status = walk_path(&steps, &memory, error);
    if (status == PLUNGE_OK && steps.rows)
        memcpy(rows, steps.rows, path->time_count * system->row_size * sizeof *rows);
    arena_free(&memory);
    return status;
}

plunge_system system_of_problem(const plunge_problem *problem, plunge_component *only) {
    *only = (plunge_component){problem->field, problem->l, problem->m, problem->m_count};
    return (plunge_system){.components = only,
                           .component_count = 1,
                           .resolution = problem->resolution,
                           .solver = problem->solver,
                           .row_size = problem->row_size,
                           .observe = problem->observe,
                           .context = problem->context};
}

plunge_status plunge_solve_circular(const plunge_problem *problem, double radius, double *row,
                                    plunge_error *error) {
    if (!(radius > 3) || isinf(radius))
        return PLUNGE_REFUSE(error, "there is no circular orbit at r = %g; r must exceed 3",
                             radius);
    plunge_component only;
    const plunge_system system = system_of_problem(problem, &only);
    const plunge_path path = {plunge_circular_worldline(&radius), PLUNGE_MESH_STATIC,
                              .times = &(double){0}, .time_count = 1};
    return plunge_follow(&system, &path, NULL, row, error);
}
