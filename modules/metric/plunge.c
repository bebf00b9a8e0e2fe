/* The plunge without spin: its items, and their resolution. */
#include "plunge.h"

#include <internal/force_traits.h>
#include <internal/options.h>

#include <limits.h>
#include <math.h>

enum { USUAL_L_MAX = 26 };
static const double USUAL_GAUGE = 2;

/* The equations are singular at both ends, but their solution is smooth up to them. At the first x
 * the orbit differs from the ISCO by 5e-7 m1, and the field is the stationary one. */
static const double FIRST_X = 2e-4, LAST_X = 1 - 1e-6;

/* The waves go on to this long after the particle has crossed the light ring. */
static const double LAST_DELAY = 100;

static int l_max_of(const plunge_task *task) {
    return option_or(task, "l_max", USUAL_L_MAX);
}

static double gauge_of(const plunge_task *task) {
    return plunge_option_is_set(task, "gauge") ? plunge_option_real(task, "gauge") : USUAL_GAUGE;
}

static void force_times(double x[FORCE_TIMES]) {
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, FIRST_X, LAST_X, FORCE_TIMES, x);
}

static void wave_times(double T[WAVE_TIMES]) {
    const plunge_hole *hole = plunge_schwarzschild();
    plunge_infall infall = PLUNGE_INFALL_INIT;
    plunge_infall_into(hole, &infall);
    const double last =
        plunge_infall_u(&infall, plunge_hole_point(hole, hole->light_ring)) + LAST_DELAY;
    plunge_spaced_times(PLUNGE_STEPS_RINGDOWN, FIRST_X, plunge_infall_T_at_u(&infall, last),
                        WAVE_TIMES, T);
}

static item_modes force_modes(int index) {
    item_modes item = {0};
    item.count = metric_mode_group(index, INT_MAX, item.modes);
    return item;
}

static item_modes wave_modes(void) {
    item_modes item = {.is_waves = true};
    for (int l = 2; l <= WAVES_L_MAX; l++)
        for (int m = l; m > 0; m--)
            item.modes[item.count++] = (plunge_lm){l, m};
    return item;
}

/* A multipole falls off within about r/l of the particle, so the cells crowd there as l grows. Only
 * a low l, or the strain, reaches far enough to need cells far out. The numbers are tuned so that
 * the solver's error in the force stays below the tail's, and that in the strain below 1e-6. */
static metric_problem problem_for(const plunge_task *task, const item_modes *item) {
    const int l = item->modes[item->count - 1].l;
    const bool is_low = l < 8;
    const plunge_resolution for_force = {.outer_cells = 6 + l / 32 + 3 * is_low,
                                         .inner_cells = 3 + l / 40 + is_low,
                                         .nodes = 12,
                                         .steps = is_low ? 100 : 44 + l};
    const plunge_resolution for_waves = {
        .outer_cells = 8, .inner_cells = 2, .nodes = 12, .steps = 260};
    return (metric_problem){
        .hole = plunge_task_hole(task),
        .modes = item->modes,
        .count = item->count,
        .resolution = plunge_deck_resolution(task, item->is_waves ? for_waves : for_force),
        .near_scale = item->is_waves ? 0.8 : 6.0 / (l + 8),
        .far_radius = item->is_waves ? 150 : 5 + 600.0 / l,
        .inner_crowding = log(1 + l / 2.0),
        .solver = plunge_deck_solver(task)};
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    if (plunge_task_spin(task) != 0) {
        plunge_error_set(error, "the module metric solves a plunge only without spin; add "
                                "[circular] for a circular orbit, or leave this key out");
        return plunge_blame_option(task, "background.spin", error);
    }
    PLUNGE_TRY(plunge_announce(task, "metric_gauge", gauge_of(task), error));
    return announce_gauge_force(task, "metric", error);
}

static plunge_status add_item(plunge_task *task, const item_modes *item, plunge_error *error) {
    const metric_problem problem = problem_for(task, item);
    const plunge_resolution size = problem.resolution;
    const plunge_name key = item->is_waves ? plunge_format_name("waves")
                                           : plunge_format_name("16 modes from (%d,%d)",
                                                                item->modes->l, item->modes->m);
    const plunge_item_plan plan = {
        .key = key.text,
        .result_size = 2 * metric_row_size(&problem) * (item->is_waves ? WAVE_TIMES : FORCE_TIMES),
        .cost = (item->is_waves ? 2 : 1) * (size.outer_cells + size.inner_cells) *
                pow(size.nodes, 3) * size.steps,
        .reads = "",
        .data = item,
        .data_size = sizeof *item};
    return plunge_add_item(task, &plan, error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (int index = 0;; index++) {
        const item_modes item = force_modes(index);
        if (item.modes->l > l_max_of(task))
            break;
        PLUNGE_TRY(add_item(task, &item, error));
    }
    const item_modes waves = wave_modes();
    return plunge_option_integer(task, "waves") ? add_item(task, &waves, error) : PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const item_modes *own = plunge_item_data(item);
    metric_problem problem = problem_for(task, own);
    if (own->modes->l == 0) /* no other item reads the gauge, so those outlive a change of it */
        problem.gauge = gauge_of(task);
    double times[WAVE_TIMES], *rows = plunge_item_result(item);
    (own->is_waves ? wave_times : force_times)(times);
    const plunge_kerr_samples samples = {.times = times,
                                         .time_count = own->is_waves ? WAVE_TIMES : FORCE_TIMES};
    double *changes = rows + samples.time_count * metric_row_size(&problem);
    return (own->is_waves ? metric_waves : metric_on_plunge)(&problem, &samples, item, rows,
                                                             changes, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double x[FORCE_TIMES], T[WAVE_TIMES];
    force_times(x);
    wave_times(T);
    metric_sums sums;
    PLUNGE_TRY(start_sums(task, l_max_of(task), FORCE_TIMES, &sums, error));
    const plunge_item *item = NULL;
    for (size_t index = 0; (item = plunge_task_item(task, index)); index++) {
        const item_modes *own = plunge_item_data(item);
        if (own->is_waves)
            PLUNGE_TRY(metric_give_waves(task, item, T, error));
        else
            add_to_sums(&sums, own->modes, own->count, plunge_item_result(item));
    }
    return metric_give_force(task, &sums, x, error);
}

const metric_orbit metric_by_plunge = {
    .check = check, .plan = plan, .compute = compute, .finish = finish};
