/* The step rules. Each spaces times evenly in a stretched time xi. */
#include "../numerics/wright_omega.h"

#include <plunge/field.h>

/* The ringdown rule is xi = ln(1 + T/PLUNGE_SCALE) + T/RINGDOWN_SCALE. */
static const double PLUNGE_SCALE = 0.3, RINGDOWN_SCALE = 6;

static double ringdown_xi(double T) {
    return log1p(T / PLUNGE_SCALE) + T / RINGDOWN_SCALE;
}

static double ringdown_time(double xi) {
    const double ratio = PLUNGE_SCALE / RINGDOWN_SCALE;
    return RINGDOWN_SCALE * wright_omega(xi + ratio + log(ratio)) - PLUNGE_SCALE;
}

static double spaced_time(plunge_step_rule rule, double first, double last, double share) {
    if (rule == PLUNGE_STEPS_RINGDOWN)
        return ringdown_time((1 - share) * ringdown_xi(first) + share * ringdown_xi(last));
    if (rule == PLUNGE_STEPS_CHEBYSHEV)
        return first + (last - first) * pow(sin(PLUNGE_PI / 2 * share), 2);
    /* 1 - sigma_p is proportional to 1 - x^2. */
    return sqrt(-expm1((1 - share) * log1p(-first * first) + share * log1p(-last * last)));
}

void plunge_spaced_times(plunge_step_rule rule, double first, double last, size_t count,
                         double *times) {
    for (size_t k = 1; k + 1 < count; k++)
        times[k] = spaced_time(rule, first, last, (double)k / (double)(count - 1));
    times[0] = first;
    times[count - 1] = last;
}
