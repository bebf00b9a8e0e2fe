/* Without crowding, the cells on each side are even in ln(r - inner_horizon). That suits a
 * multipole, which goes as a power of r from the hole to its wave zone. The numbers here were tuned
 * for |a| <= 0.95, from near the light ring to r = 1e5, with 20 nodes to a cell. */
#include "circular_mesh.h"

#include <math.h>

/* The last cell is a polynomial in 1/r, so it can hold the whole wave zone. It begins where Omega r
 * is the sum of three terms: a constant, a share of the turning point l/m of the highest l, and a
 * multiple of m, since the wave of l = m settles only at m Omega r of order l^2. It must not begin
 * much farther out: with spin weight -2, it magnifies rounding by about (m Omega r)^3.5. */
static const double FAR_CONSTANT = 2, FAR_PER_TURNING_POINT = 0.4, FAR_PER_M = 0.15;

/* A multipole falls by about l e-folds for each of r. Crowding slows a side's map at the particle
 * to about this many for the whole side. */
static const double CROWDED_E_FOLDS = 16;

plunge_status check_circular_radius(const plunge_hole *hole, double radius, plunge_error *error) {
    if (radius > hole->light_ring && isfinite(radius))
        return PLUNGE_OK;
    return PLUNGE_REFUSE(
        error, "there is no circular orbit at r = %.9g; r must lie outside the light ring at %.9g",
        radius, hole->light_ring);
}

double circular_outer_span(const plunge_kerr_problem *problem) {
    return log1p(problem->far_radius / problem->near_scale);
}

double circular_inner_span(const plunge_hole *hole, double radius) {
    return log((radius - hole->inner_horizon) / (hole->horizon - hole->inner_horizon));
}

void shape_circular_mesh(plunge_kerr_problem *problem, double radius) {
    const plunge_hole *hole = problem->hole;
    const double L = problem->l_max + 0.5, m = problem->m;
    if (problem->near_scale == 0)
        problem->near_scale = radius - hole->inner_horizon;
    if (problem->far_radius == 0)
        problem->far_radius =
            (FAR_CONSTANT + FAR_PER_TURNING_POINT * L / fmax(m, 1) + FAR_PER_M * m) /
            plunge_circular_omega(hole, radius);
    if (problem->inner_crowding == 0)
        problem->inner_crowding = asinh(L * circular_inner_span(hole, radius) / CROWDED_E_FOLDS);
    /* A scalar field is read at the particle. Any other is read at infinity, and its weak
     * multipoles keep their digits only if each e-fold on the way there is resolved alike. */
    if (problem->outer_crowding == 0 && problem->field->spin_weight == 0)
        problem->outer_crowding = asinh(L * circular_outer_span(problem) / CROWDED_E_FOLDS);
}
