/* A real sparse matrix of a fixed pattern, whose numbers change, solved by SUNDIALS' KLU. */
#ifndef CORE_NUMERICS_STEPPING_SPARSE_H
#define CORE_NUMERICS_STEPPING_SPARSE_H

#include "sundials.h"

#include <stdbool.h>
#include <sunmatrix/sunmatrix_sparse.h>

typedef struct {
    SUNContext context;
    SUNMatrix matrix; /* by compressed rows, for the caller to fill */
    N_Vector vector;  /* the right-hand side, and then the solution */
    SUNLinearSolver klu;
    bool needs_pivots;  /* set it to have them chosen anew, as a resumed run must */
    double fresh_rcond; /* when the pivots were chosen */
} sparse_system;

/* These give false if memory runs out, or the matrix is singular. Call sparse_free even then. */
bool sparse_init(sparse_system *self, sunindextype rows, sunindextype most_entries);
bool sparse_factorize(sparse_system *self);
bool sparse_solve(sparse_system *self);

void sparse_free(sparse_system *self);

#endif
