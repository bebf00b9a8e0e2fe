/* Stops a run whose field grows, as modes of a poor mesh may in the ergoregion. */
#include "slice.h"

#include <math.h>

/* In sound runs at any spin, the field stays below ten times its source's scale. The ringdown may
 * rise as much again while the last waves leave. */
static const double MOST_OVER_SOURCE = 100, MOST_RISE = 30;

/* Below this share of its start, the ringdown is lost in rounding and cannot matter. */
static const double FLOOR_SHARE = 1e-8;

static double largest_psi(const kerr_slice *slice) {
    const double *psi = dirk_solution(slice->way.stepper);
    const size_t length = mesh_nodes(&slice->mesh) * slice->layout.row;
    double largest = 0;
    for (size_t k = 0; k < length; k++)
        if (!(fabs(psi[k]) <= largest))
            largest = fabs(psi[k]);
    return largest;
}

/* S makes a field of about r S. */
static double source_size(const kerr_slice *slice, double r) {
    double largest = 0;
    for (int k = 0; k < slice->modes.count; k++)
        largest = fmax(largest, r * cabs(slice->source.S[k]) + cabs(slice->source.J[k]));
    return largest;
}

plunge_status watch_growth(growth_watch *watch, const kerr_slice *slice, plunge_error *error) {
    const plunge_kerr_particle *particle = kerr_slice_particle(slice);
    const double size = largest_psi(slice);
    if (particle) {
        watch->largest_source = fmax(watch->largest_source, source_size(slice, particle->r));
        watch->least_ringing = size;
        watch->floor = FLOOR_SHARE * size;
    }
    watch->least_ringing = fmax(fmin(watch->least_ringing, size), watch->floor);
    if (size <= MOST_OVER_SOURCE * watch->largest_source &&
        size <= MOST_RISE * watch->least_ringing)
        return PLUNGE_OK;
    return PLUNGE_FAIL(
        error, "the solution grows, so the scheme is unstable here; use more cells or nodes");
}
