/* Numerical tools for modules. */
#ifndef PLUNGE_NUMERICS_H
#define PLUNGE_NUMERICS_H

#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>

PLUNGE_BEGIN_INTERFACE

/* Node j of the p Chebyshev-Lobatto nodes, which rise from -1 to 1. */
double plunge_chebyshev_node(int p, int j);

/* The coefficients of the polynomial through values on those nodes. */
void plunge_chebyshev_coefficients(int p, const double *values, double *coefficients);
double plunge_chebyshev_sum(int p, const double *coefficients, double chi);

/* Matrices of p by p, row by row, that act on values at the nodes. Integrals start at -1. */
enum { PLUNGE_MAX_NODES = 128 };
void plunge_chebyshev_derivative(int p, double *matrix);
void plunge_chebyshev_integral(int p, double *matrix);

/* The least-squares solution of `design` (rows by columns, row by row) as a linear map: coefficient
 * j is the sum over i of inverse[j * rows + i] data[i]. The map also shows how errors spread. */
plunge_status plunge_pseudo_inverse(const double *design, size_t rows, size_t columns,
                                    double *inverse, plunge_error *error);

/* The implicit equations residual(x, y, dy/dx) = 0. */
typedef struct {
    size_t size;
    void (*residual)(double x, const double *y, const double *dy, double *residual,
                     const void *context);
    const void *context;
    double relative_tolerance, absolute_tolerance;
} plunge_implicit_ode;

/* Integrates by IDA from xs[0], where the first row of `ys` and `dy` hold a consistent start, and
 * fills a row of `ys` at each later x. */
plunge_status plunge_integrate(const plunge_implicit_ode *ode, const double *dy, const double *xs,
                               size_t count, double *ys, plunge_error *error);

/* The quasinormal frequency of spin |s| <= 2, multipole l and overtone n, by Leaver's method. */
plunge_status plunge_qnm_frequency(int s, int l, int n, double _Complex *omega,
                                   plunge_error *error);

/* The least-squares fit of h(t) = sum of A_n z_n + B_n conj(z_n), with z_n = exp(-i omega_n t):
 * some ringing modes and their mirrors. A frequency of zero stands for a constant. A_n is the sum
 * over i of weights[n * time_count + i] h(times[i]). */
plunge_status plunge_ringdown_weights(const double _Complex *omega, size_t count,
                                      const double *times, size_t time_count,
                                      double _Complex *weights, plunge_error *error);

/* 1/((2l-1)(2l+3)), 1/((2l-3)(2l-1)(2l+3)(2l+5)), ... for order 2, 4, ...; 1 for order 0.
 * Each but the first sums to zero over all l. */
double plunge_regularization_term(int order, int l);

/* The multipoles of one quantity at several times, as modes[l * time_count + time]. */
typedef struct {
    int l_max;
    size_t time_count;
    const double *modes;
    const double *changes; /* how far each moved in the last refinement of the solver */
    int order;             /* of the first regularization term that is still in them */
    bool fits_tail;
} plunge_multipoles;

/* The tail is fitted only from this l_max on. */
enum { PLUNGE_LOWEST_FITTED_L = 16 };

/* Their sum over all l at each time. Its error covers both the tail and the solver. With order 0
 * it is the finite part: the constant that they tend to is fitted, and dropped. */
plunge_status plunge_mode_sum(const plunge_multipoles *series, double *sums, double *errors,
                              plunge_error *error);

PLUNGE_END_INTERFACE

#endif
