#include "gmres.h"

#include "core/common/clones.h"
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

/* SUNDIALS' own loops for these three take one number at a time. */
ALSO_WITH_AVX2 static double dot_product(N_Vector x, N_Vector y) {
    const double *first = NV_DATA_S(x), *second = NV_DATA_S(y);
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (sunindextype k = 0; k < NV_LENGTH_S(x); k++)
        sum += first[k] * second[k];
    return sum;
}

ALSO_WITH_AVX2 static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z) {
    const double *first = NV_DATA_S(x), *second = NV_DATA_S(y);
    double *sum = NV_DATA_S(z);
#pragma omp simd
    for (sunindextype k = 0; k < NV_LENGTH_S(x); k++)
        sum[k] = a * first[k] + b * second[k];
}

static void scale(double a, N_Vector x, N_Vector z) {
    linear_sum(a, x, 0, x, z);
}

/* The solver's vectors are clones of this one. */
static N_Vector new_vector(size_t length, SUNContext context) {
    N_Vector x = N_VNew_Serial((sunindextype)length, context);
    if (x) {
        x->ops->nvdotprod = dot_product;
        x->ops->nvlinearsum = linear_sum;
        x->ops->nvscale = scale;
    }
    return x;
}

plunge_status gmres_solve(const gmres_problem *problem, double *b, plunge_error *error) {
    call self = {.problem = problem, .error = error};
    SUNContext context = NULL;
    N_Vector right_side = NULL, x = NULL;
    SUNLinearSolver solver = NULL;
    if (sundials_new_context(&context) ||
        !(right_side = N_VMake_Serial((sunindextype)problem->length, b, context)) ||
        !(x = new_vector(problem->length, context)) ||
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
