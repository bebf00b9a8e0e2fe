/* The whole first-order field on one slice: every mode that the second order's source needs. */
#ifndef CORE_PHYSICS_SECOND_ORDER_FIRST_ORDER_H
#define CORE_PHYSICS_SECOND_ORDER_FIRST_ORDER_H

#include "core/physics/metric/field.h"

#include <internal/second_order.h>

typedef struct {
    const second_order_problem *problem;
    plunge_kerr_particle particle;
    slice_mesh mesh;
    int highest_l;
    mode_set set; /* in the order of m and then l */
    sphere_grid grid;
    double *fields[BY_THETA]; /* psi, dpsi/dtau and rho^2 dpsi/drho */
    /* A sum over l with these weights is its finite part. They are zero past the last shell. */
    double weights[SECOND_ORDER_HIGHEST_L + 1];
    double *plain_shares; /* by node: how far those weights go over to 1. They begin as 0 */
    table_radii radii;
    double *straightening; /* a row at each of those radii, per unit of mass */
} first_order;

/* The caller then sets the particle, and moves the mesh to it. */
plunge_status first_order_init(first_order *self, const second_order_problem *problem,
                               mesh_shape shape, arena *memory, plunge_error *error);

static inline const metric_mode *first_order_mode(const first_order *self, int l, int m) {
    return &self->set.modes[m * (2 * self->highest_l + 1 - m) / 2 + l];
}

/* Takes the modes of a solution on the same mesh, whose slopes the field holds. */
void first_order_take(const first_order *self, const metric_field *field, const double *psi);

/* The added mass delays light by a logarithm of r, which would give the waves at second order a
 * phase that grows without end. This adds the gauge 2 mass ln(r/2) d/dv, which takes it out. Call
 * it once, when all modes have been taken. */
void straighten_light_cones(const first_order *self, double mass);

#endif
