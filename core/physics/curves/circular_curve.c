/* Interpolation between circular orbits. */
#include <plunge/complex.h>
#include <plunge/curve.h>

#include <math.h>

/* A cap on the power of r, for a quantity that nearly vanishes at one end. */
static const double LARGEST_POWER = 10;

static double complex sample(const plunge_circular_curve *curve, size_t index) {
    return curve->is_complex ? CMPLX(curve->values[2 * index], curve->values[2 * index + 1])
                             : curve->values[index];
}

double plunge_circular_power(const plunge_circular_curve *curve) {
    const size_t last = curve->count - 1;
    const double power = log(cabs(sample(curve, last)) / cabs(sample(curve, 0))) /
                         log(curve->radii[last] / curve->radii[0]);
    return isfinite(power) ? fmin(fmax(power, -LARGEST_POWER), LARGEST_POWER) : 0;
}

/* The polynomial through the values, at ln(radius/r) = 0. */
static double complex through(const double *logs, const double complex *values, size_t count) {
    const plunge_stencil stencil = plunge_stencil_at(logs, count, 0);
    return CMPLX(plunge_stencil_apply(&stencil, (const double *)values, 2),
                 plunge_stencil_apply(&stencil, (const double *)values + 1, 2));
}

plunge_estimate plunge_circular_curve_at(const plunge_circular_curve *curve, double r) {
    const plunge_stencil near = plunge_stencil_at(curve->radii, curve->count, r);
    const double power = plunge_circular_power(curve);
    double logs[PLUNGE_STENCIL_SIZE] = {0}, stated = 0;
    double complex values[PLUNGE_STENCIL_SIZE] = {0};
    for (size_t j = 0; j < near.count; j++) {
        logs[j] = log(curve->radii[near.first + j] / r);
        const double scale = exp(-power * logs[j]);
        values[j] = scale * sample(curve, near.first + j);
        stated = curve->errors ? fmax(stated, scale * curve->errors[near.first + j]) : 0;
    }
    /* Leaving out the farthest sample shows the error of the polynomial. */
    const size_t skipped = -logs[0] > logs[near.count - 1];
    const double complex value = through(logs, values, near.count);
    const double complex rougher = through(logs + skipped, values + skipped, near.count - 1);
    return (plunge_estimate){
        .re = creal(value), .im = cimag(value), .error = stated + 2 * cabs(value - rougher)};
}
