#include "dirk.h"

#include "core/physics/master/linear_solvers.h"
#include "methods.h"
#include "vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct dirk {
    dirk_equation equation;
    SUNContext context;
    vector_pool *vectors;
    N_Vector last_rate;              /* of the last stage, and so of the next step's first */
    N_Vector y, view;                /* the view shows one part of a vector to its solver */
    SUNLinearSolver *linear_solvers; /* by part */
    SUNNonlinearSolver stage_solver;
    void *arkode;
    double time, end, assembled_time, coupled_time, last_rate_time;
    plunge_status status; /* of our callbacks, which can give ARKODE only a number */
    plunge_error *error;
};

static int assemble(dirk *self, double time) {
    if (time != self->assembled_time && self->status == PLUNGE_OK)
        self->status = self->equation.assemble(self->equation.context, time, self->error);
    self->assembled_time = time;
    return self->status == PLUNGE_OK ? 0 : -1;
}

/* The state's numbers move whenever ARKODE writes to it. */
static void show_state(const dirk *self, double *y) {
    for (size_t k = 0; k < self->equation.part_count; k++)
        self->equation.parts[k].y = y + self->equation.parts[k].offset;
}

/* Adds factor times the part's b to v. The parts before it have their values in y. A step begins
 * where the last stage of the one before ended, so its drive is not worked out again. */
static void add_forcing(dirk *self, size_t index, const double *y, double factor, double *v) {
    const dirk_part *part = &self->equation.parts[index];
    const chain *system = &part->system;
    double *share = v + part->offset;
    system->kernels->add_forcing(system, part->forcing, factor, share);
    if (!part->drive)
        return;
    if (self->coupled_time != self->assembled_time)
        self->equation.couple(self->equation.context, y);
    self->coupled_time = self->assembled_time;
    system->kernels->combine(chain_length(system), 2, (double[]){1, factor},
                             (const double *[]){share, part->drive}, share);
}

static int right_hand_side(sunrealtype time, N_Vector y, N_Vector rate, void *data) {
    dirk *self = data;
    if (time == self->last_rate_time) {
        N_VScale(1, self->last_rate, rate);
        return 0;
    }
    if (assemble(self, time))
        return -1;
    double *rates = vector_to_fill(rate);
    for (size_t k = 0; k < self->equation.part_count; k++) {
        const dirk_part *part = &self->equation.parts[k];
        part->system.kernels->apply(&part->system, NV_DATA_S(y) + part->offset,
                                    rates + part->offset);
        add_forcing(self, k, NV_DATA_S(y), 1, rates);
    }
    return 0;
}

/* z = (identity - step A)^-1 (known + step b). Each part is copied just before it is solved for,
 * while it is in the cache. */
static int solve_implicit(dirk *self, double time, double identity, double step,
                          const double *known, double *z) {
    self->coupled_time = NAN; /* two stages may share a time */
    for (size_t k = 0; k < self->equation.part_count && !assemble(self, time); k++) {
        chain *system = &self->equation.parts[k].system;
        const size_t offset = self->equation.parts[k].offset;
        system->identity = identity;
        system->step = step;
        memcpy(z + offset, known + offset, chain_length(system) * sizeof *z);
        add_forcing(self, k, z, step, z);
        N_VSetArrayPointer(z + offset, self->view);
        if (SUNLinSolSolve(self->linear_solvers[k], NULL, self->view, self->view, 0))
            self->status = PLUNGE_FAIL(self->error, "the linear solver met a singular matrix");
    }
    return self->status == PLUNGE_OK ? 0 : -1;
}

/* A stage is linear, so one solve replaces Newton's iteration and its residuals. */
static int solve_stage(SUNNonlinearSolver solver, N_Vector guess, N_Vector correction,
                       N_Vector weights, sunrealtype tolerance, sunbooleantype set_up,
                       void *arkode) {
    (void)guess, (void)weights, (void)tolerance, (void)set_up;
    sunrealtype time = 0, gamma = 0;
    N_Vector predicted = NULL, stage = NULL, rate = NULL, known = NULL;
    void *data = NULL;
    if (ARKodeGetNonlinearSystemData(arkode, &time, &predicted, &stage, &rate, &gamma, &known,
                                     &data))
        return -1;
    dirk *self = solver->content;
    const int flag =
        solve_implicit(self, time, 1, gamma, NV_DATA_S(known), vector_to_fill(correction));
    if (time == self->end) {
        N_VLinearSum(1 / gamma, correction, -1 / gamma, known, self->last_rate);
        self->last_rate_time = time;
    }
    return flag;
}

/* With no prediction, ARKODE's correction is the stage itself. */
static int predict_zero(sunrealtype time, N_Vector predicted, void *data) {
    (void)time, (void)data;
    N_VConst(0, predicted);
    return 0;
}

static SUNNonlinearSolver_Type finds_roots(SUNNonlinearSolver solver) {
    (void)solver;
    return SUNNONLINEARSOLVER_ROOTFIND;
}

static int ignore_residual(SUNNonlinearSolver solver, SUNNonlinSolSysFn residual) {
    (void)solver, (void)residual;
    return 0;
}

/* Fixed steps need no error weights, but ARKODE asks for them. */
static int no_weights(N_Vector y, N_Vector weights, void *data) {
    (void)y, (void)data;
    N_VConst(0, weights);
    return 0;
}

/* False when memory runs out. */
static bool make_parts(dirk *self, plunge_linear_solver linear, arena *memory) {
    dirk_part *parts = self->equation.parts;
    const size_t count = self->equation.part_count;
    size_t length = 0;
    for (size_t k = 0; k < count; length += chain_length(&parts[k++].system))
        parts[k].offset = length;
    if (!(self->linear_solvers = arena_alloc(memory, count, sizeof(SUNLinearSolver))) ||
        !(self->vectors = vector_pool_new(parts[0].system.kernels, length, self->context)) ||
        !(self->y = vector_take(self->vectors)) ||
        !(self->last_rate = vector_take(self->vectors)) ||
        !(self->view = N_VNewEmpty_Serial(1, self->context)))
        return false;
    double *workspace = linear == PLUNGE_KLU ? NULL : batched_workspace_new(&parts->system, memory);
    for (size_t k = 0; k < count; k++) {
        self->linear_solvers[k] =
            linear == PLUNGE_KLU
                ? klu_solver_new(&parts[k].system, memory, self->context)
                : batched_solver_new(&parts[k].system, workspace, memory, self->context);
        if (!self->linear_solvers[k])
            return false;
    }
    return true;
}

/* Short of memory, ARKODE frees its interpolant but still points to it, and would free it twice. */
static void abandon_arkode(dirk *self) {
    self->arkode = NULL;
}

plunge_status dirk_new(const dirk_equation *equation, plunge_solver solver, arena *memory,
                       dirk **stepper, plunge_error *error) {
    dirk *self = *stepper = arena_alloc(memory, 1, sizeof *self);
    if (!self)
        return PLUNGE_NO_MEMORY(error);
    *self = (dirk){.equation = *equation, .assembled_time = NAN, .last_rate_time = NAN};
    if (sundials_new_context(&self->context) || !make_parts(self, solver.linear, memory) ||
        !(self->stage_solver = SUNNonlinSolNewEmpty(self->context)) ||
        !(self->arkode = ARKStepCreate(NULL, right_hand_side, 0, self->y, self->context)))
        return PLUNGE_NO_MEMORY(error);

    self->stage_solver->content = self;
    self->stage_solver->ops->gettype = finds_roots;
    self->stage_solver->ops->setsysfn = ignore_residual;
    self->stage_solver->ops->solve = solve_stage;
    /* We never interpolate, and the default interpolant costs a right-hand side in each step. */
    if (ARKodeSetInterpolantType(self->arkode, ARK_INTERP_LAGRANGE)) {
        abandon_arkode(self);
        return PLUNGE_NO_MEMORY(error);
    }
    if (sundials_silence_arkode(self->arkode) || ARKodeSetUserData(self->arkode, self) ||
        set_method(self->arkode, solver.method) || ARKodeWFtolerances(self->arkode, no_weights) ||
        ARKodeSetNonlinearSolver(self->arkode, self->stage_solver) ||
        ARKodeSetStagePredictFn(self->arkode, predict_zero) ||
        ARKodeSetDeduceImplicitRhs(self->arkode, SUNTRUE) ||
        ARKodeSetInterpolantDegree(self->arkode, 1))
        return PLUNGE_FAIL(error, "ARKODE refused its settings");
    show_state(self, vector_to_change(self->y));
    return PLUNGE_OK;
}

void dirk_free(dirk *stepper) {
    if (!stepper)
        return;
    ARKodeFree(&stepper->arkode);
    SUNNonlinSolFreeEmpty(stepper->stage_solver);
    for (size_t k = 0; stepper->linear_solvers && k < stepper->equation.part_count; k++)
        SUNLinSolFree(stepper->linear_solvers[k]);
    N_VDestroy(stepper->view);
    vector_pool_free(stepper->vectors);
    if (stepper->context)
        SUNContext_Free(&stepper->context);
}

plunge_status dirk_solve_stationary(dirk *stepper, double time, plunge_error *error) {
    stepper->error = error;
    N_VConst(0, stepper->y);
    const double *zeros = NV_DATA_S(stepper->y);
    solve_implicit(stepper, time, 0, 1, zeros, vector_to_fill(stepper->y));
    show_state(stepper, NV_DATA_S(stepper->y));
    return stepper->status;
}

plunge_status dirk_restart(dirk *stepper, double time, plunge_error *error) {
    stepper->time = time;
    stepper->assembled_time = stepper->coupled_time = stepper->last_rate_time = NAN;
    int flag = ARKodeReset(stepper->arkode, time, stepper->y);
    for (size_t k = 0; !flag && k < stepper->equation.part_count; k++)
        flag = SUNLinSolInitialize(stepper->linear_solvers[k]);
    return flag ? PLUNGE_FAIL(error, "ARKODE could not restart") : PLUNGE_OK;
}

plunge_status dirk_step(dirk *stepper, double end, plunge_error *error) {
    stepper->error = error;
    stepper->end = stepper->time + (end - stepper->time); /* as ARKODE rounds it */
    int flag = ARKodeSetFixedStep(stepper->arkode, end - stepper->time);
    if (flag == ARK_SUCCESS)
        flag = ARKodeEvolve(stepper->arkode, end, stepper->y, &stepper->time, ARK_ONE_STEP);
    if (flag < 0 && stepper->status == PLUNGE_OK) {
        char *name = ARKodeGetReturnFlagName(flag);
        stepper->status =
            PLUNGE_FAIL(error, "ARKODE failed with %s; memory may have run out", name);
        free(name);
        abandon_arkode(stepper);
    }
    show_state(stepper, NV_DATA_S(stepper->y));
    assemble(stepper, stepper->time);
    return stepper->status;
}
