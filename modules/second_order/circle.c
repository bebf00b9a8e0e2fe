/* A circular orbit at any spin: its items, and its amplitudes and flux with their errors. */
#include "second_order.h"

#include <plunge/modes.h>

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

static double radius_of(const plunge_task *task) {
    return plunge_announced(task, "circular_radius");
}

/* The coarse solve is rougher in every way at once. */
static second_order_problem problem_for(const plunge_task *task, int solve) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double r = radius_of(task);
    const int l_max = option_or(task, "l_max", USUAL_L_MAX), fewer = solve == COARSE ? 2 : 0;
    const int spare_l = 1 + (int)ceil(8 * sqrt(fabs(hole->a) / r));
    return (second_order_problem){
        .hole = hole,
        .radius = r,
        .circle_gauge = hole->a == 0 && plunge_option_is_set(task, "metric.gauge")
                            ? plunge_option_real(task, "metric.gauge")
                            : 0,
        .l_max = l_max,
        .shells = shells_for(task, l_max) - fewer,
        .spare_l = hole->a == 0 ? 0 : spare_l - fewer,
        .fading_radius = FADING_PHASE / plunge_circular_omega(hole, r) / (1 + fewer),
        .resolution = {.outer_cells = option_or(task, "outer_cells", 12),
                       .inner_cells = option_or(task, "inner_cells", 0),
                       .nodes = option_or(task, "nodes", USUAL_NODES) - fewer},
        .tolerance = solve == FINE ? TOLERANCE : 10 * TOLERANCE,
        .solver = plunge_deck_solver(task)};
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    const second_order_problem problem = problem_for(task, FINE);
    return check_shells(task, &problem, error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    const size_t size = circle_row_place(problem_for(task, FINE).l_max, CIRCLE_FORMS);
    for (int solve = FINE; solve < SOLVES; solve++) {
        const plunge_name key =
            plunge_format_name("r=%.17g %s", radius_of(task), solve == FINE ? "fine" : "coarse");
        const plunge_item_plan item = {.key = key.text,
                                       .result_size = size,
                                       .cost = solve == FINE ? 2 : 1,
                                       .reads = "",
                                       .data = &solve,
                                       .data_size = sizeof solve};
        PLUNGE_TRY(plunge_add_item(task, &item, error));
    }
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const second_order_problem problem = problem_for(task, *(const int *)plunge_item_data(item));
    return second_order_on_circle(&problem, item, plunge_item_result(item), error);
}

static const double *result_of(const plunge_task *task, int solve) {
    return plunge_item_result(plunge_task_item(task, solve));
}

/* One form of the changes, from both solves. */
typedef struct {
    const double *fine, *coarse;
} row_pair;

static row_pair rows_of(const plunge_task *task, int form_of_change) {
    const size_t place = circle_row_place(problem_for(task, FINE).l_max, form_of_change);
    return (row_pair){result_of(task, FINE) + place, result_of(task, COARSE) + place};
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

static plunge_status give_flux(plunge_task *task, int form_of_change, const char *name,
                               const char *description, plunge_error *error) {
    const row_pair rows = rows_of(task, form_of_change);
    const double Phi = rows.fine[SECOND_ORDER_PHI];
    const double of_2_2 = 2 * amplitude_error(rows, (plunge_lm){.l = 2, .m = 2});
    const double doubt = fmax(ERROR_MARGIN * change_of(rows, SECOND_ORDER_PHI), of_2_2) +
                         rows.fine[SECOND_ORDER_TAIL_ERROR];
    if (form_of_change == WITHOUT_DRIFT && !(doubt < EXPECTED_ERROR * fabs(Phi)))
        plunge_warn(task, "%s may err by %.0e of itself", name, doubt / fabs(Phi));
    return plunge_give_value(task, name, "1", description, Phi, doubt, error);
}

static plunge_status give_amplitudes(plunge_task *task, int form_of_change, const char *stem,
                                     const char *description, plunge_error *error) {
    const row_pair rows = rows_of(task, form_of_change);
    for (size_t k = 0; k < plunge_mode_count(PLUNGE_WITHOUT_M0, problem_for(task, FINE).l_max);
         k++) {
        const plunge_lm mode = plunge_mode_at(PLUNGE_WITHOUT_M0, k);
        const plunge_name name = plunge_format_name("%s_%d_%d", stem, mode.l, mode.m);
        const plunge_variable variable = {.name = name.text,
                                          .units = "1",
                                          .description = description,
                                          .is_headline =
                                              mode.l == 2 && form_of_change == WITHOUT_DRIFT,
                                          .values = rows.fine + SECOND_ORDER_ROW_HEAD + k,
                                          .errors = &(double){amplitude_error(rows, mode)}};
        PLUNGE_TRY(plunge_give(task, &variable, error));
    }
    return PLUNGE_OK;
}

static plunge_status give_violations(plunge_task *task, plunge_error *error) {
    const double *result = result_of(task, FINE);
    PLUNGE_TRY(plunge_give_value(task, "second_gauge_violation", "1",
                                 "the size of Z over that of dh/dt, at second order",
                                 result[CIRCLE_VIOLATION], 0, error));
    return plunge_give_value(task, "second_gauge_violation_bare", "1",
                             "what that would be if the orbit did not drift",
                             result[CIRCLE_BARE_VIOLATION], 0, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    const second_order_problem problem = problem_for(task, FINE);
    const double violation = result_of(
        task, FINE)[circle_has_drift(&problem) ? CIRCLE_VIOLATION : CIRCLE_BARE_VIOLATION];
    if (violation > MOST_VIOLATION)
        return PLUNGE_FAIL(error,
                           "the second order violates the gauge condition by %.2g of its size, so "
                           "this orbit is not resolved; use more nodes, cells or shells",
                           violation);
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
    .check = check, .plan = plan, .compute = compute, .finish = finish};
