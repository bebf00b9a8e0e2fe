/* What a circular orbit's slow drift does to its waves. A slice meets the particle at a time t that
 * is not its tau, so the drift also changes the frequency that it sees. */
#ifndef CORE_PHYSICS_SECOND_ORDER_CIRCLE_DRIFT_H
#define CORE_PHYSICS_SECOND_ORDER_CIRCLE_DRIFT_H

#include <plunge/complex.h>
#include <plunge/hole.h>

/* dr/dt under the torque f_phi. It has a pole at the ISCO. */
double drift_rate(const plunge_hole *hole, double r, double torque);

/* dOmega/dr along the geodesics. */
double omega_slope(const plunge_hole *hole, double r);

/* The modes' frame turns at dphi/dtau = Omega + drag dr/dt, in the ingoing azimuth. */
double drag_of(const plunge_hole *hole, double r);

/* Of one mode's H at infinity, and divided by it: two derivatives in the radius, and the response
 * to a unit drift. */
typedef struct {
    int m;
    double complex slope, bend, response;
} drifting_wave;

/* The relative change of its Fourier amplitude at a fixed frequency, per unit of dr/dt. At the ISCO
 * it nearly vanishes, and so cancels the drift's pole. What is left of that comes from the
 * horizon's absorption, and from the spin's mixing of the l. */
double fourier_change(const plunge_hole *hole, double r, drifting_wave wave);

/* The same for the size of dh/dt without spin, at the retarded time t - r* that equals the
 * particle's t. */
double rate_change(const plunge_hole *hole, double r, drifting_wave wave);

#endif
