/* Where the nodes of a slice lie, and how fast they move (docs/numerics.md). */
#ifndef CORE_PHYSICS_MASTER_MESH_H
#define CORE_PHYSICS_MASTER_MESH_H

#include "chain.h"
#include "wright_omega.h"

typedef struct {
    double sigma, z; /* z = 1 - sigma, which keeps its digits at the horizon */
    double velocity; /* dsigma/dtime at fixed chi */
} mesh_point;

/* r_star = reach + hold a + pull (r_star_p - a), for some a. The slopes are along chi. */
typedef struct {
    double reach, hold, pull;
} radiative_map;

typedef struct {
    radiative_map value, slope;
} radiative_node;

/* How far a node lies along its side, from 0 to 1, and the slope of that along chi. */
typedef struct {
    double value, slope;
} side_share;

/* What a saved solution on the causal mesh depends on, besides the resolution. */
typedef struct {
    bool is_tuned;    /* else its nodes are spaced as on the other meshes */
    double ray_delay; /* its outer edge enters the hole this long after the particle */
} causal_layout;

extern const causal_layout TUNED_CAUSAL_LAYOUT;

typedef struct {
    const chain *system; /* any of the slice's: they have the same cells and nodes */
    plunge_mesh kind;
    int l; /* the highest */
    causal_layout causal;
    double *chi;
    side_share *early, *late;  /* by node, with the particle at the ISCO and at the horizon */
    radiative_node *radiative; /* by outer node */
    omega_table *omega;        /* inverts the tortoise coordinate */
    mesh_point *nodes;
    double *J; /* dsigma/dchi */
} mesh;

/* Completes a mesh whose first four members are set. */
plunge_status mesh_init(mesh *grid, arena *memory, plunge_error *error);

void mesh_follow(mesh *grid, const plunge_event *anchor);

#endif
