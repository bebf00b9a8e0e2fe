/* The forced orbit of one binary, at the nodes of its panels and between them. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_ORBIT_H
#define CORE_PHYSICS_FORCED_ORBIT_ORBIT_H

#include "clock.h"
#include "forces.h"
#include "radau.h"

#include <plunge/kerr.h>

enum {
    MOST_OUTLINE_NODES = PLUNGE_MOST_REFINEMENT * PLUNGE_ORBIT_PANELS * STAGES + 1,
    MOST_CUTS = 256
};

/* A narrow force needs short panels, so each of the inspiral's may be cut into several. The waves
 * need none of that detail. Direct solves and tables keep to the panels as they were before the
 * cuts, which are the orbit's outline. */
typedef struct {
    /* The caller sets these. */
    const force_model *forces;
    const radau *rule;
    double nu, charge;
    bool is_imaginary; /* the charge's square is negative */
    bool starts_far;   /* at VERY_FAR_RADIUS. That needs forces that reach far, and no refinement */
    bool ends_early;   /* half-way through the panels after the light ring, over 30 M past it */

    force_strengths strengths;
    orbit_clock clock, outline;
    size_t cuts;
    size_t first_panel; /* the nodes before it repeat its first */
    size_t node_count;
    double *depth, *r;
    double *log_speed; /* ln(-u^r) */
    double *ell;       /* L - L_c */
    double *u, *phi, *omega;
    double *rdot;                      /* dr/dt */
    double *late_time;                 /* the integral of x^2 du from the ISCO, and 0 outside */
    double *radiated;                  /* the integral of -Omega dL from the ISCO */
    double *azimuth_shift;             /* the ingoing azimuth less phi */
    double *outline_depth, *outline_r; /* at the outline's nodes */
} forced_orbit;

/* The public form, which owns its equations. Its clock z is the outline's. */
struct plunge_orbit {
    arena memory;
    force_model forces;
    radau rule;
    forced_orbit solution;
    size_t node_count;
    double z[MOST_OUTLINE_NODES];
};

/* solve.c: the first sets only the outline's clock, and the second everything. The orbit's arrays
 * then lie in `room`, which holds orbit_room_size numbers. */
plunge_status orbit_set_outline(forced_orbit *orbit, int refinement, plunge_error *error);
plunge_status orbit_solve(forced_orbit *orbit, int refinement, size_t cuts, double *room,
                          plunge_error *error);
size_t orbit_room_size(int refinement, size_t cuts);

/* cuts.c: solves with as many cuts as the forces need. */
plunge_status orbit_solve_to_convergence(forced_orbit *orbit, int refinement, arena *memory,
                                         plunge_error *error);

/* dense.c: a place between the nodes, with its interpolation weights. */
typedef struct {
    size_t panel;
    double share, weights[PANEL_POINTS];
} orbit_place;

orbit_place orbit_place_at(const forced_orbit *orbit, size_t panel, double share);

static inline double orbit_value(const orbit_place *place, const double *by_node) {
    return weighted_sum(PANEL_POINTS, place->weights, by_node + place->panel * STAGES);
}

/* STAGES places in rising order. They lie side by side, so that loops over them vectorise. */
typedef struct {
    int panel[STAGES];
    double share[STAGES], weights[PANEL_POINTS][MOST_POINTS];
} orbit_places;

/* Completes places whose panels and shares are set. */
void orbit_weigh_places(const forced_orbit *orbit, orbit_places *places);

/* Sets `values` at those of the places that lie in one panel, from the values at its points. */
INLINE void orbit_values_in_panel(const orbit_places *places, int panel, const double *at_points,
                                  double *restrict values) {
#pragma omp simd
    for (int j = 0; j < STAGES; j++) {
        const double value = weighted_sum_at(j, PANEL_POINTS, places->weights, at_points);
        const double before = values[j];
        values[j] = places->panel[j] == panel ? value : before;
    }
}

/* orbit_value at all the places. */
void orbit_values(const orbit_places *places, const double *by_node, double *values);

/* cuts.c: the place at a share of one of the outline's panels, and at one of its nodes. The last
 * two give the panels and weights that places have in the outline. */
orbit_place orbit_place_from_outline(const forced_orbit *orbit, size_t panel, double share);
orbit_place orbit_place_of_outline_node(const forced_orbit *orbit, size_t node);
orbit_place outline_place(const forced_orbit *orbit, const orbit_place *place);
void outline_places(const forced_orbit *orbit, const orbit_places *places, orbit_places *found);

/* How many of the orbit's panels make up one of the outline's. */
static inline size_t orbit_cuts_in(const forced_orbit *orbit, size_t outline_panel) {
    const bool is_cut = outline_panel >= orbit->outline.near && outline_panel < orbit->outline.isco;
    return is_cut ? orbit->cuts : 1;
}

/* The particle there, with its proper_rate along z but without its mass. */
plunge_kerr_particle orbit_particle(const forced_orbit *orbit, const orbit_place *place);

/* The same in Boyer and Lindquist's coordinates, and without r_star. Its t_rate is dt/dz. */
plunge_event orbit_event(const forced_orbit *orbit, const orbit_place *place);

/* Where a quantity that rises through the first `count` nodes reaches the target: to rounding. */
orbit_place orbit_find(const forced_orbit *orbit, const double *by_node, size_t count,
                       double target);

/* The same for STAGES rising times at once, each within its tolerance. `found` takes the times that
 * the places have. */
void orbit_find_times(const forced_orbit *orbit, const double *times, const double *tolerances,
                      orbit_places *places, double *found);

orbit_place orbit_find_radius(const forced_orbit *orbit, double r);

/* Where a function peaks near the light ring. */
plunge_status orbit_find_peak(const forced_orbit *orbit,
                              double (*height)(const orbit_place *place, void *context),
                              void *context, orbit_place *peak, plunge_error *error);

#endif
