#include <plunge/worldline.h>

static plunge_event at_T(double T, size_t stretch, const void *context) {
    (void)stretch, (void)context;
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    const plunge_particle particle = plunge_geodesic(point);
    return (plunge_event){particle, particle.dt_dT, point.x};
}

static plunge_event at_x(double x, size_t stretch, const void *context) {
    (void)stretch, (void)context;
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, x);
    const plunge_particle particle = plunge_geodesic(point);
    return (plunge_event){particle, particle.dt_dT / point.w, x};
}

plunge_worldline plunge_geodesic_worldline(plunge_clock clock) {
    return (plunge_worldline){clock == PLUNGE_CLOCK_T ? at_T : at_x, NULL};
}
