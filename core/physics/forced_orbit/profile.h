/* Functions of r_p from r = 200 to the horizon, resampled so that they are quick to evaluate. Their
 * argument is the depth: -ln(r/6) outside the ISCO, and the plunge's time T inside. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_PROFILE_H
#define CORE_PHYSICS_FORCED_ORBIT_PROFILE_H

#include "core/common/arena.h"
#include "core/numerics/interpolation/lagrange.h"

#include <plunge/results.h>

#define LAST_DEPTH 14.0 /* about 100 M after the peak */

enum { PROFILE_NODES = 10 };

typedef struct {
    lagrange basis;
    size_t function_count;
    double *values; /* [cell][function][node] */
} profile;

/* All the functions are zero at first. */
plunge_status profile_init(profile *self, size_t function_count, arena *memory,
                           plunge_error *error);

/* Joins the variables circular_NAME and NAME, plus a multiple of their errors. A complex one fills
 * two functions. */
plunge_status profile_fill(profile *self, size_t function, const plunge_results *results,
                           const char *name, bool is_complex, double error_factor,
                           plunge_error *error);

typedef struct {
    size_t cell;
    const double *values;
    double weights[PROFILE_NODES];
} profile_place;

profile_place profile_at(const profile *self, double depth);

/* The same depth in another profile. */
static inline profile_place profile_at_same(const profile *self, const profile_place *other) {
    profile_place place = *other;
    place.values = self->values + place.cell * self->function_count * PROFILE_NODES;
    return place;
}

static inline double profile_value(const profile_place *place, size_t function) {
    return weighted_sum(PROFILE_NODES, place->weights, place->values + function * PROFILE_NODES);
}

#endif
