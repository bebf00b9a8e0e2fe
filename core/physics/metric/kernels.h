/* The inner loops of the metric's solver, with a mode in each SIMD lane. Fields are laid out as
 * modes.h says, and aligned as by arena_alloc. */
#ifndef CORE_PHYSICS_METRIC_KERNELS_H
#define CORE_PHYSICS_METRIC_KERNELS_H

#include "core/physics/slice/weak_form.h"
#include "pattern.h"

#include <internal/metric.h>

/* The equation of one stage. There the dot of psi is (identity_rate - i m omega) psi less per_step
 * times known_psi, and likewise for the momenta. */
typedef struct {
    const slice_mesh *mesh;
    const node_terms *terms;
    const mode_set *set;
    const sphere_grid *grid;
    double identity_rate, omega, per_step;
    const double *known_psi, *known_momenta; /* read only if per_step is not 0 */
    /* What is added to the diagonal at the pin's node, for each lane of each slot; or NULL. */
    const double *pins;
} metric_stage;

/* The last vertex before the horizon. stationary.c says why. */
static inline int pin_node(const slice_mesh *mesh) {
    return mesh_nodes(mesh) - mesh->p - 1;
}

/* A field with its u = dpsi/dtau and v = dpsi/dchi. */
typedef struct {
    const double *psi;
    double *u, *v;
} sloped_field;

/* The factors of one batch's matrix, and room for a solve. */
typedef struct {
    cell_pattern pattern;
    double *tiles; /* 2 by 2 slots for each tile. All cells use these, so they stay in the cache. */
    /* Every cell's tiles, if they serve more than once; or NULL. They then only precondition GMRES,
     * whose time goes into fetching them, so single precision is better. */
    float *kept;
    /* For each cell: a slot for each row, and how the eliminated rows respond to the last vertex.
     */
    double *unknowns, *responses;
} batch_factors;

typedef struct {
    const char *name;
    int lanes;
    void (*find_slopes)(const metric_stage *stage, sloped_field field);
    /* The matrices times the field, at each node. */
    void (*couple)(const metric_stage *stage, const coupling *matrices, sloped_field field,
                   double *product);
    /* Turns that product into each cell's force less the dot of its momenta. */
    void (*find_defect)(const metric_stage *stage, sloped_field field, double *defect);
    void (*find_momenta)(const metric_stage *stage, sloped_field field, double *momenta);
    /* Overwrites a batch's defect, which is summed at each vertex, with the continuous field that
     * meets it if the l are not coupled. If `matrices` is NULL, it uses the kept factors. */
    void (*solve)(const metric_stage *stage, const coupling *matrices, int batch,
                  const batch_factors *factors, double *defect);
} metric_kernels;

/* NULL if the processor cannot run them. */
const metric_kernels *metric_kernels_for(plunge_simd simd);

#endif
