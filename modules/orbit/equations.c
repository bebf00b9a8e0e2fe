/* The paper's equations for Omega_1 and F_1, and their conditions at the ISCO (its supplement).
 *
 * With w = 1 - x^2, both x Omega_1/w and x^2 F_1/w^2 are finite at both ends. IDA integrates their
 * departures from the values at the ISCO, so that its relative tolerance holds for those. */
#include "orbit.h"

#include <plunge/numerics.h>

#include <math.h>

enum { OMEGA, F, UNKNOWNS };

typedef struct {
    const force_term *force;
    double at_isco[UNKNOWNS];
} equations;

static void residual(double x, const double *y, const double *dy, double *result,
                     const void *context) {
    const equations *problem = context;
    const double w = (1 - x) * (1 + x), q = 1 + 2 * x * x, r = 6 / q, dr_dx = -24 * x / (q * q);
    const double to_horizon = 4 * w / q, to_isco = 12 * x * x / q; /* r - 2 and 6 - r */
    const double root = sqrt(r), steep = to_isco * sqrt(to_isco);
    const double f_t = plunge_force_at(&problem->force->t, x) / w,
                 f_r = plunge_force_at(&problem->force->r, x);

    const double omega_scale = w / x, F_scale = omega_scale * omega_scale;
    const double scale_rate = -1 / x - 2 * x / w; /* of ln(w/x) */
    const double omega_1 = omega_scale * (problem->at_isco[OMEGA] + y[OMEGA]);
    const double F_1 = F_scale * (problem->at_isco[F] + y[F]);

    const double domega_dr =
        -2 * (r - 3) / (r * to_horizon) * omega_1 - sqrt(6) / 8 * f_r -
        sqrt(3) * to_horizon * (2 * r * r * r - 27 * r + 54) / (4 * r * r * root * steep) * f_t;
    const double dF_dr = (5 * r + 6) / (r * to_horizon * to_isco) * F_1 -
                         12 * sqrt(3) * to_horizon / (root * steep) * omega_1 -
                         9 * to_horizon * to_horizon / (8 * r * r) * f_t -
                         9 * sqrt(2) * root * to_horizon / (4 * steep) * f_r;
    result[OMEGA] = dy[OMEGA] - (domega_dr * dr_dx - scale_rate * omega_1) / omega_scale;
    result[F] = dy[F] - (dF_dr * dr_dx - 2 * scale_rate * F_1) / F_scale;
}

static void start_near_isco(equations *problem, double x, double *y, double *dy) {
    const plunge_isco_fit *t = &problem->force->t.near_isco;
    const double f_t = t->g0, f_r = problem->force->r.near_isco.g0;
    const double df_t_dr = -(plunge_isco_fit_h(t, 0) + f_t) / 12;
    const double w = (1 - x) * (1 + x), to_isco = 12 * x * x / (1 + 2 * x * x);
    const double omega_1 = -9 * sqrt(2) * f_t / sqrt(to_isco) - 0.75 * sqrt(1.5) * f_r -
                           3 * (11 * f_t + 12 * df_t_dr) / (2 * sqrt(2)) * sqrt(to_isco);
    const double F_1 = -864 * f_t / to_isco + 24 * (f_t - 12 * df_t_dr);
    problem->at_isco[OMEGA] = -1.5 * sqrt(6) * f_t;
    problem->at_isco[F] = -72 * f_t;
    y[OMEGA] = omega_1 * x / w - problem->at_isco[OMEGA];
    y[F] = F_1 * x * x / (w * w) - problem->at_isco[F];
    residual(x, y, (double[UNKNOWNS]){0}, dy, problem);
    for (int k = 0; k < UNKNOWNS; k++)
        dy[k] = -dy[k];
}

correction correction_from_constants(double x, double delta_E, double delta_L) {
    const double w = (1 - x) * (1 + x), q = 1 + 2 * x * x, W = 1 + x * x + x * x * x * x;
    return (correction){.omega_1 = w * q * q * (sqrt(2) * delta_L / 72 - sqrt(3) * delta_E / 24),
                        .rdot_1 = w * w *
                                  (sqrt(3) * q * q * delta_L / 36 - sqrt(2) * W * delta_E / 2) /
                                  (x * x * x),
                        .delta_E = delta_E,
                        .delta_L = delta_L};
}

/* The inverse of correction_from_constants. */
static correction correction_from_rates(double x, double omega_1, double F_1) {
    const correction per_E = correction_from_constants(x, 1, 0);
    const correction per_L = correction_from_constants(x, 0, 1);
    const double determinant = per_E.omega_1 * per_L.rdot_1 - per_L.omega_1 * per_E.rdot_1;
    return (correction){omega_1, F_1, (omega_1 * per_L.rdot_1 - F_1 * per_L.omega_1) / determinant,
                        (F_1 * per_E.omega_1 - omega_1 * per_E.rdot_1) / determinant};
}

static double size_of_force(const force_term *force, double x) {
    return fabs(plunge_force_at(&force->t, x)) + fabs(plunge_force_at(&force->r, x));
}

plunge_status force_term_load(const plunge_results *inputs, const plunge_term *term,
                              const char *prefix, force_term *force, plunge_error *error) {
    const plunge_name t = plunge_term_variable(term, "%saccel_t", prefix),
                      r = plunge_term_variable(term, "%saccel_r", prefix);
    PLUNGE_TRY(plunge_force_component_load(inputs, t.text, &force->t, error));
    return plunge_force_component_load(inputs, r.text, &force->r, error);
}

void put_row(correction row, size_t index, columns *table) {
    const double members[QUANTITIES] = {row.omega_1, row.rdot_1, row.delta_E, row.delta_L};
    for (int q = 0; q < QUANTITIES; q++)
        table->of[q][index] = members[q];
}

plunge_status solve_corrections(const force_term *force, double tolerance,
                                const double times[ORBIT_TIMES], columns *values,
                                plunge_error *error) {
    equations problem = {.force = force};
    double y[ORBIT_TIMES][UNKNOWNS], dy[UNKNOWNS], largest = 1e-200;
    start_near_isco(&problem, times[0], y[0], dy);
    for (int k = 0; k < ORBIT_TIMES; k++)
        largest = fmax(largest, size_of_force(force, times[k]));
    const double size = size_of_force(force, 0) + largest / 100;
    const plunge_implicit_ode ode = {UNKNOWNS, residual, &problem, .relative_tolerance = tolerance,
                                     .absolute_tolerance = tolerance / 100 * size};
    PLUNGE_TRY(plunge_integrate(&ode, dy, times, ORBIT_TIMES, y[0], error));
    for (int k = 0; k < ORBIT_TIMES; k++) {
        const double x = times[k], scale = (1 - x) * (1 + x) / x;
        const double omega_1 = scale * (problem.at_isco[OMEGA] + y[k][OMEGA]),
                     F_1 = scale * scale * (problem.at_isco[F] + y[k][F]);
        put_row(correction_from_rates(x, omega_1, F_1), k, values);
    }
    return PLUNGE_OK;
}
