/* The hole that results belong to, which turns the clock x into a radius. */
#include "core/framework/files/radii.h"

#include <plunge/results.h>

plunge_status plunge_results_hole(const plunge_results *results, plunge_hole *hole,
                                  plunge_error *error) {
    return plunge_hole_with_spin(plunge_results_spin(results), hole, error);
}

void radii_of_axis(const plunge_results *results, const plunge_variable *axis, double *radii) {
    plunge_hole hole = PLUNGE_HOLE_INIT;
    plunge_results_hole(results, &hole, NULL); /* results hold only spins that a hole can have */
    for (size_t k = 0; k < axis->length; k++)
        radii[k] = plunge_hole_radius(&hole, plunge_point_at(axis->clock, axis->values[k]));
}
