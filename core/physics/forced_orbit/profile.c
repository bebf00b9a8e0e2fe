#include "profile.h"

#include <plunge/inspiral.h>

#include <math.h>

/* Cells about 1/8 deep hold a steep power of r, or a ringing mode, to ten digits or more. */
enum { OUTER_CELLS = 28, INNER_CELLS = 112, CELLS = OUTER_CELLS + INNER_CELLS };

double depth_at_radius(const plunge_hole *hole, double r) {
    return r > hole->isco ? -log(r / hole->isco) : plunge_hole_point(hole, r).T;
}

static double cell_depth(const profile *self, bool is_outside) {
    return is_outside ? self->outer_cell_depth : LAST_DEPTH / INNER_CELLS;
}

plunge_status profile_init_around(profile *self, const plunge_hole *hole, size_t function_count,
                                  arena *memory, plunge_error *error) {
    self->hole = *hole;
    self->outer_cell_depth = -depth_at_radius(hole, PLUNGE_FARTHEST_RADIUS) / OUTER_CELLS;
    for (int j = 0; j < PROFILE_NODES; j++)
        self->basis.nodes[j] = (plunge_chebyshev_node(PROFILE_NODES, j) + 1) / 2;
    lagrange_init(&self->basis, PROFILE_NODES);
    self->function_count = function_count;
    self->values = arena_alloc(memory, function_count * CELLS * PROFILE_NODES, sizeof(double));
    return self->values ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}

static plunge_estimate on_plunge(const plunge_curve *curve, double T, bool with_error) {
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    return (plunge_estimate){.re = plunge_curve_real(curve, point),
                             .im = plunge_curve_imag(curve, point),
                             .error = with_error ? plunge_curve_error(curve, point) : 0};
}

plunge_status profile_fill(profile *self, size_t function, const plunge_results *results,
                           const char *name, bool is_complex, double error_factor,
                           plunge_error *error) {
    const double isco = self->hole.isco;
    plunge_circular_curve outside;
    plunge_curve inside;
    PLUNGE_TRY(plunge_results_circular_curve(results, plunge_format_name("circular_%s", name).text,
                                             &outside, error));
    PLUNGE_TRY(plunge_results_curve(results, name, &inside, error));
    if (outside.radii[0] > isco || outside.radii[outside.count - 1] < PLUNGE_FARTHEST_RADIUS ||
        !plunge_curve_covers(&inside, plunge_point_at(PLUNGE_CLOCK_T, LAST_DEPTH)))
        return PLUNGE_REFUSE(error, "%s does not cover the whole orbit", name);
    for (int cell = 0; cell < CELLS; cell++)
        for (int j = 0; j < PROFILE_NODES; j++) {
            const bool is_outside = cell < OUTER_CELLS;
            const double depth =
                (cell - OUTER_CELLS + self->basis.nodes[j]) * cell_depth(self, is_outside);
            const plunge_estimate value =
                is_outside ? plunge_circular_curve_at(&outside, isco * exp(-depth))
                           : on_plunge(&inside, depth, error_factor != 0);
            double *node =
                self->values + (cell * self->function_count + function) * PROFILE_NODES + j;
            node[0] = value.re + error_factor * value.error;
            if (is_complex)
                node[PROFILE_NODES] = value.im;
        }
    return PLUNGE_OK;
}

profile_place profile_at(const profile *self, double depth) {
    const double cells = OUTER_CELLS + depth / cell_depth(self, depth < 0);
    const int cell = cells < 1 ? 0 : cells < CELLS ? (int)cells : CELLS - 1;
    profile_place place = {.cell = cell,
                           .values = self->values + cell * self->function_count * PROFILE_NODES};
    lagrange_weights(&self->basis, PROFILE_NODES, cells - cell, place.weights);
    return place;
}
