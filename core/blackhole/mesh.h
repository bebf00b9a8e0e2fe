/* Where the nodes of a slice lie, and how fast they move (docs/numerics.md). */
#ifndef CORE_BLACKHOLE_MESH_H
#define CORE_BLACKHOLE_MESH_H

#include "../numerics/chain.h"
#include "../numerics/wright_omega.h"

typedef struct {
    double sigma, z; /* z = 1 - sigma, which keeps its digits at the horizon */
    double velocity; /* dsigma/dtime at fixed chi */
} mesh_point;

/* The particle, in whichever time is being stepped. */
typedef struct {
    plunge_particle particle;
    double x;      /* on the plunge */
    double t_rate; /* dt/dtime */
} mesh_anchor;

/* r_star = reach + pull (r_star_p - 8). The slopes are along chi. */
typedef struct {
    double reach, reach_slope, pull, pull_slope;
} radiative_node;

typedef struct {
    const chain *system;
    plunge_mesh kind;
    bool is_static; /* for a circular orbit, whatever the kind */
    int l;
    double *chi;
    double *shares[SIDES];     /* how far each vertex lies along its side, from 0 to 1 */
    radiative_node *radiative; /* by outer node */
    omega_table *omega;        /* inverts the tortoise coordinate */
    mesh_point *nodes;
    double *J; /* dsigma/dchi */
} mesh;

/* Completes a mesh whose first four members are set. */
plunge_status mesh_init(mesh *grid, arena *memory, plunge_error *error);

void mesh_follow(mesh *grid, const mesh_anchor *anchor);

#endif
