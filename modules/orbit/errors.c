/* How the errors of a force carry into the orbit. Each stretch of the plunge adds its error to
 * delta_E and delta_L in a known ratio, and the closed form turns that into Omega_1 and F_1. */
#include "orbit.h"

#include <math.h>

/* Doubts may cancel by chance, so this share of the worst case stays, until the horizon's own large
 * errors take over. */
static const double LEAST_SHARE = 0.03;
enum { DOUBT_REACH = 8 };

static void add_kick(correction *total, double x, double delta_E, double delta_L) {
    const correction kick = correction_from_constants(x, delta_E, delta_L);
    total->omega_1 += fabs(kick.omega_1);
    total->rdot_1 += fabs(kick.rdot_1);
    total->delta_E += fabs(kick.delta_E);
    total->delta_L += fabs(kick.delta_L);
}

/* The finite part is as uncertain as the fit, and as a smooth error in the samples makes it. */
static double error_from_isco(const force_term *force, double x) {
    const double reach = force->t.near_isco.reach, near = fmin(x, reach);
    const double finite_part = force->t.near_isco.integral_error +
                               plunge_force_error_at(&force->t, 0) / near +
                               2 * plunge_force_error_at(&force->t, near) / reach;
    const double f_r =
        reach * force->r.near_isco.integral_error + plunge_force_error_at(&force->r, near);
    return 12 * sqrt(2) * finite_part + 3 * sqrt(2) * f_r;
}

static correction worst_case(const force_term *force, const double times[ORBIT_TIMES],
                             size_t index) {
    const double x = times[index], from_isco = error_from_isco(force, x);
    correction total = {0};
    add_kick(&total, x, from_isco, from_isco * 6 * sqrt(6));
    for (size_t k = 0; k < index; k++) {
        const double y = (times[k] + times[k + 1]) / 2;
        if (y < force->t.near_isco.reach)
            continue;
        const plunge_particle p = plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, y));
        const double dtau = (times[k + 1] - times[k]) * p.dt_dT * 2 / (3 * p.E);
        const double f_t = plunge_force_error_at(&force->t, y) * 2 / 3;
        add_kick(&total, x, f_t * dtau, f_t * dtau / p.omega);
        add_kick(&total, x, 0, plunge_force_error_at(&force->r, y) * p.beta * dtau / p.omega);
    }
    return total;
}

static double prefactor(int quantity, double x) {
    return pow(x, FORMS[quantity].isco_power) *
           pow((1 - x) * (1 + x), FORMS[quantity].horizon_power);
}

/* Adds the size of a change of the orbit. It may pass through zero where an error does not, so its
 * smooth factor is held up over `reach` samples. */
static void add_envelope(const columns *change, const double *times, size_t reach, columns *total) {
    for (int q = 0; q < QUANTITIES; q++) {
        double smooth[ORBIT_TIMES];
        for (int k = 0; k < ORBIT_TIMES; k++)
            smooth[k] = fabs(change->of[q][k]) / prefactor(q, times[k]);
        plunge_error_envelope(smooth, ORBIT_TIMES, reach);
        for (int k = 0; k < ORBIT_TIMES; k++)
            total->of[q][k] += smooth[k] * prefactor(q, times[k]);
    }
}

/* The orbit is linear in the force, so each doubt has an orbit of its own. */
static plunge_status narrow_by_doubts(const plunge_results *inputs, const plunge_term *term,
                                      const double *times, columns *errors, plunge_error *error) {
    columns total = {0}, change;
    int count = 0;
    for (;
         plunge_results_find(inputs, plunge_term_variable(term, "doubt%d_accel_t", count + 1).text);
         count++) {
        force_term doubt;
        PLUNGE_TRY(force_term_load(inputs, term, plunge_format_name("doubt%d_", count + 1).text,
                                   &doubt, error));
        PLUNGE_TRY(solve_corrections(&doubt, 1e-4, times, &change, error));
        add_envelope(&change, times, DOUBT_REACH, &total);
    }
    for (int q = 0; count > 0 && q < QUANTITIES; q++)
        for (int k = 0; k < ORBIT_TIMES; k++)
            errors->of[q][k] =
                fmin(errors->of[q][k],
                     total.of[q][k] + LEAST_SHARE * (1 - times[k] * times[k]) * errors->of[q][k]);
    return PLUNGE_OK;
}

/* IDA's error is seen from a looser tolerance, with a margin, since near the ISCO it is mostly
 * rounding. That of interpolation is seen from the roughness. */
static plunge_status add_own_errors(const force_term *force, const double *times,
                                    const columns *values, columns *errors, plunge_error *error) {
    columns change;
    PLUNGE_TRY(solve_corrections(force, 30 * FINE_TOLERANCE, times, &change, error));
    for (int q = 0; q < QUANTITIES; q++) {
        double smooth[ORBIT_TIMES], roughness[ORBIT_TIMES];
        for (int k = 0; k < ORBIT_TIMES; k++) {
            change.of[q][k] = 4 * (change.of[q][k] - values->of[q][k]);
            smooth[k] = values->of[q][k] / prefactor(q, times[k]);
        }
        plunge_roughness(times, smooth, 1, ORBIT_TIMES, roughness);
        for (int k = 0; k < ORBIT_TIMES; k++)
            errors->of[q][k] += roughness[k] * prefactor(q, times[k]);
    }
    add_envelope(&change, times, ORBIT_TIMES / 8, errors);
    return PLUNGE_OK;
}

plunge_status estimate_errors(const plunge_results *inputs, const plunge_term *term,
                              const double times[ORBIT_TIMES], const columns *values,
                              columns *errors, plunge_error *error) {
    force_term force;
    PLUNGE_TRY(force_term_load(inputs, term, "", &force, error));
    for (size_t k = 0; k < ORBIT_TIMES; k++)
        put_row(worst_case(&force, times, k), k, errors);
    PLUNGE_TRY(narrow_by_doubts(inputs, term, times, errors, error));
    return add_own_errors(&force, times, values, errors, error);
}
