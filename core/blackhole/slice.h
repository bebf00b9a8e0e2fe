/* The master equations on one slice: their coefficients, their solution, and the stepper. */
#ifndef CORE_BLACKHOLE_SLICE_H
#define CORE_BLACKHOLE_SLICE_H

#include "../numerics/dirk.h"
#include "mesh.h"

typedef struct {
    plunge_harmonic harmonic;
    const plunge_component *component;
    const dirk_part *part;
    int index; /* among the part's modes */
} slice_mode;

struct plunge_slice {
    const plunge_system *system;
    const plunge_path *path;
    size_t stretch; /* of the path, in which the steps now lie */
    plunge_event event;
    mesh grid;
    dirk_part *parts; /* by component */
    slice_mode *modes;
    size_t mode_count;
    struct coupling *coupling; /* with an extended source */
    dirk *stepper;
    arena memory;
};

/* Completes a slice whose system and path are set. Call slice_free even if this fails. */
plunge_status slice_init(plunge_slice *slice, plunge_error *error);
void slice_free(plunge_slice *slice);

/* Fills a row, unless the solution or the row is not finite. */
plunge_status slice_observe(const plunge_slice *slice, double *row, plunge_error *error);

/* Names the field, l and time in the message of a failure. */
plunge_status slice_in_context(const plunge_slice *slice, plunge_status status,
                               plunge_error *error);

#endif
