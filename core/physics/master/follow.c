#include "follow.h"

#include "release_1_0.h"

#include <plunge/hole.h>

#include <math.h>
#include <string.h>

static size_t unknowns_of_mode(const plunge_slice *slice) {
    return (size_t)chain_junction(slice->grid.system) + 1;
}

/* The solution is saved mode by mode, so that any processor can resume. */
static void save(const void *solver, double *solution) {
    const plunge_slice *slice = solver;
    double complex *saved = (double complex *)solution;
    for (const slice_mode *mode = slice->modes; mode < slice->modes + slice->mode_count; mode++)
        for (size_t k = 0; k < unknowns_of_mode(slice); k++)
            *saved++ =
                chain_get(&mode->part->system, slice_solution(slice, mode), mode->index, (int)k);
}

static void restore(void *solver, const double *solution) {
    const plunge_slice *slice = solver;
    const double complex *saved = (const double complex *)solution;
    double *y = dirk_solution_to_change(slice->stepper);
    for (const slice_mode *mode = slice->modes; mode < slice->modes + slice->mode_count; mode++)
        for (size_t k = 0; k < unknowns_of_mode(slice); k++)
            chain_set(&mode->part->system, y + mode->part->offset, mode->index, (int)k, *saved++);
}

static plunge_status start(void *solver, plunge_error *error) {
    const plunge_slice *slice = solver;
    const plunge_path *path = slice->path;
    if (path->time_count == 1)
        return dirk_solve_stationary(slice->stepper, path->times[0], error);
    PLUNGE_TRY(dirk_solve_stationary(slice->stepper, path->run_up[0], error));
    PLUNGE_TRY(dirk_restart(slice->stepper, path->run_up[0], error));
    PLUNGE_TRY(dirk_step(slice->stepper, path->run_up[1], error));
    return dirk_step(slice->stepper, path->times[0], error);
}

static plunge_status restart(void *solver, size_t step, plunge_error *error) {
    plunge_slice *slice = solver;
    slice->stretch = step / slice->path->stretch;
    return dirk_restart(slice->stepper, slice->path->times[step], error);
}

/* From one time of the path to the next. */
static plunge_status advance(void *solver, size_t step, plunge_error *error) {
    const plunge_slice *slice = solver;
    const int substeps = slice->system->resolution.steps;
    const double end = slice->path->times[step + 1], length = end - slice->path->times[step];
    for (int left = substeps - 1; left >= 0; left--) {
        if (walk_must_stop(slice->saver))
            return PLUNGE_STOPPED;
        PLUNGE_TRY(dirk_step(slice->stepper, end - length * left / substeps, error));
    }
    return PLUNGE_OK;
}

/* Fills a row, unless the solution or the row is not finite. */
static plunge_status observe(void *solver, double *row, plunge_error *error) {
    const plunge_slice *slice = solver;
    const plunge_system *system = slice->system;
    /* It is enough to look at the junction, since each solve spreads a NaN there from anywhere. */
    for (const slice_mode *mode = slice->modes; mode < slice->modes + slice->mode_count; mode++) {
        const chain *own = &mode->part->system;
        const double complex R =
            chain_get(own, slice_solution(slice, mode), mode->index, chain_junction(own));
        if (!isfinite(creal(R) + cimag(R)))
            return PLUNGE_FAIL(error, "the mode (%d,%d) is not finite", mode->harmonic.l,
                               mode->harmonic.m);
    }
    memset(row, 0, system->row_size * sizeof *row);
    system->observe(slice, row, system->context);
    for (size_t k = 0; k < system->row_size; k++)
        if (!isfinite(row[k]))
            return PLUNGE_FAIL(error, "entry %zu of the observed row is not finite", k);
    return PLUNGE_OK;
}

static const walk_operations MASTER_WALK = {.start = start,
                                            .restart = restart,
                                            .step = advance,
                                            .observe = observe,
                                            .save = save,
                                            .restore = restore};

/* Names the field, l and time in the message of a failure. */
static plunge_status in_context(const plunge_slice *slice, plunge_status status,
                                plunge_error *error) {
    if (status != PLUNGE_FAILED || !slice->stepper)
        return status;
    const plunge_component *first = slice->system->components;
    const plunge_name fields = plunge_format_name(
        "%s field, l = %d%s", first->field->name, first->l,
        slice->system->component_count > 1 && !slice->tangent ? ", and others" : "");
    const plunge_event *event = &slice->event;
    if (isnan(event->x))
        return plunge_in_context(status, error, "%s, at r_p = %.9g", fields.text,
                                 event->particle.r);
    return plunge_in_context(status, error, "%s, at time x = %.9g (r_p = %.9g)", fields.text,
                             event->x, event->particle.r);
}

plunge_status follow_path(const plunge_system *system, const plunge_path *path,
                          const linearization *linearized, const walk_progress *progress,
                          arena *memory, const double **rows, plunge_error *error) {
    plunge_slice slice = {.system = system,
                          .path = path,
                          .linearized = linearized,
                          .saver = &progress->saver,
                          .grid.causal = causal_layout_of(&progress->saver)};
    plunge_status status = slice_init(&slice, error);
    if (status == PLUNGE_OK) {
        const walk steps = {.operations = &MASTER_WALK,
                            .solver = &slice,
                            .step_count = path->time_count - 1,
                            .stretch = path->stretch,
                            .row_size = system->row_size,
                            .solution_size = 2 * slice.mode_count * unknowns_of_mode(&slice)};
        status = take_walk(&steps, progress, memory, rows, error);
    }
    status = in_context(&slice, status, error);
    slice_free(&slice);
    return status;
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
    walk_progress progress = {.shares = {0, 1}};
    const double *walked = NULL;
    plunge_status status = master_saver(item, &memory, &progress.saver, error);
    if (status == PLUNGE_OK)
        status = follow_path(system, path, NULL, &progress, &memory, &walked, error);
    if (status == PLUNGE_OK && walked)
        memcpy(rows, walked, path->time_count * system->row_size * sizeof *rows);
    arena_free(&memory);
    return status;
}

plunge_system system_of_problem(const plunge_problem *problem, plunge_component *only) {
    *only = (plunge_component){
        .field = problem->field, .l = problem->l, .m = problem->m, .m_count = problem->m_count};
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
    const double light_ring = plunge_schwarzschild()->light_ring;
    if (!(radius > light_ring) || isinf(radius))
        return PLUNGE_REFUSE(error, "there is no circular orbit at r = %g; r must exceed %g",
                             radius, light_ring);
    plunge_component only;
    const plunge_system system = system_of_problem(problem, &only);
    const plunge_path path = {.worldline = plunge_circular_worldline(&radius),
                              .mesh = PLUNGE_MESH_STATIC,
                              .times = &(double){0},
                              .time_count = 1};
    return plunge_follow(&system, &path, NULL, row, error);
}
