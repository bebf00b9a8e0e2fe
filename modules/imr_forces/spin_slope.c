/* How gravity's torque changes with the hole's spin.
 *
 * A large hole of spin chi1 and a small one without spin have a = chi1 m1/M. That misses the spin
 * of a table for chi1 by a part of order nu, which is worth radians of phase. A run at one spin
 * cannot know the slope that makes up for it, but the shipped table does. */
#include "force_function.h"

#include <plunge/force.h>

#include <math.h>

enum { MOST_SPINS = 200, SAMPLES = PLUNGE_FORCE_RADII + PLUNGE_FAR_RADII };

static const double SPIN_STEP = 1e-4; /* of a central difference */
static const double FALLOFF = 3.5;    /* of the torque, in 1/r */

/* Adds one spin's torques, over their falloff, to the sums. */
static plunge_status add_spin(const plunge_results *shipped, size_t index, double spin,
                              double weight, double *sums, plunge_error *error) {
    const plunge_array *near = plunge_results_find_array(shipped, "spins_circular_imr_g"),
                       *far = plunge_results_find_array(shipped, "spins_far_imr_g");
    plunge_hole hole = PLUNGE_HOLE_INIT;
    PLUNGE_TRY(plunge_hole_with_spin(spin, &hole, error));
    double radii[SAMPLES];
    plunge_hole_circular_radii(&hole, PLUNGE_FORCE_RADII, radii);
    plunge_far_radii(radii + PLUNGE_FORCE_RADII);
    for (size_t k = 0; k < SAMPLES; k++) {
        const double g = k < PLUNGE_FORCE_RADII
                             ? near->values[index * PLUNGE_FORCE_RADII + k]
                             : far->values[index * PLUNGE_FAR_RADII + k - PLUNGE_FORCE_RADII];
        sums[k] += weight * g * pow(radii[k], FALLOFF);
    }
    return PLUNGE_OK;
}

/* Adds a multiple of ln(-g r^3.5) at another spin. The radii stretch with that spin's ISCO, as the
 * fast model's do. */
static plunge_status add_logs(const plunge_results *shipped, const sample_points *at, double spin,
                              double factor, force_function *slope, plunge_error *error) {
    const plunge_variable *spins = plunge_results_find(shipped, "spins_spin");
    double rapidities[MOST_SPINS], weights[MOST_SPINS], sums[SAMPLES] = {0};
    for (size_t k = 0; k < spins->length; k++)
        rapidities[k] = atanh(spins->values[k]);
    plunge_spin_weights(rapidities, spins->length, atanh(spin), weights);
    for (size_t k = 0; k < spins->length; k++)
        PLUNGE_TRY(add_spin(shipped, k, spins->values[k], weights[k], sums, error));

    plunge_hole hole = PLUNGE_HOLE_INIT;
    PLUNGE_TRY(plunge_hole_with_spin(spin, &hole, error));
    double radii[PLUNGE_FORCE_RADII];
    plunge_hole_circular_radii(&hole, PLUNGE_FORCE_RADII, radii);
    const plunge_circular_curve near = {
        .count = PLUNGE_FORCE_RADII, .radii = radii, .values = sums};
    const double outermost = at->radii[at->near_count - 1];
    const double stretch = log(outermost / hole.isco) / log(outermost / at->hole->isco);
    for (size_t k = 0; k < at->radius_count; k++) {
        const double r = outermost * pow(at->radii[k] / outermost, stretch);
        const double g = k < at->near_count ? plunge_circular_curve_at(&near, r).re
                                            : sums[PLUNGE_FORCE_RADII + k - at->near_count];
        slope->outside[k].re += factor * log(-g);
    }
    return PLUNGE_OK;
}

plunge_status give_spin_slope(plunge_task *task, const sample_points *at,
                              const plunge_results *shipped, plunge_error *error) {
    force_function *slope = plunge_task_alloc(task, 1, sizeof *slope);
    if (!slope)
        return PLUNGE_NO_MEMORY(error);
    for (int side = -1; side <= 1; side += 2)
        PLUNGE_TRY(add_logs(shipped, at, at->hole->a + side * SPIN_STEP, side / (2 * SPIN_STEP),
                            slope, error));
    hold_inside(slope);
    slope->reaches_far = at->radius_count > at->near_count;
    const plunge_variable variable = {.name = "imr_log_g_per_spin",
                                      .units = "1",
                                      .description = "the slope of ln(g r^3.5) in the hole's spin"};
    return give_function(task, at, variable, slope, error);
}
