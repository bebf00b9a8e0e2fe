/* Equatorial orbits about a spinning hole, in coordinates that are regular at the horizon
 * (docs/spin.md). v = t + r_star and phi_in are Kerr's ingoing time and azimuth. The slices of
 * tau = v - 2 r - 4 ln(r/2) run from the horizon to null infinity, where tau is u. */
#ifndef PLUNGE_KERR_H
#define PLUNGE_KERR_H

#include <plunge/hole.h>

PLUNGE_BEGIN_INTERFACE

typedef struct {
    size_t size;        /* of this struct, so that it can grow */
    double r, height;   /* the height r - horizon keeps the digits that r loses there */
    double E, L;        /* energy and angular momentum per unit mass */
    double mu;          /* mass over bare mass */
    double u_r;         /* dr/d(proper time) */
    double proper_rate; /* d(proper time)/dtime, in the worldline's clock */
    /* These follow from those. All are finite at the horizon. */
    double N;                 /* (r^2 + b^2)/(E (r^2 + a^2) - a L - r^2 u_r), with b = L - a E */
    double u_v, u_phi, u_tau; /* the rates of v, phi_in and tau with proper time */
} plunge_kerr_particle;

#define PLUNGE_KERR_PARTICLE_INIT                                                                  \
    { sizeof(plunge_kerr_particle) }

/* Fills the last four members from the others. */
void plunge_kerr_complete(const plunge_hole *hole, plunge_kerr_particle *particle);

/* Both fill a particle that began as PLUNGE_KERR_PARTICLE_INIT. The plunge's clock is x, and a
 * circular orbit's is t. */
void plunge_kerr_on_plunge(const plunge_hole *hole, plunge_point point,
                           plunge_kerr_particle *particle);
void plunge_kerr_on_circle(const plunge_hole *hole, double r, plunge_kerr_particle *particle);

/* phi_in less Boyer and Lindquist's phi. */
double plunge_kerr_azimuth_shift(const plunge_hole *hole, double r, double height);

/* The times and azimuths along the geodesic plunge. tau and phi_in are zero at the horizon. */
enum { PLUNGE_INFALL_TERMS = 48 };
typedef struct {
    size_t size;
    /* Each of tau and phi_in is -pole/x plus a Chebyshev series in 2 x - 1. */
    double poles[2], series[2][PLUNGE_INFALL_TERMS];
    const plunge_hole *hole;
} plunge_infall;

#define PLUNGE_INFALL_INIT                                                                         \
    { sizeof(plunge_infall) }

/* Completes one that began as PLUNGE_INFALL_INIT. The hole must outlive it. */
void plunge_infall_into(const plunge_hole *hole, plunge_infall *infall);

double plunge_infall_tau(const plunge_infall *infall, double x);
double plunge_infall_ingoing_phi(const plunge_infall *infall, double x);

/* u = t - r_star and Boyer and Lindquist's phi. Both grow without end towards the horizon. */
double plunge_infall_u(const plunge_infall *infall, plunge_point point);
double plunge_infall_phi(const plunge_infall *infall, plunge_point point);

/* The inverses: x at a tau <= 0, and T at any u. */
double plunge_infall_x_at_tau(const plunge_infall *infall, double tau);
double plunge_infall_T_at_u(const plunge_infall *infall, double u);

PLUNGE_END_INTERFACE

#endif
