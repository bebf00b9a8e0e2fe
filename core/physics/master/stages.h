/* The master equations of a slice, as the stepper sees them: y' = A y + b, where y holds one chain
 * after another. */
#ifndef CORE_PHYSICS_MASTER_STAGES_H
#define CORE_PHYSICS_MASTER_STAGES_H

#include "chain.h"
#include "core/numerics/stepping/dirk.h"
#include "core/numerics/stepping/simd.h"
#include "core/numerics/stepping/sundials.h"

/* One chain of the equation. */
typedef struct {
    chain system;
    chain_forcing *forcing;
    size_t offset; /* of its share of a vector */
    double *drive; /* more of b, which depends on the parts before; NULL if it does not */
    SUNLinearSolver linear_solver;
} equation_part;

typedef struct {
    size_t length; /* of y */
    SUNContext context;
    N_Vector view; /* shows one part of a vector to its solver */
    combine_kernel *combine;
    bool has_drives; /* every `drive` is up to date */
} stage_solvers;

/* Their equation is the slice. */
extern const dirk_operations MASTER_STAGES;

/* For a slice that has its parts. Call stages_free even if this fails. */
plunge_status stages_init(plunge_slice *slice, plunge_error *error);
void stages_free(plunge_slice *slice);

#endif
