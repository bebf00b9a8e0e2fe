#include "radii.h"

#include <plunge/complex.h>

#include <math.h>

/* A spin brings poles at r = ia cos theta, and then more radii are needed to reach rounding. */
enum { RADII_WITHOUT_SPIN = 4 };

/* Chebyshev's points of the first kind, which keep clear of infinity. */
table_radii choose_radii(const plunge_hole *hole) {
    const int count =
        RADII_WITHOUT_SPIN + (int)ceil((MOST_RADII - RADII_WITHOUT_SPIN) * cbrt(fabs(hole->a)));
    table_radii self = {.count = count};
    for (int j = 0; j < count; j++)
        self.rhos[j] = pow(sin(PLUNGE_PI * (j + 0.5) / (2 * count)), 2) / hole->horizon;
    for (int j = 0; j < count; j++) {
        self.scales[j] = 1;
        for (int k = 0; k < count; k++)
            self.scales[j] /= k == j ? 1 : self.rhos[j] - self.rhos[k];
    }
    return self;
}

void radii_weights(const table_radii *self, double rho, double weights[MOST_RADII]) {
    double before = 1, after = 1;
    for (int j = 0; j < self->count; j++) {
        weights[j] = before * self->scales[j];
        before *= rho - self->rhos[j];
    }
    for (int j = self->count; j-- > 0;) {
        weights[j] *= after;
        after *= rho - self->rhos[j];
    }
}
