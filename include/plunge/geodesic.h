/* The geodesic plunge and circular orbits, with G = c = m1 = 1. A function that takes no hole is
 * for Schwarzschild's. The symbols are those of docs/physics.md. */
#ifndef PLUNGE_GEODESIC_H
#define PLUNGE_GEODESIC_H

#include <plunge/clock.h>
#include <plunge/hole.h>

PLUNGE_BEGIN_INTERFACE

plunge_point plunge_point_at_radius(double r); /* from the horizon to the ISCO */

typedef struct {
    double r, f, r_star;        /* radius, dr/dr_star and the tortoise coordinate */
    double beta, one_plus_beta; /* dr_star/dt, and 1 + beta without cancellation */
    double omega;               /* dphi/dt */
    double E, L;                /* energy and angular momentum per unit mass */
    double mu;                  /* mass over bare mass */
    double dt_dT;               /* 1 on a circular orbit */
} plunge_particle;

/* The particle on the geodesic plunge. With spin, t and phi are Boyer and Lindquist's. */
plunge_particle plunge_hole_geodesic(const plunge_hole *hole, plunge_point point);
plunge_particle plunge_geodesic(plunge_point point);

/* The particle on the circular orbit at a radius outside the light ring. */
plunge_particle plunge_hole_circular_orbit(const plunge_hole *hole, double r);
plunge_particle plunge_circular_orbit(double r);

/* The advanced time v = t + r_star on the geodesic plunge. */
double plunge_advanced_time(double x);

/* The retarded time u at time T, counted from the light ring, and the inverse of that. */
double plunge_delay_after_light_ring(double T);
double plunge_time_after_light_ring(double delay);

/* The spin-weighted spherical harmonic sY_lm(theta, 0), in LAL's convention. For l <= 20. */
double plunge_spin_harmonic(int s, int l, int m, double theta);

/* Y_lm and its theta derivative at theta = pi/2, phi = 0, with the Condon-Shortley phase. */
typedef struct {
    int l, m;
    double Y, dY;
} plunge_harmonic;

plunge_harmonic plunge_equatorial_harmonic(int l, int m); /* 0 <= m <= l */

PLUNGE_END_INTERFACE

#endif
