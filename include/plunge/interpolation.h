/* Values between samples: Chebyshev series, and curves in time. */
#ifndef PLUNGE_INTERPOLATION_H
#define PLUNGE_INTERPOLATION_H

#include <plunge/clock.h>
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

/* The quantity is x^isco_power (1 - x^2)^horizon_power times a smooth function, and it is that
 * function which is interpolated. */
typedef struct {
    plunge_clock clock;
    size_t count;
    const double *times;  /* increasing */
    const double *values; /* pairs of real and imaginary parts if is_complex */
    const double *errors; /* absolute; may be NULL */
    bool is_complex;
    int isco_power, horizon_power;
} plunge_curve;

enum { PLUNGE_STENCIL_SIZE = 12 };

/* The value at some time is the sum of weights[j] values[first + j]. */
typedef struct {
    size_t first, count;
    double weights[PLUNGE_STENCIL_SIZE];
} plunge_stencil;

/* The polynomial through the samples nearest to `time`. */
plunge_stencil plunge_stencil_at(const double *times, size_t count, double time);

/* Applies a stencil to samples that lie `stride` apart. */
double plunge_stencil_apply(const plunge_stencil *stencil, const double *values, size_t stride);

/* One weight for each node of an axis, such that the value at `point` is the weighted sum of those
 * at the nodes. The first takes the polynomial through all nodes, which suits Chebyshev's, and the
 * second that through the nearest. False unless the nodes rise and the point lies among them. */
bool plunge_polynomial_weights(const double *nodes, size_t count, double point, double *weights);
bool plunge_stencil_weights(const double *nodes, size_t count, double point, double *weights);

/* The stencil of a curve's smooth factor, and what multiplies that factor. */
plunge_stencil plunge_curve_stencil(const plunge_curve *curve, plunge_point point);
double plunge_curve_prefactor(const plunge_curve *curve, plunge_point point);

/* Whether the point lies among the samples, or so near that extrapolation loses nothing. */
bool plunge_curve_covers(const plunge_curve *curve, plunge_point point);

double plunge_curve_real(const plunge_curve *curve, plunge_point point);
double plunge_curve_imag(const plunge_curve *curve, plunge_point point);
double plunge_curve_error(const plunge_curve *curve, plunge_point point);

/* Replaces each error by the largest within `reach` samples. A difference of two estimates passes
 * through zero now and then, where the true error need not. */
void plunge_error_envelope(double *errors, size_t count, size_t reach);

/* How far each value may lie from a smooth function through its neighbours, by noise or by too wide
 * a spacing; enlarged where interpolation magnifies that. The values lie `stride` apart. */
void plunge_roughness(const double *times, const double *values, size_t stride, size_t count,
                      double *roughness);

/* A number, real or complex, and its absolute error. */
typedef struct {
    double re, im, error;
} plunge_estimate;

PLUNGE_END_INTERFACE

#endif
