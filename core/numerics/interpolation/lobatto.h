/* Quadrature rules from Legendre's polynomials, on [-1, 1]. */
#ifndef CORE_NUMERICS_INTERPOLATION_LOBATTO_H
#define CORE_NUMERICS_INTERPOLATION_LOBATTO_H

/* Fills p rising nodes, their quadrature weights, and the derivative matrix row by row. */
void lobatto_rule(int p, double *nodes, double *weights, double *derivative);

/* Fills the p/2 positive nodes of Gauss's rule with an even p, and their weights. */
void gauss_rule_half(int p, double *nodes, double *weights);

#endif
