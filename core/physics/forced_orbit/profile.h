/* Functions of r_p from the farthest radius to the horizon, resampled so that they are quick to
 * evaluate. Their argument is the depth: -ln(r/isco) outside the ISCO, and the plunge's time T
 * inside. So the depth is zero at the ISCO, and rises all along the orbit. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_PROFILE_H
#define CORE_PHYSICS_FORCED_ORBIT_PROFILE_H

#include "core/common/arena.h"
#include "core/numerics/interpolation/lagrange.h"

#include <plunge/results.h>

#define LAST_DEPTH 14.0 /* about 100 M after the peak */

enum { PROFILE_NODES = 10 };

/* The depth is cut into cells, with one polynomial for each function in each. */
typedef struct {
    plunge_hole hole;
    double outer_cell_depth;
    lagrange basis;
    size_t function_count;
    double *values; /* [cell][function][node] */
} profile;

/* All the functions are zero at first. */
plunge_status profile_init_around(profile *self, const plunge_hole *hole, size_t function_count,
                                  arena *memory, plunge_error *error);

/* Joins the variables circular_NAME and NAME, plus a multiple of their errors. A complex one fills
 * two functions. */
plunge_status profile_fill(profile *self, size_t function, const plunge_results *results,
                           const char *name, bool is_complex, double error_factor,
                           plunge_error *error);

/* The depth at a radius. */
double depth_at_radius(const plunge_hole *hole, double r);

/* The interpolation weights of one depth, which all the functions share. */
typedef struct {
    size_t cell;
    const double *values;
    double weights[PROFILE_NODES];
} profile_place;

profile_place profile_at(const profile *self, double depth);

/* The same depth in another profile around the same hole. */
static inline profile_place profile_at_same(const profile *self, const profile_place *other) {
    profile_place place = *other;
    place.values = self->values + place.cell * self->function_count * PROFILE_NODES;
    return place;
}

static inline double profile_value(const profile_place *place, size_t function) {
    return weighted_sum(PROFILE_NODES, place->weights, place->values + function * PROFILE_NODES);
}

#endif
