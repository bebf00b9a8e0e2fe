/* How the errors of a force carry into the orbit's correction. Each part of the plunge adds its
 * error to delta_E and delta_L in a known ratio, and the closed form turns those into Omega_1 and
 * F_1. */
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

/* Adds the size of what these changes of E and L, times an amount, do at x. */
static void add_effect(correction *total, const plunge_hole *hole, double x, constants change,
                       double amount) {
    const correction effect = correction_from_constants(hole, x, change);
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        total->of[quantity] += fabs(amount * effect.of[quantity]);
}

/* What start_per_force gives without spin, in the paper's closed form. Its terms nearly cancel at
 * the ISCO, so their order sets the last digits. Saved work is matched on those digits. */
static correction schwarzschild_start_error(double x, double finite_part, double f_r) {
    const double delta_E = 12 * sqrt(2) * finite_part + 3 * sqrt(2) * f_r;
    correction effect = schwarzschild_closed_form(x, delta_E, delta_E * 6 * sqrt(6));
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        effect.of[quantity] = fabs(effect.of[quantity]);
    return effect;
}

/* The error from the part near the ISCO, where the force is fitted. Its finite part is as
 * uncertain as the fit, plus what a smooth error in the samples would add. */
static correction error_from_isco(const force_term *force, double x) {
    const double reach = force->t.near_isco.reach, near = fmin(x, reach);
    const double finite_part = force->t.near_isco.integral_error +
                               plunge_force_error_at(&force->t, 0) / near +
                               2 * plunge_force_error_at(&force->t, near) / reach;
    const double f_r =
        reach * force->r.near_isco.integral_error + plunge_force_error_at(&force->r, near);
    if (force->hole->a == 0)
        return schwarzschild_start_error(x, finite_part, f_r);
    const force_weights start = start_per_force(force->hole);
    correction total = {0};
    add_effect(&total, force->hole, x, start.t, finite_part);
    add_effect(&total, force->hole, x, start.r, f_r);
    return total;
}

/* The error at one time if all the force's errors before it add up. */
static correction worst_case(const force_term *force, const double times[ORBIT_TIMES],
                             size_t index) {
    const plunge_hole *hole = force->hole;
    const double x = times[index];
    const constants pole = start_per_force(hole).t;
    correction total = error_from_isco(force, x);
    for (size_t k = 0; k < index; k++) {
        const double middle = (times[k] + times[k + 1]) / 2, step = times[k + 1] - times[k];
        force_weights rates = rates_per_force(hole, middle);
        if (middle < force->t.near_isco.reach) {
            if (hole->a == 0) /* the margins of error_from_isco were set for this hole */
                continue;
            rates.t.E += pole.E / (middle * middle); /* the pole is counted already */
            rates.t.L += pole.L / (middle * middle);
        }
        add_effect(&total, hole, x, rates.t, plunge_force_error_at(&force->t, middle) * step);
        add_effect(&total, hole, x, rates.r, plunge_force_error_at(&force->r, middle) * step);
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
