/* Complex numbers with 32 digits, each the sum of two with 16, after Dekker, Numer. Math. 18, 224
 * (1971). They serve where `long double` would not, since on some machines that is only a double.
 */
#ifndef CORE_PHYSICS_HOLE_DOUBLE_DOUBLE_H
#define CORE_PHYSICS_HOLE_DOUBLE_DOUBLE_H

#include <math.h>
#include <plunge/complex.h>

typedef struct {
    double complex high, low;
} double_double;

/* C's own division guards against overflow, and is much slower. */
static inline double complex reciprocal(double complex z) {
    return conj(z) * (1 / (creal(z) * creal(z) + cimag(z) * cimag(z)));
}

/* z + w, without rounding. */
static inline double_double exact_sum(double complex z, double complex w) {
    const double complex sum = z + w, part_of_w = sum - z;
    return (double_double){.high = sum, .low = (z - (sum - part_of_w)) + (w - part_of_w)};
}

/* x z, without rounding. */
static inline double_double exact_product(double x, double complex z) {
    const double re = x * creal(z), im = x * cimag(z);
    return (double_double){.high = CMPLX(re, im),
                           .low = CMPLX(fma(x, creal(z), -re), fma(x, cimag(z), -im))};
}

static inline double_double dd_add(double_double z, double_double w) {
    const double_double sum = exact_sum(z.high, w.high);
    return exact_sum(sum.high, sum.low + z.low + w.low);
}

static inline double_double dd_subtract(double_double z, double_double w) {
    return dd_add(z, (double_double){.high = -w.high, .low = -w.low});
}

static inline double_double dd_multiply(double_double z, double_double w) {
    double_double first = exact_product(creal(z.high), w.high);
    first.low += z.high * w.low + z.low * w.high;
    return dd_add(first, exact_product(cimag(z.high), CMPLX(-cimag(w.high), creal(w.high))));
}

static inline double_double dd_divide(double_double z, double_double w) {
    const double complex inverse = reciprocal(w.high);
    const double_double rough = {.high = z.high * inverse};
    return exact_sum(rough.high, dd_subtract(z, dd_multiply(rough, w)).high * inverse);
}

#endif
