/* Curves between their samples, by the polynomial through the nearest ones. */
#include "core/common/clones.h"

#include <internal/bisection.h>
#include <plunge/interpolation.h>

#include <math.h>

/* The interval that holds `time`, by its first sample. Beyond the ends it is the nearest one. */
static size_t interval_of(const double *times, size_t count, double time) {
    return first_above(times, 1, count - 1, time) - 1;
}

/* Lagrange's weights. At a node they are exactly 1 and 0. */
INLINE void weigh(const double *nodes, int count, double time, double *weights) {
    double numerators[PLUNGE_STENCIL_SIZE], denominators[PLUNGE_STENCIL_SIZE];
    for (int j = 0; j < count; j++)
        numerators[j] = denominators[j] = 1;
#pragma GCC unroll 12
    for (int k = 0; k < count; k++)
        for (int j = 0; j < count; j++) {
            numerators[j] *= k == j ? 1 : time - nodes[k];
            denominators[j] *= k == j ? 1 : nodes[j] - nodes[k];
        }
    for (int j = 0; j < count; j++)
        weights[j] = numerators[j] / denominators[j];
}

plunge_stencil plunge_stencil_at(const double *times, size_t count, double time) {
    plunge_stencil stencil = {.count = count < PLUNGE_STENCIL_SIZE ? count : PLUNGE_STENCIL_SIZE};
    const size_t next = interval_of(times, count, time) + 1;
    stencil.first = next > stencil.count / 2 ? next - stencil.count / 2 : 0;
    if (stencil.first > count - stencil.count)
        stencil.first = count - stencil.count;

    if (stencil.count == PLUNGE_STENCIL_SIZE) /* compiled apart, so that its loops unroll */
        weigh(times + stencil.first, PLUNGE_STENCIL_SIZE, time, stencil.weights);
    else
        weigh(times + stencil.first, (int)stencil.count, time, stencil.weights);
    return stencil;
}

double plunge_stencil_apply(const plunge_stencil *stencil, const double *values, size_t stride) {
    double sum = 0;
    for (size_t j = 0; j < stencil->count; j++)
        sum += stencil->weights[j] * values[(stencil->first + j) * stride];
    return sum;
}

static double integer_power(double base, int exponent) {
    double power = 1;
    for (int k = 0; k < exponent || k < -exponent; k++)
        power *= base;
    return exponent < 0 ? 1 / power : power;
}

double plunge_curve_prefactor(const plunge_curve *curve, plunge_point point) {
    return integer_power(point.x, curve->isco_power) * integer_power(point.w, curve->horizon_power);
}

static double prefactor_of_sample(const plunge_curve *curve, size_t index) {
    const double time = curve->times[index];
    if (curve->clock == PLUNGE_CLOCK_X) /* T is not needed, and would cost a logarithm */
        return plunge_curve_prefactor(
            curve, (plunge_point){.x = time, .T = NAN, .w = (1 - time) * (1 + time)});
    return plunge_curve_prefactor(curve, plunge_point_at(curve->clock, time));
}

static double time_of(const plunge_curve *curve, plunge_point point) {
    return curve->clock == PLUNGE_CLOCK_T ? point.T : point.x;
}

plunge_stencil plunge_curve_stencil(const plunge_curve *curve, plunge_point point) {
    plunge_stencil stencil = plunge_stencil_at(curve->times, curve->count, time_of(curve, point));
    if (curve->isco_power != 0 || curve->horizon_power != 0)
        for (size_t j = 0; j < stencil.count; j++)
            stencil.weights[j] /= prefactor_of_sample(curve, stencil.first + j);
    return stencil;
}

/* A curve may be extrapolated by this share of its first or last interval. */
static const double MARGIN = 0.25;

bool plunge_curve_covers(const plunge_curve *curve, plunge_point point) {
    const double *t = curve->times, time = time_of(curve, point);
    const size_t last = curve->count - 1;
    return time >= t[0] - MARGIN * (t[1] - t[0]) &&
           time <= t[last] + MARGIN * (t[last] - t[last - 1]);
}

static double curve_part(const plunge_curve *curve, plunge_point point, int part) {
    const plunge_stencil stencil = plunge_curve_stencil(curve, point);
    const double smooth =
        plunge_stencil_apply(&stencil, curve->values + part, curve->is_complex ? 2 : 1);
    return smooth == 0 ? 0 : smooth * plunge_curve_prefactor(curve, point);
}

double plunge_curve_real(const plunge_curve *curve, plunge_point point) {
    return curve_part(curve, point, 0);
}

double plunge_curve_imag(const plunge_curve *curve, plunge_point point) {
    return curve->is_complex ? curve_part(curve, point, 1) : 0;
}

double plunge_curve_error(const plunge_curve *curve, plunge_point point) {
    if (!curve->errors)
        return 0;
    const size_t k = interval_of(curve->times, curve->count, time_of(curve, point));
    const double larger = fmax(curve->errors[k] / prefactor_of_sample(curve, k),
                               curve->errors[k + 1] / prefactor_of_sample(curve, k + 1));
    return larger == 0 ? 0 : larger * plunge_curve_prefactor(curve, point);
}

void plunge_error_envelope(double *errors, size_t count, size_t reach) {
    for (size_t pass = 0; pass < reach; pass++) {
        double before = 0;
        for (size_t k = 0; k < count; k++) {
            const double here = errors[k];
            errors[k] = fmax(fmax(before, here), k + 1 < count ? errors[k + 1] : 0);
            before = here;
        }
    }
}
