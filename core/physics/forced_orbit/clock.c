#include "clock.h"

#include "core/common/vector_math.h"
#include "profile.h"
#include "radau.h"

#include <plunge/inspiral.h>

#include <math.h>

/* The transition's width in r over kappa^(2/5). The power is Ori and Thorne's; the factor is tuned
 * without spin. */
static const double WIDTH_FACTOR = 14;

/* After the light ring, T is a parabola in z. These shares of it are linear and quadratic, so that
 * the panels are shortest at the peak. */
static const double LINEAR_SHARE = 0.3, QUADRATIC_SHARE = 0.7;

/* With a spin, kappa and r are scaled so that the transition looks as it does without. */
orbit_clock clock_for(const plunge_hole *hole, double kappa, int refinement, double start_radius,
                      size_t far_panels) {
    const plunge_hole *plain = plunge_schwarzschild();
    const double size = hole->isco / plain->isco;
    const double slowing =
        plunge_circular_u_t(plain, plain->isco) / plunge_circular_u_t(hole, hole->isco);
    const double root = pow(kappa * size * slowing, 0.2);
    const double time = root * sqrt(plain->c / hole->c), width = WIDTH_FACTOR * root * root * size;
    const double light_ring_time = plunge_hole_light_ring_time(hole);
    return (orbit_clock){.hole = hole,
                         .transition_time = time,
                         .transition_width = width,
                         .transition_speed = root * root * root / sqrt(size),
                         .light_ring_time = light_ring_time,
                         .outer_span = log1p((start_radius - hole->isco) / width),
                         .inner_span = asinh(light_ring_time / time),
                         .near = far_panels,
                         .isco = far_panels + (size_t)refinement * INSPIRAL_PANELS,
                         .light_ring = far_panels + (size_t)refinement * PLUNGE_LIGHT_RING_PANEL,
                         .panel_count = far_panels + (size_t)refinement * PLUNGE_ORBIT_PANELS};
}

orbit_clock clock_with_cuts(orbit_clock clock, size_t cuts) {
    const size_t added = (cuts - 1) * (clock.isco - clock.near);
    clock.isco += added;
    clock.light_ring += added;
    clock.panel_count += added;
    return clock;
}

/* With y = sqrt(r), dL_c/dr is proportional to y^4 - 6 y^2 + 8 a y - 3 a^2. Its root at the ISCO is
 * divided out, which keeps its digits there. */
INLINE clock_reading read_circular(const plunge_hole *hole, double above, double r_rate) {
    const double a = hole->a, r = hole->isco + above, y = sqrt(r), y_isco = sqrt(hole->isco);
    const double per_r = 1 / r, spin_term = a * y * per_r * per_r;
    const double boost = 1 / sqrt(1 - 3 * per_r + 2 * spin_term);
    const double quartic =
        above * (y * r + (hole->isco - 6) * (y + y_isco) + y_isco * r + 8 * a) / (y + y_isco);
    return (clock_reading){.r = r,
                           .above_isco = above,
                           .height = r - hole->horizon,
                           .r_rate = r_rate,
                           .depth = -vector_log1p(above / hole->isco),
                           .E_c = (1 - 2 * per_r + spin_term) * boost,
                           .L_c = y * (1 - 2 * spin_term + a * a * per_r * per_r) * boost,
                           .L_c_slope = quartic * (1 + spin_term) * boost * boost * boost * y *
                                        per_r * per_r * per_r / 2};
}

INLINE clock_reading read_far_away(const orbit_clock *clock, double panels_to_near) {
    const double rate = log(VERY_FAR_RADIUS / PLUNGE_FARTHEST_RADIUS) / FAR_PANELS;
    const double r = PLUNGE_FARTHEST_RADIUS * vector_exp(panels_to_near * rate);
    return read_circular(clock->hole, r - clock->hole->isco, -rate * r);
}

/* r - isco grows evenly through the transition, and exponentially outside it. */
INLINE clock_reading read_outside_isco(const orbit_clock *clock, double panels_to_isco) {
    const double rate = clock->outer_span / (double)(clock->isco - clock->near);
    const double above = clock->transition_width * vector_expm1(panels_to_isco * rate);
    return read_circular(clock->hole, above, -rate * (above + clock->transition_width));
}

/* r = isco/(1 + c x^2), with x = tanh T and w = 1 - x^2. */
INLINE clock_reading read_inside_isco(const plunge_hole *hole, double T, double T_rate) {
    const double growth = vector_expm1(2 * T), per_sum = 1 / (growth + 2), x = growth * per_sum;
    const double w = 4 * (growth + 1) * per_sum * per_sum;
    const double c = hole->c, r_over_isco = 1 / (1 + c * x * x), r = hole->isco * r_over_isco;
    return (clock_reading){.r = r,
                           .above_isco = -r * c * x * x,
                           .height = hole->horizon * c * w * r_over_isco,
                           .r_rate = -2 * r * c * x * w * r_over_isco * T_rate,
                           .depth = T,
                           .E_c = hole->isco_E,
                           .L_c = hole->isco_L,
                           .L_c_slope = 0};
}

/* T = transition_time sinh(progress), from the ISCO to the light ring. */
INLINE clock_reading read_in_transition(const orbit_clock *clock, double panels_from_isco) {
    const double rate = clock->inner_span / (double)(clock->light_ring - clock->isco);
    const double scale = clock->transition_time, growth = vector_expm1(panels_from_isco * rate);
    const double T = scale * growth * (growth + 2) / (2 * (growth + 1));
    return read_inside_isco(clock->hole, T, (scale * (growth + 1) - T) * rate);
}

INLINE clock_reading read_after_light_ring(const orbit_clock *clock, double panels_since) {
    const double rate = 1 / (double)(clock->panel_count - clock->light_ring);
    const double progress = panels_since * rate, span = LAST_DEPTH - clock->light_ring_time;
    const double T =
        clock->light_ring_time + span * progress * (LINEAR_SHARE + QUADRATIC_SHARE * progress);
    return read_inside_isco(clock->hole, T,
                            span * (LINEAR_SHARE + 2 * QUADRATIC_SHARE * progress) * rate);
}

/* Each part of the clock has a loop of its own, so that it vectorises. */
INLINE void read_shares(const orbit_clock *clock, size_t panel, int count,
                        const double *restrict shares, clock_reading *restrict at) {
    const double z = (double)panel;
    if (panel < clock->near) {
#pragma omp simd
        for (int j = 0; j < count; j++)
            at[j] = read_far_away(clock, (double)clock->near - z - shares[j]);
        return;
    }
    if (panel < clock->isco) {
#pragma omp simd
        for (int j = 0; j < count; j++)
            at[j] = read_outside_isco(clock, (double)clock->isco - z - shares[j]);
        return;
    }
    if (panel < clock->light_ring) {
#pragma omp simd
        for (int j = 0; j < count; j++)
            at[j] = read_in_transition(clock, z - (double)clock->isco + shares[j]);
        return;
    }
#pragma omp simd
    for (int j = 0; j < count; j++)
        at[j] = read_after_light_ring(clock, z - (double)clock->light_ring + shares[j]);
}

clock_reading clock_read(const orbit_clock *clock, size_t panel, double share) {
    clock_reading at;
    read_shares(clock, panel, 1, &share, &at);
    return at;
}

ALSO_WITH_AVX2 static void read_stages(const orbit_clock *clock, size_t panel,
                                       const double *restrict shares, clock_reading *restrict at) {
    read_shares(clock, panel, STAGES, shares, at);
}

void clock_read_stages(const orbit_clock *clock, size_t panel, const double *shares,
                       clock_reading *readings) {
    read_stages(clock, panel, shares, readings);
}

double clock_after_light_ring(const orbit_clock *clock, double T) {
    const double share = (T - clock->light_ring_time) / (LAST_DEPTH - clock->light_ring_time);
    const double progress =
        2 * share / (LINEAR_SHARE + sqrt(pow(LINEAR_SHARE, 2) + 4 * QUADRATIC_SHARE * share));
    return (double)clock->light_ring + progress * (double)(clock->panel_count - clock->light_ring);
}
