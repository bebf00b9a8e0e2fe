/* Stacks an array along the spin, and estimates how well it interpolates along that. */
#include "spins.h"

#include <plunge/inspiral.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The peak and the phase come from (2,2), which is therefore kept more closely. */
static const double SHARE_FOR_22 = 0.2;

/* An amplitude is stored times a power of r_p, which is at least LEAST_RADIUS at the light ring.
 * Errors are stated as a share of |h22| there, which is about HEIGHT_OF_22. */
static const double LEAST_RADIUS = 1.4, HEIGHT_OF_22 = 1.4;

/* The error of interpolating a force between the spins, over the force. */
static const double FORCE_GAP_TO_WARN = 1e-3, FORCE_GAP_TO_REFUSE = 0.2;

typedef struct {
    size_t spin_count, size; /* the numbers of one spin */
    double rapidities[MOST_SPINS], *values;
} stack;

/* How far the polynomial moves at one point when a spin beside it is left out. */
static double change_without(const stack *all, size_t left_out, double point) {
    double weights[MOST_SPINS], fewer[MOST_SPINS], nodes[MOST_SPINS], largest = 0;
    memcpy(nodes, all->rapidities, sizeof nodes);
    memmove(nodes + left_out, nodes + left_out + 1,
            (all->spin_count - 1 - left_out) * sizeof *nodes);
    plunge_spin_weights(all->rapidities, all->spin_count, point, weights);
    plunge_spin_weights(nodes, all->spin_count - 1, point, fewer);
    for (size_t k = 0; k + 1 < all->spin_count; k++)
        weights[k + (k >= left_out)] -= fewer[k];
    for (size_t j = 0; j < all->size; j++) {
        double sum = 0;
        for (size_t k = 0; k < all->spin_count; k++)
            sum += weights[k] * all->values[k * all->size + j];
        largest = fmax(largest, fabs(sum));
    }
    return largest;
}

/* A point in the middle interval. If the spins crowd there, so that another interval is over twice
 * as wide, the error shows only in the wide one. */
static double test_point(const double *nodes, size_t first, size_t last) {
    size_t chosen = (first + last) / 2;
    double to_beat = 2 * (nodes[chosen + 1] - nodes[chosen]);
    for (size_t k = first; k < last; k++)
        if (nodes[k + 1] - nodes[k] > to_beat) {
            to_beat = nodes[k + 1] - nodes[k];
            chosen = k;
        }
    return (nodes[chosen] + nodes[chosen + 1]) / 2;
}

/* There is one polynomial on each side of a = 0. Its error is about its last term, which is how far
 * it moves when one spin is left out. A line through two spins has no term to spare, so a quarter
 * of the change between them is taken. */
static double interpolation_error(const stack *all) {
    double largest = 0;
    for (size_t first = 0, last = 1; last < all->spin_count; last++) {
        if (all->rapidities[last] != 0 && last + 1 < all->spin_count)
            continue;
        const double point = test_point(all->rapidities, first, last);
        if (last - first > 1)
            largest = fmax(largest, change_without(all, first + 1, point));
        for (size_t j = 0; last - first == 1 && j < all->size; j++)
            largest = fmax(
                largest,
                fabs(all->values[last * all->size + j] - all->values[first * all->size + j]) / 4);
        first = last;
    }
    return largest;
}

/* A force is interpolated at a fixed share of the way from the ISCO, so a feature at a fixed radius
 * moves through the samples as the spin changes. Each sample counts by its effect on the phase,
 * which for a torque is its ratio to gravity's. */
static plunge_status check_force(plunge_task *task, const char *name, const stack *all,
                                 plunge_error *error) {
    const bool is_torque = strstr(name, "spins_circular_imr_f_phi") == name;
    if (!is_torque && strstr(name, "spins_circular_imr_omega_shift") != name)
        return PLUNGE_OK;
    const double *g = plunge_results_find(plunge_sweep_results(task, 0), "circular_imr_g")->values;
    double values[MOST_SPINS], whole = 0, missed = 0;
    stack at_radius = *all;
    at_radius.size = 1;
    at_radius.values = values;
    for (size_t j = 0; j < all->size; j++) {
        for (size_t k = 0; k < all->spin_count; k++) {
            values[k] = all->values[k * all->size + j] / (is_torque ? g[j] : 1);
            whole += fabs(values[k]) / (double)all->spin_count;
        }
        missed += interpolation_error(&at_radius);
    }
    plunge_error_set(
        error,
        "between its spins the force in %s may be off by %.1g of itself; add spins, or "
        "narrow their range. A narrow feature needs a table for its one spin",
        name + strlen("spins_"), missed / whole);
    if (missed > FORCE_GAP_TO_REFUSE * whole)
        return PLUNGE_BAD_INPUT;
    if (missed > FORCE_GAP_TO_WARN * whole)
        plunge_warn(task, "%s", error->message);
    return PLUNGE_OK;
}

static plunge_status fill_and_give(plunge_task *task, const plunge_array *one, stack *all,
                                   double *gap, plunge_error *error) {
    const size_t count = all->size / (one->is_complex ? 2 : 1);
    for (size_t k = 0; k < all->spin_count; k++) {
        all->rapidities[k] = atanh(plunge_sweep_spin(task, k));
        PLUNGE_TRY(plunge_results_interpolate(plunge_sweep_results(task, k), one->name, NULL,
                                              all->values + k * all->size, count, error));
    }
    const plunge_array stacked = {.size = sizeof stacked,
                                  .name = one->name,
                                  .units = one->units,
                                  .description = one->description,
                                  .axis_count = one->axis_count,
                                  .axes = one->axes,
                                  .is_complex = one->is_complex,
                                  .error = one->error,
                                  .values = all->values};
    if (one->axis_count == 2) { /* a force, which keeps all its digits */
        PLUNGE_TRY(check_force(task, one->name, all, error));
        return plunge_give_array(task, &stacked, 0, error);
    }
    const char *digits = one->name + strlen(one->name) - strlen("2_2");
    const int l = one->is_complex ? digits[0] - '0' : 2, m = one->is_complex ? digits[2] - '0' : 2;
    const double scale = one->is_complex ? pow(LEAST_RADIUS, plunge_amplitude_falloff(l, m)) : 1;
    *gap = fmax(*gap, interpolation_error(all) / (scale * HEIGHT_OF_22));
    const double tolerance = plunge_option_real(task, "tolerance") * scale;
    return plunge_give_array(task, &stacked,
                             l == 2 && m == 2 ? SHARE_FOR_22 * tolerance : tolerance, error);
}

plunge_status give_stack(plunge_task *task, const plunge_array *of_one_spin, double *gap,
                         plunge_error *error) {
    stack all = {.spin_count = plunge_sweep_count(task), .size = of_one_spin->is_complex ? 2 : 1};
    for (size_t k = 1; k < of_one_spin->axis_count; k++)
        all.size *= plunge_results_find(plunge_inputs(task), of_one_spin->axes[k])->length;
    if (!(all.values = calloc(all.spin_count * all.size, sizeof *all.values)))
        return PLUNGE_NO_MEMORY(error);
    const plunge_status status = fill_and_give(task, of_one_spin, &all, gap, error);
    free(all.values);
    return status;
}
