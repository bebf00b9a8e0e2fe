/* The cells of a slice, from null infinity to the horizon, which move with the particle. Each has p
 * Legendre-Lobatto nodes chi, so a vertex is a node of both its cells. */
#ifndef CORE_PHYSICS_TEUKOLSKY_MESH_H
#define CORE_PHYSICS_TEUKOLSKY_MESH_H

#include "core/common/arena.h"

#include <plunge/teukolsky.h>

/* The weak form at one node, with its quadrature weight W and J = drho/dchi worked in. From psi,
 * v = dpsi/dchi and u = dpsi/dtau it makes
 *
 *   P = M u + B_per_J v,      the momentum `weight` P,
 *   flux = W_w P - W_B u + W_C_per_J v - W_K psi,      which meets the test function's slope,
 *   body = weight_G u + W_K v + (weight_V + weight Lambda) psi,      which meets its value.
 *
 * At infinity and the horizon, weight_G and weight_V hold the boundary terms too. */
typedef struct {
    double weight; /* W J */
    double w_per_J, M, B_per_J;
    double W_w, W_B, W_C_per_J;
    double complex W_K, weight_G, weight_V;
} node_terms;

/* A node's place along its side, from 0 at the particle to 1, and the slope of that along chi. */
typedef struct {
    double share, slope;
} node_place;

typedef struct {
    int p, outer_cells;
    int cells;          /* in use: the inner ones go when the particle has crossed the horizon */
    double *chi, *W;    /* by node of a cell */
    double *derivative; /* d/dchi, row by row */
    double far_radius;
    /* The filter: a cell's body gains its damping times ripple_i (ripple . u). */
    bool is_filtered;
    double *ripple;
    node_place *places; /* by cell and node */
    node_terms *terms;  /* likewise */
} kerr_mesh;

plunge_status kerr_mesh_init(kerr_mesh *mesh, const plunge_kerr_problem *problem, arena *memory,
                             plunge_error *error);

/* Works out every node's terms. With no particle, the outer cells stand still and reach the
 * horizon.
 */
plunge_status kerr_mesh_follow(kerr_mesh *mesh, const plunge_kerr_problem *problem,
                               const plunge_kerr_particle *particle, plunge_error *error);

/* With a spin weight, waves grow as they leave the horizon, and those too short for a cell come
 * back. The filter damps each cell's highest polynomial, as if G were larger by p^2 for it alone.
 * A field that the mesh resolves has none of that polynomial, and so does not notice. */
static inline double kerr_mesh_damping(const kerr_mesh *mesh, int cell) {
    const int p = mesh->p, middle = p / 2;
    const double J = mesh->terms[cell * p + middle].weight / mesh->W[middle];
    return mesh->is_filtered ? p * p * J : 0;
}

static inline int kerr_mesh_nodes(const kerr_mesh *mesh) {
    return mesh->cells * mesh->p;
}

/* The particle's node in the outer cell. The next is its node in the inner one. */
static inline int kerr_mesh_particle(const kerr_mesh *mesh) {
    return mesh->outer_cells * mesh->p - 1;
}

#endif
