/* The whole first-order field of a circular orbit: every mode, on one mesh. */
#ifndef CORE_PHYSICS_SECOND_ORDER_FIRST_ORDER_H
#define CORE_PHYSICS_SECOND_ORDER_FIRST_ORDER_H

#include "core/physics/metric/circle.h"

#include <internal/second_order.h>

typedef struct {
    const second_order_problem *problem;
    plunge_kerr_particle particle;
    slice_mesh mesh;
    int highest_l;
    mode_set set; /* with one lane, in the order of m and then l */
    sphere_grid grid;
    double *fields[BY_THETA]; /* psi, dpsi/dtau and rho^2 dpsi/drho */
    /* A sum over l with these weights is its finite part. They are zero past the last shell. */
    double weights[SECOND_ORDER_HIGHEST_L + 1];
    double radial_force, hole_mass; /* f^r, and what the gauge adds to the hole's mass */
} first_order;

plunge_status solve_first_order(first_order *self, const second_order_problem *problem,
                                plunge_item *item, arena *memory, plunge_error *error);

static inline const metric_mode *first_order_mode(const first_order *self, int l, int m) {
    return &self->set.modes[m * (2 * self->highest_l + 1 - m) / 2 + l];
}

/* The metric's problem for one m on that mesh, with the l to l_max and the spare ones. It fills
 * `modes`. */
typedef plunge_lm l_list[SECOND_ORDER_HIGHEST_L + 1];
metric_problem problem_of_m(const second_order_problem *problem, int m, int l_max, l_list modes);

#endif
