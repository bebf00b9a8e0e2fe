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

enum { QUANTITIES = 4 };

static void spread(correction one, double columns[QUANTITIES][ORBIT_TIMES], size_t index) {
    const double row[QUANTITIES] = {one.omega_1, one.rdot_1, one.delta_E, one.delta_L};
    for (int q = 0; q < QUANTITIES; q++)
        columns[q][index] = row[q];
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
    static const plunge_variable FORMS[QUANTITIES] = {
        {"omega_1", "1/m1", "change of dphi/dt, per delta", .isco_power = -1, .horizon_power = 1},
        {"rdot_1", "1", "change of dr/dt, per delta", .isco_power = -2, .horizon_power = 2},
        {"delta_E", "1", "change of the specific energy, per delta", .isco_power = -1},
        {"delta_L", "m1", "change of the specific angular momentum, per delta", .isco_power = -1}};
    force_term force;
    correction solution[ORBIT_TIMES];
    const plunge_results *inputs = plunge_inputs(task);
    PLUNGE_TRY(plunge_force_component_load(inputs, plunge_term_variable(term, "accel_t").text,
                                           &force.t, error));
    PLUNGE_TRY(plunge_force_component_load(inputs, plunge_term_variable(term, "accel_r").text,
                                           &force.r, error));
    PLUNGE_TRY(solve_corrections(&force, times, solution, error));
    double values[QUANTITIES][ORBIT_TIMES], errors[QUANTITIES][ORBIT_TIMES];
    for (size_t k = 0; k < ORBIT_TIMES; k++) {
        spread(solution[k], values, k);
        spread(correction_error(&force, times, k), errors, k);
    }
    for (int q = 0; q < QUANTITIES; q++) {
        const plunge_name name = plunge_term_variable(term, "%s", FORMS[q].name);
        plunge_variable variable = FORMS[q];
        variable.name = name.text;
        variable.axes[0] = AXIS;
        variable.values = values[q];
        variable.errors = errors[q];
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
