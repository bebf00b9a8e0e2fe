/* The regular metric and the self-force along the plunge. */
#include "plunge.h"

#include <plunge/force.h>

#include <math.h>

#define AXIS "x_metric"

/* The orbit takes the two rougher sums for its errors, and either may be small by chance. */
static const double CHANCE_MARGIN = 3;

/* As finite_part, with room. */
enum { VALUES, ERRORS, SHORTER, COARSER, PARTS };
typedef double along_plunge[PARTS][FORCE_TIMES];

/* The estimates assume that the solver converges at its order, which a scheme set by hand may not.
 * And in the last 0.1 m1 the solver's noise leaves only short fits of the tail, which agree with
 * each other better than with the truth. The margins are tuned, so that the stated errors cover the
 * difference from a much finer run: `tools/studies/run metric_errors` checks that. */
static const double HAND_SET_MARGIN = 2, HORIZON_MARGIN = 5, HORIZON_POWER = 24;

static double error_margin(const plunge_task *task, double x) {
    return (plunge_deck_sets_scheme(task) ? HAND_SET_MARGIN : 1) *
           (1 + HORIZON_MARGIN * pow(x, HORIZON_POWER));
}

static plunge_status sum_over_l(const plunge_task *task, const metric_sums *sums, int quantity,
                                const double *x, along_plunge sum, plunge_error *error) {
    const finite_part parts = {.values = sum[VALUES],
                               .errors = sum[ERRORS],
                               .shorter = sum[SHORTER],
                               .coarser = sum[COARSER]};
    PLUNGE_TRY(regular_part(sums, quantity, &parts, error));
    for (int k = 0; k < FORCE_TIMES; k++) {
        sum[ERRORS][k] *= error_margin(task, x[k]);
        for (int part = SHORTER; part <= COARSER; part++)
            sum[part][k] *= CHANCE_MARGIN * error_margin(task, x[k]);
    }
    return PLUNGE_OK;
}

/* f^t diverges at the horizon, and the orbit needs that to cancel exactly against f^r. So the sums
 * are of f_phi and f^r, which are finite, and f^t follows since the force is orthogonal to u. */
static void find_accel_t(const double *x, along_plunge torque, along_plunge radial,
                         along_plunge accel_t) {
    for (int k = 0; k < FORCE_TIMES; k++) {
        plunge_kerr_particle at = PLUNGE_KERR_PARTICLE_INIT;
        plunge_kerr_on_plunge(plunge_schwarzschild(), plunge_point_at(PLUNGE_CLOCK_X, x[k]), &at);
        const double per_torque = at.u_phi / at.E, per_radial = at.u_r * at.r / (at.height * at.E);
        for (int part = 0; part < PARTS; part++)
            accel_t[part][k] = per_torque * torque[part][k] +
                               (part == ERRORS ? -1 : 1) * per_radial * radial[part][k];
    }
}

static plunge_status give_term(plunge_task *task, const metric_sums *sums, const double *x,
                               plunge_error *error) {
    along_plunge torque, radial, accel_t;
    PLUNGE_TRY(sum_over_l(task, sums, METRIC_TORQUE, x, torque, error));
    PLUNGE_TRY(sum_over_l(task, sums, METRIC_RADIAL, x, radial, error));
    find_accel_t(x, torque, radial, accel_t);
    const plunge_force force = {.name = "metric",
                                .coupling = 1,
                                .axis = AXIS,
                                .accel_t = accel_t[VALUES],
                                .accel_r = radial[VALUES],
                                .accel_t_error = accel_t[ERRORS],
                                .accel_r_error = radial[ERRORS]};
    const plunge_force_traits traits = {
        .size = sizeof traits, .self_force_of = PLUNGE_OF_GRAVITY, .depends_on_gauge = true};
    PLUNGE_TRY(plunge_give_force(task, &force, error));
    PLUNGE_TRY(plunge_give_force_traits(task, force.name, &traits, error));
    /* As for the scalar field, signed errors are trusted only where they were tried. */
    for (int part = SHORTER;
         !plunge_deck_sets_scheme(task) && sums->l_max >= SHORT_SUM && part <= COARSER; part++)
        PLUNGE_TRY(plunge_give_signed_error(task, force.name, accel_t[part], radial[part], error));
    return PLUNGE_OK;
}

/* The hole starts with no added mass, and can gain none before the particle arrives. */
static plunge_status give_checks(plunge_task *task, const metric_sums *sums, plunge_error *error) {
    double violations[FORCE_TIMES], largest = 0, mass = 0;
    for (size_t k = 0; k < FORCE_TIMES; k++) {
        violations[k] = gauge_violation(sums, k);
        largest = fmax(largest, violations[k]);
        mass = fmax(mass, fabs(sums->heads[METRIC_HOLE_MASS][k]));
    }
    const plunge_variable curve = {.name = "gauge_violation",
                                   .units = "1",
                                   .description =
                                       "of the gauge condition, over the field's gradient",
                                   .axes = {AXIS},
                                   .values = violations};
    PLUNGE_TRY(plunge_give(task, &curve, error));
    PLUNGE_TRY(plunge_give_value(task, "largest_gauge_violation", "1",
                                 "the most that it is along the plunge", largest, 0, error));
    return plunge_give_value(task, "hole_mass_drift", "m2",
                             "the most by which the hole's mass strays; it should be 0", mass, 0,
                             error);
}

plunge_status metric_give_force(plunge_task *task, const metric_sums *sums, const double *x,
                                plunge_error *error) {
    PLUNGE_TRY(plunge_give_times(task, AXIS, PLUNGE_CLOCK_X, x, FORCE_TIMES, error));
    for (int quantity = 0; quantity < METRIC_TORQUE; quantity++) {
        along_plunge sum;
        PLUNGE_TRY(sum_over_l(task, sums, quantity, x, sum, error));
        plunge_variable curve = field_variable(quantity);
        curve.axes[0] = AXIS;
        curve.values = sum[VALUES];
        curve.errors = sum[ERRORS];
        PLUNGE_TRY(plunge_give(task, &curve, error));
    }
    PLUNGE_TRY(give_term(task, sums, x, error));
    PLUNGE_TRY(give_checks(task, sums, error));
    plunge_curve h_uu;
    PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), "h_uu", &h_uu, error));
    const plunge_point light_ring =
        plunge_hole_point(plunge_task_hole(task), plunge_task_hole(task)->light_ring);
    return plunge_give_value(
        task, "h_uu_at_light_ring", "1", "the regular h_uu at r_p = 3, per epsilon",
        plunge_curve_real(&h_uu, light_ring), plunge_curve_error(&h_uu, light_ring), error);
}
