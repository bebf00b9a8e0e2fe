/* How the errors of a force carry into the orbit's correction. Each stretch of the plunge adds its
 * error to delta_E and delta_L in a known ratio, and the closed form turns those into Omega_1 and
 * F_1. The coefficients hold only without spin. */
#include "orbit.h"

#include <math.h>

/* Signed errors may cancel by chance, so this share of the worst case is kept. It fades towards the
 * horizon, where the signed errors are large themselves. */
static const double LEAST_SHARE = 0.03;

/* A signed error's effect needs few digits. It takes the largest of this many neighbours. */
static const double ROUGH_TOLERANCE = 1e-4;
enum { SIGNED_ERROR_REACH = 8 };

/* IDA's error is seen from a run with a tolerance this many times looser. That difference has a
 * margin and a wide envelope, since near the ISCO it is mostly rounding. */
static const double LOOSER = 30, INTEGRATION_MARGIN = 4;
enum { INTEGRATION_REACH = ORBIT_TIMES / 8 };

/* Adds the size of what these changes of E and L do at x. */
static void add_effect(correction *total, double x, double delta_E, double delta_L) {
    const correction effect = correction_from_constants(x, delta_E, delta_L);
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        total->of[quantity] += fabs(effect.of[quantity]);
}

/* The error in delta_E from the stretch near the ISCO, where the force is fitted. Its finite part
 * is as uncertain as the fit, plus what a smooth error in the samples would add. */
static double energy_error_from_isco(const force_term *force, double x) {
    const double reach = force->t.near_isco.reach, near = fmin(x, reach);
    const double finite_part = force->t.near_isco.integral_error +
                               plunge_force_error_at(&force->t, 0) / near +
                               2 * plunge_force_error_at(&force->t, near) / reach;
    const double f_r =
        reach * force->r.near_isco.integral_error + plunge_force_error_at(&force->r, near);
    return 12 * sqrt(2) * finite_part + 3 * sqrt(2) * f_r;
}

/* The error at one time if all the force's errors before it add up. By u.f = 0,
 * dE/dtau = f f^t and dL/dtau = (f f^t - beta f^r)/Omega. */
static correction worst_case(const force_term *force, const double times[ORBIT_TIMES],
                             size_t index) {
    const plunge_hole *hole = force->hole;
    const double c = hole->c; /* f = (1 - x^2) c/(c + 1) */
    const double x = times[index], from_isco = energy_error_from_isco(force, x);
    correction total = {0};
    add_effect(&total, x, from_isco, from_isco * hole->isco * sqrt(hole->isco));
    for (size_t k = 0; k < index; k++) {
        const double middle = (times[k] + times[k + 1]) / 2;
        if (middle < force->t.near_isco.reach)
            continue;
        const plunge_particle p =
            plunge_hole_geodesic(hole, plunge_point_at(PLUNGE_CLOCK_X, middle));
        const double dtau = (times[k + 1] - times[k]) * p.dt_dT * c / ((c + 1) * p.E);
        const double E_rate = plunge_force_error_at(&force->t, middle) * c / (c + 1);
        add_effect(&total, x, E_rate * dtau, E_rate * dtau / p.omega);
        add_effect(&total, x, 0,
                   plunge_force_error_at(&force->r, middle) * p.beta * dtau / p.omega);
    }
    return total;
}

/* A quantity is this times a smooth function. */
static double prefactor(int quantity, double x) {
    const plunge_variable *variable = &CORRECTION_VARIABLES[quantity];
    return pow(x, variable->isco_power) * pow((1 - x) * (1 + x), variable->horizon_power);
}

/* Adds the size of a change of the orbit. It may pass through zero where an error does not, so its
 * smooth factor takes the largest value within `reach` samples. */
static void add_envelope(const correction_curves *change, const double *times, size_t reach,
                         correction_curves *total) {
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        double smooth[ORBIT_TIMES];
        for (int k = 0; k < ORBIT_TIMES; k++)
            smooth[k] = fabs(change->of[quantity][k]) / prefactor(quantity, times[k]);
        plunge_error_envelope(smooth, ORBIT_TIMES, reach);
        for (int k = 0; k < ORBIT_TIMES; k++)
            total->of[quantity][k] += smooth[k] * prefactor(quantity, times[k]);
    }
}

/* The correction is linear in the force, so each signed error has a correction of its own. Their
 * sum replaces the worst case wherever it is smaller. */
static plunge_status narrow_by_signed_errors(const plunge_task *task, const plunge_term *term,
                                             const double *times, correction_curves *errors,
                                             plunge_error *error) {
    const int count = plunge_signed_error_count(plunge_inputs(task), term);
    if (count == 0)
        return PLUNGE_OK;
    correction_curves total = {0}, change;
    for (int number = 1; number <= count; number++) {
        force_term signed_error;
        PLUNGE_TRY(force_term_load(task, plunge_signed_error_variable(term, number, "accel_t").text,
                                   plunge_signed_error_variable(term, number, "accel_r").text,
                                   &signed_error, error));
        PLUNGE_TRY(solve_corrections(&signed_error, ROUGH_TOLERANCE, times, &change, error));
        add_envelope(&change, times, SIGNED_ERROR_REACH, &total);
    }
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        for (int k = 0; k < ORBIT_TIMES; k++) {
            const double worst = errors->of[quantity][k];
            const double kept = LEAST_SHARE * (1 - times[k] * times[k]) * worst;
            errors->of[quantity][k] = fmin(worst, total.of[quantity][k] + kept);
        }
    return PLUNGE_OK;
}

/* This module's own errors: those of IDA, and of interpolating between its times. */
static plunge_status add_own_errors(const force_term *force, const double *times,
                                    const correction_curves *values, correction_curves *errors,
                                    plunge_error *error) {
    correction_curves change;
    PLUNGE_TRY(solve_corrections(force, LOOSER * FINE_TOLERANCE, times, &change, error));
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        const double *fine = values->of[quantity];
        double smooth[ORBIT_TIMES], roughness[ORBIT_TIMES];
        for (int k = 0; k < ORBIT_TIMES; k++) {
            change.of[quantity][k] = INTEGRATION_MARGIN * (change.of[quantity][k] - fine[k]);
            smooth[k] = fine[k] / prefactor(quantity, times[k]);
        }
        plunge_roughness(times, smooth, 1, ORBIT_TIMES, roughness);
        for (int k = 0; k < ORBIT_TIMES; k++)
            errors->of[quantity][k] += roughness[k] * prefactor(quantity, times[k]);
    }
    add_envelope(&change, times, INTEGRATION_REACH, errors);
    return PLUNGE_OK;
}

plunge_status estimate_errors(const plunge_task *task, const plunge_term *term,
                              const force_term *force, const double times[ORBIT_TIMES],
                              const correction_curves *values, correction_curves *errors,
                              plunge_error *error) {
    for (size_t k = 0; k < ORBIT_TIMES; k++)
        set_correction(errors, k, worst_case(force, times, k));
    PLUNGE_TRY(narrow_by_signed_errors(task, term, times, errors, error));
    return add_own_errors(force, times, values, errors, error);
}
