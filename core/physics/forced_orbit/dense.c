/* Between its nodes, the forced orbit is the polynomial through a panel's start and nodes. */
#include "motion.h"

#include <internal/bisection.h>

#include <float.h>
#include <math.h>
#include <stdint.h>

enum { MOST_SECANT_STEPS = 60 };

/* The peak is sought within this range of T, which is centred on the light ring of a hole without
 * spin. The height is sampled at so many Chebyshev nodes there. */
static const double PEAK_MIDDLE = 0.88, PEAK_REACH = 0.3;
enum { PEAK_POINTS = 12 };

orbit_place orbit_place_at(const forced_orbit *orbit, size_t panel, double share) {
    orbit_place place;
    place.panel = panel;
    place.share = share;
    lagrange_weights(&orbit->rule->dense, PANEL_POINTS, share, place.weights);
    return place;
}

ALSO_WITH_AVX2 static void weigh_places(const forced_orbit *orbit, orbit_places *places) {
    lagrange_weights_at_points(&orbit->rule->dense, PANEL_POINTS, STAGES, places->share,
                               places->weights);
}

void orbit_weigh_places(const forced_orbit *orbit, orbit_places *places) {
    weigh_places(orbit, places);
}

ALSO_WITH_AVX2 static void interpolate(const orbit_places *places, const double *by_node,
                                       double *restrict values) {
    const int *panel = places->panel;
#pragma omp simd
    for (int j = 0; j < STAGES; j++)
        values[j] = weighted_sum_at(j, PANEL_POINTS, places->weights, by_node + panel[0] * STAGES);
    for (int j = 1; j < STAGES && panel[j - 1] != panel[STAGES - 1]; j++)
        if (panel[j] != panel[j - 1])
            orbit_values_in_panel(places, panel[j], by_node + panel[j] * STAGES, values);
}

void orbit_values(const orbit_places *places, const double *by_node, double *values) {
    interpolate(places, by_node, values);
}

plunge_kerr_particle orbit_particle(const forced_orbit *orbit, const orbit_place *place) {
    const clock_reading at = clock_read(&orbit->clock, place->panel, place->share);
    const double speed = exp(orbit_value(place, orbit->log_speed));
    panel_terms terms = {.a = orbit->clock.hole->a};
    motion_set_terms(orbit->clock.hole, &at, (net_force){0}, 0, &terms);
    const motion now = motion_at(&terms, 0, speed, orbit_value(place, orbit->ell));
    plunge_kerr_particle particle = {.size = sizeof particle,
                                     .r = at.r,
                                     .height = at.height,
                                     .E = now.E,
                                     .L = now.L,
                                     .u_r = -speed,
                                     .proper_rate = -at.r_rate / speed};
    plunge_kerr_complete(orbit->clock.hole, &particle);
    return particle;
}

/* By Carter's equations, with b = L - a E and P = E r^2 - a b. */
plunge_event orbit_event(const forced_orbit *orbit, const orbit_place *place) {
    const plunge_kerr_particle at = orbit_particle(orbit, place);
    const plunge_hole *hole = orbit->clock.hole;
    const double a = hole->a, r2 = at.r * at.r, b = at.L - a * at.E, P = at.E * r2 - a * b;
    const double f = at.height * (at.r - hole->inner_horizon) / (r2 + a * a);
    const double f_u_t = (P + a * b * f) / r2;
    const plunge_particle particle = {.r = at.r,
                                      .f = f,
                                      .beta = at.u_r / f_u_t,
                                      .one_plus_beta = f * at.u_v / f_u_t,
                                      .omega = (a * P / (r2 + a * a) + b * f) / (r2 * f_u_t),
                                      .E = at.E,
                                      .L = at.L};
    return (plunge_event){.particle = particle, .t_rate = at.proper_rate * f_u_t / f, .x = NAN};
}

/* The secant method at STAGES places side by side. Each is kept between two nodes. Newton's method
 * would meet du/dz = 0 just inside the ISCO. */
typedef struct {
    double earliest[STAGES], latest[STAGES]; /* the shares at those nodes */
    double miss[STAGES];                     /* of the last try */
    double share_before[STAGES], miss_before[STAGES];
    double tolerance[STAGES];
} secant;

static size_t node_before(const double *by_node, size_t count, double target) {
    size_t low = 0, high = count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        const bool is_below = by_node[middle] <= target;
        low = is_below ? middle : low;
        high = is_below ? high : middle;
    }
    return low;
}

INLINE void begin_search(const forced_orbit *orbit, const double *by_node, size_t count,
                         const double *targets, const double *tolerances, secant *at,
                         orbit_places *places) {
    size_t low = node_before(by_node, count, targets[0]);
    for (int j = 0; j < STAGES; j++) {
        while (low + 2 < count && by_node[low + 1] <= targets[j])
            low++;
        const double *shares = orbit->rule->dense.nodes + low % STAGES;
        places->panel[j] = (int)(low / STAGES);
        at->earliest[j] = at->share_before[j] = shares[0];
        at->latest[j] = places->share[j] = shares[1];
        at->miss_before[j] = by_node[low] - targets[j];
        at->miss[j] = by_node[low + 1] - targets[j];
        at->tolerance[j] =
            tolerances[j] + 4 * DBL_EPSILON * (fabs(by_node[low]) + fabs(by_node[low + 1]));
    }
}

INLINE bool has_arrived(const secant *at, int j) {
    return (fabs(at->miss[j]) <= at->tolerance[j]) | (at->miss[j] == at->miss_before[j]);
}

/* A place that has arrived stays, unless `moves_all`. */
INLINE void move_on(secant *at, bool moves_all, double *restrict shares) {
#pragma omp simd
    for (int j = 0; j < STAGES; j++) {
        const double share = shares[j], miss = at->miss[j];
        double next = share - miss * (share - at->share_before[j]) / (miss - at->miss_before[j]);
        next = next >= at->earliest[j] ? next : at->earliest[j];
        next = next <= at->latest[j] ? next : at->latest[j];
        const bool stays = !moves_all & has_arrived(at, j);
        shares[j] = stays ? share : next;
        at->share_before[j] = share;
        at->miss_before[j] = miss;
    }
}

INLINE bool try_shares(const forced_orbit *orbit, const double *by_node, const double *targets,
                       secant *at, orbit_places *places, double *found) {
    orbit_weigh_places(orbit, places);
    orbit_values(places, by_node, found);
    int64_t left = 0;
#pragma omp simd reduction(+ : left)
    for (int j = 0; j < STAGES; j++) {
        at->miss[j] = found[j] - targets[j];
        left += has_arrived(at, j) ? 0 : 1;
    }
    return left == 0;
}

ALSO_WITH_AVX2 static void search(const forced_orbit *orbit, const double *by_node, size_t count,
                                  const double *targets, const double *tolerances,
                                  orbit_places *places, double *found) {
    secant at;
    begin_search(orbit, by_node, count, targets, tolerances, &at, places);
    move_on(&at, true, places->share);
    for (int step = 0;
         !try_shares(orbit, by_node, targets, &at, places, found) && step < MOST_SECANT_STEPS;
         step++)
        move_on(&at, false, places->share);
}

orbit_place orbit_find(const forced_orbit *orbit, const double *by_node, size_t count,
                       double target) {
    const double tolerances[STAGES] = {0};
    double targets[STAGES], found[STAGES];
    for (int j = 0; j < STAGES; j++)
        targets[j] = target;
    orbit_places places;
    search(orbit, by_node, count, targets, tolerances, &places, found);
    return orbit_place_at(orbit, (size_t)places.panel[0], places.share[0]);
}

void orbit_find_times(const forced_orbit *orbit, const double *times, const double *tolerances,
                      orbit_places *places, double *found) {
    search(orbit, orbit->u, orbit->node_count, times, tolerances, places, found);
}

static orbit_place find_depth(const forced_orbit *orbit, double depth) {
    return orbit_find(orbit, orbit->depth, orbit->node_count, depth);
}

orbit_place orbit_find_radius(const forced_orbit *orbit, double r) {
    return find_depth(orbit, depth_at_radius(orbit->clock.hole, r));
}

/* One polynomial spans the light ring, so that the peak moves smoothly from panel to panel as the
 * binary changes. Bisection finds where its slope vanishes. */
plunge_status orbit_find_peak(const forced_orbit *orbit,
                              double (*height)(const orbit_place *place, void *context),
                              void *context, orbit_place *peak, plunge_error *error) {
    lagrange basis;
    double heights[PEAK_POINTS], weights[PEAK_POINTS], slopes[PEAK_POINTS] = {0};
    for (int j = 0; j < PEAK_POINTS; j++) {
        basis.nodes[j] = plunge_chebyshev_node(PEAK_POINTS, j);
        *peak = find_depth(orbit, PEAK_MIDDLE + PEAK_REACH * basis.nodes[j]);
        heights[j] = height(peak, context);
    }
    lagrange_init(&basis, PEAK_POINTS);
    for (int i = 0; i < PEAK_POINTS; i++)
        for (int j = 0; j < PEAK_POINTS; j++)
            if (j != i)
                slopes[i] += basis.scales[j] / basis.scales[i] * (heights[j] - heights[i]) /
                             (basis.nodes[i] - basis.nodes[j]);
    if (!(slopes[0] > 0 && slopes[PEAK_POINTS - 1] < 0))
        return PLUNGE_REFUSE(error,
                             "with nu = %.4g and charge = %.4g there is no peak near the light "
                             "ring; a force is too strong",
                             orbit->nu, orbit->charge);
    bisection chi = bisection_between(-1, 1, DBL_MANT_DIG);
    while (chi.halvings_left) {
        lagrange_weights(&basis, PEAK_POINTS, chi.middle, weights);
        bisection_narrow(&chi, weighted_sum(PEAK_POINTS, weights, slopes) >= 0);
    }
    *peak = find_depth(orbit, PEAK_MIDDLE + PEAK_REACH * chi.middle);
    return PLUNGE_OK;
}
