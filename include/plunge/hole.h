/* The large black hole, as a value: its spin, radii and rates, with G = c = m1 = 1. Schwarzschild
 * is a = 0. Radii are Boyer and Lindquist's, and the symbols are those of docs/physics.md. */
#ifndef PLUNGE_HOLE_H
#define PLUNGE_HOLE_H

#include <plunge/clock.h>
#include <plunge/status.h>
#include <stddef.h>

PLUNGE_BEGIN_INTERFACE

/* Orbits are equatorial and have L > 0, so they are retrograde when a < 0. */
typedef struct {
    size_t size; /* of this struct, so that it can grow */
    double a;    /* the spin */
    double horizon, inner_horizon, light_ring, isco;
    double horizon_omega, surface_gravity;
    double isco_omega, isco_E, isco_L;
    double c; /* isco/horizon - 1, which sets the plunge's clock: r_p = isco/(1 + c x^2) */
} plunge_hole;

#define PLUNGE_HOLE_INIT                                                                           \
    { sizeof(plunge_hole) }

/* Completes a hole that began as PLUNGE_HOLE_INIT. Refuses a spin unless |a| < 1. */
plunge_status plunge_hole_with_spin(double a, plunge_hole *hole, plunge_error *error);

/* The hole with a = 0. */
const plunge_hole *plunge_schwarzschild(void);

/* f = dr/dr_star = Delta/(r^2 + a^2), which is 1 - 2/r without spin. */
double plunge_hole_f(const plunge_hole *hole, double r);

/* The tortoise coordinate r_star. The caller gives the height r - horizon too, since it may know
 * digits of it that r has lost. */
double plunge_hole_tortoise(const plunge_hole *hole, double r, double height);

/* The radius at a point of the plunge, and the point at a radius from the horizon to the ISCO. */
double plunge_hole_radius(const plunge_hole *hole, plunge_point point);
plunge_point plunge_hole_point(const plunge_hole *hole, double r);

/* The time T at which the plunge crosses the light ring. */
double plunge_hole_light_ring_time(const plunge_hole *hole);

/* dphi/dt, dt/dtau, and the energy and angular momentum per unit mass, on the circular orbit at a
 * radius outside the light ring. */
double plunge_circular_omega(const plunge_hole *hole, double r);
double plunge_circular_u_t(const plunge_hole *hole, double r);
double plunge_circular_E(const plunge_hole *hole, double r);
double plunge_circular_L(const plunge_hole *hole, double r);

PLUNGE_END_INTERFACE

#endif
