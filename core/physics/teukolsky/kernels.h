/* The inner loops of the Teukolsky solver, with one l in each SIMD lane.
 *
 * A *row* holds one complex number for each l: `width` real parts, then as many imaginary ones. A
 * field is a row for each node. Arrays are aligned as by arena_alloc. */
#ifndef CORE_PHYSICS_TEUKOLSKY_KERNELS_H
#define CORE_PHYSICS_TEUKOLSKY_KERNELS_H

#include "core/physics/slice/weak_form.h"
#include "multipoles.h"

/* The equation of one stage. There the dot of psi is sigma psi - per_step known_psi, and likewise
 * for the momenta. */
typedef struct {
    const slice_mesh *mesh;
    const node_terms *terms;
    const double *ripple; /* NULL if there is no filter */
    const multipoles *modes;
    double complex sigma;
    double per_step;
    const double *known_psi, *known_momenta;
    double *scratch; /* kerr_scratch_size doubles */
} kerr_stage;

/* With a spin weight, waves grow as they leave the horizon, and those too short for a cell come
 * back. So a filter damps each cell's highest polynomial, the ripple, as if G were larger by p^2
 * for it alone: the body at node i gains this damping times ripple_i (ripple . u). A field that the
 * mesh resolves has no ripple, and so does not notice. */
static inline double ripple_damping(const kerr_stage *stage, int cell) {
    const int p = stage->mesh->p;
    return p * p * stage->mesh->points[cell * p + p / 2].J;
}

/* The sums of squares of a correction and of the corrected field. */
typedef struct {
    double change, size;
} squares;

typedef struct kerr_kernels {
    const char *name;
    int lanes;
    /* Each cell's force less the dot of its momenta, at each of its nodes. */
    void (*find_defect)(const kerr_stage *stage, const double *psi, double *defect);
    void (*find_momenta)(const kerr_stage *stage, const double *psi, double *momenta);
    /* Factorizes the stage's matrix without its coupling between l: 2 width p^2 doubles a cell. */
    void (*factorize)(const kerr_stage *stage, double *factors);
    /* Adds to psi the continuous field with which that matrix meets the defect, summed at each
     * vertex. The defect becomes that correction. */
    squares (*correct)(const kerr_stage *stage, const double *factors, double *defect, double *psi);
} kerr_kernels;

/* Two fields on one cell, with room to read REACH beyond them, or two matrices with padded rows. */
enum { SCRATCH_MARGIN = 8 };
static inline size_t kerr_scratch_size(int p, int width) {
    return (size_t)p * (4 * width + 3 * (p + SCRATCH_MARGIN)) + 2 * (size_t)SCRATCH_MARGIN;
}

/* NULL if the processor cannot run them. */
const kerr_kernels *kerr_kernels_for(plunge_simd simd);

#endif
