/* The forced orbit under a force that does not hold everywhere (docs/inspiral.md). */
#ifndef INTERNAL_FORCED_ORBIT_H
#define INTERNAL_FORCED_ORBIT_H

#include <plunge/inspiral.h>

/* Results hold this variable if their orbits start inside PLUNGE_FARTHEST_RADIUS. */
#define START_RADIUS_VARIABLE "imr_start_radius"

/* A mode's size has the factor exp(nu K). With v = sqrt(isco/r), K is v^factor_power times a
 * Chebyshev series from v = 0 to LAST_FACTOR_V, which is past the peak of |h22|. The results
 * hold that series under this name, with l and m appended. Its slope in X1 chi2 + X2 chi1 follows
 * it along the same axis. */
#define MODE_FACTOR_STEM "imr_factor"
#define MODE_FACTOR_AXIS "imr_factor_term"
enum { FACTOR_TERMS = 8, FACTOR_NUMBERS = 2 * FACTOR_TERMS };
static const double LAST_FACTOR_V = 1.5;

/* A current multipole feels the spin half an order sooner than a mass multipole feels nu. */
static inline int factor_power(int l, int m) {
    return 2 - (l + m) % 2;
}

/* The energy and angular momentum that the merger's waves carry off beyond the orbit's losses. */
#define LATE_LOSS_VARIABLE "imr_late_losses"
#define LATE_LOSS_AXIS "imr_loss"
enum { LATE_E, LATE_L, LATE_LOSSES };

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
