/* How the errors of a force carry into the orbit's correction. Each short span of the plunge adds
 * its error to delta_E and delta_L in a known ratio, and those give Omega_1 and F_1.
 *
 * Errors have no sign, so at worst they all add up. A module may also give signed errors: a rougher
 * calculation of its force, less the force. These show how much really cancels. */
#include "orbit.h"

#include <math.h>

/* A signed error's effect may be small by chance. So this share of the worst case is added to it,
 * fading towards the horizon, where the signed errors are large themselves. */
static const double LEAST_SHARE = 0.03;

/* That effect needs few digits. It may pass through zero, so it is raised to the largest value
 * within this many samples. */
static const double ROUGH_TOLERANCE = 1e-4;
enum { SIGNED_ERROR_REACH = 8 };

/* IDA's error is taken from the difference to a run whose tolerance is this many times looser. Near
 * the ISCO that difference is mostly rounding, which is erratic. So it is enlarged, and raised to
 * the largest value over many samples. */
static const double LOOSER = 30, INTEGRATION_MARGIN = 4;
enum { INTEGRATION_REACH = ORBIT_TIMES / 8 };

/* Near the ISCO the force is replaced by a fit, whose integral against 1/x^2 starts the orbit. That
 * integral has the fit's own error. An error that all the samples share does not show in the fit,
 * so its integral is added. */
static correction error_from_isco(const force_term *force, double x) {
    const double reach = force->t.near_isco.reach, near = fmin(x, reach);
    const double finite_part = force->t.near_isco.integral_error +
                               plunge_force_error_at(&force->t, 0) / near +
                               2 * plunge_force_error_at(&force->t, near) / reach;
    const double f_r =
        reach * force->r.near_isco.integral_error + plunge_force_error_at(&force->r, near);
    return force->equations->start_error(force->hole, x, finite_part, f_r);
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
            /* Without spin error_from_isco covers the whole span of the fit. With spin it covers
             * only the term in 1/x^2 of the rates, so what remains of them is counted here. */
            if (hole->a == 0)
                continue;
            rates.t.E += pole.E / (middle * middle);
            rates.t.L += pole.L / (middle * middle);
        }
        add_effect(&total, hole, x, rates.t, plunge_force_error_at(&force->t, middle) * step);
        add_effect(&total, hole, x, rates.r, plunge_force_error_at(&force->r, middle) * step);
    }
    return total;
}

/* A quantity diverges or vanishes at the ends as this factor does, and is otherwise smooth. */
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
                                             const force_term *force, const double *times,
                                             correction_curves *errors, plunge_error *error) {
    const int count = plunge_signed_error_count(plunge_inputs(task), term);
    if (count == 0)
        return PLUNGE_OK;
    correction_curves total = {0}, change;
    for (int number = 1; number <= count; number++) {
        force_term signed_error = *force;
        PLUNGE_TRY(load_force(task, plunge_signed_error_variable(term, number, "accel_t").text,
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
    PLUNGE_TRY(narrow_by_signed_errors(task, term, force, times, errors, error));
    return add_own_errors(force, times, values, errors, error);
}
