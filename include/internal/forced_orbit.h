/* The forced orbit under a force that does not hold everywhere (docs/inspiral.md). */
#ifndef INTERNAL_FORCED_ORBIT_H
#define INTERNAL_FORCED_ORBIT_H

#include <plunge/inspiral.h>

/* Results hold this variable if their orbits start inside PLUNGE_FARTHEST_RADIUS. */
#define START_RADIUS_VARIABLE "imr_start_radius"

/* An orbit starts as a circular one, so it must do so well before the transition. */
static inline double least_start_radius(const plunge_hole *hole) {
    return 2 * hole->isco;
}

/* Every force term is known out to this radius, which is at most PLUNGE_FARTHEST_RADIUS. */
double radius_known_to(const plunge_results *results);

/* plunge_hole_circular_radii, out to another radius. */
void circular_radii_to(const plunge_hole *hole, double outermost, size_t count, double *radii);

/* plunge_orbit_new, for results that do not yet say where their orbits start. With 0 they do. */
plunge_status orbit_new_starting_at(const plunge_results *results,
                                    const plunge_orbit_settings *settings, double start_radius,
                                    plunge_orbit **orbit, plunge_error *error);

/* How far out the force terms neither stall this binary nor drive it in too fast to stay circular.
 */
plunge_status find_steady_radius(const plunge_results *results,
                                 const plunge_orbit_settings *settings, double *radius,
                                 plunge_error *error);

#endif
