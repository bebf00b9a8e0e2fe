#include "circle.h"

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

plunge_status circle_solver_init(circle_solver *self, const metric_problem *problem,
                                 const plunge_kerr_particle *particle, const metric_field *lender,
                                 plunge_item *item, plunge_error *error) {
    *self = (circle_solver){.path = circular_path(particle)};
    self->field = (metric_field){.problem = problem,
                                 .lender = lender,
                                 .way = {.path = &self->path},
                                 .saver = item_saver(item, 0)};
    PLUNGE_TRY(field_init(&self->field, error));
    PLUNGE_TRY(linear_init(&self->solver, &self->field, error));
    self->psi = arena_alloc(&self->field.memory, self->field.size, sizeof *self->psi);
    return self->psi ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}

void circle_solver_free(circle_solver *self) {
    linear_free(&self->solver);
    arena_free(&self->field.memory);
}

plunge_status metric_on_circle(const metric_problem *problem, double radius, plunge_item *item,
                               double *row, plunge_error *error) {
    plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_circle(problem->hole, radius, &particle);
    const metric_problem meshed = with_mesh(*problem, radius);
    circle_solver self;
    plunge_status status = circle_solver_init(&self, &meshed, &particle, NULL, item, error);
    if (status == PLUNGE_OK)
        status = solve_stationary(&self.solver, self.psi, error);
    if (status == PLUNGE_OK) {
        const metric_stage stage = field_stage(&self.field, 0, 0, NULL);
        const reading solution = begin_reading(&self.field, &stage, self.psi);
        read_row(&solution, &stage, false, row);
    }
    circle_solver_free(&self);
    return status;
}
