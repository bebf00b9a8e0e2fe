/* A source that is spread over the slice, and made from other fields on it (docs/plugins.md). It
 * adds r^2 S to U R in the master equation:
 *
 *   (-d^2/dt^2 + d^2/dr*^2 - f U/r^2) psi = f S + G delta(r* - r*_p) + the field's own source.
 *
 * As everywhere in the solver, each mode leaves out its factor exp(-i m phi_p). */
#ifndef PLUNGE_EXTENDED_H
#define PLUNGE_EXTENDED_H

#include <plunge/complex.h>
#include <plunge/geodesic.h>
#include <stdbool.h>
#include <stddef.h>

PLUNGE_BEGIN_INTERFACE

/* The nodes run from the particle to null infinity, and then from the particle to the horizon. */
typedef struct {
    double sigma, f;
    bool is_outside;
} plunge_node;

/* One mode at one node. */
typedef struct {
    double _Complex psi;
    double _Complex slope; /* dpsi/dsigma along the slice */
    /* dpsi/du outside the particle, and dpsi/dv inside. NaN for a field with K or J0. */
    double _Complex across;
} plunge_sample;

/* One stage of the solver. Modes go in the order of the system's components. */
typedef struct {
    const plunge_particle *particle;
    size_t node_count, known_count, driven_count;
    const plunge_node *nodes;
    const plunge_sample *known; /* [node][known mode] */
    double _Complex *r2S;       /* to fill, [node][driven mode]; it keeps what was last put there */
    double _Complex *G;         /* likewise, [driven mode] */
} plunge_stage;

/* It reads the components before `first_driven`, and drives the rest. A driven field needs no
 * source of its own. */
typedef struct {
    size_t first_driven;
    void (*fill)(const plunge_stage *stage, void *context);
    void *context;
} plunge_extended_source;

PLUNGE_END_INTERFACE

#endif
