/* Between its nodes, the forced orbit is the polynomial through a panel's start and nodes. */
#include "orbit.h"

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
    lagrange_weights(&orbit->equations->rule.dense, PANEL_POINTS, share, place.weights);
    return place;
}

/* The secant method, kept between two nodes. Newton's would meet du/dz = 0 just inside the ISCO. */
orbit_place orbit_find_near(const forced_orbit *orbit, const double *by_node, size_t count,
                            double target, double tolerance) {
    size_t low = 0, high = count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        const bool is_below = by_node[middle] <= target;
        low = is_below ? middle : low;
        high = is_below ? high : middle;
    }
    const double *shares = orbit->equations->rule.dense.nodes + low % STAGES;
    const double rounding = 4 * DBL_EPSILON * (fabs(by_node[low]) + fabs(by_node[high]));
    double before = shares[0], miss_before = by_node[low] - target;
    double share = shares[1], miss = by_node[high] - target;
    for (int step = 0;; step++) {
        const double next = share - miss * (share - before) / (miss - miss_before);
        before = share;
        miss_before = miss;
        share = next >= shares[0] ? (next <= shares[1] ? next : shares[1]) : shares[0];
        const orbit_place place = orbit_place_at(orbit, low / STAGES, share);
        miss = orbit_value(&place, by_node) - target;
        if (fabs(miss) <= tolerance + rounding || miss == miss_before || step == MOST_SECANT_STEPS)
            return place;
    }
}

orbit_place orbit_find(const forced_orbit *orbit, const double *by_node, size_t count,
                       double target) {
    return orbit_find_near(orbit, by_node, count, target, 0);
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
