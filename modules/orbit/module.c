/* The paper's orbit: the geodesic plunge, and its first-order correction by each force term. */
#include "orbit.h"

#include <plunge/field.h>

#define AXIS "x_orbit"

/* The equations are singular at both ends. */
static const double FIRST_X = 1e-5, LAST_X = 1 - 1e-6;

static const orbit_equations *equations_of(const plunge_task *task) {
    return plunge_deck_solves_teukolsky(task) ? &orbit_in_kerr : &orbit_in_schwarzschild;
}

static plunge_status give_geodesic(plunge_task *task, const double *times, plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    double omega[ORBIT_TIMES], rdot[ORBIT_TIMES];
    for (int k = 0; k < ORBIT_TIMES; k++) {
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, times[k]);
        const plunge_particle p = plunge_hole_geodesic(hole, point);
        omega[k] = p.omega;
        rdot[k] = p.f * p.beta;
    }
    const plunge_variable omega_0 = {.name = "omega_0",
                                     .units = "1/m1",
                                     .description = "dphi/dt on the geodesic",
                                     .axes = {AXIS},
                                     .horizon_power = hole->a == 0, /* else it tends to Omega_H */
                                     .values = omega};
    const plunge_variable rdot_0 = {.name = "rdot_0",
                                    .units = "1",
                                    .description = "dr/dt on the geodesic",
                                    .axes = {AXIS},
                                    .isco_power = 3,
                                    .horizon_power = 1,
                                    .values = rdot};
    PLUNGE_TRY(plunge_give(task, &omega_0, error));
    return plunge_give(task, &rdot_0, error);
}

static plunge_status give_peak(plunge_task *task, plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    plunge_point peak;
    if (!equations_of(task)->find_peak(hole, &peak)) {
        plunge_note(task,
                    "at spin %g the orbital frequency rises all the way to the horizon's, so the "
                    "results hold no omega_peak and no omega_peak_shift",
                    hole->a);
        return PLUNGE_OK;
    }
    const plunge_particle p = plunge_hole_geodesic(hole, peak);
    PLUNGE_TRY(plunge_give_value(task, "omega_peak", "1/m1", "peak of dphi/dt on the geodesic",
                                 p.omega, 0, error));
    return plunge_give_value(task, "omega_peak_radius", "m1", "where dphi/dt peaks on the geodesic",
                             p.r, 0, error);
}

/* To first order the peak of Omega shifts by Omega_1 at the peak of Omega_0. */
static plunge_status give_peak_shift(plunge_task *task, const plunge_term *term,
                                     plunge_error *error) {
    plunge_point peak;
    if (!equations_of(task)->find_peak(plunge_task_hole(task), &peak))
        return PLUNGE_OK;
    plunge_curve omega_1;
    PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), plunge_term_variable(term, "omega_1").text,
                                    &omega_1, error));
    return plunge_give_value(task, plunge_term_variable(term, "omega_peak_shift").text, "1/m1",
                             "shift of the peak orbital frequency, per delta",
                             plunge_curve_real(&omega_1, peak), plunge_curve_error(&omega_1, peak),
                             error);
}

static plunge_status give_correction(plunge_task *task, const plunge_term *term,
                                     const double *times, plunge_error *error) {
    force_term force = {.equations = equations_of(task), .hole = plunge_task_hole(task)};
    correction_curves values, errors;
    PLUNGE_TRY(load_force(task, plunge_term_variable(term, "accel_t").text,
                          plunge_term_variable(term, "accel_r").text, &force, error));
    PLUNGE_TRY(solve_corrections(&force, FINE_TOLERANCE, times, &values, error));
    PLUNGE_TRY(estimate_errors(task, term, &force, times, &values, &errors, error));
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        plunge_variable variable = CORRECTION_VARIABLES[quantity];
        const plunge_name name = plunge_term_variable(term, "%s", variable.name);
        variable.name = name.text;
        variable.axes[0] = AXIS;
        variable.values = values.of[quantity];
        variable.errors = errors.of[quantity];
        PLUNGE_TRY(plunge_give(task, &variable, error));
    }
    return give_peak_shift(task, term, error);
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    return plunge_announce(task, "has_orbit", 1, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double times[ORBIT_TIMES];
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, FIRST_X, LAST_X, ORBIT_TIMES, times);
    PLUNGE_TRY(plunge_give_times(task, AXIS, PLUNGE_CLOCK_X, times, ORBIT_TIMES, error));
    PLUNGE_TRY(give_geodesic(task, times, error));
    if (equations_of(task)->stores_peak)
        PLUNGE_TRY(give_peak(task, error));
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
    .check = check,
    .finish = finish};
