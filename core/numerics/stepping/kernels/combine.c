/* Linear combinations of whole vectors. */
#include "core/numerics/stepping/simd.h"
#include "lanes.h"

/* Vectors hold real and imaginary lanes in pairs, so they can be taken a pair at a time. */
INLINE void combine_fixed(size_t pairs, int count, const double *factors,
                          const double *const *vectors, complex_lanes *result) {
    double own_factors[MOST_TERMS]; /* copies, which the result cannot alias */
    const complex_lanes *own_vectors[MOST_TERMS];
    for (int k = 0; k < count; k++) {
        own_factors[k] = factors[k];
        own_vectors[k] = (const complex_lanes *)vectors[k];
    }
    for (size_t i = 0; i < pairs; i++) {
        complex_lanes sum = scaled(own_factors[0], own_vectors[0][i]);
        for (int k = 1; k < count; k++)
            sum = plus(sum, scaled(own_factors[k], own_vectors[k][i]));
        result[i] = sum;
    }
}

void FOR_VARIANT(combine)(size_t length, int count, const double *factors,
                          const double *const *vectors, double *result) {
    const size_t pairs = length / LANES / 2;
    complex_lanes *sums = (complex_lanes *)result;
    switch (count) { /* a fixed count keeps the factors in registers */
#define CASE(fixed)                                                                                \
    case fixed:                                                                                    \
        combine_fixed(pairs, fixed, factors, vectors, sums);                                       \
        break
        CASE(1);
        CASE(2);
        CASE(3);
        CASE(4);
        CASE(5);
        CASE(6);
        CASE(7);
        CASE(8);
        CASE(MOST_TERMS);
#undef CASE
    default:
        break;
    }
}
