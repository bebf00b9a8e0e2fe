/* The master equations on one slice: their coefficients, their solution, and the stepper. */
#ifndef CORE_PHYSICS_MASTER_SLICE_H
#define CORE_PHYSICS_MASTER_SLICE_H

#include "core/numerics/stepping/dirk.h"
#include "core/numerics/stepping/simd.h"
#include "core/numerics/stepping/walk.h"
#include "klu_solver.h"
#include "mesh.h"

/* The equations of one component: all its m, as one chain. */
typedef struct {
    chain system;
    chain_forcing *forcing; /* by mode */
    size_t offset;          /* of its share of a vector */
    double *drive;          /* more of b, which depends on the parts before; NULL if it does not */
    sparse_system sparse;   /* used only if KLU solves it */
} equation_part;

typedef struct {
    plunge_harmonic harmonic;
    const plunge_component *component;
    const equation_part *part;
    int index; /* among the part's modes */
} slice_mode;

/* How a force changes the orbit, to first order in its strength delta (tangent.h). */
typedef struct {
    plunge_clock clock;
    plunge_orbit_change (*change)(plunge_point point, const void *context);
} linearization;

struct plunge_slice {
    const plunge_system *system;
    const plunge_path *path;
    const linearization *linearized; /* or NULL; the system then has its one component twice */
    const walk_saver *saver;         /* says when the run must stop */
    size_t stretch;                  /* of the path, in which the steps now lie */
    plunge_event event;
    mesh grid;
    equation_part *parts; /* by component */
    size_t length;        /* of the vector y, which holds all parts */
    double *workspace;    /* the batched solver's; all parts share it, so it stays in the cache */
    combine_kernel *combine;
    bool has_drives; /* every part's `drive` is up to date */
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

/* A mode's share of the solution. */
static inline const double *slice_solution(const plunge_slice *slice, const slice_mode *mode) {
    return dirk_solution(slice->stepper) + mode->part->offset;
}

/* The particle drives a mode through the jumps that its source makes in the field. */
static inline chain_forcing slice_forcing(const slice_mode *mode, const plunge_event *event) {
    const plunge_field *field = mode->component->field;
    if (!field->source)
        return (chain_forcing){0};
    const plunge_source source = field->source(&mode->harmonic, &event->particle, field->context);
    const double complex outer = (event->particle.one_plus_beta * source.J0 - source.K) / 2;
    return (chain_forcing){.junction = -event->t_rate / 2 * source.G,
                           .offset = {outer, outer - source.J0}};
}

/* How fast the slice's own time s runs on the clock: s is u outside the particle, and v inside. */
static inline double slice_rate(const plunge_event *event, int side) {
    return event->t_rate *
           (side == OUTER ? 1 - event->particle.beta : event->particle.one_plus_beta);
}

/* stages.c. The `equation` that these operations take is the slice. */
extern const dirk_operations MASTER_STAGES;

#endif
