/* The plunge into a hole without spin, moved off the geodesic by the caller. */
#include <plunge/worldline.h>

static plunge_event event_at(double time, size_t stretch, const void *context) {
    (void)stretch;
    const plunge_correction *correction = context;
    const plunge_point point = plunge_point_at(correction->clock, time);
    plunge_particle particle = plunge_geodesic(point);
    correction->correct(point, &particle, correction->context);
    const double dtime_dT = correction->clock == PLUNGE_CLOCK_T ? 1 : point.w;
    return (plunge_event){.particle = particle, .t_rate = particle.dt_dT / dtime_dT, .x = point.x};
}

plunge_worldline plunge_corrected_worldline(const plunge_correction *correction) {
    return (plunge_worldline){.at = event_at, .context = correction};
}
