/* The geodesic plunge into a hole without spin, as a worldline on either clock. */
#include <plunge/worldline.h>

static plunge_event event_at_T(double T, size_t stretch, const void *context) {
    (void)stretch, (void)context;
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    const plunge_particle particle = plunge_geodesic(point);
    return (plunge_event){.particle = particle, .t_rate = particle.dt_dT, .x = point.x};
}

static plunge_event event_at_x(double x, size_t stretch, const void *context) {
    (void)stretch, (void)context;
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, x);
    const plunge_particle particle = plunge_geodesic(point);
    return (plunge_event){.particle = particle, .t_rate = particle.dt_dT / point.w, .x = x};
}

plunge_worldline plunge_geodesic_worldline(plunge_clock clock) {
    return (plunge_worldline){.at = clock == PLUNGE_CLOCK_T ? event_at_T : event_at_x};
}
