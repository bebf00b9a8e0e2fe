/* H1 and H2 by the master equation, with their errors. An error starts from the change from a
 * coarser run. The margins here cover the cases in which that change was found to be too small. */
#include "gravity.h"

#include <internal/wave_terms.h>
#include <plunge/modes.h>

#include <math.h>

/* Two resolutions may agree by chance, so an error is raised to the largest within this many
 * samples. */
enum { ENVELOPE_REACH = 6 };

/* From about the light ring on, an error falls no faster than exp(-SLOWEST_DECAY T). That is a
 * little slower than the fundamental quasinormal mode of a hole without spin. */
static const double RINGDOWN_T = 1, SLOWEST_DECAY = 0.6;

/* The rounding error of H1 with m = 0, per nodes^4. It has this size up to ROUNDING_X, where a step
 * lasts very long, and falls as 1/x^2 from there. */
static const double STATIC_ROUNDING = 5e-14, ROUNDING_X = 0.004;

/* Modes with m = 0 are static, and have errors of their own. That of H1 is rounding. H2 keeps an
 * offset from far out, which for l = 2 grows as the logarithm of the nodes: it is a memory, and has
 * no limit towards the ISCO. */
static double static_mode_error(const gravity_item *plan, double nodes, double x, double change) {
    if (!plan->is_H2)
        return change + STATIC_ROUNDING * pow(nodes, 4) * pow(fmin(ROUNDING_X / x, 1), 2);
    const double quadrupole_margin = 1.5 * nodes, octupole_margin = 0.5 * nodes;
    if (plan->l == 2)
        return quadrupole_margin * change;
    return plan->l == 3 ? octupole_margin * change : change;
}

/* Raises the errors where they dip by chance. */
static void fill_dips(const double *T, bool is_H2, double errors[GRAVITY_TIMES]) {
    plunge_error_envelope(errors, GRAVITY_TIMES, ENVELOPE_REACH);
    /* The waves from H2's start only die away, so early on its error cannot grow with time. */
    for (size_t k = GRAVITY_TIMES - 1; is_H2 && k > 0; k--)
        if (T[k] < 2 * H2_FIRST_X)
            errors[k - 1] = fmax(errors[k - 1], errors[k]);
    /* Both runs may damp a ringing mode alike, which hides its error. */
    for (size_t k = 1; k < GRAVITY_TIMES; k++)
        if (T[k] > RINGDOWN_T)
            errors[k] = fmax(errors[k], errors[k - 1] * exp(-SLOWEST_DECAY * (T[k] - T[k - 1])));
}

/* `force_error` is the relative error that comes from the force. */
static plunge_status give_mode(plunge_task *task, const plunge_item *item, int m,
                               plunge_variable variable, double force_error, plunge_error *error) {
    double complex values[GRAVITY_TIMES];
    double errors[GRAVITY_TIMES];
    const gravity_item *plan = plunge_item_data(item);
    const int nodes = gravity_resolution(task, plan).nodes;
    const double margin = plunge_deck_sets_scheme(task) ? HAND_SET_MARGIN : 1;
    /* A wave has died away by the last time. What H2 keeps there is left over from its start. */
    const double leftover =
        plan->is_H2 && m > 0 ? 2 * cabs(gravity_amplitude(item, m, GRAVITY_TIMES - 1)) : 0;
    const double *T = plunge_results_find(plunge_inputs(task), variable.axes[0])->values;
    for (size_t k = 0; k < GRAVITY_TIMES; k++) {
        const double x = tanh(T[k]), factor = variable.isco_power ? pow(x, variable.isco_power) : 1;
        values[k] = factor * gravity_amplitude(item, m, k);
        const double change = margin * factor * gravity_change(item, m, k);
        errors[k] = (m == 0 ? static_mode_error(plan, nodes, x, change) : change) +
                    force_error * cabs(values[k]) + leftover;
    }
    fill_dips(T, plan->is_H2, errors);
    variable.values = (const double *)values;
    variable.errors = errors;
    return plunge_give(task, &variable, error);
}

/* Gives the modes of one set of items. The term is NULL for H1. */
static plunge_status give_amplitudes(plunge_task *task, size_t set, const plunge_term *term,
                                     plunge_error *error) {
    static const plunge_variable H2 = {.units = "m1",
                                       .description = "change of the amplitude, per epsilon delta",
                                       .axes = {"T_H2"},
                                       .is_complex = true,
                                       .isco_power = -2};
    double force_error = 0;
    if (term) {
        orbit_correction correction;
        PLUNGE_TRY(orbit_correction_load(task, term, &correction, error));
        force_error = orbit_correction_error(&correction);
    }
    const size_t count = plunge_mode_count(PLUNGE_WITH_M0, plunge_option_integer(task, "l_max"));
    for (size_t k = 0; k < count; k++) {
        const plunge_lm mode = plunge_mode_at(PLUNGE_WITH_M0, k);
        const plunge_name name = term ? plunge_term_variable(term, "H2_%d_%d", mode.l, mode.m)
                                      : plunge_format_name("H1_%d_%d", mode.l, mode.m);
        plunge_variable variable = term ? H2 : GRAVITY_H1;
        variable.name = name.text;
        const plunge_item *item = gravity_item_of(task, set, mode.l, mode.m);
        PLUNGE_TRY(give_mode(task, item, mode.m, variable, force_error, error));
    }
    return PLUNGE_OK;
}

/* Every saved item is computed again if a variable that the plan looked up has changed. So this
 * looks for omega_0, which no force changes, and H1 outlives a change of the force. Only a plugin's
 * orbit may lack omega_0, and then omega_1 must do. */
static bool has_orbit(const plunge_task *task) {
    const plunge_results *inputs = plunge_inputs(task);
    return plunge_results_find(inputs, "omega_0") || plunge_results_find(inputs, "omega_1");
}

/* Set 0 of the items is H1, and each term's H2 follows. */
static plunge_status plan(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(gravity_add_items(task, NULL, error));
    plunge_term term;
    for (size_t k = 0; has_orbit(task) && plunge_results_term_name(plunge_inputs(task), k, &term);
         k++)
        if (!is_in_second_order(plunge_inputs(task), &term))
            PLUNGE_TRY(gravity_add_items(task, &term, error));
    return PLUNGE_OK;
}

static plunge_status give_time_axis(plunge_task *task, const char *name, bool for_H2,
                                    plunge_error *error) {
    double T[GRAVITY_TIMES];
    gravity_times(for_H2, T);
    return plunge_give_times(task, name, PLUNGE_CLOCK_T, T, GRAVITY_TIMES, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(give_time_axis(task, "T_H1", false, error));
    if (has_orbit(task))
        PLUNGE_TRY(give_time_axis(task, "T_H2", true, error));
    PLUNGE_TRY(give_amplitudes(task, 0, NULL, error));
    plunge_term term;
    if (!has_orbit(task) && plunge_results_term(plunge_inputs(task), 0, &term))
        plunge_note(task, "the force %s gets no H2, since this run lacks the module orbit",
                    term.name);
    size_t set = 0;
    for (size_t k = 0; has_orbit(task) && plunge_results_term(plunge_inputs(task), k, &term); k++)
        if (!is_in_second_order(plunge_inputs(task), &term))
            PLUNGE_TRY(give_amplitudes(task, ++set, &term, error));
    return PLUNGE_OK;
}

const gravity_equation gravity_by_master = {plan, gravity_compute, finish};
