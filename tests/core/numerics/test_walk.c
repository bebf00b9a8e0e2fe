/* The stepper, the walk and the refinement serve a solver that knows nothing of fields. It solves
 * dy/dt = cos t - y, first against t and then against the clock ln t. */
#include "core/numerics/stepping/dirk.h"
#include "core/numerics/stepping/refinement.h"
#include "tests/check.h"

#include <string.h>

enum { LENGTH = 16, STEPS = 8, STRETCH = 3, MOST_SAVED = 256 };

typedef struct {
    dirk *stepper;
    size_t steps; /* in each clock */
    bool is_logarithmic;
    double t, t_rate;
} toy;

static plunge_status assemble(void *equation, double time, plunge_error *error) {
    (void)error;
    toy *self = equation;
    self->t = self->is_logarithmic ? exp(time) : time;
    self->t_rate = self->is_logarithmic ? self->t : 1;
    return PLUNGE_OK;
}

static void find_rates(void *equation, const double *y, double *rates) {
    const toy *self = equation;
    for (int k = 0; k < LENGTH; k++)
        rates[k] = self->t_rate * (cos(self->t) - y[k]);
}

static plunge_status solve(void *equation, double identity, double step, const double *known,
                           double *z, plunge_error *error) {
    (void)error;
    const toy *self = equation;
    for (int k = 0; k < LENGTH; k++)
        z[k] = (known[k] + step * self->t_rate * cos(self->t)) / (identity + step * self->t_rate);
    return PLUNGE_OK;
}

static void forget_nothing(void *equation) {
    (void)equation;
}

static plunge_status start(void *solver, plunge_error *error) {
    return dirk_solve_stationary(((toy *)solver)->stepper, 0, error);
}

/* Each clock runs from 0 to 1. */
static plunge_status restart(void *solver, size_t step, plunge_error *error) {
    toy *self = solver;
    self->is_logarithmic = step >= self->steps;
    return dirk_restart(self->stepper, (double)(step % self->steps) / (double)self->steps, error);
}

static plunge_status advance(void *solver, size_t step, plunge_error *error) {
    toy *self = solver;
    if (step == self->steps)
        PLUNGE_TRY(restart(self, step, error));
    return dirk_step(self->stepper, (double)(step % self->steps + 1) / (double)self->steps, error);
}

static void save(const void *solver, double *solution) {
    *solution = *dirk_solution(((const toy *)solver)->stepper);
}

static void restore(void *solver, const double *solution) {
    *dirk_solution_to_change(((toy *)solver)->stepper) = *solution;
}

static plunge_status observe(void *solver, double *row, plunge_error *error) {
    (void)error;
    save(solver, row);
    return PLUNGE_OK;
}

static plunge_status solve_level(const void *context, const walk_progress *progress, arena *memory,
                                 double *rows, plunge_error *error) {
    (void)context;
    static const dirk_operations stages = {
        .assemble = assemble, .rates = find_rates, .solve = solve, .restart = forget_nothing};
    static const walk_operations steps = {.start = start,
                                          .restart = restart,
                                          .step = advance,
                                          .observe = observe,
                                          .save = save,
                                          .restore = restore};
    toy self = {.steps = (size_t)steps_at_level(STEPS, progress->level)};
    const dirk_problem problem = {
        .operations = &stages, .equation = &self, .length = LENGTH, .method = PLUNGE_ESDIRK3};
    const walk path = {.operations = &steps,
                       .solver = &self,
                       .step_count = 2 * self.steps,
                       .stretch = STRETCH,
                       .row_size = 1,
                       .solution_size = 1};
    const double *walked = NULL;
    plunge_status status = dirk_new(&problem, memory, &self.stepper, error);
    if (status == PLUNGE_OK &&
        (status = take_walk(&path, progress, memory, &walked, error)) == PLUNGE_OK)
        *rows = walked[path.step_count];
    dirk_free(self.stepper);
    return status;
}

static const double TOLERANCE = 1e-6;
static const refinement LEVELS = {
    .name = "toy", .row_count = 1, .row_size = 1, .tolerances = &TOLERANCE, .solve = solve_level};

TEST(refinement_meets_its_tolerance_across_two_clocks) {
    double y = 0, change = 0;
    assert_ok(refine(&LEVELS, (walk_saver){0}, &y, &change, &error));
    const double t = exp(1);
    assert_true(fabs(change) <= TOLERANCE && fabs(change) > TOLERANCE / 10);
    assert_near(y, (cos(t) + sin(t) + exp(-t)) / 2, fabs(change));
}

typedef struct {
    double state[MOST_SAVED];
    size_t size;
    int offers;
} checkpoint;

/* Stops at every offer but the first, which only repeats the state that was resumed. */
static plunge_status save_and_stop(void *context, double share_done, const double *state,
                                   size_t size, plunge_error *error) {
    (void)share_done, (void)error;
    checkpoint *saved = context;
    assert_true(size <= MOST_SAVED);
    if (state)
        memcpy(saved->state, state, (saved->size = size) * sizeof *state);
    return saved->offers++ % 2 ? PLUNGE_STOPPED : PLUNGE_OK;
}

TEST(a_run_that_stops_after_every_stretch_equals_an_unbroken_one) {
    double unbroken[2], broken[2];
    assert_ok(refine(&LEVELS, (walk_saver){0}, unbroken, unbroken + 1, &error));
    checkpoint saved = {0};
    plunge_error error;
    for (plunge_status status = PLUNGE_STOPPED; status == PLUNGE_STOPPED;) {
        const checkpoint last = saved;
        const walk_saver saver = {.offer = save_and_stop,
                                  .context = &saved,
                                  .resumed = last.size ? last.state : NULL,
                                  .resumed_size = last.size};
        broken[0] = broken[1] = NAN;
        status = refine(&LEVELS, saver, broken, broken + 1, &error);
    }
    assert_true(saved.offers > 20);
    assert_memory_equal(broken, unbroken, sizeof broken);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(refinement_meets_its_tolerance_across_two_clocks),
        cmocka_unit_test(a_run_that_stops_after_every_stretch_equals_an_unbroken_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
