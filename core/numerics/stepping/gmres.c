#include "gmres.h"

#include "sundials.h"

#include <sunlinsol/sunlinsol_spgmr.h>

typedef struct {
    const gmres_problem *problem;
    plunge_status status; /* of our callback, which can give SUNDIALS only a number */
    plunge_error *error;
} call;

static int multiply(void *data, N_Vector x, N_Vector product) {
    call *self = data;
    self->status = self->problem->multiply(self->problem->context, NV_DATA_S(x), NV_DATA_S(product),
                                           self->error);
    return self->status == PLUNGE_OK ? 0 : -1;
}

plunge_status gmres_solve(const gmres_problem *problem, double *b, plunge_error *error) {
    call self = {.problem = problem, .error = error};
    SUNContext context = NULL;
    N_Vector right_side = NULL, x = NULL;
    SUNLinearSolver solver = NULL;
    if (sundials_new_context(&context) ||
        !(right_side = N_VMake_Serial((sunindextype)problem->length, b, context)) ||
        !(x = N_VNew_Serial((sunindextype)problem->length, context)) ||
        !(solver = SUNLinSol_SPGMR(x, SUN_PREC_NONE, problem->most_passes, context)) ||
        SUNLinSolSetATimes(solver, &self, multiply) || SUNLinSolInitialize(solver) ||
        SUNLinSolSetZeroGuess(solver, SUNTRUE)) {
        self.status = PLUNGE_NO_MEMORY(error);
    } else {
        N_VConst(0, x);
        (void)SUNLinSolSolve(solver, NULL, x, right_side, problem->tolerance);
        N_VScale(1, x, right_side);
    }
    SUNLinSolFree(solver);
    N_VDestroy(x);
    N_VDestroy(right_side);
    if (context)
        SUNContext_Free(&context);
    return self.status;
}
