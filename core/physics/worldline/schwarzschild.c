/* The worldlines around a hole without spin: the plunge, and a circular orbit. */
#include <plunge/worldline.h>

#include <math.h>

static plunge_event on_plunge(double time, size_t stretch, const void *context) {
    (void)stretch;
    const plunge_correction *correction = context;
    const plunge_point point = plunge_point_at(correction->clock, time);
    plunge_particle particle = plunge_geodesic(point);
    if (correction->correct)
        correction->correct(point, &particle, correction->context);
    const double dtime_dT = correction->clock == PLUNGE_CLOCK_T ? 1 : point.w;
    return (plunge_event){.particle = particle, .t_rate = particle.dt_dT / dtime_dT, .x = point.x};
}

plunge_worldline plunge_corrected_worldline(const plunge_correction *correction) {
    return (plunge_worldline){.at = on_plunge, .context = correction};
}

plunge_worldline plunge_geodesic_worldline(plunge_clock clock) {
    static const plunge_correction NONE_IN_T = {.clock = PLUNGE_CLOCK_T},
                                   NONE_IN_X = {.clock = PLUNGE_CLOCK_X};
    return plunge_corrected_worldline(clock == PLUNGE_CLOCK_T ? &NONE_IN_T : &NONE_IN_X);
}

static plunge_event on_circle(double t, size_t stretch, const void *context) {
    (void)t, (void)stretch;
    const double *radius = context;
    return (plunge_event){.particle = plunge_circular_orbit(*radius), .t_rate = 1, .x = NAN};
}

plunge_worldline plunge_circular_worldline(const double *radius) {
    return (plunge_worldline){.at = on_circle, .context = radius};
}
