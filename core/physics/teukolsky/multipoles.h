/* The multipoles l of one m, and how the spin couples them. */
#ifndef CORE_PHYSICS_TEUKOLSKY_MULTIPOLES_H
#define CORE_PHYSICS_TEUKOLSKY_MULTIPOLES_H

#include "core/common/arena.h"

#include <plunge/teukolsky.h>

/* A symmetric matrix in l. Its entry (k, k + d) is bands[REACH + d][k], and zero past the edges. */
enum { REACH = 2, BANDS = 2 * REACH + 1 };
typedef struct {
    double *bands[BANDS];
} l_matrix;

/* Arrays of doubles are padded to `width`, with multipoles that nothing couples to. */
typedef struct {
    int s, m;
    int count, wanted; /* with and without the spare l */
    int width;         /* a whole number of SIMD lanes */
    int *l;            /* for s = 0, only those with even l + m */
    double *Lambda;    /* (l - s)(l + s + 1) */
    l_matrix inertia;  /* a^2 cos^2 theta, which adds to M */
    l_matrix twist;    /* 2 s a cos theta, which adds to G times i */
    double (*Y)[3];    /* on the equator, by l and then by minus the spin weight */
} multipoles;

/* How many l there are up to l_max. */
int multipole_count(int s, int m, int l_max);

plunge_status multipoles_init(multipoles *self, const plunge_kerr_problem *problem, int lanes,
                              arena *memory, plunge_error *error);

/* Entry k of the matrix times x. */
double complex l_matrix_times(const l_matrix *matrix, const double complex *x, int count, int k);

/* Overwrites x with (diagonal + factor matrix)^-1 x, which must be positive definite. The workspace
 * holds REACH + 1 doubles for each l. */
void l_matrix_solve(const l_matrix *matrix, double diagonal, double factor, int count,
                    double complex *x, double *workspace);

#endif
