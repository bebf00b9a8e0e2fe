/* Functions of the spin and the radius of a circular orbit, from a table (docs/fluxes.md). Each is
 * one polynomial in the spin and in v = sqrt(r_isco/r), which meets its post-Newtonian limit far
 * out. So it is smooth, and may be differenced.
 *
 *     circular_table_load(results, CIRCULAR_Z1, &table, error);    once
 *     circular_table_at_spin(&table, &hole, &function);            for each spin
 *     circular_function_at(&function, r);                          for each radius
 *
 * r is the radius of the geodesic whose m1 Omega is the binary's M Omega. */
#ifndef INTERNAL_CIRCULAR_TABLE_H
#define INTERNAL_CIRCULAR_TABLE_H

#include <plunge/hole.h>
#include <plunge/interpolation.h>
#include <plunge/modes.h>
#include <plunge/store.h>

typedef enum {
    /* At first order, as in plunge/fluxes.h. Their table ends at the ISCO. */
    CIRCULAR_GW_INFINITY,
    CIRCULAR_GW_HORIZON,
    CIRCULAR_SCALAR_INFINITY,
    CIRCULAR_SCALAR_HORIZON,
    /* At second order, at fixed chi1 and with chi2 = 0. Their table ends at CIRCULAR_LARGEST_V. */
    CIRCULAR_PHI, /* the Fourier form, less its pole at the ISCO */
    CIRCULAR_PHI_WITHOUT_DRIFT,
    CIRCULAR_Z1,
    CIRCULAR_FIRST_A /* and on, without the drift: see circular_A_of */
} circular_quantity;

static inline circular_quantity circular_A_of(int l, int m) {
    return (circular_quantity)(CIRCULAR_FIRST_A + plunge_mode_index(PLUNGE_WITHOUT_M0, l, m));
}

/* A Newtonian mode has the factor |X2^p + (-1)^m X1^p|, which is 1 for p = 1, and else 1 - p nu. */
static inline double newtonian_A(plunge_lm mode) {
    const int p = mode.l - 1 + (mode.l + mode.m) % 2;
    return p == 1 ? 0 : -p;
}

/* There Omega is 14% to 20% above the ISCO's. */
static const double CIRCULAR_LARGEST_V = 1.06;

/* In results a quantity lies along an axis of v, or along one of spins and then one of v. */
#define CIRCULAR_TABLE_PREFIX "orbits_"
plunge_name circular_quantity_name(circular_quantity quantity);

enum { CIRCULAR_MOST_NODES = 32 };

/* Nodes scaled to [-1, 1], with the factors of Lagrange's polynomials. */
typedef struct {
    size_t count;
    double middle, half_width, nodes[CIRCULAR_MOST_NODES], factors[CIRCULAR_MOST_NODES];
} polynomial_axis;

/* These two own no memory and point to none, so they may be copied, and outlive the results. */
typedef struct {
    circular_quantity quantity;
    double least_spin, largest_spin;
    polynomial_axis spins, v;
    plunge_estimate samples[CIRCULAR_MOST_NODES][CIRCULAR_MOST_NODES]; /* by v and then spin */
} circular_table;

typedef struct {
    circular_quantity quantity;
    plunge_hole hole;
    polynomial_axis v, far_v, fewer_far_v;
    plunge_estimate samples[CIRCULAR_MOST_NODES], far_samples[CIRCULAR_MOST_NODES];
} circular_function;

bool results_have_circular_table(const plunge_results *results, circular_quantity quantity);

/* The results may be a sweep's or the shipped ones, or those of one spin, which then stands for
 * every spin at the same v. */
plunge_status circular_table_load(const plunge_results *results, circular_quantity quantity,
                                  circular_table *table, plunge_error *error);

/* Neither refuses anything, so that a difference may step over an edge of the table. The error
 * counts the solver and the interpolation, and grows fast beyond an edge. */
void circular_table_at_spin(const circular_table *table, const plunge_hole *hole,
                            circular_function *function);
plunge_estimate circular_function_at(const circular_function *function, double r);

#endif
