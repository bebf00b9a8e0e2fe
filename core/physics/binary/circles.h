/* A circular path of any radius and frequency, which need not be a geodesic. */
#ifndef CORE_PHYSICS_BINARY_CIRCLES_H
#define CORE_PHYSICS_BINARY_CIRCLES_H

#include <math.h>

typedef struct {
    double u_t, E, L;
} held_circle;

static inline held_circle circle_at(double a, double r, double Omega) {
    const double drag = 1 - a * Omega, moment = (r * r + a * a) * Omega;
    const double u_t = 1 / sqrt(1 - 2 / r * drag * drag - moment * Omega);
    return (held_circle){
        .u_t = u_t, .E = u_t * (1 - 2 / r * drag), .L = u_t * (moment - 2 * a / r * drag)};
}

/* The radius of the geodesic that has this frequency. */
static inline double geodesic_radius(double a, double Omega) {
    return pow(1 / Omega - a, 2.0 / 3);
}

#endif
