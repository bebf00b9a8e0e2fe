#include "regular_sum.h"

#include <plunge/regularization.h>

#include <math.h>
#include <stdlib.h>

/* The numbers below are tuned, so that the stated errors bound the difference from a precise run.
 * tests/test_errors.py checks that they do. */

/* From this l_max on, the multipoles have reached their tail even at the horizon. */
enum { SETTLED_SUM = 32 };

/* Two sums may agree by chance, so an error is raised to the largest within this many samples. */
enum { ENVELOPE_REACH = 6 };

/* Margins on errors: for a scheme set by hand, and near the horizon. */
static const double HAND_SET_MARGIN = 3, HORIZON_MARGIN = 10;

/* A signed error is one difference of two sums, and may be small by chance, so it is enlarged. The
 * shorter sum's is enlarged again near the horizon, by a steep power of x, since the multipoles
 * reach their tail last there. */
static const double CHANCE_MARGIN = 3, TAIL_MARGIN = 12, TAIL_MARGIN_POWER = 20;

/* The solver's error is seldom more than this share of its change from the coarser run. Fits are
 * chosen by that likely error, but the stated error takes the whole change. */
static const double LIKELY_SHARE = 1.0 / 3;

/* The deck's last order of regularization, or the last that is known. */
static int last_order(const plunge_task *task) {
    const int asked = (int)strtol(plunge_option_text(task, "regularization"), NULL, 10);
    return asked < equation_of(task)->highest_order ? asked : equation_of(task)->highest_order;
}

int scalar_order_count(const plunge_task *task) {
    return last_order(task) / 2 + 1;
}

bool scalar_has_default_scheme(const plunge_task *task) {
    return !plunge_deck_sets_scheme(task) && scalar_mesh(task) == PLUNGE_MESH_CAUSAL &&
           scalar_step_rule(task) == PLUNGE_STEPS_CROWDED &&
           plunge_option_integer(task, "tail_fit") &&
           last_order(task) == equation_of(task)->highest_order;
}

/* The combination for each l and time, and its likely error. */
static void gather(const plunge_task *task, const combination *weights, int l_max, double *modes,
                   double *changes) {
    for (int l = 0; l <= l_max; l++) {
        double rows[2][SCALAR_TIMES][PLUNGE_SCALAR_QUANTITIES];
        equation_of(task)->fill_rows(task, (plunge_lm){.l = l, .m = PLUNGE_EVERY_M},
                                     (double *)rows);
        for (size_t k = 0; k < SCALAR_TIMES; k++) {
            *modes++ = combined(weights->of[k], rows[0][k]);
            *changes++ = LIKELY_SHARE * combined(weights->of[k], rows[1][k]);
        }
    }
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
 * their tail. Settings by hand may break the first: the error can then be over twice the change
 * from the coarser run. Near the horizon they break the second too, as a short sum does, and there
 * an estimate gives only the error's order of magnitude. */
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
    if (equation_of(task)->highest_order > 0)
        return 1;
    const plunge_kerr_particle particle = scalar_particle(task, x);
    const double across = (particle.L - plunge_task_spin(task) * particle.E) / particle.r;
    const double settled_l = SETTLED_L_PER_GAMMA4 * pow(1 + across * across, 2);
    return 1 + BEAMING_MARGIN / (1 + pow(l_max / settled_l, 2));
}

/* The fits were told that the solver's error is LIKELY_SHARE of its change from the coarser run. A
 * stated error should count the whole change, so it is divided by that share again. One case needs
 * less: in the default sum with all its orders, the error near the horizon is nearly all the
 * tail's, which was never scaled down. There the factor fades to 1. */
static double solver_margin(const plunge_task *task, int l_max, double x) {
    const bool tail_dominates = scalar_has_default_scheme(task) && l_max <= LAST_L_OF_SMALL_MESH &&
                                equation_of(task)->highest_order > 0;
    return 1 + (1 / LIKELY_SHARE - 1) * (tail_dominates ? 1 - x * x : 1);
}

/* With l_max = 0 no trend in l can show how much is missing. So the error is taken to be as large
 * as one multipole of the singular field. */
static double unknown_part(const plunge_task *task, const double *weights, int l_max, double x) {
    const double field[PLUNGE_SCALAR_QUANTITIES] = {[PLUNGE_PHI] = 1};
    double size = 0;
    for (int j = 0; l_max == 0 && j < PLUNGE_SCALAR_QUANTITIES; j++)
        size += fabs(weights[j]) * equation_of(task)->parameter(task, field, 0, x);
    return size;
}

/* Turns the fits' errors into stated ones. Fits of one tail can agree with each other more than
 * with the truth, so the change from a shorter sum counts as an error too. */
static void add_margins(const plunge_task *task, const combination *weights, const double *times,
                        regular_sum *sum) {
    const int l_max = plunge_option_integer(task, "l_max");
    const bool is_default_scheme = scalar_has_default_scheme(task);
    /* error_margin has enlarged the errors of a short sum already. */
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
            parameters[row][k] =
                equation_of(task)->parameter(task, weights->of[k], 2 * row, times[k]);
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
