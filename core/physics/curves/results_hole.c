/* The hole that results belong to, which turns the clock x into a radius. */
#include "core/framework/files/radii.h"

#include <plunge/results.h>

plunge_status plunge_results_hole(const plunge_results *results, plunge_hole *hole,
                                  plunge_error *error) {
    if (plunge_results_are_gathered(results))
        return PLUNGE_REFUSE(error, "these results are gathered from a sweep, and belong to no one "
                                    "hole; use one of its files results_spin_*.nc");
    return plunge_hole_with_spin(plunge_results_spin(results), hole, error);
}

void radii_of_axis(const plunge_results *results, const plunge_variable *axis, double *radii) {
    plunge_hole hole = PLUNGE_HOLE_INIT;
    plunge_results_hole(results, &hole, NULL); /* the results are those of one hole */
    for (size_t k = 0; k < axis->length; k++)
        radii[k] = plunge_hole_radius(&hole, plunge_point_at(axis->clock, axis->values[k]));
}
