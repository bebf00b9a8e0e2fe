#include "circle_field.h"

#include "core/physics/metric/reading.h"
#include "core/physics/metric/stationary.h"
#include "core/physics/teukolsky/circular_mesh.h"

#include <math.h>

metric_problem problem_of_m(const second_order_problem *problem, int m, int l_max, l_list modes) {
    plunge_kerr_problem scalar = {.hole = problem->hole,
                                  .field = &plunge_kerr_scalar,
                                  .l_max = problem->shells,
                                  .far_radius = problem->fading_radius};
    shape_circular_mesh(&scalar, problem->radius);
    plunge_resolution resolution = problem->resolution;
    if (resolution.inner_cells == 0)
        resolution.inner_cells =
            2 + (int)ceil(1.5 * circular_inner_span(problem->hole, problem->radius));
    const int count = l_max + problem->spare_l - m + 1;
    for (int k = 0; k < count; k++)
        modes[k] = (plunge_lm){.l = m + k, .m = m};
    return (metric_problem){.hole = problem->hole,
                            .modes = modes,
                            .count = count,
                            .resolution = resolution,
                            .near_scale = scalar.near_scale,
                            .far_radius = scalar.far_radius,
                            .outer_crowding = scalar.outer_crowding,
                            .inner_crowding = scalar.inner_crowding,
                            .solver = problem->solver};
}

static plunge_status solve_and_keep(circle_field *self, circle_solver *solver,
                                    const metric_problem *problem, plunge_item *item,
                                    plunge_error *error) {
    PLUNGE_TRY(circle_solver_init(solver, problem, &self->first.particle, item, error));
    PLUNGE_TRY(solve_stationary(&solver->solver, solver->psi, error));
    const metric_stage stage = field_stage(&solver->field, 0, 0, NULL);
    const reading solution = begin_reading(&solver->field, &stage, solver->psi);
    first_order_take(&self->first, &solver->field, solver->psi);
    double row[METRIC_ROW_HEAD + METRIC_QUANTITIES * (SECOND_ORDER_HIGHEST_L + 1)];
    read_row(&solution, &stage, false, row);
    self->hole_mass += row[METRIC_HOLE_MASS];
    for (int k = 0; k < problem->count; k++)
        self->radial_force += self->first.weights[problem->modes[k].l] *
                              row[METRIC_ROW_HEAD + k * METRIC_QUANTITIES + METRIC_RADIAL];
    return PLUNGE_OK;
}

plunge_status solve_circle_field(circle_field *self, const second_order_problem *problem,
                                 plunge_item *item, arena *memory, plunge_error *error) {
    *self = (circle_field){0};
    first_order *first = &self->first;
    l_list modes;
    const metric_problem any = problem_of_m(problem, 0, 0, modes);
    PLUNGE_TRY(first_order_init(first, problem, metric_mesh_shape(&any, false), memory, error));
    plunge_kerr_on_circle(problem->hole, problem->radius, &first->particle);
    PLUNGE_TRY(slice_mesh_follow(&first->mesh, &first->particle, error));
    for (int m = 0; m <= first->highest_l; m++) {
        metric_problem of_m = problem_of_m(problem, m, problem->shells + problem->l_max, modes);
        of_m.tolerance = problem->tolerance;
        circle_solver solver;
        const plunge_status status = solve_and_keep(self, &solver, &of_m, item, error);
        circle_solver_free(&solver);
        PLUNGE_TRY(status);
        const double left = 1 - (m + 1.0) / (first->highest_l + 1);
        if (item)
            PLUNGE_TRY(plunge_item_yield(item, 0.8 * (1 - left * left), NULL, 0, error));
    }
    straighten_light_cones(first, first->particle.E + self->hole_mass);
    return PLUNGE_OK;
}
