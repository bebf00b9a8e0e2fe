/* Two solvers of (identity - step A) x = b. Both read the chain as it stands at each solve, so
 * neither can hold a stale matrix, and x may be b. They give NULL when memory runs out. */
#ifndef CORE_PHYSICS_MASTER_LINEAR_SOLVERS_H
#define CORE_PHYSICS_MASTER_LINEAR_SOLVERS_H

#include "chain.h"
#include "core/numerics/stepping/sundials.h"

/* Chains of the same cells and nodes share one workspace, which then stays in the cache. */
double *batched_workspace_new(const chain *system, arena *memory);
SUNLinearSolver batched_solver_new(const chain *system, double *workspace, arena *memory,
                                   SUNContext context);

/* SUNLinSolInitialize makes it choose its pivots anew, as a resumed run must. */
SUNLinearSolver klu_solver_new(const chain *system, arena *memory, SUNContext context);

#endif
