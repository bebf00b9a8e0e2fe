#include "azimuth_shift.h"

#include <internal/bisection.h>
#include <plunge/interpolation.h>
#include <plunge/kerr.h>

#include <math.h>

enum { TAU, PHI, TERMS = PLUNGE_INFALL_TERMS };

/* Bisection for T starts from 0 and this, which is at least 2400 m1 after the light ring. */
static const double LATEST_T = 300;

void plunge_kerr_complete(const plunge_hole *hole, plunge_kerr_particle *particle) {
    const double a = hole->a, r = particle->r, b = particle->L - a * particle->E;
    const double N = (r * r + b * b) / (r * r * (particle->E - particle->u_r) - a * b);
    particle->N = N;
    particle->u_v = ((r * r + a * a) * N + a * b) / (r * r);
    particle->u_phi = (a * N + b) / (r * r);
    particle->u_tau = particle->u_v - (2 + 4 / r) * particle->u_r;
}

/* -u_r/x^3. */
static double fall_speed(const plunge_hole *hole) {
    return sqrt(2 * hole->c / (3 * hole->isco)) * hole->c; /* 1 - E^2 = 2/(3 r_isco) */
}

/* x^2 d(proper time)/dx, which is finite at the ISCO. */
static double proper_rate_factor(const plunge_hole *hole, double r) {
    return 2 * hole->c * r * r / (hole->isco * fall_speed(hole));
}

void plunge_kerr_on_plunge(const plunge_hole *hole, plunge_point point,
                           plunge_kerr_particle *particle) {
    const double x = point.x, r = plunge_hole_radius(hole, point);
    particle->r = r;
    particle->height = hole->horizon * hole->c * point.w * r / hole->isco;
    particle->E = hole->isco_E;
    particle->L = hole->isco_L;
    particle->mu = 1;
    particle->u_r = -fall_speed(hole) * x * x * x;
    particle->proper_rate = proper_rate_factor(hole, r) / (x * x);
    plunge_kerr_complete(hole, particle);
}

void plunge_kerr_on_circle(const plunge_hole *hole, double r, plunge_kerr_particle *particle) {
    particle->r = r;
    particle->height = r - hole->horizon;
    particle->E = plunge_circular_E(hole, r);
    particle->L = plunge_circular_L(hole, r);
    particle->mu = 1;
    particle->u_r = 0;
    particle->proper_rate = 1 / plunge_circular_u_t(hole, r);
    plunge_kerr_complete(hole, particle);
}

double plunge_kerr_azimuth_shift(const plunge_hole *hole, double r, double height) {
    return azimuth_shift_with(log, hole, r, height);
}

/* The rates of tau and phi_in with x diverge as 1/x^2 at the ISCO. This is x^2 times the rate,
 * which is smooth and has no term linear in x. So the pole can be integrated exactly, and the rest
 * as a Chebyshev series. */
static double rate_factor(const plunge_hole *hole, int which, double x) {
    plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_plunge(hole, plunge_point_at(PLUNGE_CLOCK_X, x), &particle);
    return (which == TAU ? particle.u_tau : particle.u_phi) * proper_rate_factor(hole, particle.r);
}

static void integrate_rate(plunge_infall *infall, int which) {
    const double pole = infall->poles[which] = rate_factor(infall->hole, which, 0);
    double rest[TERMS] = {0}, rates[TERMS + 1] = {0};
    for (int j = 1; j < TERMS; j++) {
        const double x = (plunge_chebyshev_node(TERMS, j) + 1) / 2;
        rest[j] = (rate_factor(infall->hole, which, x) - pole) / (x * x);
        /* At x = 0 that is 0/0. Take the value that leaves the series no last term. */
        rest[0] -= (j % 2 ? -1 : 1) * (j == TERMS - 1 ? 1 : 2) * rest[j];
    }
    plunge_chebyshev_coefficients(TERMS, rest, rates);
    double *series = infall->series[which];
    series[0] = pole;
    for (int k = 1; k < TERMS; k++) {
        series[k] = ((k == 1 ? 2 : 1) * rates[k - 1] - rates[k + 1]) / (4 * k);
        series[0] -= series[k];
    }
}

void plunge_infall_into(const plunge_hole *hole, plunge_infall *infall) {
    infall->hole = hole;
    integrate_rate(infall, TAU);
    integrate_rate(infall, PHI);
}

static double integral_at(const plunge_infall *infall, int which, double x) {
    return plunge_chebyshev_sum(TERMS, infall->series[which], 2 * x - 1) - infall->poles[which] / x;
}

double plunge_infall_tau(const plunge_infall *infall, double x) {
    return integral_at(infall, TAU, x);
}

double plunge_infall_ingoing_phi(const plunge_infall *infall, double x) {
    return integral_at(infall, PHI, x);
}

double plunge_infall_u(const plunge_infall *infall, plunge_point point) {
    plunge_kerr_particle at = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_plunge(infall->hole, point, &at);
    const double v = plunge_infall_tau(infall, point.x) + 2 * at.r + 4 * log(at.r / 2);
    return v - 2 * plunge_hole_tortoise(infall->hole, at.r, at.height);
}

double plunge_infall_phi(const plunge_infall *infall, plunge_point point) {
    plunge_kerr_particle at = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_plunge(infall->hole, point, &at);
    return plunge_infall_ingoing_phi(infall, point.x) -
           plunge_kerr_azimuth_shift(infall->hole, at.r, at.height);
}

double plunge_infall_x_at_tau(const plunge_infall *infall, double tau) {
    bisection x = bisection_between(0, 1, FULL_PRECISION);
    while (x.halvings_left)
        bisection_narrow(&x, plunge_infall_tau(infall, x.middle) < tau);
    return x.high;
}

double plunge_infall_T_at_u(const plunge_infall *infall, double u) {
    bisection T = bisection_between(0, LATEST_T, FULL_PRECISION);
    while (T.halvings_left)
        bisection_narrow(&T,
                         plunge_infall_u(infall, plunge_point_at(PLUNGE_CLOCK_T, T.middle)) < u);
    return T.high;
}
