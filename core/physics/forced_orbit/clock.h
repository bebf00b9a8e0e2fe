/* The forced orbit's clock z, which passes one unit in each panel. The radius is a known function
 * of z, stretched so that every binary spends as many panels in the transition. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_CLOCK_H
#define CORE_PHYSICS_FORCED_ORBIT_CLOCK_H

#include <plunge/hole.h>

#include <stddef.h>

typedef struct {
    const plunge_hole *hole;
    double transition_time;  /* how long the transition lasts in T: kappa^(1/5) */
    double transition_width; /* how wide it is in r */
    double light_ring_time;  /* T at the light ring */
    double outer_span;       /* ln(1 + (r - isco)/transition_width) at the start */
    double inner_span;       /* asinh(T/transition_time) at the light ring */
    size_t isco, light_ring; /* the panels that begin there */
    size_t panel_count;
} orbit_clock;

/* kappa = -f_phi is the rate at which L is lost at the ISCO. The hole must outlive the clock. */
orbit_clock clock_for(const plunge_hole *hole, double kappa, int refinement);

/* All that is known at one z before the orbit is solved. */
typedef struct {
    double r;
    double above_isco, f; /* r - isco and f, with the digits that r has lost */
    double r_rate;        /* dr/dz */
    double depth;         /* see profile.h */
    double L_c;           /* L of the circular orbit at r; inside the ISCO, that of the ISCO */
} clock_reading;

/* The share runs from 0 to 1 through the panel. */
clock_reading clock_read(const orbit_clock *clock, size_t panel, double share);

#endif
