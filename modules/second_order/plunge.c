/* The plunge without spin: its items, and its waves with their errors. */
#include "plunge.h"

#include <plunge/field.h>

#include <math.h>
#include <string.h>

#define TIME_AXIS "T_second"
#define MODE_AXIS "mode_second"

enum {
    USUAL_L_MAX = 5,
    MOST_MODES = PLUNGE_MODE_COUNT(PLUNGE_WITHOUT_M0, SECOND_ORDER_HIGHEST_TARGET)
};
static const plunge_resolution USUAL = {
    .outer_cells = 7, .inner_cells = 4, .nodes = 10, .steps = 80};

/* To fade the source here changes the waves by about 10/r. */
static const double FADING_RADIUS = 5e5;

/* The errors come from two rougher solves, so that their faults cannot cancel. One has fewer nodes,
 * and the force's errors added. The other has fewer shells and steps. */
enum { FINE, ROUGH_IN_SPACE, ROUGH_IN_SUMS, SOLVES };

/* Two solves may agree by chance, so an error takes the largest of this many neighbours. */
enum { ENVELOPE_REACH = 20 };

static void wave_times(double T[WAVE_TIMES]) {
    plunge_spaced_times(PLUNGE_STEPS_RINGDOWN, atanh(SECOND_ORDER_FIRST_X),
                        plunge_time_after_light_ring(LAST_DELAY), WAVE_TIMES, T);
}

static second_order_problem problem_for(const plunge_task *task, int solve) {
    const int l_max = option_or(task, "l_max", USUAL_L_MAX);
    second_order_problem problem = {.hole = plunge_task_hole(task),
                                    .l_max = l_max,
                                    .shells = shells_for(task, l_max),
                                    .fading_radius = FADING_RADIUS,
                                    .resolution = plunge_deck_resolution(task, USUAL),
                                    .solver = plunge_deck_solver(task)};
    if (solve == ROUGH_IN_SPACE)
        problem.resolution.nodes -= 2;
    if (solve == ROUGH_IN_SUMS) {
        problem.shells -= 2;
        problem.resolution.steps -= problem.resolution.steps / 3;
    }
    return problem;
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    if (plunge_task_spin(task) != 0) {
        plunge_error_set(error, "the module second_order solves a plunge only without spin; add "
                                "[circular] for a circular orbit, or leave this key out");
        return plunge_blame_option(task, "background.spin", error);
    }
    if (isnan(plunge_announced(task, "metric_gauge")) || isnan(plunge_announced(task, "has_orbit")))
        return PLUNGE_REFUSE(error, "[second_order] needs a valid [circular], or on the plunge "
                                    "[metric] and [orbit], as in inputs/gravity.ini");
    const second_order_problem problem = problem_for(task, FINE);
    PLUNGE_TRY(check_shells(task, &problem, error));
    return plunge_announce(task, "second_order_l_max", problem.l_max, error);
}

/* The rougher solves share an item, so that no more than two are in memory at once. */
typedef struct {
    int first, last;
} item_solves;

static size_t size_of_solve(const plunge_task *task) {
    return WAVE_TIMES * second_order_wave_size(problem_for(task, FINE).l_max);
}

static plunge_status add_item(plunge_task *task, const char *key, item_solves solves,
                              plunge_error *error) {
    const plunge_item_plan item = {.key = key,
                                   .result_size =
                                       (solves.last - solves.first + 1) * size_of_solve(task),
                                   .cost = 1,
                                   .reads = "",
                                   .data = &solves,
                                   .data_size = sizeof solves};
    return plunge_add_item(task, &item, error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(add_item(task, "fine", (item_solves){FINE, FINE}, error));
    return add_item(task, "rough", (item_solves){FINE + 1, SOLVES - 1}, error);
}

static plunge_status load_orbit(const plunge_results *inputs, second_order_plunge *asked,
                                plunge_error *error) {
    plunge_term term;
    for (size_t k = 0; plunge_results_term_name(inputs, k, &term); k++)
        if (strcmp(term.name, "metric") == 0) {
            PLUNGE_TRY(plunge_results_curve(inputs, plunge_term_variable(&term, "delta_E").text,
                                            &asked->delta_E, error));
            return plunge_results_curve(inputs, plunge_term_variable(&term, "delta_L").text,
                                        &asked->delta_L, error);
        }
    return PLUNGE_FAIL(error, "the run lacks the force of [metric]");
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const item_solves *solves = plunge_item_data(item);
    double T[WAVE_TIMES], *waves = plunge_item_result(item);
    wave_times(T);
    for (int solve = solves->first; solve <= solves->last; solve++, waves += size_of_solve(task)) {
        second_order_plunge asked = {.problem = problem_for(task, solve),
                                     .gauge = plunge_announced(task, "metric_gauge"),
                                     .adds_errors = solve == ROUGH_IN_SPACE,
                                     .times = T,
                                     .time_count = WAVE_TIMES,
                                     .turn = solve - solves->first,
                                     .last_turn = solves->last - solves->first};
        PLUNGE_TRY(load_orbit(plunge_inputs(task), &asked, error));
        PLUNGE_TRY(second_order_on_plunge(&asked, item, waves, error));
    }
    return PLUNGE_OK;
}

static const double *waves_at(const plunge_task *task, int solve, size_t time) {
    const plunge_item *item = plunge_task_item(task, solve != FINE);
    const size_t turn = solve - ((const item_solves *)plunge_item_data(item))->first;
    return plunge_item_result(item) +
           (turn * WAVE_TIMES + time) * (size_of_solve(task) / WAVE_TIMES);
}

static void read_mode(const plunge_task *task, int solve, size_t index, mode_waves *mode) {
    mode->lm = plunge_mode_at(PLUNGE_WITHOUT_M0, index);
    for (size_t k = 0; k < WAVE_TIMES; k++) {
        const double complex *pair = (const double complex *)waves_at(task, solve, k) + 2 * index;
        mode->first[k] = pair[0];
        mode->second[k] = pair[1];
    }
}

/* Two solves that resolve nothing may agree, but they cannot keep the gauge condition. */
static plunge_status give_violation(plunge_task *task, plunge_error *error) {
    const size_t last = second_order_wave_size(problem_for(task, FINE).l_max) - 1;
    double violations[WAVE_TIMES], largest = 0;
    for (size_t k = 0; k < WAVE_TIMES; k++) {
        violations[k] = waves_at(task, FINE, k)[last];
        largest = fmax(largest, violations[k]);
    }
    if (!(largest < METRIC_MOST_VIOLATION))
        return PLUNGE_FAIL(error,
                           "the second order violates the gauge condition by %.2g of its gradient; "
                           "use more nodes, cells, steps or shells",
                           largest);
    PLUNGE_TRY(give_reals(task, "second_gauge_violations", "1",
                          "of the gauge condition at second order, over that field's gradient",
                          TIME_AXIS, violations, NULL, error));
    return plunge_give_value(task, "second_gauge_violation", "1",
                             "the most that it is along the plunge", largest, 0, error);
}

static plunge_status give_curve(plunge_task *task, const mode_waves solves[SOLVES],
                                plunge_error *error) {
    double errors[WAVE_TIMES] = {0};
    for (int solve = FINE + 1; solve < SOLVES; solve++)
        for (size_t k = 0; k < WAVE_TIMES; k++)
            errors[k] += cabs(solves[solve].second[k] - solves[FINE].second[k]);
    plunge_error_envelope(errors, WAVE_TIMES, ENVELOPE_REACH);
    return give_mode_amplitude(
        task, "H_second", "amplitude per epsilon^2, at a fixed time from the peak of |h22|",
        TIME_AXIS, solves->lm.l, solves->lm.m, solves[FINE].second, errors, error);
}

static plunge_status give_time_from_peak(plunge_task *task, const double *T, double peak_delay,
                                         plunge_error *error) {
    double times[WAVE_TIMES];
    for (size_t k = 0; k < WAVE_TIMES; k++)
        times[k] = plunge_delay_after_light_ring(T[k]) - peak_delay;
    return give_reals(task, "second_time", "m1", "retarded time from the peak of |h22|", TIME_AXIS,
                      times, NULL, error);
}

static const plunge_variable FEATURE_VARIABLES[FEATURES] = {
    {"peak_shift", "1", "relative change of the peak of |h|, per epsilon"},
    {"peak_frequency_shift", "1/m1", "change of the angular frequency at that peak, per epsilon"},
    {"qnm_amplitude_shift", "1", "relative change of the fundamental QNM's amplitude, per epsilon"},
    {"qnm_frequency_shift", "1/m1", "change of that QNM's frequency, per epsilon"},
    {"offset", "m1", "permanent offset of h, per epsilon^2, with phi_p = -sqrt(6)/x"}};

/* Gives a feature of every mode, and that of (2,2) as a headline too. */
static plunge_status give_feature(plunge_task *task, int feature, size_t count,
                                  plunge_estimate found[][SOLVES][FEATURES], plunge_error *error) {
    plunge_variable variable = FEATURE_VARIABLES[feature];
    variable.is_complex = feature >= QNM_SHIFT;
    double values[2 * MOST_MODES], errors[MOST_MODES], *next = values;
    for (size_t k = 0; k < count; k++) {
        const plunge_estimate fine = found[k][FINE][feature];
        *next++ = fine.re;
        if (variable.is_complex)
            *next++ = fine.im;
        errors[k] = fine.error;
        for (int solve = FINE + 1; solve < SOLVES; solve++)
            errors[k] +=
                hypot(found[k][solve][feature].re - fine.re, found[k][solve][feature].im - fine.im);
    }
    const plunge_name all = plunge_format_name("second_%s", variable.name),
                      first = plunge_format_name("h22_second_%s", variable.name);
    variable.values = values;
    variable.errors = errors;
    variable.name = all.text;
    variable.axes[0] = MODE_AXIS;
    PLUNGE_TRY(plunge_give(task, &variable, error));
    variable.name = first.text;
    variable.axes[0] = NULL;
    variable.is_headline = true;
    return plunge_give(task, &variable, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    const size_t count = plunge_mode_count(PLUNGE_WITHOUT_M0, problem_for(task, FINE).l_max);
    double T[WAVE_TIMES], peak_delay = 0;
    wave_times(T);
    PLUNGE_TRY(plunge_give_times(task, TIME_AXIS, PLUNGE_CLOCK_T, T, WAVE_TIMES, error));
    PLUNGE_TRY(give_mode_axis(task, MODE_AXIS, PLUNGE_WITHOUT_M0, count, error));
    PLUNGE_TRY(give_violation(task, error));
    plunge_estimate found[MOST_MODES][SOLVES][FEATURES];
    for (size_t k = 0; k < count; k++) {
        mode_waves solves[SOLVES];
        for (int solve = FINE; solve < SOLVES; solve++) {
            solves[solve].T = T;
            read_mode(task, solve, k, &solves[solve]);
            if (k == 0 && solve == FINE)
                peak_delay = delay_of_peak(solves);
            PLUNGE_TRY(find_features(&solves[solve], peak_delay, found[k][solve], error));
        }
        PLUNGE_TRY(give_curve(task, solves, error));
    }
    for (int feature = 0; feature < FEATURES; feature++)
        PLUNGE_TRY(give_feature(task, feature, count, found, error));
    return give_time_from_peak(task, T, peak_delay, error);
}

const second_order_orbit second_order_by_plunge = {
    .check = check, .plan = plan, .compute = compute, .finish = finish};
