/* The forced orbit's clock z, which passes one unit in each panel. The radius is a known function
 * of z, scaled so that every binary spends as many panels in the transition. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_CLOCK_H
#define CORE_PHYSICS_FORCED_ORBIT_CLOCK_H

#include <plunge/hole.h>

#include <stddef.h>

/* An orbit that reaches far begins at this radius, and so many panels early. */
#define VERY_FAR_RADIUS 1e6
enum { FAR_PANELS = 10 };

/* The panels from the start radius to the ISCO. That radius is PLUNGE_FARTHEST_RADIUS or less. */
enum { INSPIRAL_PANELS = 12 };

typedef struct {
    const plunge_hole *hole;
    double transition_time;        /* how long the transition lasts in T */
    double transition_width;       /* how wide it is in r */
    double transition_speed;       /* about -u^r there */
    double light_ring_time;        /* T at the light ring */
    double outer_span;             /* ln(1 + (r - isco)/transition_width) at the start radius */
    double inner_span;             /* asinh(T/transition_time) at the light ring */
    size_t near, isco, light_ring; /* the panels that begin at that radius, and at those two */
    size_t panel_count;
} orbit_clock;

/* kappa = -f_phi is the rate at which L is lost at the ISCO. The hole must outlive the clock. */
orbit_clock clock_for(const plunge_hole *hole, double kappa, int refinement, double start_radius,
                      size_t far_panels);

/* The same, with each panel from the start radius to the ISCO cut into so many. */
orbit_clock clock_with_cuts(orbit_clock clock, size_t cuts);

/* All that is known at one z before the orbit is solved. */
typedef struct {
    double r;
    double above_isco, height; /* r - isco and r - horizon, with the digits that r has lost */
    double r_rate;             /* dr/dz */
    double depth;              /* see profile.h */
    /* Of the circular orbit at r; inside the ISCO, of the ISCO. The slope is dL_c/dr. */
    double E_c, L_c, L_c_slope;
} clock_reading;

/* The share runs from 0 to 1 through the panel. */
clock_reading clock_read(const orbit_clock *clock, size_t panel, double share);

/* The same at STAGES shares of one panel. */
void clock_read_stages(const orbit_clock *clock, size_t panel, const double *shares,
                       clock_reading *readings);

/* z at a time T after the light ring's. */
double clock_after_light_ring(const orbit_clock *clock, double T);

#endif
