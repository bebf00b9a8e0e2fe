/* The linear system y' = A y + b of the master equation: two chains of cells that meet at the
 * particle (docs/numerics.md). Within a cell
 *
 *   Q' = -D(cQ) + g R + i m phi_rate Q + lift [(cQ)(+1) - F],    R = R(-1) + integral of Q,
 *
 * where F is (cQ)(-1) of the next cell outwards. R(-1) of both first cells is one more unknown,
 * the junction, with junction' = i m phi_rate junction - (cQ)(-1) of both first cells.
 *
 * All m share A but for the shift. They lie side by side in a vector, one to a SIMD lane:
 * y[block of m][unknown][real or imaginary part][lane]. */
#ifndef CORE_PHYSICS_MASTER_CHAIN_H
#define CORE_PHYSICS_MASTER_CHAIN_H

#include "core/common/arena.h"

#include <plunge/field.h>

enum { OUTER, INNER, SIDES };

typedef struct {
    const struct kernels *kernels;
    int p;                 /* nodes in a cell */
    int cells[SIDES];      /* numbered away from the particle, the outer ones first */
    int modes, blocks;     /* the last block is padded */
    double *m;             /* by mode */
    double *transport;     /* -D, with the lift added to its last column */
    double *integral;      /* its last row holds the quadrature weights */
    double *lift;          /* the upwind penalty */
    double *c, *g;         /* by cell and node; they change with time, as does phi_rate */
    double phi_rate;       /* dphi_p/dT */
    double identity, step; /* linear solvers invert (identity - step A) */
    bool reuses_reduction; /* A is that of the chain that was solved just before */
} chain;

plunge_status chain_init(chain *system, arena *memory, const plunge_resolution *resolution,
                         int modes, plunge_simd simd, plunge_error *error);

static inline int chain_cell_count(const chain *system) {
    return system->cells[OUTER] + system->cells[INNER];
}

static inline int chain_first_cell(const chain *system, int side) {
    return side == OUTER ? 0 : system->cells[OUTER];
}

/* The junction is the last unknown. */
static inline int chain_junction(const chain *system) {
    return chain_cell_count(system) * system->p;
}

/* The number of doubles in a vector. */
size_t chain_length(const chain *system);

double complex chain_get(const chain *system, const double *y, int mode, int unknown);
void chain_set(const chain *system, double *y, int mode, int unknown, double complex value);

/* Sets one unknown of every mode to factor times its value. */
void chain_set_all(const chain *system, double *y, int unknown, double factor,
                   const double complex *values);

/* The sum over a cell's nodes of weights times Q. */
double complex chain_dot(const chain *system, const double *y, int mode, int cell,
                         const double *weights);

/* What drives one mode: b is `junction` there, and g times its side's `offset` in each cell. */
typedef struct {
    double complex junction, offset[SIDES];
} chain_forcing;

#endif
