/* Functions of r_p from far away to the horizon, resampled so that they are quick to evaluate.
 * Their argument is the depth: -ln(r/isco) outside the ISCO, and the plunge's time T inside. So the
 * depth is zero at the ISCO, and rises all along the orbit.
 *
 * With v = sqrt(PLUNGE_FARTHEST_RADIUS/r), a function goes as a power of v far away. What is stored
 * is the function over that power. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_PROFILE_H
#define CORE_PHYSICS_FORCED_ORBIT_PROFILE_H

#include "core/common/arena.h"
#include "core/numerics/interpolation/lagrange.h"

#include <plunge/inspiral.h>

#define LAST_DEPTH 14.0 /* about 100 M after the peak, or later with a spin */

enum { PROFILE_NODES = 10, HIGHEST_POWER = 12 };

/* The first cell is even in v, from 0 to 1. The outer cells are even in the depth, from the
 * outermost radius to the ISCO. The inner ones are even in T up to LAST_DEPTH, or in x up to 1. */
typedef struct {
    int outer, inner;
    plunge_clock inner_clock;
    double outermost; /* PLUNGE_FARTHEST_RADIUS, or less if the functions end earlier */
} profile_cells;

/* Cells about 1/8 deep hold a steep power of r, or a ringing mode, to ten digits or more. */
#define FINE_CELLS                                                                                 \
    ((profile_cells){.outer = 28,                                                                  \
                     .inner = 112,                                                                 \
                     .inner_clock = PLUNGE_CLOCK_T,                                                \
                     .outermost = PLUNGE_FARTHEST_RADIUS})

/* Each function is one polynomial in each cell. */
typedef struct {
    plunge_hole hole;
    profile_cells cells;
    double outer_cell_depth;
    lagrange basis;
    size_t function_count;
    int *powers;    /* of v, by function */
    double *values; /* [cell][function][node] */
} profile;

static inline size_t profile_cell_count(profile_cells cells) {
    return 1 + (size_t)cells.outer + (size_t)cells.inner;
}

/* All the functions and their powers are zero at first. */
plunge_status profile_init_around(profile *self, const plunge_hole *hole, profile_cells cells,
                                  size_t function_count, arena *memory, plunge_error *error);

/* Keeps the cells, which scale with the ISCO. */
void profile_move_to(profile *self, const plunge_hole *hole);

typedef enum { FAR_AWAY, OUTSIDE_ISCO, INSIDE_ISCO } profile_region;

/* In the three regions the coordinate is v, the depth over the outermost radius's, and the inner
 * clock. */
typedef struct {
    profile_region region;
    double coordinate;
} profile_node;

profile_node profile_node_of(const profile *self, size_t cell, int node);

typedef struct {
    const char *name;
    bool is_complex;     /* it then fills two functions */
    int power;           /* of v */
    double error_factor; /* this multiple of its errors is added */
} profile_source;

/* Joins the variables far_NAME, circular_NAME and NAME. Without the first, the function goes on
 * from v = 1 as its power. */
plunge_status profile_fill(profile *self, size_t function, const plunge_results *results,
                           profile_source source, plunge_error *error);

/* The depth at a radius. */
double depth_at_radius(const plunge_hole *hole, double r);

/* The interpolation weights of up to MOST_POINTS places, which all the functions share. */
typedef struct {
    int count;
    const int *powers;
    const double *cells[MOST_POINTS]; /* the values in each place's cell */
    double weights[PROFILE_NODES][MOST_POINTS], v_to_the[HIGHEST_POWER + 1][MOST_POINTS];
} profile_places;

/* The depths may not fall, and the radii are theirs. */
void profile_locate(const profile *self, int count, const double *depths, const double *radii,
                    profile_places *places);

/* A function at one of those places. */
INLINE double profile_value(const profile_places *places, int place, size_t function) {
    return places->v_to_the[places->powers[function]][place] *
           weighted_sum_at(place, PROFILE_NODES, places->weights,
                           places->cells[place] + function * PROFILE_NODES);
}

/* A function at all of them. */
void profile_values(const profile_places *places, size_t function, double *values);

#endif
