#include "follower.h"

#include "core/numerics/stepping/simd.h"
#include "stationary.h"

#include <string.h>

static plunge_status assemble(void *equation, double time, plunge_error *error) {
    follower *self = equation;
    self->time = time;
    return field_assemble(&self->field, time, error);
}

static weak_source source_of(const follower *self) {
    return self->source ? self->source(self->context, &self->field, self->time)
                        : particle_source(&self->field);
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
    const weak_source source = source_of(self);
    memcpy(z, known, field->size * sizeof *z); /* to solve for the change keeps more digits */
    PLUNGE_TRY(identity || self->source ? solve_in_one_pass(&self->solver, &stage, source, z, error)
                                        : solve_stationary(&self->solver, z, error));
    const sloped_field sloped = {.psi = z, .u = field->u, .v = field->v};
    field->kernels->find_slopes(&stage, sloped);
    field->kernels->find_momenta(&stage, sloped, z + field->size);
    for (size_t k = 0; source.momenta && k < source.node_count * field->set.row; k++)
        z[field->size + k] -= source.momenta[k];
    combine(field, per_step, z, -per_step, known, field->rates);
    return PLUNGE_OK;
}

static void renew_pivots(void *equation) {
    ((follower *)equation)->solver.whole.sparse.needs_pivots = true;
}

/* psi and the outer cells' momenta stay. The momenta's rates then follow from the equation. */
static plunge_status begin_ringdown(void *equation, double last_time, plunge_error *error) {
    follower *self = equation;
    metric_field *field = &self->field;
    PLUNGE_TRY(assemble(self, last_time, error));
    const double *y = dirk_solution(field->way.stepper);
    const size_t outer = (mesh_particle_node(&field->mesh) + 1) * field->set.row;
    slice_mesh_stop_rates(&field->mesh, field->set.row, y, field->rates);
    memset(field->rates + outer, 0, (2 * field->size - outer) * sizeof *y);
    field->way.leg = field->way.path->leg_count;
    PLUNGE_TRY(assemble(self, 0, error));
    const metric_stage present = field_present(field);
    field_find_defect(field, &present, y);
    field_add_source(field, &present, source_of(self));
    memcpy(field->rates + field->size, field->defect, outer * sizeof *y);
    return PLUNGE_OK;
}

plunge_status follower_init(follower *self, const metric_problem *problem,
                            const plunge_kerr_path *path, walk_saver saver, plunge_error *error) {
    static const dirk_operations stages = {
        .assemble = assemble, .rates = find_rates, .solve = solve_stage, .restart = renew_pivots};
    *self = (follower){.field = {.problem = problem, .saver = saver}};
    metric_field *field = &self->field;
    field->way = (path_stepper){.path = path, .begin_ringdown = begin_ringdown, .equation = self};
    PLUNGE_TRY(field_init(field, error));
    PLUNGE_TRY(linear_init(&self->solver, field, error));
    const plunge_solver solver = problem->solver;
    const dirk_problem equation = {.operations = &stages,
                                   .equation = self,
                                   .length = 2 * field->size,
                                   .method = solver.method == PLUNGE_METHOD_BEST ? PLUNGE_STIFF5
                                                                                 : solver.method,
                                   .simd = solver.simd};
    return dirk_new(&equation, &field->memory, &field->way.stepper, error);
}

void follower_free(follower *self) {
    dirk_free(self->field.way.stepper);
    linear_free(&self->solver);
    arena_free(&self->field.memory);
}

sloped_field follower_solution(const follower *self) {
    const metric_field *field = &self->field;
    const metric_stage present = field_present(field);
    const sloped_field sloped = {dirk_solution(field->way.stepper), field->u, field->v};
    field->kernels->find_slopes(&present, sloped);
    return sloped;
}

size_t follower_save(const follower *self, double *saved) {
    const metric_field *field = &self->field;
    const size_t half = copy_modes_saved(&field->set, 2 * field->size,
                                         dirk_solution(field->way.stepper), saved, true);
    return half + copy_modes_saved(&field->set, 2 * field->size, field->rates,
                                   saved ? saved + half : NULL, true);
}

size_t follower_restore(follower *self, const double *saved) {
    const metric_field *field = &self->field;
    const size_t half = copy_modes_saved(&field->set, 2 * field->size, saved,
                                         dirk_solution_to_change(field->way.stepper), false);
    return half + copy_modes_saved(&field->set, 2 * field->size, saved + half, field->rates, false);
}
