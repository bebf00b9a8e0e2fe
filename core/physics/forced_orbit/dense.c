/* Between its nodes, the orbit is the polynomial through a panel's start and nodes. */
#include "orbit.h"

#include <plunge/numerics.h>

#include <float.h>
#include <math.h>

orbit_place orbit_place_at(const forced_orbit *orbit, size_t panel, double share) {
    orbit_place place;
    place.panel = panel;
    place.share = share;
    lagrange_weights(&orbit->equations->rule.dense, PANEL_POINTS, share, place.weights);
    return place;
}

/* The secant method, kept between two nodes. Newton's would meet du/dz = 0 just inside r = 6. */
orbit_place orbit_find_near(const forced_orbit *orbit, const double *by_node, size_t count,
                            double target, double tolerance) {
    size_t low = 0, high = count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(by_node[middle] <= target ? &low : &high) = middle;
    }
    const double *shares = orbit->equations->rule.dense.nodes + low % STAGES;
    const double rounding = 4 * DBL_EPSILON * (fabs(by_node[low]) + fabs(by_node[high]));
    double before = shares[0], miss_before = by_node[low] - target;
    double share = shares[1], miss = by_node[high] - target;
    for (int iteration = 0;; iteration++) {
        const double next = share - miss * (share - before) / (miss - miss_before);
        before = share;
        miss_before = miss;
        share = next >= shares[0] ? (next <= shares[1] ? next : shares[1]) : shares[0];
        const orbit_place place = orbit_place_at(orbit, low / STAGES, share);
        miss = orbit_value(&place, by_node) - target;
        if (fabs(miss) <= tolerance + rounding || miss == miss_before || iteration == 60)
            return place;
    }
}

orbit_place orbit_find(const forced_orbit *orbit, const double *by_node, size_t count,
                       double target) {
    return orbit_find_near(orbit, by_node, count, target, 0);
}

orbit_place orbit_find_radius(const forced_orbit *orbit, double r) {
    const double depth = r > 6 ? -log(r / 6) : plunge_point_at_radius(r).T;
    return orbit_find(orbit, orbit->depth, orbit->node_count, depth);
}

/* One polynomial spans the light ring, so that the peak moves smoothly from panel to panel. */
plunge_status orbit_find_peak(const forced_orbit *orbit,
                              double (*height)(const orbit_place *place, void *context),
                              void *context, orbit_place *peak, plunge_error *error) {
    enum { POINTS = 12 };
    const double middle = 0.88, reach = 0.3; /* in T */
    lagrange basis;
    double heights[POINTS], weights[POINTS], chi = 0;
    for (int j = 0; j < POINTS; j++) {
        basis.nodes[j] = plunge_chebyshev_node(POINTS, j);
        *peak = orbit_find(orbit, orbit->depth, orbit->node_count, middle + reach * basis.nodes[j]);
        heights[j] = height(peak, context);
    }
    lagrange_init(&basis, POINTS);
    double slopes[POINTS] = {0};
    for (int i = 0; i < POINTS; i++)
        for (int j = 0; j < POINTS; j++)
            slopes[i] += j == i ? 0
                                : basis.scales[j] / basis.scales[i] * (heights[j] - heights[i]) /
                                      (basis.nodes[i] - basis.nodes[j]);
    if (!(slopes[0] > 0 && slopes[POINTS - 1] < 0))
        return PLUNGE_REFUSE(error,
                             "with nu = %.4g and charge = %.4g there is no peak near the light "
                             "ring; a force is too strong",
                             orbit->nu, orbit->charge);
    for (int halving = 1; halving <= DBL_MANT_DIG; halving++) {
        lagrange_weights(&basis, POINTS, chi, weights);
        chi += copysign(ldexp(1, -halving), weighted_sum(POINTS, weights, slopes));
    }
    *peak = orbit_find(orbit, orbit->depth, orbit->node_count, middle + reach * chi);
    return PLUNGE_OK;
}
