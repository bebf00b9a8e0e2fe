/* The forced orbit of one binary, at the nodes of its panels and between them. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_ORBIT_H
#define CORE_PHYSICS_FORCED_ORBIT_ORBIT_H

#include "clock.h"
#include "forces.h"
#include "radau.h"

#include <plunge/kerr.h>

enum { MOST_ORBIT_NODES = PLUNGE_MOST_REFINEMENT * PLUNGE_ORBIT_PANELS * STAGES + 1 };

typedef struct {
    /* The caller sets these. */
    const force_model *forces;
    const radau *rule;
    double nu, charge;
    bool is_imaginary; /* the charge's square is negative */
    bool starts_far;   /* at VERY_FAR_RADIUS. That needs forces that reach far, and no refinement */

    force_strengths strengths;
    orbit_clock clock;
    size_t first_panel; /* the nodes before it repeat its first */
    size_t node_count;
    double depth[MOST_ORBIT_NODES], r[MOST_ORBIT_NODES];
    double log_speed[MOST_ORBIT_NODES]; /* ln(-u^r) */
    double ell[MOST_ORBIT_NODES];       /* L - L_c */
    double u[MOST_ORBIT_NODES], phi[MOST_ORBIT_NODES], omega[MOST_ORBIT_NODES];
    double rdot[MOST_ORBIT_NODES];      /* dr/dt */
    double late_time[MOST_ORBIT_NODES]; /* the integral of x^2 du from the ISCO, and 0 outside */
} forced_orbit;

/* The public form, which owns its equations. */
struct plunge_orbit {
    arena memory;
    force_model forces;
    radau rule;
    forced_orbit solution;
    double z[MOST_ORBIT_NODES];
};

/* solve.c: the first sets only the clock and the number of nodes, and the second everything. */
plunge_status orbit_set_clock(forced_orbit *orbit, int refinement, plunge_error *error);
plunge_status orbit_solve(forced_orbit *orbit, int refinement, plunge_error *error);

/* dense.c: a place between the nodes, with its interpolation weights. */
typedef struct {
    size_t panel;
    double share, weights[PANEL_POINTS];
} orbit_place;

orbit_place orbit_place_at(const forced_orbit *orbit, size_t panel, double share);

static inline double orbit_value(const orbit_place *place, const double *by_node) {
    return weighted_sum(PANEL_POINTS, place->weights, by_node + place->panel * STAGES);
}

/* The particle there, with its proper_rate along z but without its mass. */
plunge_kerr_particle orbit_particle(const forced_orbit *orbit, const orbit_place *place);

/* The same in Boyer and Lindquist's coordinates, and without r_star. Its t_rate is dt/dz. */
plunge_event orbit_event(const forced_orbit *orbit, const orbit_place *place);

/* Where a quantity that rises through the first `count` nodes reaches the target: to rounding. */
orbit_place orbit_find(const forced_orbit *orbit, const double *by_node, size_t count,
                       double target);

/* The same for STAGES rising times at once, each within its tolerance. */
void orbit_find_times(const forced_orbit *orbit, const double *times, const double *tolerances,
                      orbit_place *places);

orbit_place orbit_find_radius(const forced_orbit *orbit, double r);

/* Where a function peaks near the light ring. */
plunge_status orbit_find_peak(const forced_orbit *orbit,
                              double (*height)(const orbit_place *place, void *context),
                              void *context, orbit_place *peak, plunge_error *error);

#endif
