/* A circular orbit, at any spin. The spin couples the l, so an item is one m with all its l. */
#include "metric.h"

#include <internal/options.h>
#include <plunge/circular.h>

#include <math.h>

enum { NODES = 16, COARSENING = 2, MOST_SPARE_L = 20 };

/* The multipoles also hold a part that falls as their flux does, which no fit of the tail follows.
 * It matters near the light ring, and is counted as for the scalar field. */
static const double FIT_MARGIN = 2;

/* Of a charge, relative to the particle's own. */
static const double ROUNDING = 1e-11;

/* A force with a larger share in doubt gets a warning. */
static const double EXPECTED_ERROR = 1e-5;

static int l_max_of(const plunge_task *task) {
    return option_or(task, "l_max",
                     plunge_circular_force_l_max(plunge_task_hole(task), circle_radius(task)));
}

typedef plunge_lm mode_list[PLUNGE_CIRCULAR_HIGHEST_L + MOST_SPARE_L + 1];

/* The coupling between l grows with a/r. Cells that are left at zero are chosen by the solver. */
static metric_problem problem_for(const plunge_task *task, int m, int fewer, mode_list modes) {
    const plunge_hole *hole = plunge_task_hole(task);
    const int spare =
        hole->a == 0 ? 0 : 4 + (int)ceil(14 * sqrt(fabs(hole->a) / circle_radius(task))) - fewer;
    metric_problem problem = {
        .hole = hole,
        .modes = modes,
        .count = l_max_of(task) + spare - m + 1,
        .spare_count = spare,
        .gauge = plunge_option_is_set(task, "gauge") ? plunge_option_real(task, "gauge") : 0,
        .resolution = plunge_deck_resolution(task, (plunge_resolution){.nodes = NODES}),
        .solver = plunge_deck_solver(task)};
    problem.resolution.nodes -= fewer;
    for (int k = 0; k < problem.count; k++)
        modes[k] = (plunge_lm){.l = m + k, .m = m};
    return problem;
}

/* There is no force term, since that would be on the plunge. */
static plunge_status check(plunge_task *task, plunge_error *error) {
    plunge_withhold_products(task);
    if (!plunge_option_is_set(task, "steps"))
        return PLUNGE_OK;
    plunge_error_set(error,
                     "a circular orbit is stationary, and takes no steps; leave the key out");
    return plunge_blame_option(task, "steps", error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (int m = 0; m <= l_max_of(task); m++) {
        mode_list modes;
        const metric_problem problem = problem_for(task, m, 0, modes);
        const plunge_name key =
            plunge_format_name("r=%.17g m=%d l<=%d", circle_radius(task), m, l_max_of(task));
        const plunge_item_plan item = {.key = key.text,
                                       .result_size = 2 * metric_row_size(&problem),
                                       .cost = (m == 0 ? 3 : 1) * problem.count,
                                       .reads = "",
                                       .data = &m,
                                       .data_size = sizeof m};
        PLUNGE_TRY(plunge_add_item(task, &item, error));
    }
    return PLUNGE_OK;
}

/* The item is saved between its two solves, with the coarse row in the place of the changes. */
static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const int m = *(const int *)plunge_item_data(item);
    mode_list modes;
    const metric_problem coarse = problem_for(task, m, COARSENING, modes),
                         fine = problem_for(task, m, 0, modes);
    const size_t size = metric_row_size(&fine);
    double *row = plunge_item_result(item), *changes = row + size;
    if (!plunge_item_resume(item, &(size_t){0}))
        PLUNGE_TRY(metric_on_circle(&coarse, circle_radius(task), item, changes, error));
    PLUNGE_TRY(plunge_item_yield(item, 0.4, &(double){1}, 1, error));
    PLUNGE_TRY(metric_on_circle(&fine, circle_radius(task), item, row, error));
    for (size_t k = 0; k < size; k++)
        changes[k] = row[k] - changes[k];
    return PLUNGE_OK;
}

static plunge_status regular_value(const plunge_task *task, const metric_sums *sums, int quantity,
                                   plunge_estimate *value, plunge_error *error) {
    const finite_part sum = {
        .values = &value->re, .errors = &value->error, .shorter = &(double){0}};
    PLUNGE_TRY(regular_part(sums, quantity, &sum, error));
    const double flux_ratio =
        plunge_circular_flux_left_out(plunge_task_hole(task), circle_radius(task), 3);
    value->error *= FIT_MARGIN / (1 - flux_ratio);
    return PLUNGE_OK;
}

/* The torque has no singular part. It falls exponentially with l as the flux does, so it must not
 * be fitted, and beyond the flux's l it would gain only rounding. */
static plunge_estimate find_torque(const plunge_task *task, const metric_sums *sums) {
    const plunge_hole *hole = plunge_task_hole(task);
    const int last = (int)fmin(sums->l_max, plunge_circular_flux_l_max(hole, circle_radius(task)));
    const double *values = sums->multipoles[METRIC_TORQUE], *changes = values + sums->l_max + 1;
    plunge_estimate torque = {0};
    for (int l = 0; l <= last; l++) {
        torque.re += values[l];
        torque.error += fabs(changes[l]);
    }
    const double ratio = plunge_circular_flux_left_out(hole, circle_radius(task), 3);
    torque.error +=
        FIT_MARGIN * fabs(values[last]) / (1 - ratio) + gauge_violation(sums, 0) * fabs(torque.re);
    return torque;
}

/* The charges are integrals of the field's gradient, so they share its violation of the gauge. */
static plunge_estimate charge_of(const metric_sums *sums, int column, double size) {
    return (plunge_estimate){.re = sums->heads[column][0],
                             .error = fabs(sums->heads[column][1]) +
                                      (gauge_violation(sums, 0) + ROUNDING) * size};
}

static void warn_if_rough(const plunge_task *task, const char *name, plunge_estimate force) {
    if (force.error > EXPECTED_ERROR * fabs(force.re))
        plunge_warn(task, "%s may err by %.0e of itself", name, force.error / fabs(force.re));
}

static plunge_status give_force(plunge_task *task, const metric_sums *sums, plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double r = circle_radius(task), a = hole->a, Omega = plunge_circular_omega(hole, r);
    plunge_estimate radial;
    PLUNGE_TRY(regular_value(task, sums, METRIC_RADIAL, &radial, error));
    /* f^t from f_phi, since f_t = -Omega f_phi. */
    const double per_torque =
        ((r * r + a * a + 2 * a * a / r) * Omega - 2 * a / r) / (r * r - 2 * r + a * a);
    const plunge_estimate torque = find_torque(task, sums);
    warn_if_rough(task, "metric_F_t", torque);
    warn_if_rough(task, "metric_F_r", radial);
    PLUNGE_TRY(plunge_give_value(task, "metric_F_t", "1/m1",
                                 "gravity's self-acceleration f^t, per epsilon",
                                 per_torque * torque.re, fabs(per_torque) * torque.error, error));
    return plunge_give_value(task, "metric_F_r", "1/m1", "its f^r, which depends on the gauge",
                             radial.re, radial.error, error);
}

static plunge_status give_redshift(plunge_task *task, const metric_sums *sums,
                                   plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double r = circle_radius(task), L = plunge_circular_L(hole, r),
                 E = plunge_circular_E(hole, r);
    const double per_h = -1 / (2 * plunge_circular_u_t(hole, r)),
                 per_mass = plunge_circular_omega(hole, r) * L;
    const plunge_estimate mass = charge_of(sums, METRIC_HOLE_MASS, E),
                          jumps[] = {charge_of(sums, METRIC_MASS_JUMP, E),
                                     charge_of(sums, METRIC_SPIN_JUMP, L)};
    plunge_estimate h_uu;
    PLUNGE_TRY(regular_value(task, sums, METRIC_H_UU, &h_uu, error));
    PLUNGE_TRY(plunge_give_value(
        task, "redshift_z1", "1", "change of the redshift at fixed m1 Omega and chi1, per epsilon",
        per_h * h_uu.re + per_mass * mass.re, -per_h * h_uu.error + per_mass * mass.error, error));
    PLUNGE_TRY(plunge_give_value(task, "hole_mass_change", "m2",
                                 "what this gauge adds to the large hole's mass", mass.re,
                                 mass.error, error));
    PLUNGE_TRY(plunge_give_value(task, "mass_jump", "m2",
                                 "of the mass inside a sphere, across the orbit; it should be E",
                                 jumps[0].re, jumps[0].error, error));
    return plunge_give_value(task, "angular_momentum_jump", "m1 m2",
                             "the same for the angular momentum; it should be L", jumps[1].re,
                             jumps[1].error, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    metric_sums sums;
    PLUNGE_TRY(start_sums(task, l_max_of(task), 1, &sums, error));
    for (int m = 0; m <= sums.l_max; m++) {
        mode_list modes;
        const metric_problem problem = problem_for(task, m, 0, modes);
        add_to_sums(&sums, modes, problem.count - problem.spare_count,
                    plunge_item_result(plunge_task_item(task, m)));
    }
    const double violation = gauge_violation(&sums, 0);
    if (!(violation < METRIC_MOST_VIOLATION))
        return PLUNGE_FAIL(error,
                           "the gauge condition is violated by %.2g of the field's gradient; use "
                           "more nodes or cells",
                           violation);
    PLUNGE_TRY(give_force(task, &sums, error));
    PLUNGE_TRY(give_redshift(task, &sums, error));
    for (int quantity = 0; quantity < METRIC_TORQUE; quantity++) {
        plunge_estimate value;
        PLUNGE_TRY(regular_value(task, &sums, quantity, &value, error));
        plunge_variable variable = field_variable(quantity);
        variable.values = &value.re;
        variable.errors = &value.error;
        PLUNGE_TRY(plunge_give(task, &variable, error));
    }
    return plunge_give_value(task, "gauge_violation", "1",
                             "of the gauge condition, over the field's gradient", violation, 0,
                             error);
}

const metric_orbit metric_by_circle = {
    .check = check, .plan = plan, .compute = compute, .finish = finish};
