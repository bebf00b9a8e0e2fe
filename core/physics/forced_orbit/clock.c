#include "clock.h"

#include "profile.h"

#include <plunge/inspiral.h>

#include <math.h>

enum { INSPIRAL_PANELS = 12, PLUNGE_PANELS = 6 };
static const double T_3 = 0.88137358701954302523; /* atanh(1/sqrt 2), at the light ring */

orbit_clock clock_for(double kappa, int refinement) {
    const double k = pow(kappa, 0.2), Delta = 14 * k * k;
    return (orbit_clock){.kappa = kappa,
                         .k = k,
                         .Delta = Delta,
                         .outer_span = log1p((PLUNGE_FARTHEST_RADIUS - 6) / Delta),
                         .inner_span = asinh(T_3 / k),
                         .isco = (size_t)refinement * INSPIRAL_PANELS,
                         .light_ring = (size_t)refinement * (INSPIRAL_PANELS + PLUNGE_PANELS),
                         .panel_count = (size_t)refinement * PLUNGE_ORBIT_PANELS};
}

static clock_reading outside(const orbit_clock *clock, double panels_left) {
    const double rate = clock->outer_span / (double)clock->isco;
    const double above = clock->Delta * expm1(panels_left * rate), r = 6 + above;
    return (clock_reading){r, above, 1 - 2 / r, -rate * (above + clock->Delta), -log1p(above / 6)};
}

static clock_reading inside(double T, double T_rate) {
    const double growth = expm1(2 * T), x = growth / (growth + 2);
    const double w = 4 * (growth + 1) / ((growth + 2) * (growth + 2)), q = 1 + 2 * x * x;
    return (clock_reading){6 / q, -12 * x * x / q, 2 * w / 3, -24 * x * w / (q * q) * T_rate, T};
}

clock_reading clock_read(const orbit_clock *clock, size_t panel, double share) {
    if (panel < clock->isco)
        return outside(clock, (double)(clock->isco - panel) - share);
    if (panel < clock->light_ring) {
        const double rate = clock->inner_span / (double)(clock->light_ring - clock->isco);
        const double T = clock->k * sinh(((double)(panel - clock->isco) + share) * rate);
        return inside(T, sqrt(T * T + clock->k * clock->k) * rate);
    }
    const double rate = 1 / (double)(clock->panel_count - clock->light_ring);
    const double xi = ((double)(panel - clock->light_ring) + share) * rate;
    return inside(T_3 + (LAST_DEPTH - T_3) * xi * (0.3 + 0.7 * xi),
                  (LAST_DEPTH - T_3) * (0.3 + 1.4 * xi) * rate);
}
