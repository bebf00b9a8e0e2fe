#include "sparse.h"

#include <sunlinsol/sunlinsol_klu.h>

enum { ORDER_BY_AMD = 0 };

/* KLU keeps a diagonal pivot that is this share of its column's largest entry. Its own default,
 * 0.001, costs digits. */
static const double PIVOT_THRESHOLD = 0.3;

bool sparse_init(sparse_system *self, sunindextype rows, sunindextype most_entries) {
    *self = (sparse_system){0};
    if (sundials_new_context(&self->context) ||
        !(self->matrix = SUNSparseMatrix(rows, rows, most_entries, SUN_CSR_MAT, self->context)) ||
        !(self->vector = N_VNew_Serial(rows, self->context)) ||
        !(self->klu = SUNLinSol_KLU(self->vector, self->matrix, self->context)) ||
        SUNLinSol_KLUSetOrdering(self->klu, ORDER_BY_AMD) || SUNLinSolInitialize(self->klu))
        return false;
    SUNLinSol_KLUGetCommon(self->klu)->tol = PIVOT_THRESHOLD;
    return true;
}

/* SUNDIALS has no call that renews the pivots yet keeps the analysis. */
static bool choose_pivots(sparse_system *self) {
    SUNLinearSolverContent_KLU klu = self->klu->content;
    sun_klu_free_numeric(&klu->numeric, &klu->common);
    klu->numeric = sun_klu_factor(SM_INDEXPTRS_S(self->matrix), SM_INDEXVALS_S(self->matrix),
                                  SM_DATA_S(self->matrix), klu->symbolic, &klu->common);
    if (!klu->numeric || !sun_klu_rcond(klu->symbolic, klu->numeric, &klu->common))
        return false;
    self->needs_pivots = false;
    self->fresh_rcond = klu->common.rcond;
    return true;
}

/* The analysis is done once, and the pivots serve until the matrix has drifted from them. */
bool sparse_factorize(sparse_system *self) {
    SUNLinearSolverContent_KLU klu = self->klu->content;
    if ((!klu->symbolic || !self->needs_pivots) && SUNLinSolSetup(self->klu, self->matrix))
        return false;
    const double drift = klu->common.rcond / self->fresh_rcond;
    return self->needs_pivots || !(drift > 0.5 && drift < 2) ? choose_pivots(self) : true;
}

bool sparse_solve(sparse_system *self) {
    return SUNLinSolSolve(self->klu, self->matrix, self->vector, self->vector, 0) == 0;
}

void sparse_free(sparse_system *self) {
    SUNLinSolFree(self->klu);
    SUNMatDestroy(self->matrix);
    N_VDestroy(self->vector);
    if (self->context)
        SUNContext_Free(&self->context);
}
