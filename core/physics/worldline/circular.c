#include <plunge/worldline.h>

#include <math.h>

static plunge_event at(double t, size_t stretch, const void *radius) {
    (void)t, (void)stretch;
    return (plunge_event){plunge_circular_orbit(*(const double *)radius), 1, NAN};
}

plunge_worldline plunge_circular_worldline(const double *radius) {
    return (plunge_worldline){at, radius};
}
