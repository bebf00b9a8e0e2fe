#include "first_order.h"

#include "core/physics/sums/tail_fits.h"

#include <math.h>

/* The tail is this many terms, fitted to twice as many shells and one more. */
enum { TAIL_TERMS = 5 };

/* Adds one angle's share of the modes of r times that gauge, for a unit mass. */
static void add_straightening(const first_order *self, double rho, int angle, double *row) {
    const mode_set *set = &self->set;
    frame at;
    frame_at(self->problem->hole->a, 1 / rho, acos(self->grid.cosines[angle]), &at);
    for (int k = 0; k < COMPONENTS; k++) {
        const int A = LEGS_OF[k][0], B = LEGS_OF[k][1];
        const double complex psi = 2 * (at.vector[A][ALONG_R] * at.covector[B][ALONG_V] +
                                        at.vector[B][ALONG_R] * at.covector[A][ALONG_V]);
        for (int l = 0; l <= self->highest_l; l++) {
            const size_t place = grid_place(set, angle / set->lanes, l, k) + angle % set->lanes;
            if (stored_as(k) < set->modes[l].components)
                mode_add(set, &set->modes[l], row, stored_as(k),
                         self->grid.weights[angle] * share_of(k) * self->grid.Y[place] * psi);
        }
    }
}

static plunge_status list_modes(first_order *self, arena *memory, plunge_error *error) {
    const int highest = self->highest_l, count = (highest + 1) * (highest + 2) / 2;
    const int lanes = plunge_simd_lanes(self->problem->solver.simd);
    plunge_lm *modes = arena_alloc(memory, count, sizeof *modes);
    if (!lanes)
        return PLUNGE_REFUSE(error, "this processor lacks the instructions asked for");
    if (!modes)
        return PLUNGE_NO_MEMORY(error);
    for (int m = 0, k = 0; m <= highest; m++)
        for (int l = m; l <= highest; l++)
            modes[k++] = (plunge_lm){.l = l, .m = m};
    PLUNGE_TRY(mode_set_init(&self->set, modes, count, lanes, memory, error));
    return sphere_grid_init(&self->grid, &self->set, memory, error);
}

plunge_status first_order_init(first_order *self, const second_order_problem *problem,
                               mesh_shape shape, arena *memory, plunge_error *error) {
    /* The last shell drives the highest target together with an l that is higher by as much,
     * or a little more with a spin. */
    *self = (first_order){.problem = problem,
                          .particle = PLUNGE_KERR_PARTICLE_INIT,
                          .highest_l = problem->shells + problem->l_max + problem->spare_l,
                          .radii = choose_radii(problem->hole)};
    const tail_fit fit = {.l_first = problem->shells - 2 * TAIL_TERMS,
                          .l_last = problem->shells,
                          .terms = TAIL_TERMS};
    PLUNGE_TRY(tail_fit_weights(fit, 0, self->weights, error));
    PLUNGE_TRY(list_modes(self, memory, error));
    PLUNGE_TRY(slice_mesh_init(&self->mesh, problem->hole, shape, memory, error));
    const size_t row = self->set.row;
    for (int by = 0; by < BY_THETA; by++)
        self->fields[by] = arena_alloc(memory, mesh_nodes(&self->mesh), row * sizeof(double));
    self->plain_shares = arena_alloc(memory, mesh_nodes(&self->mesh), sizeof(double));
    self->straightening = arena_alloc(memory, self->radii.count, row * sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (int j = 0; j < self->radii.count; j++)
        for (int angle = 0; angle < self->grid.groups * self->set.lanes; angle++)
            add_straightening(self, self->radii.rhos[j], angle, self->straightening + j * row);
    return PLUNGE_OK;
}

void first_order_take(const first_order *self, const metric_field *field, const double *psi) {
    const mode_set *set = &field->set;
    const double *from[BY_THETA] = {psi, field->u, field->v};
    for (int node = 0; node < mesh_nodes(&field->mesh); node++) {
        const node_point at = field->mesh.points[node];
        const double factors[BY_THETA] = {1, 1, [BY_RHO] = at.rho * at.rho / at.J};
        for (const metric_mode *mode = set->modes; mode < set->modes + set->count; mode++)
            for (int by = 0; by < BY_THETA; by++)
                for (int k = 0; k < mode->components; k++)
                    mode_put(&self->set, first_order_mode(self, mode->l, mode->m),
                             self->fields[by] + node * self->set.row, k,
                             factors[by] * mode_get(set, mode, from[by] + node * set->row, k));
    }
}

/* Adds the tabulated gauge, with a weight for each radius. It has only m = 0. */
static void add_gauge(const first_order *self, const double *weights, double mass, double *row) {
    const mode_set *set = &self->set;
    for (const metric_mode *mode = set->modes; mode <= set->modes + self->highest_l; mode++)
        for (int k = 0; k < mode->components; k++)
            for (int j = 0; j < self->radii.count; j++)
                mode_add(set, mode, row, k,
                         mass * weights[j] *
                             mode_get(set, mode, self->straightening + j * set->row, k));
}

void straighten_light_cones(const first_order *self, double mass) {
    const double tiny = 1e-30; /* an imaginary step gives a polynomial's slope exactly */
    const table_radii *radii = &self->radii;
    for (int node = 0; node < mesh_nodes(&self->mesh); node++) {
        const double rho = self->mesh.points[node].rho;
        double values[MOST_RADII], slopes[MOST_RADII];
        for (int j = 0; j < radii->count; j++) {
            double complex weight = radii->scales[j];
            for (int k = 0; k < radii->count; k++)
                weight *= k == j ? 1 : CMPLX(rho - radii->rhos[k], tiny);
            values[j] = creal(weight);
            slopes[j] = rho * rho * cimag(weight) / tiny;
        }
        add_gauge(self, values, mass, self->fields[BY_VALUE] + node * self->set.row);
        add_gauge(self, slopes, mass, self->fields[BY_RHO] + node * self->set.row);
    }
}
