/* A worldline is what a solver follows: a clock, and the particle at each of its times. Those in
 * this file are around a hole without spin. */
#ifndef PLUNGE_WORLDLINE_H
#define PLUNGE_WORLDLINE_H

#include <plunge/geodesic.h>
#include <stddef.h>

PLUNGE_BEGIN_INTERFACE

typedef struct {
    plunge_particle particle;
    double t_rate; /* dt/dtime */
    double x;      /* on the plunge; NaN elsewhere */
} plunge_event;

/* A clock may change its rate between the stretches of a path, so a time on the border of two has
 * an event in each. The context must outlive the worldline. */
typedef struct {
    plunge_event (*at)(double time, size_t stretch, const void *context);
    const void *context;
} plunge_worldline;

/* The geodesic plunge, on the clock x or T. */
plunge_worldline plunge_geodesic_worldline(plunge_clock clock);

/* A circular orbit, on the clock t. */
plunge_worldline plunge_circular_worldline(const double *radius);

/* The plunge, with the particle moved off the geodesic at each r_p. */
typedef struct {
    plunge_clock clock;
    void (*correct)(plunge_point point, plunge_particle *particle, const void *context);
    const void *context;
} plunge_correction;

plunge_worldline plunge_corrected_worldline(const plunge_correction *correction);

PLUNGE_END_INTERFACE

#endif
