/* Solves a chain's (identity - step A) x = b with KLU, as a check on the batched solver. */
#ifndef CORE_PHYSICS_MASTER_KLU_SOLVER_H
#define CORE_PHYSICS_MASTER_KLU_SOLVER_H

#include "chain.h"
#include "core/numerics/stepping/sparse.h"

/* False if memory runs out. Call sparse_free even then. */
bool klu_solver_init(sparse_system *sparse, const chain *system);

/* Replaces b by x, for the chain as it now stands. False if its matrix is singular. */
bool klu_solver_solve(sparse_system *sparse, const chain *system, double *b);

#endif
