/* Teukolsky's equation on one slice, and its solution.
 *
 * The state y holds psi and the momenta at each node of each cell, and then rows for k, the strain
 * h and its dot. The stepper differentiates all of them alike, though some are no unknowns: psi is
 * continuous but for its jump, k is given, and at a vertex only the sum of two momenta has an
 * equation. So the solver keeps the rates of its last stage, from which the next step starts. */
#ifndef CORE_PHYSICS_TEUKOLSKY_SLICE_H
#define CORE_PHYSICS_TEUKOLSKY_SLICE_H

#include "core/numerics/stepping/dirk.h"
#include "jumps.h"
#include "kernels.h"

/* Where the parts of y begin, in doubles. */
typedef struct {
    size_t row; /* the size of one */
    size_t momenta, k, strain, strain_dot, length;
} state_layout;

typedef struct {
    const plunge_kerr_problem *problem;
    const plunge_kerr_path *path;
    const kerr_kernels *kernels;
    multipoles modes;
    kerr_mesh mesh;
    jumps source;
    state_layout layout;

    size_t leg;              /* of the path; leg_count in the ringdown */
    const double *leg_times; /* of that leg */
    double time;
    worldline_piece piece;
    double tau_rate; /* dtau/dtime */
    double omega;    /* dphi_in/dtau, at which the frame turns */

    double *rates;                      /* dy/dtau at the last stage */
    double *defect, *scratch, *factors; /* for the kernels */
    struct whole_matrix *whole;         /* for KLU, or NULL */
    dirk *stepper;
    arena memory;
} kerr_slice;

/* Completes a slice whose problem and path are set. Call kerr_slice_free even if this fails. */
plunge_status kerr_slice_init(kerr_slice *slice, plunge_error *error);
void kerr_slice_free(kerr_slice *slice);

/* Brings the mesh and the source to a time of the slice's leg. */
plunge_status kerr_slice_assemble(kerr_slice *slice, double time, plunge_error *error);

/* NULL in the ringdown. */
static inline const plunge_kerr_particle *kerr_slice_particle(const kerr_slice *slice) {
    return slice->leg < slice->path->leg_count ? &slice->piece.particles[slice->piece.now] : NULL;
}

/* The equation in which the dots follow from the slice's rates. */
kerr_stage kerr_slice_present(const kerr_slice *slice);

/* Multipole k of the row at `row`. */
static inline double complex row_get(const multipoles *modes, const double *row, int k) {
    return CMPLX(row[k], row[modes->width + k]);
}

static inline void row_set(const multipoles *modes, double *row, int k, double complex value) {
    row[k] = creal(value);
    row[modes->width + k] = cimag(value);
}

#endif
