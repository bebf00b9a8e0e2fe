/* Where the nodes of a slice lie, from null infinity to the horizon.
 *
 * A field has a kink at the particle, which a polynomial fits badly. So the cells move with the
 * particle, and keep it on a vertex. Each cell has p Legendre-Lobatto nodes chi, from -1 to 1, so a
 * vertex is a node of both its cells. The mesh knows no equation. */
#ifndef CORE_PHYSICS_SLICE_MESH_H
#define CORE_PHYSICS_SLICE_MESH_H

#include "core/common/arena.h"

#include <plunge/kerr.h>

/* The first outer cell reaches from infinity to far_radius. The others grow in proportion to
 * r - r_p + near_scale. A crowding kappa narrows a side's cells at the particle by
 * kappa/sinh(kappa).
 *
 * A field with a logarithm of r needs that first cell cut up. Of the outer cells, far_cells then
 * lie between far_radius and the first, each FAR_CELL_RATIO times as far out as the last. */
enum { FAR_CELL_RATIO = 5 };
typedef struct {
    int outer_cells, inner_cells, nodes, far_cells;
    double near_scale, far_radius, outer_crowding, inner_crowding;
    bool
        has_straight_cells; /* only the vertices follow that rule, and rho is linear between them */
} mesh_shape;

/* Where a node lies, and how it moves. */
typedef struct {
    double rho, f; /* f = Delta rho^2 */
    double J, w;   /* drho/dchi and drho/dtau */
} node_point;

/* A node's place along its side, from 0 at the particle to 1, and the slope of that along chi. */
typedef struct {
    double share, slope;
} node_place;

typedef struct {
    const plunge_hole *hole;
    mesh_shape shape;
    int p;              /* the nodes of a cell */
    int cells;          /* in use: the inner ones go when the particle has crossed the horizon */
    double *chi, *W;    /* the nodes of a cell, and their quadrature weights */
    double *derivative; /* d/dchi, row by row */
    node_place *places; /* by cell and node */
    node_point *points; /* likewise */
} slice_mesh;

plunge_status slice_mesh_init(slice_mesh *mesh, const plunge_hole *hole, mesh_shape shape,
                              arena *memory, plunge_error *error);

/* Moves the nodes to where the particle is. With no particle, the outer cells stand still and
 * reach the horizon. */
plunge_status slice_mesh_follow(slice_mesh *mesh, const plunge_kerr_particle *particle,
                                plunge_error *error);

/* When the mesh stops, the rate of psi at a node loses its part w dpsi/drho. Call this before the
 * last slice_mesh_follow. Both fields have `row` numbers at each node. */
void slice_mesh_stop_rates(const slice_mesh *mesh, size_t row, const double *psi, double *rates);

static inline int mesh_nodes(const slice_mesh *mesh) {
    return mesh->cells * mesh->p;
}

/* The nodes beyond far_radius come first, and stand still. */
static inline int mesh_far_nodes(const slice_mesh *mesh) {
    return (mesh->shape.far_cells + 1) * mesh->p;
}

/* The particle's node in the outer cell. The next is its node in the inner one. */
static inline int mesh_particle_node(const slice_mesh *mesh) {
    return mesh->shape.outer_cells * mesh->p - 1;
}

#endif
