#include "regular_sum.h"

#include <plunge/regularization.h>

#include <math.h>

enum { SETTLED_SUM = 32, USUAL_L_MAX = 50, ENVELOPE_REACH = 6 };

/* The solver's error is seldom more than this share of its change from the coarser run. Fits are
 * chosen by that likely error, and the stated one takes the whole change again. */
static const double LIKELY_SHARE = 1.0 / 3;

static const double *rows_of(const plunge_task *task, int l) {
    return plunge_item_result(plunge_task_item(task, l));
}

static bool has_changes(const plunge_task *task, int l) {
    return rows_of(task, l)[(2 * SCALAR_TIMES - 1) * PLUNGE_SCALAR_QUANTITIES] != 0;
}

static int nodes_of(const plunge_task *task, int l) {
    return ((const scalar_item *)plunge_item_data(plunge_task_item(task, l)))->resolution.nodes;
}

/* The nearest l with an estimate of its own: above if there is one on the same mesh, as errors grow
 * with l. */
static int lender_of(const plunge_task *task, int l, int l_max) {
    int lender = l;
    while (lender < l_max && !has_changes(task, lender) &&
           nodes_of(task, lender + 1) == nodes_of(task, l))
        lender++;
    while (lender > 0 && !has_changes(task, lender))
        lender--;
    return lender;
}

static double combined(const double *weights, const double *row) {
    double sum = 0;
    for (int q = 0; q < PLUNGE_SCALAR_QUANTITIES; q++)
        sum += weights[q] * row[q];
    return sum;
}

static void gather(const plunge_task *task, const combination *weights, int l_max, double *modes,
                   double *changes) {
    for (int l = 0; l <= l_max; l++) {
        const double *rows = rows_of(task, l), *lent = rows_of(task, lender_of(task, l, l_max));
        for (size_t k = 0; k < SCALAR_TIMES; k++) {
            *modes++ = combined(weights->of[k], rows + k * PLUNGE_SCALAR_QUANTITIES);
            *changes++ =
                LIKELY_SHARE *
                combined(weights->of[k], lent + (SCALAR_TIMES + k) * PLUNGE_SCALAR_QUANTITIES);
        }
    }
}

static void subtract_order(const combination *weights, int order, const double *times, int l_max,
                           double *modes) {
    for (size_t k = 0; k < SCALAR_TIMES; k++) {
        double c = 0;
        for (int q = 0; q < PLUNGE_SCALAR_QUANTITIES; q++)
            if (weights->of[k][q] != 0)
                c += weights->of[k][q] * plunge_regularization_parameter(q, order, times[k]);
        for (int l = 0; l <= l_max; l++)
            modes[(size_t)l * SCALAR_TIMES + k] -= c * plunge_regularization_term(order, l);
    }
}

typedef struct {
    double values[SCALAR_TIMES], errors[SCALAR_TIMES], total_weights[SCALAR_TIMES];
} blend;

/* Blends the sums by their errors, as plunge_mode_sum does with its fits. */
static plunge_status add_sum(const plunge_multipoles *series, blend *all, plunge_error *error) {
    double values[SCALAR_TIMES], errors[SCALAR_TIMES];
    PLUNGE_TRY(plunge_mode_sum(series, values, errors, error));
    for (int k = 0; k < SCALAR_TIMES; k++) {
        const double weight = pow(errors[k], -4);
        all->total_weights[k] += weight;
        const double share = weight / all->total_weights[k];
        all->values[k] += share * (values[k] - all->values[k]);
        all->errors[k] += share * (errors[k] - all->errors[k]);
    }
    return PLUNGE_OK;
}

bool has_own_scheme(const plunge_task *task) {
    return !plunge_deck_sets_scheme(task) && !plunge_option_integer(task, "mesh") &&
           !plunge_option_integer(task, "step_rule") && plunge_option_integer(task, "tail_fit") &&
           plunge_option_integer(task, "regularization") * 2 == PLUNGE_HIGHEST_PARAMETER;
}

/* The estimates assume that the solver converges at its order, and that the multipoles have reached
 * their tail. With settings by hand the order may be below 1, where the error is more than twice
 * the change. Near the horizon those, or a short sum, leave only its order of magnitude known. */
static double error_margin(bool is_own_scheme, int l_max, double x) {
    const double near_horizon = 1 + 10 * pow(x, 4);
    if (!is_own_scheme)
        return 3 * near_horizon;
    return l_max < SETTLED_SUM ? near_horizon : 1;
}

/* Near the horizon it is the tail that limits a sum of the usual length, and not the solver. */
static double solver_margin(bool is_own_scheme, int l_max, double x) {
    const double solver_share = is_own_scheme && l_max <= LAST_L_OF_SMALL_MESH ? 1 - x * x : 1;
    return 1 + (1 / LIKELY_SHARE - 1) * solver_share;
}

/* The monopole alone says nothing of the rest, which may be as large as the singular field. */
static double unknown_part(const double *weights, int l_max, double x) {
    double size = 0;
    for (int q = 0; l_max == 0 && q < PLUNGE_SCALAR_QUANTITIES; q++)
        size += fabs(weights[q]) * plunge_regularization_parameter(PLUNGE_PHI, 0, x);
    return size;
}

/* Fits of one tail can agree with each other more than with the truth. A shorter sum shows that. */
static void settle(const plunge_task *task, const blend blends[VARIANTS + 1],
                   const combination *weights, const double *times, regular_sum *sum) {
    const blend *whole = &blends[VARIANTS];
    const int l_max = plunge_option_integer(task, "l_max");
    const bool is_own_scheme = has_own_scheme(task);
    /* Signed moves can be small by chance. A short sum has its margin for that, and the usual one
     * is known to need none. */
    const double chance = l_max < SETTLED_SUM || l_max == USUAL_L_MAX ? 1 : 3;
    for (int k = 0; k < SCALAR_TIMES; k++)
        sum->errors[k] = fabs(blends[SHORTER].values[k] - whole->values[k]);
    plunge_error_envelope(sum->errors, SCALAR_TIMES, ENVELOPE_REACH);
    for (int k = 0; k < SCALAR_TIMES; k++) {
        const double margin = error_margin(is_own_scheme, l_max, times[k]);
        sum->values[k] = whole->values[k];
        sum->errors[k] = margin * (sum->errors[k] + solver_margin(is_own_scheme, l_max, times[k]) *
                                                        whole->errors[k]) +
                         unknown_part(weights->of[k], l_max, times[k]);
        /* The tail settles last at the horizon. */
        sum->moves[SHORTER][k] = chance * margin * (1 + 12 * pow(times[k], 20)) *
                                 (blends[SHORTER].values[k] - whole->values[k]);
        sum->moves[COARSER][k] = chance * (blends[COARSER].values[k] - whole->values[k]);
    }
}

plunge_status sum_multipoles(plunge_task *task, const double *times, const combination *weights,
                             regular_sum *sum, double *falloff, plunge_error *error) {
    const int l_max = plunge_option_integer(task, "l_max");
    const int orders = plunge_option_integer(task, "regularization") + 1;
    const bool fits_tail = plunge_option_integer(task, "tail_fit");
    const size_t l_count = l_max + 1, size = l_count * SCALAR_TIMES;
    double *modes = plunge_task_alloc(task, 3 * size, sizeof *modes);
    if (!modes)
        return PLUNGE_NO_MEMORY(error);
    double *changes = modes + size, *coarse = changes + size;
    gather(task, weights, l_max, modes, changes);
    const plunge_stencil probe = plunge_stencil_at(
        times, SCALAR_TIMES, plunge_point_at_radius(plunge_option_real(task, "probe_radius")).x);
    blend blends[VARIANTS + 1] = {0};
    for (int done = 0; done <= orders; done++) {
        if (done > 0)
            subtract_order(weights, 2 * (done - 1), times, l_max, modes);
        for (size_t l = 0; falloff && l < l_count; l++)
            falloff[done * l_count + l] = plunge_stencil_apply(&probe, modes + l * SCALAR_TIMES, 1);
        for (size_t k = 0; k < size; k++)
            coarse[k] = modes[k] - changes[k];
        for (int variant = 0; variant <= VARIANTS; variant++) {
            const plunge_multipoles series = {.l_max = variant == SHORTER ? l_max * 3 / 4 : l_max,
                                              .time_count = SCALAR_TIMES,
                                              .modes = variant == COARSER ? coarse : modes,
                                              .changes = changes,
                                              .order = 2 * done,
                                              .fits_tail = fits_tail};
            if (done == orders || (done > 0 && fits_tail && series.l_max < SHORT_SUM))
                PLUNGE_TRY(add_sum(&series, &blends[variant], error));
        }
    }
    settle(task, blends, weights, times, sum);
    return PLUNGE_OK;
}
