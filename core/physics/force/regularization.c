#include "parameters.h"

#include <plunge/regularization.h>

#include <gsl/gsl_poly.h>
#include <gsl/gsl_sf_ellint.h>
#include <math.h>

double plunge_regularization_parameter(int quantity, int order, double x) {
    if (quantity < 0 || quantity >= PLUNGE_SCALAR_QUANTITIES || order < 0 || order % 2 ||
        order > PLUNGE_HIGHEST_PARAMETER || !(x >= 0 && x <= 1))
        return NAN;
    const parameter *c = &PARAMETERS[quantity][order / 2];
    const double W = 1 + x * x + x * x * x * x, k = (1 + 2 * x * x) / (2 * sqrt(W));
    const double numerator =
        gsl_poly_eval(c->P_E, PARAMETER_POWERS, x) * gsl_sf_ellint_Ecomp(k, GSL_PREC_DOUBLE) +
        gsl_poly_eval(c->P_K, PARAMETER_POWERS, x) * gsl_sf_ellint_Kcomp(k, GSL_PREC_DOUBLE);
    return sqrt(c->root) * numerator /
           (PLUNGE_PI * c->denominator * pow(1 + x * x * x, c->a) * pow(W, c->b + 0.5));
}

void plunge_force_weights(double x, double for_t[PLUNGE_SCALAR_QUANTITIES],
                          double for_r[PLUNGE_SCALAR_QUANTITIES]) {
    const plunge_particle p = plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, x));
    const double u_t = p.E / p.f, u_r = p.E * p.beta;
    const double u[] = {0, u_t * p.one_plus_beta, u_r, p.L / (p.r * p.r)};
    for (int q = 0; q < PLUNGE_SCALAR_QUANTITIES; q++) {
        for_t[q] = u_t * u[q];
        for_r[q] = u_r * u[q];
    }
    for_t[PLUNGE_GRAD_V] -= 1 / p.f;
    for_r[PLUNGE_GRAD_V] += 1;
    for_r[PLUNGE_GRAD_R] += p.f;
}
