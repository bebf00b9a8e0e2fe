/* Stacks an array along the spin, and estimates how well it interpolates along that. */
#include "spins.h"

#include <plunge/inspiral.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SPINS = 200 };

/* The peak and the phase come from (2,2), which is therefore kept more closely. */
static const double SHARE_FOR_22 = 0.2;

/* The amplitudes are stored times a power of r_p. This much of it is left at the light ring, and
 * |h22| is about this there. */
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

/* The last term of a polynomial bounds its error. It shows in the middle of each patch when a spin
 * near the patch's end is left out. With two spins the whole change between them stands in. */
static double interpolation_error(const stack *all) {
    double largest = 0;
    for (size_t first = 0, last = 1; last < all->spin_count; last++) {
        if (all->rapidities[last] != 0 && last + 1 < all->spin_count)
            continue;
        const size_t middle = (first + last) / 2;
        const double point = (all->rapidities[middle] + all->rapidities[middle + 1]) / 2;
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
