#include "regular_sum.h"

#include <plunge/regularization.h>

#include <math.h>

/* The numbers below are tuned, so that the stated errors bound the difference from a precise run.
 * tests/test_errors.py checks that they do. */

/* From this l_max on, the multipoles have reached their tail even at the horizon. */
enum { SETTLED_SUM = 32 };

/* Two sums may agree by chance, so an error takes the largest of this many neighbours. */
enum { ENVELOPE_REACH = 6 };

/* Margins on errors: for a scheme set by hand, and near the horizon. */
static const double HAND_SET_MARGIN = 3, HORIZON_MARGIN = 10;

/* Margins on signed errors: for being small by chance, and for the tail, which settles last at the
 * horizon. The second grows as this power of x. */
static const double CHANCE_MARGIN = 3, TAIL_MARGIN = 12, TAIL_MARGIN_POWER = 20;

/* The solver's error is seldom more than this share of its change from the coarser run. Fits are
 * chosen by that likely error, but the stated error takes the whole change. */
static const double LIKELY_SHARE = 1.0 / 3;

static const double *rows_of(const plunge_task *task, int l) {
    return plunge_item_result(plunge_task_item(task, l));
}

/* Read from the result, since a saved item may have made an estimate that was not planned. */
static bool has_changes(const plunge_task *task, int l) {
    return rows_of(task, l)[(2 * SCALAR_TIMES - 1) * PLUNGE_SCALAR_QUANTITIES] != 0;
}

static int nodes_of(const plunge_task *task, int l) {
    return ((const scalar_item *)plunge_item_data(plunge_task_item(task, l)))->resolution.nodes;
}

/* The l whose estimate of error stands in for this one's. It is the next above on the same mesh,
 * since errors grow with l. If there is none, it is the next below. */
static int nearest_l_with_changes(const plunge_task *task, int l, int l_max) {
    int nearest = l;
    while (nearest < l_max && !has_changes(task, nearest) &&
           nodes_of(task, nearest + 1) == nodes_of(task, l))
        nearest++;
    while (nearest > 0 && !has_changes(task, nearest))
        nearest--;
    return nearest;
}

static double combined(const double *weights, const double *row) {
    double sum = 0;
    for (int j = 0; j < PLUNGE_SCALAR_QUANTITIES; j++)
        sum += weights[j] * row[j];
    return sum;
}

/* The combination for each l and time, and its likely error. */
static void gather(const plunge_task *task, const combination *weights, int l_max, double *modes,
                   double *changes) {
    for (int l = 0; l <= l_max; l++) {
        double summed[2 * SCALAR_TIMES * PLUNGE_SCALAR_QUANTITIES];
        const double *rows = summed, *estimated = summed;
        if (plunge_deck_solves_teukolsky(task)) {
            scalar_teukolsky_rows(task, (plunge_lm){.l = l, .m = PLUNGE_EVERY_M}, summed);
        } else {
            rows = rows_of(task, l);
            estimated = rows_of(task, nearest_l_with_changes(task, l, l_max));
        }
        for (size_t k = 0; k < SCALAR_TIMES; k++) {
            *modes++ = combined(weights->of[k], rows + k * PLUNGE_SCALAR_QUANTITIES);
            *changes++ =
                LIKELY_SHARE *
                combined(weights->of[k], estimated + (SCALAR_TIMES + k) * PLUNGE_SCALAR_QUANTITIES);
        }
    }
}

static double parameter_of(const plunge_task *task, const double *weights, int order, double x) {
    double parameters[PLUNGE_SCALAR_QUANTITIES] = {0};
    if (plunge_deck_solves_teukolsky(task)) {
        const plunge_kerr_particle particle = scalar_particle(task, x);
        plunge_kerr_regularization(plunge_task_hole(task), &particle, parameters);
    } else {
        for (int j = 0; j < PLUNGE_SCALAR_QUANTITIES; j++)
            if (weights[j] != 0)
                parameters[j] = plunge_regularization_parameter(j, order, x);
    }
    return combined(weights, parameters);
}

/* The multipoles at the probe radius, as one order after another is subtracted. */
static void find_falloff(const plunge_task *task, const double *times,
                         const plunge_multipoles *series, known_parameters known, double *falloff) {
    const size_t l_count = series->l_max + 1;
    const plunge_point probe = plunge_hole_point(plunge_task_hole(task), scalar_probe_radius(task));
    const plunge_stencil at = plunge_stencil_at(times, SCALAR_TIMES, probe.x);
    for (size_t l = 0; l < l_count; l++) {
        falloff[l] = plunge_stencil_apply(&at, series->modes + l * SCALAR_TIMES, 1);
        for (size_t row = 0; row < (size_t)known.count; row++)
            falloff[(row + 1) * l_count + l] =
                falloff[row * l_count + l] -
                plunge_stencil_apply(&at, known.values + row * SCALAR_TIMES, 1) *
                    plunge_regularization_term(2 * (int)row, (int)l);
    }
}

/* The estimates assume that the solver converges at its order, and that the multipoles have reached
 * their tail. With settings by hand the order may be below 1, where the error is more than twice
 * the change. Near the horizon such settings, or a short sum, fix only the error's magnitude. */
static double error_margin(bool is_default_scheme, int l_max, double x) {
    const double near_horizon = 1 + HORIZON_MARGIN * pow(x, 4);
    if (!is_default_scheme)
        return HAND_SET_MARGIN * near_horizon;
    return l_max < SETTLED_SUM ? near_horizon : 1;
}

/* A fast particle beams its field, and its multipoles reach their tail only from an l of about this
 * times gamma^4. Short of that l the fits agree with each other far more than with the truth,
 * unless orders beyond 0 are subtracted. */
static const double SETTLED_L_PER_GAMMA4 = 2.5, BEAMING_MARGIN = 6;

/* gamma^2 = 1 + (L - a E)^2/r^2 is the particle's boost across the principal null rays. */
static double beaming_margin(const plunge_task *task, int l_max, double x) {
    if (!plunge_deck_solves_teukolsky(task))
        return 1;
    const plunge_kerr_particle particle = scalar_particle(task, x);
    const double across = (particle.L - plunge_task_spin(task) * particle.E) / particle.r;
    const double settled_l = SETTLED_L_PER_GAMMA4 * pow(1 + across * across, 2);
    return 1 + BEAMING_MARGIN / (1 + pow(l_max / settled_l, 2));
}

/* The fits were given only LIKELY_SHARE of the solver's change, and a stated error should count all
 * of it. This factor makes up for that. It fades to 1 at the horizon for the master equation's
 * default sum, since there the tail's error is much the larger and already covers the solver's. */
static double solver_margin(const plunge_task *task, int l_max, double x) {
    const bool tail_dominates = scalar_has_default_scheme(task) && l_max <= LAST_L_OF_SMALL_MESH &&
                                !plunge_deck_solves_teukolsky(task);
    return 1 + (1 / LIKELY_SHARE - 1) * (tail_dominates ? 1 - x * x : 1);
}

/* With l_max = 0 no trend in l can show how much is missing. So the error is taken to be as large
 * as one multipole of the singular field. */
static double unknown_part(const plunge_task *task, const double *weights, int l_max, double x) {
    const double field[PLUNGE_SCALAR_QUANTITIES] = {[PLUNGE_PHI] = 1};
    double size = 0;
    for (int j = 0; l_max == 0 && j < PLUNGE_SCALAR_QUANTITIES; j++)
        size += fabs(weights[j]) * parameter_of(task, field, 0, x);
    return size;
}

/* Fits of one tail can agree with each other more than with the truth, so the shorter sum's
 * difference is an error too. */
static void add_margins(const plunge_task *task, const combination *weights, const double *times,
                        regular_sum *sum) {
    const int l_max = plunge_option_integer(task, "l_max");
    const bool is_default_scheme = scalar_has_default_scheme(task);
    /* A short sum has a margin already. */
    const double chance = l_max < SETTLED_SUM ? 1 : CHANCE_MARGIN;
    double from_shorter[SCALAR_TIMES];
    for (int k = 0; k < SCALAR_TIMES; k++)
        from_shorter[k] = fabs(sum->signed_errors[SHORTER][k]);
    plunge_error_envelope(from_shorter, SCALAR_TIMES, ENVELOPE_REACH);
    for (int k = 0; k < SCALAR_TIMES; k++) {
        const double margin = error_margin(is_default_scheme, l_max, times[k]) *
                              beaming_margin(task, l_max, times[k]);
        sum->errors[k] =
            margin * (from_shorter[k] + solver_margin(task, l_max, times[k]) * sum->errors[k]) +
            unknown_part(task, weights->of[k], l_max, times[k]);
        sum->signed_errors[SHORTER][k] *=
            chance * margin * (1 + TAIL_MARGIN * pow(times[k], TAIL_MARGIN_POWER));
        sum->signed_errors[COARSER][k] *= chance;
    }
}

plunge_status sum_multipoles(plunge_task *task, const double *times, const combination *weights,
                             regular_sum *sum, double *falloff, plunge_error *error) {
    const int l_max = plunge_option_integer(task, "l_max");
    const size_t size = ((size_t)l_max + 1) * SCALAR_TIMES;
    double *modes = plunge_task_alloc(task, 2 * size, sizeof *modes);
    if (!modes)
        return PLUNGE_NO_MEMORY(error);
    gather(task, weights, l_max, modes, modes + size);
    const plunge_multipoles series = {.l_max = l_max,
                                      .time_count = SCALAR_TIMES,
                                      .modes = modes,
                                      .changes = modes + size,
                                      .fits_tail = plunge_option_integer(task, "tail_fit")};
    double parameters[PLUNGE_HIGHEST_PARAMETER / 2 + 1][SCALAR_TIMES];
    const known_parameters known = {.count = scalar_order_count(task), .values = parameters[0]};
    for (int row = 0; row < known.count; row++)
        for (int k = 0; k < SCALAR_TIMES; k++)
            parameters[row][k] = parameter_of(task, weights->of[k], 2 * row, times[k]);
    if (falloff)
        find_falloff(task, times, &series, known, falloff);
    const finite_part found = {.values = sum->values,
                               .errors = sum->errors,
                               .shorter = sum->signed_errors[SHORTER],
                               .coarser = sum->signed_errors[COARSER]};
    PLUNGE_TRY(find_finite_part(&series, known, &found, error));
    add_margins(task, weights, times, sum);
    return PLUNGE_OK;
}
