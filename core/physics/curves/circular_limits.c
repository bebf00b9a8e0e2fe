#include "circular_limits.h"

#include <plunge/clock.h>

#include <math.h>

/* How a flux falls far out. Through the horizon every mode has the factor Omega - Omega_H of
 * superradiance. */
static double flux_falloff(circular_quantity flux, const plunge_hole *hole, double r) {
    const double Omega = plunge_circular_omega(hole, r), r4 = r * r * r * r;
    const double absorbed = hole->horizon * Omega * (Omega - hole->horizon_omega);
    switch (flux) {
    case CIRCULAR_GW_INFINITY:
        return 32 / (5 * r4 * r);
    case CIRCULAR_GW_HORIZON:
        return 16 * absorbed / (5 * r4 * r * r);
    case CIRCULAR_SCALAR_INFINITY:
        return 1 / (3 * r4);
    default:
        return 2 * absorbed / (3 * r4);
    }
}

/* The post-Newtonian flux's terms in nu through 2.5PN, over the test mass's, with chi2 = 0. */
static double Phi_series(double a, double x) {
    const double at_2pn = 9271.0 / 504 - 35.0 / 12 * 1247 / 336 - 33.0 / 8 * a * a;
    const double at_2_5pn = -101 * PLUNGE_PI / 8 + 136229.0 / 4032 * a;
    return x * (-35.0 / 12 + 17.0 / 4 * a * sqrt(x) + (at_2pn + at_2_5pn * sqrt(x)) * x);
}

/* The change of u^t through 2PN, which is -z1 (u^t)^2. */
static double u_t_series(double a, double x) {
    return -x * (1 + x * (2 - 7.0 / 3 * a * sqrt(x) + (5 + a * a) * x));
}

static plunge_lm mode_of(circular_quantity A) {
    return plunge_mode_at(PLUNGE_WITHOUT_M0, A - CIRCULAR_FIRST_A);
}

double known_series(circular_quantity quantity, const plunge_hole *hole, double r) {
    if (quantity < CIRCULAR_PHI)
        return flux_falloff(quantity, hole, r) *
               (quantity == CIRCULAR_GW_HORIZON ? 1 + 3 * hole->a * hole->a : 1);
    if (quantity >= CIRCULAR_FIRST_A)
        return newtonian_A(mode_of(quantity));
    const double x = pow(plunge_circular_omega(hole, r), 2.0 / 3);
    return quantity == CIRCULAR_Z1 ? -u_t_series(hole->a, x) / pow(plunge_circular_u_t(hole, r), 2)
                                   : Phi_series(hole->a, x);
}

/* The power of v in the first term that is not known. */
static int next_power(circular_quantity quantity) {
    if (quantity >= CIRCULAR_FIRST_A) /* a current multipole feels the spin half an order sooner */
        return 2 - (mode_of(quantity).l + mode_of(quantity).m) % 2;
    return quantity == CIRCULAR_Z1 ? 7 : 6;
}

/* The second order has a pole at the light ring, as the square of the particle's energy does. */
double next_term(circular_quantity quantity, const plunge_hole *hole, double r) {
    if (quantity < CIRCULAR_PHI)
        return flux_falloff(quantity, hole, r) * hole->isco / r;
    return pow(hole->isco / r, next_power(quantity) / 2.0) / (1 - (3 - 2 * hole->a / sqrt(r)) / r);
}
