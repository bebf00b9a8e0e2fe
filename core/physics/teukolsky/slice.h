/* Teukolsky's equation on one slice, and its solution.
 *
 * The equation is of second order in time, so the stepper's state y holds psi and its momentum at
 * each node of each cell. Three more rows follow: the jump k of jumps.h, the strain h, and dh/dtau.
 *
 * A stepper usually finds dy/dtau from y, but here it cannot. Where two cells meet, each has its
 * own copy of the node. Their two psi are tied, being equal or differing by the particle's jump,
 * and only the sum of their two momenta obeys an equation. So the solver keeps dy/dtau from the
 * last stage of a step, which is where the next step starts. */
#ifndef CORE_PHYSICS_TEUKOLSKY_SLICE_H
#define CORE_PHYSICS_TEUKOLSKY_SLICE_H

#include "core/physics/slice/path.h"
#include "jumps.h"
#include "kernels.h"

/* Where the parts of y begin, in doubles. */
typedef struct {
    size_t row; /* the size of one */
    size_t momenta, k, strain, strain_dot, length;
} state_layout;

typedef struct {
    const plunge_kerr_problem *problem;
    path_stepper way;
    const kerr_kernels *kernels;
    multipoles modes;
    wave_equation equation;
    slice_mesh mesh;
    node_terms *terms;
    double *ripple; /* for the filter, or NULL */
    jumps source;
    state_layout layout;

    double time;
    worldline_piece piece;
    double tau_rate; /* dtau/dtime */
    double omega;    /* dphi_in/dtau, at which the frame turns */

    double *rates;                      /* dy/dtau at the last stage */
    double *defect, *scratch, *factors; /* for the kernels */
    struct whole_matrix *whole;         /* for KLU, or NULL */
    arena memory;
} kerr_slice;

/* Completes a slice whose problem and way.path are set. Call kerr_slice_free even if this fails. */
plunge_status kerr_slice_init(kerr_slice *slice, plunge_error *error);
void kerr_slice_free(kerr_slice *slice);

/* Brings the mesh and the source to a time of the slice's leg. */
plunge_status kerr_slice_assemble(kerr_slice *slice, double time, plunge_error *error);

/* NULL in the ringdown. */
static inline const plunge_kerr_particle *kerr_slice_particle(const kerr_slice *slice) {
    return path_has_particle(&slice->way) ? &slice->piece.particles[slice->piece.now] : NULL;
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

/* stages.c: completes the slice's `way`. */
plunge_status make_stepper(kerr_slice *slice, plunge_error *error);

/* reading.c: the arrays of plunge_kerr_slice, with the spare l too. */
typedef struct {
    double *Y;
    double complex *at_particle, *along_tau, *along_rho, *at_infinity, *at_horizon, *strain;
} reading;

plunge_status reading_init(reading *self, kerr_slice *slice, plunge_error *error);

/* Fills the problem's row from the solution of the last stage. */
plunge_status read_slice(const reading *self, const kerr_slice *slice, double *row,
                         plunge_error *error);

/* growth.c. All begin at zero. */
typedef struct {
    double largest_source; /* the size of the field that it makes */
    double least_ringing;  /* the field's least size in the ringdown, down to a floor */
    double floor;
} growth_watch;

/* Call it after each step. */
plunge_status watch_growth(growth_watch *watch, const kerr_slice *slice, plunge_error *error);

#endif
