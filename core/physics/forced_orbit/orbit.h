/* The forced orbit of one binary, at the nodes of its panels and between them. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_ORBIT_H
#define CORE_PHYSICS_FORCED_ORBIT_ORBIT_H

#include "clock.h"
#include "forces.h"
#include "radau.h"

enum { MOST_ORBIT_NODES = PLUNGE_MOST_REFINEMENT * PLUNGE_ORBIT_PANELS * STAGES + 1 };

/* What all binaries around one hole share. */
typedef struct {
    force_model forces;
    radau rule;
} orbit_equations;

typedef struct {
    /* The caller sets these three. */
    const orbit_equations *equations;
    double nu, charge;

    orbit_clock clock;
    size_t node_count;
    double depth[MOST_ORBIT_NODES];
    double log_speed[MOST_ORBIT_NODES]; /* ln(-u^r) */
    double ell[MOST_ORBIT_NODES];       /* L - L_c */
    double u[MOST_ORBIT_NODES], phi[MOST_ORBIT_NODES], omega[MOST_ORBIT_NODES];
} forced_orbit;

/* The public form, which owns its equations. */
struct plunge_orbit {
    arena memory;
    orbit_equations equations;
    forced_orbit solution;
    double z[MOST_ORBIT_NODES];
};

/* solve.c: the first sets only the clock and the number of nodes, and the second everything. */
plunge_status orbit_set_clock(forced_orbit *orbit, int refinement, plunge_error *error);
plunge_status orbit_solve(forced_orbit *orbit, int refinement, plunge_error *error);

/* The particle from the two unknowns, without its mass and r_star. Its t_rate is dt/dz. */
plunge_event orbit_event(const clock_reading *at, double log_speed, double ell);

/* dense.c: a place between the nodes, with its interpolation weights. */
typedef struct {
    size_t panel;
    double share, weights[PANEL_POINTS];
} orbit_place;

orbit_place orbit_place_at(const forced_orbit *orbit, size_t panel, double share);

static inline double orbit_value(const orbit_place *place, const double *by_node) {
    return weighted_sum(PANEL_POINTS, place->weights, by_node + place->panel * STAGES);
}

/* Where a quantity that rises through the first `count` nodes reaches the target: to rounding, or
 * within a tolerance. */
orbit_place orbit_find(const forced_orbit *orbit, const double *by_node, size_t count,
                       double target);
orbit_place orbit_find_near(const forced_orbit *orbit, const double *by_node, size_t count,
                            double target, double tolerance);
orbit_place orbit_find_radius(const forced_orbit *orbit, double r);

/* Where a function peaks near the light ring. */
plunge_status orbit_find_peak(const forced_orbit *orbit,
                              double (*height)(const orbit_place *place, void *context),
                              void *context, orbit_place *peak, plunge_error *error);

#endif
