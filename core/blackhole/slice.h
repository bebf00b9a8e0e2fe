/* The master equation on one slice: its coefficients, its solution, and the stepper. */
#ifndef CORE_BLACKHOLE_SLICE_H
#define CORE_BLACKHOLE_SLICE_H

#include "../numerics/dirk.h"
#include "mesh.h"

struct plunge_slice {
    const plunge_problem *problem;
    const plunge_evolution *evolution; /* NULL on a circular orbit */
    mesh_anchor anchor;
    chain system;
    mesh grid;
    plunge_harmonic *harmonics;
    chain_forcing *forcing;
    dirk *stepper;
    arena memory;
};

/* Completes a slice whose problem is set, and either its evolution or its anchor. Call slice_free
 * even if this fails. */
plunge_status slice_init(plunge_slice *slice, const plunge_resolution *resolution,
                         plunge_error *error);
void slice_free(plunge_slice *slice);

/* Fills a row, unless the solution or the row is not finite. */
plunge_status slice_observe(const plunge_slice *slice, double *row, plunge_error *error);

/* Names the field, l and time in the message of a failure. */
plunge_status slice_in_context(const plunge_slice *slice, plunge_status status,
                               plunge_error *error);

#endif
