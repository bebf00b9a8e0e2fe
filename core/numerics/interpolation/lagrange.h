/* The polynomial through fixed nodes, as weights of its values there. */
#ifndef CORE_NUMERICS_INTERPOLATION_LAGRANGE_H
#define CORE_NUMERICS_INTERPOLATION_LAGRANGE_H

#include "core/common/clones.h"

enum { MOST_LAGRANGE_NODES = 16, MOST_POINTS = 16 };

typedef struct {
    double nodes[MOST_LAGRANGE_NODES], scales[MOST_LAGRANGE_NODES];
} lagrange;

/* Completes a basis whose nodes are set. */
static inline void lagrange_init(lagrange *basis, int count) {
    for (int j = 0; j < count; j++) {
        double product = 1;
        for (int k = 0; k < count; k++)
            product *= k == j ? 1 : basis->nodes[j] - basis->nodes[k];
        basis->scales[j] = 1 / product;
    }
}

static inline void lagrange_weights(const lagrange *basis, int count, double x, double *weights) {
    double before = 1, after = 1;
    for (int j = 0; j < count; j++) {
        weights[j] = before * basis->scales[j];
        before *= x - basis->nodes[j];
    }
    for (int j = count - 1; j >= 0; j--) {
        weights[j] *= after;
        after *= x - basis->nodes[j];
    }
}

/* The same at several points side by side, which vectorises. It fills weights[node][point]. */
INLINE void lagrange_weights_at_points(const lagrange *basis, int count, int point_count,
                                       const double *points,
                                       double (*restrict weights)[MOST_POINTS]) {
#pragma omp simd
    for (int k = 0; k < point_count; k++) {
        const double x = points[k];
        double before = 1, after = 1;
#pragma GCC unroll 16
        for (int j = 0; j < count; j++) {
            weights[j][k] = before * basis->scales[j];
            before *= x - basis->nodes[j];
        }
#pragma GCC unroll 16
        for (int j = count - 1; j >= 0; j--) {
            weights[j][k] *= after;
            after *= x - basis->nodes[j];
        }
    }
}

/* A weighted sum with the weights of one of those points. */
INLINE double weighted_sum_at(int point, int count, const double (*weights)[MOST_POINTS],
                              const double *values) {
    double even = 0, odd = 0; /* two chains of additions run side by side */
#pragma GCC unroll 16
    for (int j = 0; j < count; j++)
        if (j % 2)
            odd += weights[j][point] * values[j];
        else
            even += weights[j][point] * values[j];
    return even + odd;
}

INLINE double weighted_sum(int count, const double *weights, const double *values) {
    double sums[2] = {0}; /* two chains of additions run side by side */
#pragma GCC unroll 16
    for (int j = 0; j < count; j++)
        sums[j % 2] += weights[j] * values[j];
    return sums[0] + sums[1];
}

#endif
