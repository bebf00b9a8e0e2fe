/* The singular field of a scalar charge on the geodesic plunge, and the force from the regular one.
 * Both hold only without spin. */
#include "parameters.h"

#include <plunge/regularization.h>

#include <gsl/gsl_poly.h>
#include <gsl/gsl_sf_ellint.h>
#include <math.h>

double plunge_regularization_parameter(int quantity, int order, double x) {
    if (quantity < 0 || quantity >= PLUNGE_SCALAR_QUANTITIES || order < 0 || order % 2 ||
        order > PLUNGE_HIGHEST_PARAMETER || !(x >= 0 && x <= 1))
        return NAN;
    const parameter *form = &PARAMETERS[quantity][order / 2];
    const double W = 1 + x * x + x * x * x * x, k = (1 + 2 * x * x) / (2 * sqrt(W));
    const double numerator =
        gsl_poly_eval(form->P_E, PARAMETER_POWERS, x) * gsl_sf_ellint_Ecomp(k, GSL_PREC_DOUBLE) +
        gsl_poly_eval(form->P_K, PARAMETER_POWERS, x) * gsl_sf_ellint_Kcomp(k, GSL_PREC_DOUBLE);
    return sqrt(form->root) * numerator /
           (PLUNGE_PI * form->denominator * pow(1 + x * x * x, form->cubic_power) *
            pow(W, form->W_power + 0.5));
}

void plunge_force_weights(double x, double for_t[PLUNGE_SCALAR_QUANTITIES],
                          double for_r[PLUNGE_SCALAR_QUANTITIES]) {
    const plunge_particle p = plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, x));
    const double u_t = p.E / p.f, u_r = p.E * p.beta;
    /* u.grad phi takes u in ingoing coordinates, and nothing from the field itself. */
    const double u[PLUNGE_SCALAR_QUANTITIES] = {[PLUNGE_GRAD_V] = u_t * p.one_plus_beta,
                                                [PLUNGE_GRAD_R] = u_r,
                                                [PLUNGE_GRAD_PHI] = p.L / (p.r * p.r)};
    for (int quantity = 0; quantity < PLUNGE_SCALAR_QUANTITIES; quantity++) {
        for_t[quantity] = u_t * u[quantity];
        for_r[quantity] = u_r * u[quantity];
    }
    /* The inverse metric's part. */
    for_t[PLUNGE_GRAD_V] -= 1 / p.f;
    for_r[PLUNGE_GRAD_V] += 1;
    for_r[PLUNGE_GRAD_R] += p.f;
}
