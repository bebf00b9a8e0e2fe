#include "wright_omega.h"

#include <math.h>

double wright_omega(double y) {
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

/* The series follows from (1 + w) dw/dy = w. */
void omega_table_init(omega_table *table) {
    for (int anchor = 0; anchor < OMEGA_ANCHORS; anchor++) {
        double *w = table->series[anchor];
        w[0] = wright_omega(OMEGA_FIRST_Y + (anchor + 0.5) / OMEGA_ANCHORS_PER_UNIT);
        for (int n = 0; n + 1 < OMEGA_TERMS; n++) {
            double rest = w[n];
            for (int k = 1; k <= n; k++)
                rest -= k * w[k] * w[n + 1 - k];
            w[n + 1] = rest / ((n + 1) * (1 + w[0]));
        }
    }
}
