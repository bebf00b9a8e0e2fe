#include "circle_response.h"

#include "circle_drift.h"

#include <math.h>
#include <string.h>

/* Of the differences in the radius, as shares of its distance from the light ring. */
static const double SLOPE_STEP = 1e-4, BEND_STEP = 1e-3;

plunge_status responder_init(responder *self, plunge_error *error) {
    metric_field *field = &self->solver.circle.field;
    self->psi = self->solver.circle.psi;
    self->trial = arena_alloc(&field->memory, field->size, sizeof(double));
    self->source = arena_alloc(&field->memory, field->size, sizeof(double));
    return field->memory.failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

/* A particle at any radius and frequency, which is in general no geodesic. */
static plunge_kerr_particle particle_with(const plunge_hole *hole, double r, double Omega,
                                          double r_rate) {
    const double a = hole->a, g_tt = 2 / r - 1, g_tphi = -2 * a / r,
                 g_phiphi = r * r + a * a + 2 * a * a / r;
    const double u_t = 1 / sqrt(-g_tt - (2 * g_tphi + g_phiphi * Omega) * Omega);
    return (plunge_kerr_particle){.size = sizeof(plunge_kerr_particle),
                                  .r = r,
                                  .height = r - hole->horizon,
                                  .E = -u_t * (g_tt + g_tphi * Omega),
                                  .L = u_t * (g_tphi + g_phiphi * Omega),
                                  .mu = 1,
                                  .u_r = u_t * r_rate,
                                  .proper_rate = 1 / u_t};
}

/* What is differentiated. It overwrites the field's defect. */
typedef void quantity_of(const metric_field *field, const metric_stage *stage, sloped_field trial);

static void defect_of(const metric_field *field, const metric_stage *stage, sloped_field trial) {
    coupling moved = field->equation;
    moved.at_nodes = NULL;
    field->kernels->couple(stage, &moved, trial, field->defect);
    field->kernels->find_defect(stage, trial, field->defect);
    field_add_source(field, stage, particle_source(field));
}

static void momenta_of(const metric_field *field, const metric_stage *stage, sloped_field trial) {
    field->kernels->find_momenta(stage, trial, field->defect);
}

static void violation_of(const metric_field *field, const metric_stage *stage, sloped_field trial) {
    field->kernels->couple(stage, &field->gauge, trial, field->defect);
}

typedef struct {
    quantity_of *quantity;
    orbit_change change;
    const double *response; /* which goes with the change, or NULL to leave psi as it is */
} variation;

/* Adds a weight times the quantity, after some amount of the change. Then it takes that back. */
static plunge_status add_varied(responder *self, variation what, double amount, double weight,
                                double *sum, plunge_error *error) {
    metric_field *field = &self->solver.circle.field;
    const plunge_hole *hole = field->problem->hole;
    const plunge_kerr_particle unchanged = self->solver.particle;
    const double r = unchanged.r + amount * what.change.along;
    const double r_rate = what.change.slopes ? amount : 0;
    self->solver.particle = particle_with(hole, r + amount * what.change.pushed,
                                          plunge_circular_omega(hole, r), r_rate);
    PLUNGE_TRY(field_assemble(field, 0, error));
    for (size_t k = 0; k < field->size; k++)
        self->trial[k] = self->psi[k] + (what.response ? amount * what.response[k] : 0);
    const metric_stage stage = field_stage(field, 0, -r_rate, what.change.slopes);
    const sloped_field trial = {.psi = self->trial, .u = field->u, .v = field->v};
    field->kernels->find_slopes(&stage, trial);
    what.quantity(field, &stage, trial);
    for (size_t k = 0; k < field->size; k++)
        sum[k] += weight * field->defect[k];
    self->solver.particle = unchanged;
    return field_assemble(field, 0, error);
}

static plunge_status add_derivative(responder *self, variation what, double factor, double *sum,
                                    plunge_error *error) {
    const double step = what.change.step;
    PLUNGE_TRY(add_varied(self, what, step, factor / (2 * step), sum, error));
    return add_varied(self, what, -step, -factor / (2 * step), sum, error);
}

static double cosine_squared_between(int s, int m, int l, int l_other) {
    double sum = 0;
    for (int between = l - 1; between <= l + 1; between++)
        sum += cosine_between(s, m, l, between) * cosine_between(s, m, between, l_other);
    return sum;
}

static void rate_of(const metric_field *field, const metric_stage *stage, sloped_field trial) {
    (void)stage;
    memcpy(field->defect, trial.u, field->size * sizeof *trial.u);
}

/* The matrices hold the term a^2 cos^2 theta psi_tau_tau only as it is in a steady field, with the
 * frequency omega of the modes' frame. Write psi_tau = -i m omega psi + d. Then a drift adds
 * -i m (2 omega d + psi domega/dtau) to psi_tau_tau. */
static plunge_status add_polar_inertia(responder *self, orbit_change drift, plunge_error *error) {
    metric_field *field = &self->solver.circle.field;
    const mode_set *set = &field->set;
    const int m = set->modes->m;
    const double r = field->particle.r, Omega = field->omega, a = field->problem->hole->a;
    double *rates = arena_alloc(&field->memory, field->size, sizeof *rates);
    if (!rates)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(add_derivative(self, (variation){rate_of, drift, NULL}, 1, rates, error));
    const double complex per_psi =
        omega_slope(field->problem->hole, r) + 2 * I * m * Omega * drag_of(field->problem->hole, r);
    for (const metric_mode *to = set->modes; to < set->modes + set->count; to++)
        for (const metric_mode *from = set->modes; from < set->modes + set->count; from++)
            for (int k = 0; k < to->components && k < from->components; k++) {
                const double inertia =
                    a * a * cosine_squared_between(spin_weight(k), m, to->l, from->l);
                for (int node = 0; inertia != 0 && node < mesh_nodes(&field->mesh); node++) {
                    const size_t row = node * set->row;
                    mode_add(set, to, self->source + row, k,
                             I * m * field->terms[node].weight * inertia *
                                 (2 * Omega * mode_get(set, from, rates + row, k) +
                                  per_psi * mode_get(set, from, self->psi + row, k)));
                }
            }
    return PLUNGE_OK;
}

static plunge_status solve(responder *self, const double *momenta, double *response,
                           plunge_error *error) {
    circle_solver *circle = &self->solver.circle;
    const metric_stage stage = field_stage(&circle->field, 0, 0, NULL);
    const weak_source source = {0, mesh_nodes(stage.mesh), self->source, momenta};
    PLUNGE_TRY(solve_to_rounding(&circle->solver, &stage, source, response, error));
    memset(self->source, 0, circle->field.size * sizeof *self->source);
    return PLUNGE_OK;
}

plunge_status find_response(responder *self, orbit_change change, weak_source load,
                            double *response, plunge_error *error) {
    PLUNGE_TRY(add_derivative(self, (variation){defect_of, change, NULL}, 1, self->source, error));
    if (change.slopes)
        PLUNGE_TRY(add_polar_inertia(self, change, error));
    for (size_t k = 0; load.rows && k < self->solver.circle.field.size; k++)
        self->source[k] += load.rows[k];
    return solve(self, load.momenta, response, error);
}

plunge_status find_slopes_in_radius(responder *self, double *slopes, double *bend,
                                    plunge_error *error) {
    const metric_field *field = &self->solver.circle.field;
    const double scale = field->particle.r - field->problem->hole->light_ring;
    const orbit_change outwards = {.step = SLOPE_STEP * scale, .along = 1};
    PLUNGE_TRY(find_response(self, outwards, (weak_source){0}, slopes, error));
    PLUNGE_TRY(add_derivative(self, (variation){momenta_of, outwards, slopes}, 1,
                              slopes + field->size, error));
    const double step = BEND_STEP * scale;
    for (int side = -1; side <= 1; side++)
        PLUNGE_TRY(add_varied(self, (variation){defect_of, outwards, slopes}, side * step,
                              (side ? 1 : -2) / (step * step), self->source, error));
    return solve(self, NULL, bend, error);
}

plunge_status add_violation_of(responder *self, orbit_change change, const double *response,
                               double factor, double *violation, plunge_error *error) {
    return add_derivative(self, (variation){violation_of, change, response}, factor, violation,
                          error);
}
