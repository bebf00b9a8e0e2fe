/* A circular orbit at any spin: its items, and its amplitudes and flux with their errors. */
#include "circle.h"

#include <plunge/circular.h>

#include <math.h>

enum { USUAL_L_MAX = 7, USUAL_NODES = 14 };

/* The source fades at r = FADING_PHASE/Omega. */
static const double FADING_PHASE = 1e5;

/* Of the first order. To solve it to rounding takes twice as long, and moves Phi by 2e-6. */
static const double TOLERANCE = 1e-9;

/* A stated error is this many times the change from the coarse solve. */
static const double ERROR_MARGIN = 2;

/* A Phi with a larger share in doubt gets a warning. */
static const double EXPECTED_ERROR = 1e-2;

/* Two solves that resolve nothing may agree. So no result is given if the gauge condition is
 * violated by this much, which is more than leaving out the drift would do. */
static const double MOST_VIOLATION = 0.1;

enum { FINE, COARSE, SOLVES };

typedef struct {
    double radius;
    int solve;
} circle_item;

static double radius_of(const plunge_task *task) {
    return plunge_announced(task, "circular_radius");
}

int circle_l_max(const plunge_task *task) {
    return option_or(task, "l_max", USUAL_L_MAX);
}

/* A table also gives the redshift. Near the light ring its multipoles reach their tail late, once
 * they no longer radiate, so there it takes more shells, and more nodes to resolve them. */
static int shells_for_redshift(const plunge_task *task, double r) {
    enum { MOST_SHELLS = 34 };
    if (!plunge_option_is_set(task, "radii") || plunge_option_is_set(task, "shells"))
        return 0;
    return (int)fmin(0.6 * plunge_circular_flux_l_max(plunge_task_hole(task), r), MOST_SHELLS);
}

/* The coarse solve is rougher in every way at once. */
static second_order_problem problem_for(const plunge_task *task, double r, int solve) {
    const plunge_hole *hole = plunge_task_hole(task);
    const int l_max = circle_l_max(task), fewer = solve == COARSE ? 2 : 0;
    const int for_redshift = shells_for_redshift(task, r);
    const int nodes = option_or(task, "nodes", (int)fmax(USUAL_NODES, 0.5 * for_redshift));
    const int spare_l = 1 + (int)ceil(8 * sqrt(fabs(hole->a) / r));
    return (second_order_problem){
        .hole = hole,
        .radius = r,
        .circle_gauge = hole->a == 0 && plunge_option_is_set(task, "metric.gauge")
                            ? plunge_option_real(task, "metric.gauge")
                            : 0,
        .l_max = l_max,
        .shells = (int)fmax(shells_for(task, l_max), for_redshift) - fewer,
        .spare_l = hole->a == 0 ? 0 : spare_l - fewer,
        .fading_radius = FADING_PHASE / plunge_circular_omega(hole, r) / (1 + fewer),
        .resolution = {.outer_cells = option_or(task, "outer_cells", 12),
                       .inner_cells = option_or(task, "inner_cells", 0),
                       .nodes = nodes - fewer},
        .tolerance = solve == FINE ? TOLERANCE : 10 * TOLERANCE,
        .solver = plunge_deck_solver(task)};
}

plunge_status check_circles(plunge_task *task, plunge_error *error) {
    const int l_max = circle_l_max(task);
    const second_order_problem problem = {.l_max = l_max, .shells = shells_for(task, l_max)};
    return check_shells(task, &problem, error);
}

plunge_status add_circle(plunge_task *task, double radius, plunge_error *error) {
    for (int solve = FINE; solve < SOLVES; solve++) {
        const plunge_name key =
            plunge_format_name("r=%.17g %s", radius, solve == FINE ? "fine" : "coarse");
        const plunge_item_plan item = {.key = key.text,
                                       .result_size = circle_redshift_place(circle_l_max(task)) + 1,
                                       .cost = solve == FINE ? 2 : 1,
                                       .reads = "",
                                       .data = &(circle_item){radius, solve},
                                       .data_size = sizeof(circle_item)};
        PLUNGE_TRY(plunge_add_item(task, &item, error));
    }
    return PLUNGE_OK;
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    return add_circle(task, radius_of(task), error);
}

plunge_status solve_circle(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const circle_item *asked = plunge_item_data(item);
    const second_order_problem problem = problem_for(task, asked->radius, asked->solve);
    return second_order_on_circle(&problem, item, plunge_item_result(item), error);
}

/* Some numbers of one orbit, from both solves. */
typedef struct {
    const double *fine, *coarse;
} row_pair;

static row_pair results_from(const plunge_task *task, size_t orbit, size_t place) {
    return (row_pair){plunge_item_result(plunge_task_item(task, SOLVES * orbit + FINE)) + place,
                      plunge_item_result(plunge_task_item(task, SOLVES * orbit + COARSE)) + place};
}

static row_pair rows_of(const plunge_task *task, size_t orbit, int form_of_change) {
    return results_from(task, orbit, circle_row_place(circle_l_max(task), form_of_change));
}

static double change_of(row_pair rows, size_t place) {
    return fabs(rows.fine[place] - rows.coarse[place]);
}

/* A sum over shells swings about its limit, so one mode's change can be small by chance. No mode is
 * taken to be better than those of lower l that are as strong, or weaker by one order in v. */
static double amplitude_error(row_pair rows, plunge_lm mode) {
    double largest = 0;
    for (int l = 2; l <= mode.l; l++)
        for (int m = l; m >= 1 && l - m <= mode.l - mode.m + 1; m--)
            largest =
                fmax(largest, change_of(rows, SECOND_ORDER_ROW_HEAD +
                                                  plunge_mode_index(PLUNGE_WITHOUT_M0, l, m)));
    return ERROR_MARGIN * largest;
}

plunge_estimate circle_Phi(const plunge_task *task, size_t orbit, int form_of_change) {
    const row_pair rows = rows_of(task, orbit, form_of_change);
    const double of_2_2 = 2 * amplitude_error(rows, (plunge_lm){.l = 2, .m = 2});
    return (plunge_estimate){.re = rows.fine[SECOND_ORDER_PHI],
                             .error =
                                 fmax(ERROR_MARGIN * change_of(rows, SECOND_ORDER_PHI), of_2_2) +
                                 rows.fine[SECOND_ORDER_TAIL_ERROR]};
}

plunge_estimate circle_A(const plunge_task *task, size_t orbit, int form_of_change, size_t mode) {
    const row_pair rows = rows_of(task, orbit, form_of_change);
    return (plunge_estimate){.re = rows.fine[SECOND_ORDER_ROW_HEAD + mode],
                             .error =
                                 amplitude_error(rows, plunge_mode_at(PLUNGE_WITHOUT_M0, mode))};
}

plunge_estimate circle_z1(const plunge_task *task, size_t orbit) {
    const row_pair z1 = results_from(task, orbit, circle_redshift_place(circle_l_max(task)));
    return (plunge_estimate){.re = *z1.fine, .error = ERROR_MARGIN * change_of(z1, 0)};
}

plunge_status check_gauge_condition(const plunge_task *task, size_t orbit, double radius,
                                    plunge_error *error) {
    const second_order_problem problem = problem_for(task, radius, FINE);
    const int kind = circle_has_drift(&problem) ? CIRCLE_VIOLATION : CIRCLE_BARE_VIOLATION;
    const double violation = results_from(task, orbit, 0).fine[kind];
    if (violation > MOST_VIOLATION)
        return PLUNGE_FAIL(error,
                           "the second order violates the gauge condition by %.2g of its size, so "
                           "the orbit at r = %g is not resolved; use more nodes, cells or shells",
                           violation, radius);
    return PLUNGE_OK;
}

static plunge_status give_flux(plunge_task *task, int form_of_change, const char *name,
                               const char *description, plunge_error *error) {
    const plunge_estimate Phi = circle_Phi(task, 0, form_of_change);
    if (form_of_change == WITHOUT_DRIFT && !(Phi.error < EXPECTED_ERROR * fabs(Phi.re)))
        plunge_warn(task, "%s may err by %.0e of itself", name, Phi.error / fabs(Phi.re));
    return plunge_give_value(task, name, "1", description, Phi.re, Phi.error, error);
}

static plunge_status give_amplitudes(plunge_task *task, int form_of_change, const char *stem,
                                     const char *description, plunge_error *error) {
    for (size_t k = 0; k < plunge_mode_count(PLUNGE_WITHOUT_M0, circle_l_max(task)); k++) {
        const plunge_estimate A = circle_A(task, 0, form_of_change, k);
        const plunge_lm mode = plunge_mode_at(PLUNGE_WITHOUT_M0, k);
        const plunge_name name = plunge_format_name("%s_%d_%d", stem, mode.l, mode.m);
        const plunge_variable variable = {.name = name.text,
                                          .units = "1",
                                          .description = description,
                                          .is_headline =
                                              mode.l == 2 && form_of_change == WITHOUT_DRIFT,
                                          .values = &A.re,
                                          .errors = &A.error};
        PLUNGE_TRY(plunge_give(task, &variable, error));
    }
    return PLUNGE_OK;
}

static plunge_status give_violations(plunge_task *task, plunge_error *error) {
    const double *result = results_from(task, 0, 0).fine;
    PLUNGE_TRY(plunge_give_value(task, "second_gauge_violation", "1",
                                 "the size of Z over that of dh/dt, at second order",
                                 result[CIRCLE_VIOLATION], 0, error));
    return plunge_give_value(task, "second_gauge_violation_bare", "1",
                             "what that would be if the orbit did not drift",
                             result[CIRCLE_BARE_VIOLATION], 0, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    const second_order_problem problem = problem_for(task, radius_of(task), FINE);
    PLUNGE_TRY(check_gauge_condition(task, 0, problem.radius, error));
    PLUNGE_TRY(give_flux(
        task, WITHOUT_DRIFT, "flux_second",
        "the flux's relative change per nu, at a fixed M Omega and without the drift", error));
    PLUNGE_TRY(give_amplitudes(task, WITHOUT_DRIFT, "A_second",
                               "the relative change of a mode's size, per nu", error));
    if (!circle_has_drift(&problem)) {
        plunge_note(task, "the drift diverges at the ISCO, so the results that need it are left "
                          "out: the gauge condition, flux_second_drifting and the Fourier forms");
        return PLUNGE_OK;
    }
    PLUNGE_TRY(give_flux(task, IN_FOURIER_DOMAIN, "flux_second_fourier",
                         "flux_second, from the Fourier amplitudes of the inspiral", error));
    PLUNGE_TRY(give_amplitudes(task, IN_FOURIER_DOMAIN, "A_fourier",
                               "the relative change of a mode's Fourier amplitude, per nu", error));
    if (problem.hole->a == 0)
        PLUNGE_TRY(give_flux(task, WITH_DRIFT, "flux_second_drifting",
                             "flux_second with the drift, as it is published", error));
    return give_violations(task, error);
}

const second_order_orbit second_order_by_circle = {
    .check = check_circles, .plan = plan, .compute = solve_circle, .finish = finish};
