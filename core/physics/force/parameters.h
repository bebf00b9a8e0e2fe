#ifndef CORE_PHYSICS_FORCE_PARAMETERS_H
#define CORE_PHYSICS_FORCE_PARAMETERS_H

#include <plunge/field.h>

enum { PARAMETER_ORDERS = 4, PARAMETER_POWERS = 66 }; /* the orders are 0, 2, 4 and 6 */

/* A regularization parameter is
 *
 *   sqrt(root) (P_E E + P_K K) / (pi denominator (1 + x^3)^cubic_power W^(W_power + 1/2)),
 *
 * where W = 1 + x^2 + x^4. E and K are the complete elliptic integrals, with the modulus
 * k = (1 + 2 x^2)/(2 sqrt W). */
typedef struct {
    double root, denominator, cubic_power, W_power;
    double P_E[PARAMETER_POWERS], P_K[PARAMETER_POWERS]; /* polynomials, in rising powers of x */
} parameter;

extern const parameter PARAMETERS[PLUNGE_SCALAR_QUANTITIES][PARAMETER_ORDERS];

#endif
