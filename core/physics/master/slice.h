/* The master equations on one slice: their coefficients, their solution, and the stepper. */
#ifndef CORE_PHYSICS_MASTER_SLICE_H
#define CORE_PHYSICS_MASTER_SLICE_H

#include "core/numerics/stepping/dirk.h"
#include "core/numerics/stepping/walk.h"
#include "mesh.h"
#include "stages.h"

typedef struct {
    plunge_harmonic harmonic;
    const plunge_component *component;
    const equation_part *part;
    int index; /* among the part's modes */
} slice_mode;

typedef struct {
    plunge_clock clock;
    plunge_orbit_change (*change)(plunge_point point, const void *context);
} linearization;

struct plunge_slice {
    const plunge_system *system;
    const plunge_path *path;
    const linearization *linearized; /* or NULL; the system then has its one component twice */
    const walk_saver *saver;         /* tells of a stop */
    size_t stretch;                  /* of the path, in which the steps now lie */
    plunge_event event;
    mesh grid;
    equation_part *parts; /* by component */
    stage_solvers solvers;
    slice_mode *modes;
    size_t mode_count;
    struct coupling *coupling; /* with an extended source */
    struct tangent *tangent;   /* when linearized */
    dirk *stepper;
    arena memory;
};

/* Completes a slice whose system and path are set. Call slice_free even if this fails. */
plunge_status slice_init(plunge_slice *slice, plunge_error *error);
void slice_free(plunge_slice *slice);

/* Brings the mesh, and every part's coefficients and forcing, to a time. */
plunge_status slice_assemble(plunge_slice *slice, double time, plunge_error *error);

/* A mode's share of the solution. */
static inline const double *slice_solution(const plunge_slice *slice, const slice_mode *mode) {
    return dirk_solution(slice->stepper) + mode->part->offset;
}

/* The jump conditions. */
chain_forcing slice_forcing(const slice_mode *mode, const plunge_event *event);

/* Fills a row, unless the solution or the row is not finite. */
plunge_status slice_observe(const plunge_slice *slice, double *row, plunge_error *error);

/* Names the field, l and time in the message of a failure. */
plunge_status slice_in_context(const plunge_slice *slice, plunge_status status,
                               plunge_error *error);

#endif
