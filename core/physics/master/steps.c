/* The step rules. Each takes even steps in some function of the time. */
#include "wright_omega.h"

#include <plunge/field.h>

#include <math.h>

/* The rules in T are even in xi = ln(1 + T/early) + T/late. So steps grow in proportion to T
 * between those two times, and are even before and after. */
static double graded_time(double early, double first, double last, double share) {
    const double late = 12, ratio = early / late;
    const double xi = (1 - share) * (log1p(first / early) + first / late) +
                      share * (log1p(last / early) + last / late);
    return late * wright_omega(xi + ratio + log(ratio)) - early;
}

static double spaced_time(plunge_step_rule rule, double first, double last, double share) {
    switch (rule) {
    case PLUNGE_STEPS_RINGDOWN:
        return graded_time(0.15, first, last, share);
    case PLUNGE_STEPS_STEEP_START:
        return graded_time(0.01, first, last, share);
    case PLUNGE_STEPS_CROWDED:
        return last - (last - first) * pow(cos(PLUNGE_PI / 2 * share), 2) * (1 - 0.9 * share);
    default: /* 1 - sigma_p is proportional to 1 - x^2 */
        return sqrt(-expm1((1 - share) * log1p(-first * first) + share * log1p(-last * last)));
    }
}

void plunge_spaced_times(plunge_step_rule rule, double first, double last, size_t count,
                         double *times) {
    for (size_t k = 1; k + 1 < count; k++)
        times[k] = spaced_time(rule, first, last, (double)k / (double)(count - 1));
    times[0] = first;
    times[count - 1] = last;
}
