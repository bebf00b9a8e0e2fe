/* A circular orbit around a hole without spin, as a worldline. */
#include <plunge/worldline.h>

#include <math.h>

static plunge_event event_at(double t, size_t stretch, const void *context) {
    (void)t, (void)stretch;
    const double *radius = context;
    return (plunge_event){.particle = plunge_circular_orbit(*radius), .t_rate = 1, .x = NAN};
}

plunge_worldline plunge_circular_worldline(const double *radius) {
    return (plunge_worldline){.at = event_at, .context = radius};
}
