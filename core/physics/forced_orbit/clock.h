/* The orbit's clock: r_p in closed form on each panel, scaled by the dissipation at the ISCO. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_CLOCK_H
#define CORE_PHYSICS_FORCED_ORBIT_CLOCK_H

#include <stddef.h>

typedef struct {
    double kappa;
    double k;                /* kappa^(1/5): how long the transition lasts in T */
    double Delta;            /* how wide it is in r */
    double outer_span;       /* ln(1 + 194/Delta) */
    double inner_span;       /* asinh(T_3/k) */
    size_t isco, light_ring; /* the panels that begin at r = 6 and r = 3 */
    size_t panel_count;
} orbit_clock;

orbit_clock clock_for(double kappa, int refinement);

/* r - 6 and f keep their digits where r has lost them. */
typedef struct {
    double r, above_isco, f, r_rate, depth;
} clock_reading;

/* The share runs from 0 to 1 through the panel. */
clock_reading clock_read(const orbit_clock *clock, size_t panel, double share);

#endif
