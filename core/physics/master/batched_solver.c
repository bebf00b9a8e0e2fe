#include "kernels.h"
#include "linear_solvers.h"

typedef struct {
    const chain *system;
    double *workspace;
} batched;

static int solve(SUNLinearSolver solver, SUNMatrix unused, N_Vector x, N_Vector b,
                 sunrealtype tolerance) {
    (void)unused, (void)tolerance;
    const batched *self = solver->content;
    self->system->kernels->solve(self->system, self->workspace, NV_DATA_S(b), NV_DATA_S(x));
    return 0;
}

static int destroy(SUNLinearSolver solver) {
    SUNLinSolFreeEmpty(solver); /* the content belongs to the arena */
    return 0;
}

double *batched_workspace_new(const chain *system, arena *memory) {
    double *workspace =
        arena_alloc(memory, system->kernels->workspace_size(system), sizeof *workspace);
    if (workspace)
        system->kernels->prepare(system, workspace);
    return workspace;
}

SUNLinearSolver batched_solver_new(const chain *system, double *workspace, arena *memory,
                                   SUNContext context) {
    batched *self = arena_alloc(memory, 1, sizeof *self);
    SUNLinearSolver solver = self && workspace ? SUNLinSolNewEmpty(context) : NULL;
    if (!solver)
        return NULL;
    self->system = system;
    self->workspace = workspace;
    solver->content = self;
    solver->ops->solve = solve;
    solver->ops->free = destroy;
    return solver;
}
