/* Between its nodes, the forced orbit is the polynomial through a panel's start and nodes. */
#include "motion.h"

#include <float.h>
#include <math.h>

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

plunge_kerr_particle orbit_particle(const forced_orbit *orbit, const orbit_place *place) {
    const clock_reading at = clock_read(&orbit->clock, place->panel, place->share);
    const double speed = exp(orbit_value(place, orbit->log_speed));
    panel_terms terms;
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

/* The secant method, kept between two nodes. Newton's would meet du/dz = 0 just inside the ISCO. */
typedef struct {
    size_t panel;
    double earliest, latest; /* the shares at those nodes */
    double share, miss;      /* of the last try */
    double share_before, miss_before;
    double rounding;
} secant;

INLINE secant begin_search(const forced_orbit *orbit, const double *by_node, size_t low,
                           double target) {
    const double *shares = orbit->rule->dense.nodes + low % STAGES;
    return (secant){.panel = low / STAGES,
                    .earliest = shares[0],
                    .latest = shares[1],
                    .share = shares[1],
                    .miss = by_node[low + 1] - target,
                    .share_before = shares[0],
                    .miss_before = by_node[low] - target,
                    .rounding = 4 * DBL_EPSILON * (fabs(by_node[low]) + fabs(by_node[low + 1]))};
}

INLINE void move_on(secant *at) {
    const double next =
        at->share - at->miss * (at->share - at->share_before) / (at->miss - at->miss_before);
    at->share_before = at->share;
    at->miss_before = at->miss;
    at->share = next >= at->earliest ? (next <= at->latest ? next : at->latest) : at->earliest;
}

INLINE bool has_arrived(const secant *at, double tolerance) {
    return fabs(at->miss) <= tolerance + at->rounding || at->miss == at->miss_before;
}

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

orbit_place orbit_find(const forced_orbit *orbit, const double *by_node, size_t count,
                       double target) {
    secant at = begin_search(orbit, by_node, node_before(by_node, count, target), target);
    for (int step = 0;; step++) {
        move_on(&at);
        const orbit_place place = orbit_place_at(orbit, at.panel, at.share);
        at.miss = orbit_value(&place, by_node) - target;
        if (has_arrived(&at, 0) || step == MOST_SECANT_STEPS)
            return place;
    }
}

/* lagrange_weights and orbit_value at STAGES shares side by side, which vectorises. */
INLINE void try_shares(const lagrange *basis, const double *shares, const double (*values)[STAGES],
                       double (*restrict weights)[STAGES], double *restrict sums) {
#pragma GCC unroll 1
    for (int j = 0; j < STAGES; j++) {
        double before[PANEL_POINTS], product = 1, sum = 0;
#pragma GCC unroll 16
        for (int k = 0; k < PANEL_POINTS; k++) {
            before[k] = product * basis->scales[k];
            product *= shares[j] - basis->nodes[k];
        }
        product = 1;
#pragma GCC unroll 16
        for (int k = PANEL_POINTS - 1; k >= 0; k--) {
            weights[k][j] = before[k] * product;
            sum += before[k] * product * values[k][j];
            product *= shares[j] - basis->nodes[k];
        }
        sums[j] = sum;
    }
}

ALSO_WITH_FMA static void search_together(const forced_orbit *orbit, const double *times,
                                          const double *tolerances, orbit_place *places) {
    secant at[STAGES];
    bool is_done[STAGES] = {false};
    double values[PANEL_POINTS][STAGES], weights[PANEL_POINTS][STAGES], shares[STAGES], u[STAGES];
    size_t low = node_before(orbit->u, orbit->node_count, times[0]);
    for (int j = 0; j < STAGES; j++) {
        while (low + 2 < orbit->node_count && orbit->u[low + 1] <= times[j])
            low++;
        at[j] = begin_search(orbit, orbit->u, low, times[j]);
        for (int k = 0; k < PANEL_POINTS; k++)
            values[k][j] = orbit->u[at[j].panel * STAGES + k];
    }
    for (int step = 0, left = STAGES; left > 0 && step <= MOST_SECANT_STEPS; step++) {
        for (int j = 0; j < STAGES; j++) {
            if (!is_done[j])
                move_on(&at[j]);
            shares[j] = at[j].share;
        }
        try_shares(&orbit->rule->dense, shares, (const double(*)[STAGES])values, weights, u);
        left = 0;
        for (int j = 0; j < STAGES; j++) {
            at[j].miss = u[j] - times[j];
            is_done[j] = is_done[j] || has_arrived(&at[j], tolerances[j]);
            left += !is_done[j];
        }
    }
    for (int j = 0; j < STAGES; j++) {
        places[j].panel = at[j].panel;
        places[j].share = at[j].share;
        for (int k = 0; k < PANEL_POINTS; k++)
            places[j].weights[k] = weights[k][j];
    }
}

void orbit_find_times(const forced_orbit *orbit, const double *times, const double *tolerances,
                      orbit_place *places) {
    search_together(orbit, times, tolerances, places);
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
    double chi = 0; /* from -1 to 1 over the range */
    for (int halving = 1; halving <= DBL_MANT_DIG; halving++) {
        lagrange_weights(&basis, PEAK_POINTS, chi, weights);
        chi += copysign(ldexp(1, -halving), weighted_sum(PEAK_POINTS, weights, slopes));
    }
    *peak = find_depth(orbit, PEAK_MIDDLE + PEAK_REACH * chi);
    return PLUNGE_OK;
}
