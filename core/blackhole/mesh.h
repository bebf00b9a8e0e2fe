/* Where the nodes of a slice lie, and how fast they move (docs/numerics.md). */
#ifndef CORE_BLACKHOLE_MESH_H
#define CORE_BLACKHOLE_MESH_H

#include "../numerics/chain.h"
#include "../numerics/wright_omega.h"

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

typedef struct {
    const chain *system; /* any of the slice's: they have the same cells and nodes */
    plunge_mesh kind;
    int l; /* the highest */
    double *chi;
    double *shares[SIDES];     /* how far each vertex lies along its side, from 0 to 1 */
    radiative_node *radiative; /* by outer node */
    omega_table *omega;        /* inverts the tortoise coordinate */
    mesh_point *nodes;
    double *J; /* dsigma/dchi */
} mesh;

/* Completes a mesh whose first three members are set. */
plunge_status mesh_init(mesh *grid, arena *memory, plunge_error *error);

void mesh_follow(mesh *grid, const plunge_event *anchor);

#endif
