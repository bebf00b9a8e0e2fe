/* The Legendre-Lobatto nodes on [-1, 1]. */
#ifndef CORE_NUMERICS_INTERPOLATION_LOBATTO_H
#define CORE_NUMERICS_INTERPOLATION_LOBATTO_H

/* Fills p rising nodes, their quadrature weights, and the derivative matrix row by row. */
void lobatto_rule(int p, double *nodes, double *weights, double *derivative);

#endif
