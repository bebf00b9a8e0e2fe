#include "core/framework/run/item_saver.h"
#include "core/physics/teukolsky/circular_mesh.h"
#include "reading.h"
#include "stationary.h"

#include <math.h>

/* The mesh has the shape of the scalar field's. These numbers of cells leave little but rounding
 * with 16 nodes. Inside, the low l also need cells for each e-fold of r to the horizon. */
static metric_problem with_mesh(metric_problem problem, double radius) {
    const plunge_lm last = problem.modes[problem.count - problem.spare_count - 1];
    plunge_kerr_problem scalar = {
        .hole = problem.hole, .field = &plunge_kerr_scalar, .m = last.m, .l_max = last.l};
    shape_circular_mesh(&scalar, radius);
    problem.near_scale = scalar.near_scale;
    problem.far_radius = scalar.far_radius;
    problem.outer_crowding = scalar.outer_crowding;
    problem.inner_crowding = scalar.inner_crowding;
    plunge_resolution *size = &problem.resolution;
    if (size->outer_cells == 0)
        size->outer_cells = 3 + (int)ceil(2 * scalar.outer_crowding);
    if (size->inner_cells == 0)
        size->inner_cells = 2 + (int)ceil(0.6 * scalar.inner_crowding *
                                          (1 + circular_inner_span(problem.hole, radius)));
    return problem;
}

static plunge_status solve(metric_field *field, linear_solver *solver, double *row,
                           plunge_error *error) {
    PLUNGE_TRY(field_init(field, error));
    PLUNGE_TRY(linear_init(solver, field, error));
    double *psi = arena_alloc(&field->memory, field->size, sizeof *psi);
    if (!psi)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(solve_stationary(solver, psi, error));
    const metric_stage stage = field_stage(field, 0, 0, NULL);
    const reading solution = begin_reading(field, &stage, psi);
    read_row(&solution, &stage, false, row);
    return PLUNGE_OK;
}

plunge_status metric_on_circle(const metric_problem *problem, double radius, plunge_item *item,
                               double *row, plunge_error *error) {
    plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_circle(problem->hole, radius, &particle);
    const plunge_kerr_path path = circular_path(&particle);
    const metric_problem meshed = with_mesh(*problem, radius);
    metric_field field = {.problem = &meshed, .way = {.path = &path}, .saver = item_saver(item, 0)};
    linear_solver solver = {0};
    const plunge_status status = solve(&field, &solver, row, error);
    linear_free(&solver);
    arena_free(&field.memory);
    return status;
}
