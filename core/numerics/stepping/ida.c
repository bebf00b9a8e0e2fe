#include "vector.h"

#include <plunge/stepping.h>

#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>

typedef struct {
    arena memory;
    SUNContext context;
    N_Vector y, dy;
    SUNMatrix jacobian;
    SUNLinearSolver solver;
    void *ida;
} integrator;

static int residual(double x, N_Vector y, N_Vector dy, N_Vector result, void *data) {
    const plunge_implicit_ode *ode = data;
    ode->residual(x, NV_DATA_S(y), NV_DATA_S(dy), NV_DATA_S(result), ode->context);
    return 0;
}

static plunge_status integrate(integrator *it, const plunge_implicit_ode *ode, const double *dy,
                               const double *xs, size_t count, double *ys, plunge_error *error) {
    const sunindextype size = (sunindextype)ode->size;
    if (sundials_new_context(&it->context) ||
        !(it->y = small_vector_new(&it->memory, ode->size, it->context)) ||
        !(it->dy = N_VClone(it->y)) || !(it->jacobian = SUNDenseMatrix(size, size, it->context)) ||
        !(it->solver = SUNLinSol_Dense(it->y, it->jacobian, it->context)) ||
        !(it->ida = IDACreate(it->context)))
        return PLUNGE_NO_MEMORY(error);
    memcpy(NV_DATA_S(it->y), ys, ode->size * sizeof *ys);
    memcpy(NV_DATA_S(it->dy), dy, ode->size * sizeof *dy);
    if (sundials_silence_ida(it->ida) || IDAInit(it->ida, residual, xs[0], it->y, it->dy) ||
        IDASetUserData(it->ida, (void *)ode) ||
        IDASStolerances(it->ida, ode->relative_tolerance, ode->absolute_tolerance) ||
        IDASetLinearSolver(it->ida, it->solver, it->jacobian) ||
        IDASetMaxNumSteps(it->ida, 1000000) || IDASetMaxErrTestFails(it->ida, 50) ||
        IDASetStopTime(it->ida, xs[count - 1]))
        return PLUNGE_FAIL(error, "IDA refused its settings");

    for (size_t k = 1; k < count; k++) {
        double reached = xs[k - 1];
        const int flag = IDASolve(it->ida, xs[k], &reached, it->y, it->dy, IDA_NORMAL);
        if (flag < 0) {
            char *name = IDAGetReturnFlagName(flag);
            plunge_error_set(error, "IDA failed at x = %.9g with %s", reached, name);
            free(name);
            return PLUNGE_FAILED;
        }
        memcpy(ys + k * ode->size, NV_DATA_S(it->y), ode->size * sizeof *ys);
    }
    return PLUNGE_OK;
}

plunge_status plunge_integrate(const plunge_implicit_ode *ode, const double *dy, const double *xs,
                               size_t count, double *ys, plunge_error *error) {
    integrator it = {0};
    const plunge_status status = integrate(&it, ode, dy, xs, count, ys, error);
    IDAFree(&it.ida);
    SUNLinSolFree(it.solver);
    SUNMatDestroy(it.jacobian);
    arena_free(&it.memory);
    if (it.context)
        SUNContext_Free(&it.context);
    return status;
}
