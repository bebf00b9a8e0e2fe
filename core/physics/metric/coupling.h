/* The matrices by which the components of h act on each other. They are worked out from the forms,
 * at the few radii of radii.h. */
#ifndef CORE_PHYSICS_METRIC_COUPLING_H
#define CORE_PHYSICS_METRIC_COUPLING_H

#include "core/physics/slice/mesh.h"
#include "modes.h"
#include "radii.h"

enum { MOST_ENTRIES = DERIVATIVES * COMPONENTS * COMPONENTS };

/* The derivative `by` of the component `from` adds to the equation of the component `to`. */
typedef struct {
    int by, from, to;
} matrix_entry;

/* A sparse matrix in each SIMD lane. */
typedef struct {
    int count;
    matrix_entry *entries;
    double *values; /* a slot for each entry and radius */
} lane_matrices;

/* The northern half of Gauss's grid in theta, in groups of as many angles as there are lanes. */
typedef struct {
    int groups;
    double *cosines, *weights; /* the weights integrate over the whole sphere */
    double *Y, *Y_theta;       /* by group, mode, component and lane */
} sphere_grid;

plunge_status sphere_grid_init(sphere_grid *grid, const mode_set *set, arena *memory,
                               plunge_error *error);

static inline size_t grid_place(const mode_set *set, int group, int mode, int component) {
    return (((size_t)group * set->count + mode) * COMPONENTS + component) * set->lanes;
}

typedef struct {
    table_radii radii;
    /* For each batch, how its modes act on themselves. Without spin that is all. */
    lane_matrices *own;
    /* With a spin, which couples the l: the matrices at each group of angles. Otherwise NULL. */
    const lane_matrices *on_grid;
    /* Their values on a mesh that stands still, by node, group and entry; or NULL. */
    const double *at_nodes;
    double polar_inertia; /* as in the request */
} coupling;

typedef struct {
    row_maker *rows;
    const plunge_hole *hole;
    const mode_set *set; /* with a spin, all of one m */
    const sphere_grid *grid;
    double gauge; /* of the monopole */
    /* The wave operator has a term a^2 cos^2 theta psi_tau_tau, which joins the matrices with this
     * for its a^2. So a spin needs a field of one frequency. */
    double polar_inertia, frequency;
    const slice_mesh *still_mesh; /* optional */
    /* The matrices on the grid do not depend on m. So they may be borrowed from the answer to a
     * request that differs only in m. */
    const coupling *lender;
} coupling_request;

plunge_status tabulate_coupling(coupling *self, const coupling_request *request, arena *memory,
                                plunge_error *error);

#endif
