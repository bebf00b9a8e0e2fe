/* The orbit: its geodesic terms, and the first-order correction of each force term. */
#include "orbit.h"

#include <plunge/field.h>

#define AXIS "x_orbit"

static plunge_status give_geodesic(plunge_task *task, const double *times, plunge_error *error) {
    double omega[ORBIT_TIMES], rdot[ORBIT_TIMES];
    for (int k = 0; k < ORBIT_TIMES; k++) {
        const plunge_particle p = plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, times[k]));
        omega[k] = p.omega;
        rdot[k] = p.f * p.beta;
    }
    const plunge_variable omega_0 = {
        "omega_0", "1/m1", "dphi/dt on the geodesic", {AXIS}, .horizon_power = 1, .values = omega};
    const plunge_variable rdot_0 = {
        "rdot_0",           "1",           "dr/dt on the geodesic", {AXIS}, .isco_power = 3,
        .horizon_power = 1, .values = rdot};
    PLUNGE_TRY(plunge_give(task, &omega_0, error));
    return plunge_give(task, &rdot_0, error);
}

/* Omega_0 peaks at the light ring, so to first order the peak shifts by Omega_1 there. */
static plunge_status give_peak_shift(plunge_task *task, const plunge_term *term,
                                     plunge_error *error) {
    plunge_curve omega_1;
    PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), plunge_term_variable(term, "omega_1").text,
                                    &omega_1, error));
    const plunge_point light_ring = plunge_point_at_radius(3);
    return plunge_give_value(task, plunge_term_variable(term, "omega_peak_shift").text, "1/m1",
                             "shift of the peak orbital frequency, per delta",
                             plunge_curve_real(&omega_1, light_ring),
                             plunge_curve_error(&omega_1, light_ring), error);
}

static plunge_status give_correction(plunge_task *task, const plunge_term *term,
                                     const double *times, plunge_error *error) {
    force_term force;
    columns values, errors;
    PLUNGE_TRY(force_term_load(plunge_inputs(task), term, "", &force, error));
    PLUNGE_TRY(solve_corrections(&force, FINE_TOLERANCE, times, &values, error));
    PLUNGE_TRY(estimate_errors(plunge_inputs(task), term, times, &values, &errors, error));
    for (int q = 0; q < QUANTITIES; q++) {
        const plunge_name name = plunge_term_variable(term, "%s", FORMS[q].name);
        plunge_variable variable = FORMS[q];
        variable.name = name.text;
        variable.axes[0] = AXIS;
        variable.values = values.of[q];
        variable.errors = errors.of[q];
        PLUNGE_TRY(plunge_give(task, &variable, error));
    }
    return give_peak_shift(task, term, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double times[ORBIT_TIMES];
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, 1e-5, 1 - 1e-6, ORBIT_TIMES, times);
    PLUNGE_TRY(plunge_give_times(task, AXIS, PLUNGE_CLOCK_X, times, ORBIT_TIMES, error));
    PLUNGE_TRY(give_geodesic(task, times, error));
    plunge_term term;
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++)
        PLUNGE_TRY(plunge_in_context(give_correction(task, &term, times, error), error,
                                     "the force %s", term.name));
    return PLUNGE_OK;
}

const plunge_module orbit_module = {
    .name = "orbit",
    .summary = "The geodesic plunge, and its first-order correction by each force term",
    .revision = 1,
    .needs = "force",
    .gives = "orbit",
    .finish = finish};
