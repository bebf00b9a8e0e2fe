#include "follow.h"

#include "core/numerics/stepping/simd.h"
#include "reading.h"
#include "stationary.h"

#include <math.h>
#include <string.h>

enum { STEPS_BETWEEN_RESTARTS = 8 };

typedef struct {
    metric_field field;
    linear_solver solver;
    double largest_gradient; /* squared, so far */
} follower;

static plunge_status assemble(void *equation, double time, plunge_error *error) {
    return field_assemble(&((follower *)equation)->field, time, error);
}

static void combine(const metric_field *field, double first_factor, const double *first,
                    double second_factor, const double *second, double *sum) {
    combine_kernel_for(field->problem->solver.simd)(2 * field->size, 2,
                                                    (double[]){first_factor, second_factor},
                                                    (const double *[]){first, second}, sum);
}

/* The stepper asks for these only where the last stage ended. */
static void find_rates(void *equation, const double *y, double *rates) {
    const metric_field *field = &((follower *)equation)->field;
    combine(field, field->tau_rate, field->rates, 0, y, rates);
}

static plunge_status solve_stage(void *equation, double identity, double step, const double *known,
                                 double *z, plunge_error *error) {
    follower *self = equation;
    const metric_field *field = &self->field;
    const double tau_step = step * field->tau_rate, per_step = identity / tau_step;
    const metric_stage stage = field_stage(field, per_step, per_step, known);
    memcpy(z, known, field->size * sizeof *z); /* to solve for the change keeps more digits */
    PLUNGE_TRY(identity ? solve_in_one_pass(&self->solver, &stage, particle_source(field), z, error)
                        : solve_stationary(&self->solver, z, error));
    const sloped_field sloped = {.psi = z, .u = field->u, .v = field->v};
    field->kernels->find_slopes(&stage, sloped);
    field->kernels->find_momenta(&stage, sloped, z + field->size);
    combine(field, per_step, z, -per_step, known, field->rates);
    return PLUNGE_OK;
}

static void renew_pivots(void *equation) {
    ((follower *)equation)->solver.whole.sparse.needs_pivots = true;
}

/* psi and the outer cells' momenta stay. The momenta's rates then follow from the equation. */
static plunge_status begin_ringdown(void *equation, double last_time, plunge_error *error) {
    metric_field *field = equation;
    PLUNGE_TRY(field_assemble(field, last_time, error));
    const double *y = dirk_solution(field->way.stepper);
    const size_t outer = (mesh_particle_node(&field->mesh) + 1) * field->set.row;
    slice_mesh_stop_rates(&field->mesh, field->set.row, y, field->rates);
    memset(field->rates + outer, 0, (2 * field->size - outer) * sizeof *y);
    field->way.leg = field->way.path->leg_count;
    PLUNGE_TRY(field_assemble(field, 0, error));
    const metric_stage present = field_present(field);
    field_find_defect(field, &present, y);
    memcpy(field->rates + field->size, field->defect, outer * sizeof *y);
    return PLUNGE_OK;
}

static plunge_status start(void *solver, plunge_error *error) {
    return path_start(&((follower *)solver)->field.way, error);
}

static plunge_status restart(void *solver, size_t step, plunge_error *error) {
    return path_restart(&((follower *)solver)->field.way, step, error);
}

static plunge_status advance(void *solver, size_t step, plunge_error *error) {
    return path_advance(&((follower *)solver)->field.way, step, error);
}

static plunge_status observe(void *solver, double *row, plunge_error *error) {
    follower *self = solver;
    const metric_field *field = &self->field;
    const metric_stage present = field_present(field);
    const reading solution = begin_reading(field, &present, dirk_solution(field->way.stepper));
    read_row(&solution, &present, field->way.path->ringdown_steps > 0, row);
    self->largest_gradient = fmax(self->largest_gradient, row[METRIC_GRADIENT_SQUARED]);
    const double violation = sqrt(row[METRIC_VIOLATION_SQUARED] / self->largest_gradient);
    if (violation < METRIC_MOST_VIOLATION)
        return PLUNGE_OK;
    return PLUNGE_FAIL(
        error,
        "the violation of the gauge condition has grown to %.2g of the field's "
        "gradient, at r_p = %.4g; use more nodes, cells or steps, or a gauge nearer 2",
        violation, field->particle.r);
}

/* A saved solution holds two numbers, and then y and its rates, mode by mode. */
enum { SAVED_OMEGA, SAVED_GRADIENT, SAVED_SCALARS };

/* Copies y or its rates to the saved form, or back. Returns how many numbers that has. */
static size_t copy_state(const metric_field *field, const double *from, double *to, bool saves) {
    const mode_set *set = &field->set;
    size_t saved = 0;
    for (size_t row = 0; row < 2 * field->size; row += set->row)
        for (const metric_mode *mode = set->modes; mode < set->modes + set->count; mode++)
            for (size_t half = 0; half < 2 * (size_t)mode->components; half++, saved++) {
                const size_t own = row + mode->offset + half * set->lanes;
                if (to)
                    to[saves ? saved : own] = from[saves ? own : saved];
            }
    return saved;
}

static void save(const void *solver, double *solution) {
    const follower *self = solver;
    const metric_field *field = &self->field;
    solution[SAVED_OMEGA] = field->omega;
    solution[SAVED_GRADIENT] = self->largest_gradient;
    solution += SAVED_SCALARS;
    solution += copy_state(field, dirk_solution(field->way.stepper), solution, true);
    copy_state(field, field->rates, solution, true);
}

static void restore(void *solver, const double *solution) {
    follower *self = solver;
    metric_field *field = &self->field;
    field->omega = solution[SAVED_OMEGA];
    self->largest_gradient = solution[SAVED_GRADIENT];
    solution += SAVED_SCALARS;
    solution += copy_state(field, solution, dirk_solution_to_change(field->way.stepper), false);
    copy_state(field, solution, field->rates, false);
}

static plunge_status follow(follower *self, const walk_progress *progress, arena *memory,
                            const double **rows, plunge_error *error) {
    static const dirk_operations stages = {
        .assemble = assemble, .rates = find_rates, .solve = solve_stage, .restart = renew_pivots};
    static const walk_operations walking = {.start = start,
                                            .restart = restart,
                                            .step = advance,
                                            .observe = observe,
                                            .save = save,
                                            .restore = restore};
    metric_field *field = &self->field;
    PLUNGE_TRY(field_init(field, error));
    PLUNGE_TRY(linear_init(&self->solver, field, error));
    const plunge_solver solver = field->problem->solver;
    const dirk_problem equation = {.operations = &stages,
                                   .equation = self,
                                   .length = 2 * field->size,
                                   .method = solver.method == PLUNGE_METHOD_BEST ? PLUNGE_STIFF5
                                                                                 : solver.method,
                                   .simd = solver.simd};
    PLUNGE_TRY(dirk_new(&equation, &field->memory, &field->way.stepper, error));
    const walk steps = {.operations = &walking,
                        .solver = self,
                        .step_count = path_step_count(field->way.path),
                        .stretch = STEPS_BETWEEN_RESTARTS,
                        .row_size = metric_row_size(field->problem),
                        .solution_size = SAVED_SCALARS + 2 * copy_state(field, NULL, NULL, true)};
    return take_walk(&steps, progress, memory, rows, error);
}

plunge_status follow_metric(const metric_problem *problem, const plunge_kerr_path *path,
                            const walk_progress *progress, arena *memory, const double **rows,
                            plunge_error *error) {
    follower self = {.field = {.problem = problem, .saver = progress->saver}};
    self.field.way =
        (path_stepper){.path = path, .begin_ringdown = begin_ringdown, .equation = &self.field};
    const plunge_status status = follow(&self, progress, memory, rows, error);
    dirk_free(self.field.way.stepper);
    linear_free(&self.solver);
    arena_free(&self.field.memory);
    return status;
}
