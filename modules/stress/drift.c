/* The whole H2 of a circular orbit at fixed frequency: the stress, the particle's slow drift, the
 * shift of its radius, and its mass. The particle's parts are derivatives of stationary solutions.
 */
#include "stress.h"

#include <math.h>

static const double STEP = 2e-3; /* relative; its square is extrapolated away */

/* A source that stands at the particle's radius and turns at its frequency, whatever those are. */
typedef struct {
    const plunge_task *task;
    plunge_resolution resolution;
    int l, m;
    plunge_particle particle;
    double beta; /* in the source alone */
    plunge_status status;
    plunge_error *error;
} probe;

static plunge_source drifting_source(const plunge_harmonic *mode, const plunge_particle *particle,
                                     const void *context) {
    plunge_particle drifting = *particle;
    drifting.beta = ((const probe *)context)->beta;
    return plunge_gravity_field((mode->l + mode->m) % 2)->source(mode, &drifting, NULL);
}

static plunge_event standing(double t, size_t stretch, const void *context) {
    (void)t, (void)stretch;
    return (plunge_event){((const probe *)context)->particle, 1, NAN};
}

static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    const plunge_reading reading = plunge_slice_read(slice, 0);
    *(double complex *)row = plunge_strain_amplitude(&reading);
}

static double complex respond(probe *self, plunge_particle particle, double omega, double beta) {
    self->particle = particle;
    self->particle.omega = omega;
    self->beta = beta;
    plunge_field field = *plunge_gravity_field((self->l + self->m) % 2);
    field.source = drifting_source;
    field.context = self;
    const plunge_component component = {&field, self->l, &self->m, 1};
    const plunge_system system = {
        &component, 1, self->resolution, plunge_deck_solver(self->task), 2, observe};
    const plunge_path path = {
        {standing, self}, PLUNGE_MESH_STATIC, .times = &(double){0}, .time_count = 1};
    double complex H = 0;
    if (self->status == PLUNGE_OK)
        self->status = plunge_follow(&system, &path, NULL, (double *)&H, self->error);
    return H;
}

/* H, on the retarded time of the orbit p rather than that of radius r. */
static double complex Z(probe *self, plunge_particle p, double r, double omega) {
    const plunge_particle moved = plunge_circular_orbit(r);
    return respond(self, moved, omega, 0) * cexp(-I * self->m * omega * (moved.r_star - p.r_star));
}

/* dH/drdot. A factor t in the source becomes i d/domega of the response, with omega = m Omega. */
static double complex per_drift(probe *self, plunge_particle p, double step) {
    const double dr = step * (p.r - 3), dO = step * p.omega, r = p.r, O = p.omega;
    const double complex H = Z(self, p, r, O);
    const double complex mixed = (Z(self, p, r + dr, O + dO) - Z(self, p, r + dr, O - dO) -
                                  Z(self, p, r - dr, O + dO) + Z(self, p, r - dr, O - dO)) /
                                 (4 * dr * dO);
    const double complex bend = (Z(self, p, r, O + dO) - 2 * H + Z(self, p, r, O - dO)) / (dO * dO);
    return I / self->m * (mixed - 0.75 * O / r * bend) + (respond(self, p, O, 1) - H) / p.f;
}

/* An orbit that a radial force holds at radius r with the frequency of p. */
static double complex held(probe *self, plunge_particle p, double r) {
    plunge_particle moved = plunge_circular_orbit(r);
    const double u_t = 1 / sqrt(moved.f - pow(r * p.omega, 2));
    moved.E = moved.f * u_t;
    moved.L = r * r * p.omega * u_t;
    return respond(self, moved, p.omega, 0);
}

static double complex per_radius(probe *self, plunge_particle p, double step) {
    const double dr = step * (p.r - 3);
    return (held(self, p, p.r + dr) - held(self, p, p.r - dr)) / (2 * dr);
}

static plunge_estimate number_named(const plunge_task *task, const char *name) {
    const plunge_variable *number = plunge_results_find(plunge_inputs(task), name);
    return (plunge_estimate){number->values[0], number->is_complex ? number->values[1] : 0,
                             number->errors[0]};
}

/* The derivative by Richardson's extrapolation, times factor times the named number. */
static plunge_estimate part(probe *self,
                            double complex (*derivative)(probe *, plunge_particle, double),
                            double factor, const char *name) {
    const plunge_particle p = plunge_circular_orbit(number_named(self->task, "orbit_radius").re);
    const plunge_estimate cause = number_named(self->task, name);
    double complex by_step[3];
    for (int k = 0; k < 3; k++)
        by_step[k] = factor * derivative(self, p, ldexp(STEP, k));
    const double complex best = (4 * by_step[0] - by_step[1]) / 3,
                         next = (4 * by_step[1] - by_step[2]) / 3;
    return (plunge_estimate){cause.re * creal(best), cause.re * cimag(best),
                             2 * fabs(cause.re) * cabs(best - next) + cause.error * cabs(best)};
}

static double complex per_mass(probe *self, plunge_particle p, double step) {
    (void)step;
    return respond(self, p, p.omega, 0);
}

static plunge_status give_number(plunge_task *task, const probe *self, const char *stem,
                                 const char *description, plunge_estimate H, plunge_error *error) {
    const plunge_name name = plunge_format_name("%s_%d_%d", stem, self->l, self->m);
    const plunge_variable variable = {name.text,
                                      "m1",
                                      description,
                                      .is_complex = true,
                                      .is_headline = self->l == 2,
                                      .values = (double[]){H.re, H.im},
                                      .errors = &H.error};
    return plunge_give(task, &variable, error);
}

/* dE/dt = -F_t/u^t gives the drift, and f^r = f F_r the shift. */
static plunge_status give_mode(plunge_task *task, probe *self, double r, plunge_error *error) {
    const double drift_per_F_t = -2 * r * pow(r - 3, 2) / (r - 6),
                 shift_per_F_r = -r * r * (r - 3) / 3;
    const plunge_estimate parts[] = {
        part(self, per_drift, drift_per_F_t, "F_t"), part(self, per_radius, shift_per_F_r, "F_r"),
        part(self, per_mass, -1, "field"),
        number_named(task, plunge_format_name("H2_stress_%d_%d", self->l, self->m).text)};
    PLUNGE_TRY(self->status);
    plunge_estimate whole = {0};
    for (size_t k = 0; k < sizeof parts / sizeof *parts; k++)
        whole = (plunge_estimate){whole.re + parts[k].re, whole.im + parts[k].im,
                                  whole.error + parts[k].error};
    PLUNGE_TRY(give_number(task, self, "H2_drift", "the slow drift's part of H2", parts[0], error));
    return give_number(task, self, "H2", "the whole H2, at fixed orbital frequency", whole, error);
}

plunge_status give_whole_H2(plunge_task *task, plunge_resolution resolution, plunge_error *error) {
    const double r = number_named(task, "orbit_radius").re;
    if (r == 6) {
        plunge_note(task, "the drift diverges at the ISCO, so there is no whole H2 there");
        return PLUNGE_OK;
    }
    for (int l = 2; l <= plunge_option_integer(task, "l_max"); l++)
        for (int m = l; m > 0; m--)
            PLUNGE_TRY(give_mode(task, &(probe){task, resolution, l, m, .error = error}, r, error));
    return PLUNGE_OK;
}
