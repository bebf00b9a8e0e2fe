/* Arithmetic on LANES numbers at once. The build defines LANES and VARIANT for each instruction
 * set. */
#ifndef CORE_NUMERICS_STEPPING_KERNELS_LANES_H
#define CORE_NUMERICS_STEPPING_KERNELS_LANES_H

#include "core/common/clones.h"

#include <plunge/complex.h>

#include <stddef.h>

#define JOIN_EXPANDED(name, variant) name##_##variant
#define JOIN(name, variant) JOIN_EXPANDED(name, variant)
#define FOR_VARIANT(name) JOIN(name, VARIANT)

#define QUOTE_EXPANDED(name) #name
#define QUOTE(name) QUOTE_EXPANDED(name)
#define VARIANT_NAME QUOTE(VARIANT)

typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), may_alias));

typedef struct __attribute__((may_alias)) {
    lanes re, im;
} complex_lanes;

INLINE lanes all_lanes(double value) {
    return value - (lanes){0};
}

INLINE complex_lanes real_lanes(double value) {
    return (complex_lanes){all_lanes(value), {0}};
}

INLINE complex_lanes plus(complex_lanes a, complex_lanes b) {
    return (complex_lanes){a.re + b.re, a.im + b.im};
}

INLINE complex_lanes minus(complex_lanes a, complex_lanes b) {
    return (complex_lanes){a.re - b.re, a.im - b.im};
}

INLINE complex_lanes scaled(double factor, complex_lanes a) {
    return (complex_lanes){factor * a.re, factor * a.im};
}

INLINE complex_lanes in_all_lanes(double complex value) {
    return (complex_lanes){all_lanes(creal(value)), all_lanes(cimag(value))};
}

/* a + factor b, with a real factor for each lane. */
INLINE complex_lanes plus_scaled(complex_lanes a, lanes factor, complex_lanes b) {
    return (complex_lanes){a.re + factor * b.re, a.im + factor * b.im};
}

INLINE double lane_sum(lanes values) {
    double sum = 0;
    for (int lane = 0; lane < LANES; lane++)
        sum += values[lane];
    return sum;
}

INLINE complex_lanes times(complex_lanes a, complex_lanes b) {
    return (complex_lanes){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* a + b c and a - b c, in the order that makes four fused multiply-adds. */
INLINE complex_lanes plus_product(complex_lanes a, complex_lanes b, complex_lanes c) {
    return (complex_lanes){a.re + b.re * c.re - b.im * c.im, a.im + b.re * c.im + b.im * c.re};
}

INLINE complex_lanes minus_product(complex_lanes a, complex_lanes b, complex_lanes c) {
    return (complex_lanes){a.re - b.re * c.re + b.im * c.im, a.im - b.re * c.im - b.im * c.re};
}

INLINE complex_lanes reciprocal(complex_lanes a) {
    const lanes factor = 1 / (a.re * a.re + a.im * a.im);
    return (complex_lanes){a.re * factor, -a.im * factor};
}

/* `rows` rows of a real matrix times a vector, their sums held in registers. */
INLINE void multiply_rows(int rows, int p, const double *matrix, size_t row_stride,
                          size_t column_stride, const complex_lanes *x, complex_lanes *result) {
    complex_lanes sums[4] = {0};
    for (int j = 0; j < p; j++)
        for (int i = 0; i < rows; i++)
            sums[i] = plus(sums[i], scaled(matrix[i * row_stride + j * column_stride], x[j]));
    for (int i = 0; i < rows; i++)
        result[i] = sums[i];
}

/* result = matrix x, for a real matrix of p by p. */
INLINE void multiply(int p, const double *matrix, size_t row_stride, size_t column_stride,
                     const complex_lanes *x, complex_lanes *result) {
    int i = 0;
    for (; i + 4 <= p; i += 4)
        multiply_rows(4, p, matrix + i * row_stride, row_stride, column_stride, x, result + i);
    for (; i + 2 <= p; i += 2)
        multiply_rows(2, p, matrix + i * row_stride, row_stride, column_stride, x, result + i);
    if (i < p)
        multiply_rows(1, p, matrix + i * row_stride, row_stride, column_stride, x, result + i);
}

#endif
