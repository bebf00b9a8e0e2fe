#include "dirk.h"

#include "vector.h"

#include <math.h>
#include <stdlib.h>

/* ARKODE stops if the weighted solution times the rounding error exceeds 1. */
static const double WEIGHT = 1e-30;

struct dirk {
    const dirk_operations *operations;
    void *equation;
    SUNContext context;
    vector_pool *vectors;
    N_Vector y;
    N_Vector last_rate; /* of the last stage, and so of the next step's first */
    N_Vector weights;
    SUNNonlinearSolver stage_solver;
    void *arkode;
    double time, end, assembled_time, last_rate_time;
    plunge_status status; /* of our callbacks, which can give ARKODE only a number */
    plunge_error *error;
};

static int assemble(dirk *self, double time) {
    if (time != self->assembled_time && self->status == PLUNGE_OK)
        self->status = self->operations->assemble(self->equation, time, self->error);
    self->assembled_time = time;
    return self->status == PLUNGE_OK ? 0 : -1;
}

static int right_hand_side(sunrealtype time, N_Vector y, N_Vector rate, void *data) {
    dirk *self = data;
    if (time == self->last_rate_time) {
        N_VScale(1, self->last_rate, rate);
        return 0;
    }
    if (assemble(self, time))
        return -1;
    self->operations->rates(self->equation, NV_DATA_S(y), vector_to_fill(rate));
    return 0;
}

static int solve_implicit(dirk *self, double time, double identity, double step,
                          const double *known, double *z) {
    if (assemble(self, time) == 0)
        self->status =
            self->operations->solve(self->equation, identity, step, known, z, self->error);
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

/* Fixed steps need no error weights, but ARKODE asks for positive ones. These share one buffer, and
 * so cost nothing. */
static int least_weights(N_Vector y, N_Vector weights, void *data) {
    (void)y;
    N_VScale(1, ((dirk *)data)->weights, weights);
    return 0;
}

/* Short of memory, ARKODE frees its interpolant but still points to it, and would free it twice. */
static void abandon_arkode(dirk *self) {
    self->arkode = NULL;
}

plunge_status dirk_new(const dirk_problem *problem, arena *memory, dirk **stepper,
                       plunge_error *error) {
    dirk *self = *stepper = arena_alloc(memory, 1, sizeof *self);
    if (!self)
        return PLUNGE_NO_MEMORY(error);
    *self = (dirk){.operations = problem->operations,
                   .equation = problem->equation,
                   .assembled_time = NAN,
                   .last_rate_time = NAN};
    if (sundials_new_context(&self->context) ||
        !(self->vectors = vector_pool_new(problem->simd, problem->length, self->context)) ||
        !(self->y = vector_take(self->vectors)) ||
        !(self->last_rate = vector_take(self->vectors)) ||
        !(self->weights = vector_take(self->vectors)) ||
        !(self->stage_solver = SUNNonlinSolNewEmpty(self->context)) ||
        !(self->arkode = ARKStepCreate(NULL, right_hand_side, 0, self->y, self->context)))
        return PLUNGE_NO_MEMORY(error);

    N_VConst(WEIGHT, self->weights);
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
        set_method(self->arkode, problem->method) ||
        ARKodeWFtolerances(self->arkode, least_weights) ||
        ARKodeSetNonlinearSolver(self->arkode, self->stage_solver) ||
        ARKodeSetStagePredictFn(self->arkode, predict_zero) ||
        ARKodeSetDeduceImplicitRhs(self->arkode, SUNTRUE) ||
        ARKodeSetInterpolantDegree(self->arkode, 1))
        return PLUNGE_FAIL(error, "ARKODE refused its settings");
    return PLUNGE_OK;
}

void dirk_free(dirk *stepper) {
    if (!stepper)
        return;
    ARKodeFree(&stepper->arkode);
    SUNNonlinSolFreeEmpty(stepper->stage_solver);
    vector_pool_free(stepper->vectors);
    if (stepper->context)
        SUNContext_Free(&stepper->context);
}

const double *dirk_solution(const dirk *stepper) {
    return NV_DATA_S(stepper->y);
}

double *dirk_solution_to_change(dirk *stepper) {
    return vector_to_change(stepper->y);
}

plunge_status dirk_solve_stationary(dirk *stepper, double time, plunge_error *error) {
    stepper->error = error;
    N_VConst(0, stepper->y);
    const double *zeros = NV_DATA_S(stepper->y);
    solve_implicit(stepper, time, 0, 1, zeros, vector_to_fill(stepper->y));
    return stepper->status;
}

plunge_status dirk_restart(dirk *stepper, double time, plunge_error *error) {
    stepper->time = time;
    stepper->assembled_time = stepper->last_rate_time = NAN;
    stepper->operations->restart(stepper->equation);
    const int flag = ARKodeReset(stepper->arkode, time, stepper->y);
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
    assemble(stepper, stepper->time);
    return stepper->status;
}
