/* Exponentials and logarithms for loops that must vectorise, which a call to the C library would
 * stop. They have no branches, and are good to a few units in the last place. */
#ifndef CORE_COMMON_VECTOR_MATH_H
#define CORE_COMMON_VECTOR_MATH_H

#include "clones.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* 1.5 * 2^52. Adding it rounds to a whole number, which then stands in the sum's last bits. */
static const double ROUNDER = 0x1.8p52;

/* ln 2 in two parts. The first is short, so that its whole multiples are exact. */
static const double LN2_HEAD = 0x1.62e42feep-1, LN2_REST = 0x1.a39ef35793c76p-33;

enum { FRACTION_BITS = 52, EXPONENT_BIAS = 1023 };

typedef union {
    double value;
    uint64_t bits;
} double_bits;

/* Splits exp(x) into 2^n (1 + rest), and returns the rest by Taylor's series. Below -708 it takes
 * x = -708, and from 709.44 on 2^n is infinite. */
INLINE double split_exponential(double x, double *two_to_the_n) {
    x = x < -708 ? -708 : x;
    x = x > 709.9 ? 709.9 : x;
    const double_bits rounded = {.value = x * M_LOG2E + ROUNDER};
    const double n = rounded.value - ROUNDER, r = x - n * LN2_HEAD - n * LN2_REST;
    *two_to_the_n = (double_bits){.bits = (rounded.bits + EXPONENT_BIAS) << FRACTION_BITS}.value;
    /* The terms go in pairs, which halves the chain of operations that wait for each other. */
    const double r2 = r * r;
    double sum = 1.0 / 479001600 + r * (1.0 / 6227020800);
    sum = sum * r2 + (1.0 / 3628800 + r * (1.0 / 39916800));
    sum = sum * r2 + (1.0 / 40320 + r * (1.0 / 362880));
    sum = sum * r2 + (1.0 / 720 + r * (1.0 / 5040));
    sum = sum * r2 + (1.0 / 24 + r * (1.0 / 120));
    sum = sum * r2 + (1.0 / 2 + r * (1.0 / 6));
    return r + sum * r2;
}

INLINE double vector_exp(double x) {
    double scale = 0;
    const double rest = split_exponential(x, &scale);
    return scale * (1 + rest);
}

INLINE double vector_expm1(double x) {
    double scale = 0;
    const double rest = split_exponential(x, &scale);
    return scale * rest + (scale - 1);
}

/* With x = 2^n y and y near 1, ln y = 2 atanh s, where s = (y - 1)/(y + 1). It gives NaN unless x
 * is a positive, normal number. */
INLINE double vector_log(double x) {
    const uint64_t bits = (double_bits){.value = x}.bits;
    const uint64_t biased_n = (double_bits){.value = x * M_SQRT2}.bits >> FRACTION_BITS;
    const double n = (double_bits){.bits = (double_bits){.value = ROUNDER}.bits + biased_n}.value -
                     (ROUNDER + EXPONENT_BIAS);
    const double y =
        (double_bits){.bits = bits - ((biased_n - EXPONENT_BIAS) << FRACTION_BITS)}.value;
    const double s = (y - 1) / (y + 1), s2 = s * s;
    double sum = 0;
#pragma GCC unroll 10
    for (int power = 21; power >= 3; power -= 2)
        sum = (sum + 2.0 / power) * s2;
    const double logarithm = n * LN2_HEAD + (2 * s + (s * sum + n * LN2_REST));
    const bool is_normal = (x >= DBL_MIN) & (x < INFINITY);
    return is_normal ? logarithm : NAN;
}

/* The second term makes up for the digits that 1 + x loses. */
INLINE double vector_log1p(double x) {
    const double sum = 1 + x;
    return vector_log(sum) + (x - (sum - 1)) / sum;
}

#endif
