/* The whole H2 of a circular orbit at fixed frequency, about a hole without spin. It is the sum of
 * the stress's part and three of the particle's: its slow drift, the shift of its radius, and the
 * change of its mass. Each of those is a derivative of stationary solutions. */
#include "stress.h"

#include <math.h>

/* The smallest relative step of the finite differences. Their errors of order step^2 are
 * extrapolated away, from twice and four times this step. */
static const double STEP = 2e-3;

/* Finds one mode of a source that stays at any radius and turns at any frequency. */
typedef struct {
    const plunge_task *task;
    plunge_resolution resolution;
    int l, m;
    plunge_particle particle;
    double beta;          /* dr_star/dt in the source term; the worldline does not move */
    plunge_status status; /* after a failure, every later solve is skipped */
    plunge_error *error;
} stationary_solver;

static plunge_source drifting_source(const plunge_harmonic *mode, const plunge_particle *particle,
                                     const void *context) {
    plunge_particle drifting = *particle;
    drifting.beta = ((const stationary_solver *)context)->beta;
    return plunge_gravity_field((mode->l + mode->m) % 2)->source(mode, &drifting, NULL);
}

static plunge_event fixed_worldline(double t, size_t stretch, const void *context) {
    (void)t, (void)stretch;
    return (plunge_event){
        .particle = ((const stationary_solver *)context)->particle, .t_rate = 1, .x = NAN};
}

static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    const plunge_reading reading = plunge_slice_read(slice, 0);
    *(double complex *)row = plunge_strain_amplitude(&reading);
}

/* H of that particle, were its frequency omega and its dr_star/dt beta. */
static double complex solve(stationary_solver *self, plunge_particle particle, double omega,
                            double beta) {
    self->particle = particle;
    self->particle.omega = omega;
    self->beta = beta;
    plunge_field field = *plunge_gravity_field((self->l + self->m) % 2);
    field.source = drifting_source;
    field.context = self;
    const plunge_component component = {.field = &field, .l = self->l, .m = &self->m, .m_count = 1};
    const plunge_system system = {.components = &component,
                                  .component_count = 1,
                                  .resolution = self->resolution,
                                  .solver = plunge_deck_solver(self->task),
                                  .row_size = 2,
                                  .observe = observe};
    const plunge_path path = {.worldline = {.at = fixed_worldline, .context = self},
                              .mesh = PLUNGE_MESH_STATIC,
                              .times = &(double){0},
                              .time_count = 1};
    double complex H = 0;
    if (self->status == PLUNGE_OK)
        self->status = plunge_follow(&system, &path, NULL, (double *)&H, self->error);
    return H;
}

/* H of a source at radius r and frequency omega, in the retarded time of the orbit p. */
static double complex Z(stationary_solver *self, plunge_particle p, double r, double omega) {
    const plunge_particle moved = plunge_circular_orbit(r);
    return solve(self, moved, omega, 0) * cexp(-I * self->m * omega * (moved.r_star - p.r_star));
}

/* Circular orbits end at the light ring, so the distance to it sets the scale of a step in r. */
static double radial_step(const stationary_solver *self, plunge_particle p, double step) {
    return step * (p.r - plunge_task_hole(self->task)->light_ring);
}

/* dH/drdot. The drift makes r and Omega linear in t, with dOmega/dr = -(3/2) Omega/r. A factor t in
 * the source becomes i d/domega of the solution, with omega = m Omega. The last term is that of the
 * radial velocity in the source itself. */
static double complex per_drift(stationary_solver *self, plunge_particle p, double step) {
    const double dr = radial_step(self, p, step), dO = step * p.omega, r = p.r, O = p.omega;
    const double complex H = Z(self, p, r, O);
    const double complex d2_dr_dO = (Z(self, p, r + dr, O + dO) - Z(self, p, r + dr, O - dO) -
                                     Z(self, p, r - dr, O + dO) + Z(self, p, r - dr, O - dO)) /
                                    (4 * dr * dO);
    const double complex d2_dO2 =
        (Z(self, p, r, O + dO) - 2 * H + Z(self, p, r, O - dO)) / (dO * dO);
    return I / self->m * (d2_dr_dO - 0.75 * O / r * d2_dO2) + (solve(self, p, O, 1) - H) / p.f;
}

/* H of an orbit that a radial force holds at radius r, with the frequency of p. */
static double complex held_at(stationary_solver *self, plunge_particle p, double r) {
    plunge_particle moved = plunge_circular_orbit(r);
    const double u_t = 1 / sqrt(moved.f - pow(r * p.omega, 2));
    moved.E = moved.f * u_t;
    moved.L = r * r * p.omega * u_t;
    return solve(self, moved, p.omega, 0);
}

/* dH/dr at fixed Omega. */
static double complex per_radius(stationary_solver *self, plunge_particle p, double step) {
    const double dr = radial_step(self, p, step);
    return (held_at(self, p, p.r + dr) - held_at(self, p, p.r - dr)) / (2 * dr);
}

/* dH/dmu, which is H itself. */
static double complex per_mass(stationary_solver *self, plunge_particle p, double step) {
    (void)step;
    return solve(self, p, p.omega, 0);
}

static plunge_estimate number_named(const plunge_task *task, const char *name) {
    const plunge_variable *number = plunge_results_find(plunge_inputs(task), name);
    return (plunge_estimate){.re = number->values[0],
                             .im = number->is_complex ? number->values[1] : 0,
                             .error = number->errors[0]};
}

typedef double complex derivative_of_H(stationary_solver *self, plunge_particle p, double step);

/* One of the particle's parts: a derivative by Richardson's extrapolation, times `factor`, times
 * the named result that causes it. */
static plunge_estimate particle_part(stationary_solver *self, derivative_of_H *derivative,
                                     double factor, const char *name) {
    const plunge_particle p = plunge_circular_orbit(number_named(self->task, "orbit_radius").re);
    const plunge_estimate cause = number_named(self->task, name);
    double complex by_step[3];
    for (int k = 0; k < 3; k++)
        by_step[k] = factor * derivative(self, p, ldexp(STEP, k));
    const double complex best = (4 * by_step[0] - by_step[1]) / 3;
    const double complex coarser = (4 * by_step[1] - by_step[2]) / 3;
    return (plunge_estimate){.re = cause.re * creal(best),
                             .im = cause.re * cimag(best),
                             .error = 2 * fabs(cause.re) * cabs(best - coarser) +
                                      cause.error * cabs(best)};
}

static plunge_status give_number(plunge_task *task, const stationary_solver *self, const char *stem,
                                 const char *description, plunge_estimate H, plunge_error *error) {
    const double complex value = CMPLX(H.re, H.im);
    return give_mode_amplitude(task, stem, description, NULL, self->l, self->m, &value, &H.error,
                               error);
}

/* dE/dt = -F_t/u^t gives the drift, f^r = f F_r the shift of the radius, and the mass changes by
 * minus the scalar field. */
static plunge_status give_mode(plunge_task *task, stationary_solver *self, double r,
                               plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double drift_per_F_t = -2 * r * pow(r - hole->light_ring, 2) / (r - hole->isco);
    const double shift_per_F_r = -r * r * (r - hole->light_ring) / 3;
    const plunge_estimate parts[] = {
        particle_part(self, per_drift, drift_per_F_t, "F_t"),
        particle_part(self, per_radius, shift_per_F_r, "F_r"),
        particle_part(self, per_mass, -1, "field"),
        number_named(task, plunge_format_name("H2_stress_%d_%d", self->l, self->m).text)};
    PLUNGE_TRY(self->status);
    plunge_estimate whole = {0};
    for (size_t k = 0; k < sizeof parts / sizeof *parts; k++) {
        whole.re += parts[k].re;
        whole.im += parts[k].im;
        whole.error += parts[k].error;
    }
    PLUNGE_TRY(give_number(task, self, "H2_drift", "the slow drift's part of H2", parts[0], error));
    return give_number(task, self, "H2", "the whole H2, at fixed orbital frequency", whole, error);
}

plunge_status give_whole_H2(plunge_task *task, plunge_resolution resolution, plunge_error *error) {
    const double r = number_named(task, "orbit_radius").re;
    if (r == plunge_task_hole(task)->isco) {
        plunge_note(task, "the drift diverges at the ISCO, so there is no whole H2 there");
        return PLUNGE_OK;
    }
    for (int l = 2; l <= plunge_option_integer(task, "l_max"); l++)
        for (int m = l; m > 0; m--) {
            stationary_solver solver = {
                .task = task, .resolution = resolution, .l = l, .m = m, .error = error};
            PLUNGE_TRY(give_mode(task, &solver, r, error));
        }
    return PLUNGE_OK;
}
