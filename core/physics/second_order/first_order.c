#include "first_order.h"

#include "core/physics/metric/reading.h"
#include "core/physics/metric/stationary.h"
#include "core/physics/sums/tail_fits.h"
#include "core/physics/teukolsky/circular_mesh.h"

#include <math.h>

/* The tail is this many terms, fitted to twice as many shells and one more. */
enum { TAIL_TERMS = 5 };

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

static void keep_modes(const first_order *self, const circle_solver *solved) {
    const metric_field *field = &solved->field;
    for (const metric_mode *mode = field->set.modes; mode < field->set.modes + field->set.count;
         mode++)
        for (int node = 0; node < mesh_nodes(&field->mesh); node++) {
            const node_point at = field->mesh.points[node];
            const double *from[BY_THETA] = {solved->psi, field->u, field->v};
            for (int by = 0; by < BY_THETA; by++)
                for (int k = 0; k < mode->components; k++)
                    mode_add(&self->set, first_order_mode(self, mode->l, mode->m),
                             self->fields[by] + node * self->set.row, k,
                             (by == BY_RHO ? at.rho * at.rho / at.J : 1) *
                                 mode_get(&field->set, mode, from[by] + node * field->set.row, k));
        }
}

static plunge_status solve_and_keep(first_order *self, circle_solver *solver,
                                    const metric_problem *problem, plunge_item *item,
                                    plunge_error *error) {
    PLUNGE_TRY(circle_solver_init(solver, problem, &self->particle, item, error));
    PLUNGE_TRY(solve_stationary(&solver->solver, solver->psi, error));
    const metric_stage stage = field_stage(&solver->field, 0, 0, NULL);
    const reading solution = begin_reading(&solver->field, &stage, solver->psi);
    keep_modes(self, solver);
    double row[METRIC_ROW_HEAD + METRIC_QUANTITIES * (SECOND_ORDER_HIGHEST_L + 1)];
    read_row(&solution, &stage, false, row);
    self->hole_mass += row[METRIC_HOLE_MASS];
    for (int k = 0; k < problem->count; k++)
        self->radial_force += self->weights[problem->modes[k].l] *
                              row[METRIC_ROW_HEAD + k * METRIC_QUANTITIES + METRIC_RADIAL];
    return PLUNGE_OK;
}

/* Adds, to one row, the modes of r times the gauge whose vector is 2 mass ln(r/2) d/dv. */
static void add_straightening(const first_order *self, double rho, double mass, double *row) {
    for (int angle = 0; angle < self->grid.groups; angle++) {
        frame at;
        frame_at(self->problem->hole->a, 1 / fmax(rho, 1e-20), acos(self->grid.cosines[angle]),
                 &at);
        for (int k = 0; k < COMPONENTS; k++) {
            const int A = LEGS_OF[k][0], B = LEGS_OF[k][1];
            const double complex psi = 2 * mass *
                                       (at.vector[A][ALONG_R] * at.covector[B][ALONG_V] +
                                        at.vector[B][ALONG_R] * at.covector[A][ALONG_V]);
            for (int l = 0; l <= self->highest_l; l++)
                if (stored_as(k) < self->set.modes[l].components)
                    mode_add(&self->set, &self->set.modes[l], row, stored_as(k),
                             self->grid.weights[angle] * share_of(k) *
                                 self->grid.Y[grid_place(&self->set, angle, l, k)] * psi);
        }
    }
}

/* The added mass delays light by a logarithm of r, which would give the waves at second order a
 * phase that grows without end. That gauge takes it out. */
static plunge_status straighten_light_cones(const first_order *self, arena *memory,
                                            plunge_error *error) {
    const size_t row = self->set.row, p = self->mesh.p, nodes = mesh_nodes(&self->mesh);
    double *gauge = arena_alloc(memory, nodes * row, sizeof *gauge);
    if (!gauge)
        return PLUNGE_NO_MEMORY(error);
    for (size_t node = 0; node < nodes; node++)
        add_straightening(self, self->mesh.points[node].rho, self->particle.E + self->hole_mass,
                          gauge + node * row);
    for (size_t node = 0; node < nodes; node++) {
        const node_point at = self->mesh.points[node];
        for (size_t k = 0; k < row; k++)
            self->fields[BY_VALUE][node * row + k] += gauge[node * row + k];
        for (size_t j = 0; j < p; j++) {
            const double factor = at.rho * at.rho / at.J * self->mesh.derivative[node % p * p + j];
            for (size_t k = 0; k < row; k++)
                self->fields[BY_RHO][node * row + k] +=
                    factor * gauge[(node - node % p + j) * row + k];
        }
    }
    return PLUNGE_OK;
}

static plunge_status make_room(first_order *self, arena *memory, plunge_error *error) {
    const int highest = self->highest_l, count = (highest + 1) * (highest + 2) / 2;
    plunge_lm *modes = arena_alloc(memory, count, sizeof *modes);
    if (!modes)
        return PLUNGE_NO_MEMORY(error);
    for (int m = 0, k = 0; m <= highest; m++)
        for (int l = m; l <= highest; l++)
            modes[k++] = (plunge_lm){.l = l, .m = m};
    PLUNGE_TRY(mode_set_init(&self->set, modes, count, 1, memory, error));
    PLUNGE_TRY(sphere_grid_init(&self->grid, &self->set, memory, error));
    l_list unused;
    const metric_problem any = problem_of_m(self->problem, 0, 0, unused);
    PLUNGE_TRY(slice_mesh_init(&self->mesh, any.hole, metric_mesh_shape(&any), memory, error));
    PLUNGE_TRY(slice_mesh_follow(&self->mesh, &self->particle, error));
    for (int by = 0; by < BY_THETA; by++)
        self->fields[by] =
            arena_alloc(memory, mesh_nodes(&self->mesh), self->set.row * sizeof(double));
    return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

plunge_status solve_first_order(first_order *self, const second_order_problem *problem,
                                plunge_item *item, arena *memory, plunge_error *error) {
    /* The last shell drives the highest target together with an l that is higher by as much,
     * or a little more with a spin. */
    *self = (first_order){.problem = problem,
                          .particle = PLUNGE_KERR_PARTICLE_INIT,
                          .highest_l = problem->shells + problem->l_max + problem->spare_l};
    plunge_kerr_on_circle(problem->hole, problem->radius, &self->particle);
    const tail_fit fit = {.l_first = problem->shells - 2 * TAIL_TERMS,
                          .l_last = problem->shells,
                          .terms = TAIL_TERMS};
    PLUNGE_TRY(tail_fit_weights(fit, 0, self->weights, error));
    PLUNGE_TRY(make_room(self, memory, error));
    for (int m = 0; m <= self->highest_l; m++) {
        l_list modes;
        metric_problem of_m = problem_of_m(problem, m, problem->shells + problem->l_max, modes);
        of_m.tolerance = problem->tolerance;
        circle_solver solver;
        const plunge_status status = solve_and_keep(self, &solver, &of_m, item, error);
        circle_solver_free(&solver);
        PLUNGE_TRY(status);
        const double left = 1 - (m + 1.0) / (self->highest_l + 1);
        if (item)
            PLUNGE_TRY(plunge_item_yield(item, 0.8 * (1 - left * left), NULL, 0, error));
    }
    return straighten_light_cones(self, memory, error);
}
