#include "clock.h"

#include "profile.h"

#include <plunge/inspiral.h>

#include <math.h>

/* The panels outside the ISCO, and from there to the light ring. The rest follow the ringdown. */
enum { INSPIRAL_PANELS = 12, PLUNGE_PANELS = 6 };

/* The transition's width in r over kappa^(2/5). The power is Ori and Thorne's; the factor is tuned
 * without spin. */
static const double WIDTH_FACTOR = 14;

/* After the light ring, T is a parabola in z. These shares of it are linear and quadratic, so that
 * the panels are shortest at the peak. */
static const double LINEAR_SHARE = 0.3, QUADRATIC_SHARE = 0.7;

orbit_clock clock_for(const plunge_hole *hole, double kappa, int refinement) {
    const double time = pow(kappa, 0.2), width = WIDTH_FACTOR * time * time;
    const double light_ring_time = plunge_hole_light_ring_time(hole);
    return (orbit_clock){.hole = hole,
                         .transition_time = time,
                         .transition_width = width,
                         .light_ring_time = light_ring_time,
                         .outer_span = log1p((PLUNGE_FARTHEST_RADIUS - hole->isco) / width),
                         .inner_span = asinh(light_ring_time / time),
                         .isco = (size_t)refinement * INSPIRAL_PANELS,
                         .light_ring = (size_t)refinement * (INSPIRAL_PANELS + PLUNGE_PANELS),
                         .panel_count = (size_t)refinement * PLUNGE_ORBIT_PANELS};
}

/* r - isco grows evenly through the transition, and exponentially outside it. This form of L_c
 * holds only without spin. */
static clock_reading read_outside_isco(const orbit_clock *clock, double panels_to_isco) {
    const plunge_hole *hole = clock->hole;
    const double rate = clock->outer_span / (double)clock->isco;
    const double above = clock->transition_width * expm1(panels_to_isco * rate);
    const double r = hole->isco + above;
    return (clock_reading){.r = r,
                           .above_isco = above,
                           .f = plunge_hole_f(hole, r),
                           .r_rate = -rate * (above + clock->transition_width),
                           .depth = -log1p(above / hole->isco),
                           .L_c = above > 0 ? r / sqrt(r - hole->light_ring) : hole->isco_L};
}

/* r = isco/(1 + c x^2), with x = tanh T and w = 1 - x^2. This form of f holds only without spin. */
static clock_reading read_inside_isco(const plunge_hole *hole, double T, double T_rate) {
    const double growth = expm1(2 * T), x = growth / (growth + 2);
    const double w = 4 * (growth + 1) / ((growth + 2) * (growth + 2));
    const double c = hole->c, isco_over_r = 1 + c * x * x;
    return (clock_reading){.r = hole->isco / isco_over_r,
                           .above_isco = -hole->isco * c * x * x / isco_over_r,
                           .f = c * w / (c + 1),
                           .r_rate =
                               -2 * hole->isco * c * x * w / (isco_over_r * isco_over_r) * T_rate,
                           .depth = T,
                           .L_c = hole->isco_L};
}

clock_reading clock_read(const orbit_clock *clock, size_t panel, double share) {
    if (panel < clock->isco)
        return read_outside_isco(clock, (double)(clock->isco - panel) - share);
    if (panel < clock->light_ring) {
        const double rate = clock->inner_span / (double)(clock->light_ring - clock->isco);
        const double scale = clock->transition_time;
        const double T = scale * sinh(((double)(panel - clock->isco) + share) * rate);
        return read_inside_isco(clock->hole, T, sqrt(T * T + scale * scale) * rate);
    }
    const double rate = 1 / (double)(clock->panel_count - clock->light_ring);
    const double progress = ((double)(panel - clock->light_ring) + share) * rate;
    const double span = LAST_DEPTH - clock->light_ring_time;
    const double T =
        clock->light_ring_time + span * progress * (LINEAR_SHARE + QUADRATIC_SHARE * progress);
    return read_inside_isco(clock->hole, T,
                            span * (LINEAR_SHARE + 2 * QUADRATIC_SHARE * progress) * rate);
}
