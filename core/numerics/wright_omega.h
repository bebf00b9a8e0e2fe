#ifndef CORE_NUMERICS_WRIGHT_OMEGA_H
#define CORE_NUMERICS_WRIGHT_OMEGA_H

#include <math.h>

/* The solution of w + ln w = y. GSL's Lambert function would need exp(y), which overflows. */
static inline double wright_omega(double y) {
    double w = 0;
    if (y > 2) {
        const double log_y = log(y);
        w = y - log_y + log_y / y;
    } else if (y > -1.5) {
        w = 0.5671 + y * (0.3619 + y * (0.0709 - 0.002 * y));
    } else {
        const double e = exp(y);
        w = e * (1 + 0.5 * e) / (1 + 1.5 * e);
        if (y < -12)
            return w;
    }
    /* Fritsch's iteration (Comm. ACM 16, 123) has order four. */
    for (double change = 1; fabs(change) > 2e-4;) {
        const double residual = y - w - log(w), q = (1 + w) * (1 + w + residual * (2.0 / 3));
        change = residual * (q - 0.5 * residual) / ((1 + w) * (q - residual));
        w += w * change;
    }
    return w;
}

#endif
