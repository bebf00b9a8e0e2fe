/* Steps y' = A(time) y + b(time) with one of ARKODE's diagonally implicit Runge-Kutta methods. */
#ifndef CORE_NUMERICS_STEPPING_DIRK_H
#define CORE_NUMERICS_STEPPING_DIRK_H

#include "core/common/arena.h"

#include <plunge/stepping.h>

/* What the stepper needs of an equation. `rates` and `solve` hold at the time last assembled. */
typedef struct {
    plunge_status (*assemble)(void *equation, double time, plunge_error *error);
    /* rates = A y + b. */
    void (*rates)(void *equation, const double *y, double *rates);
    /* z = (identity - step A)^-1 (known + step b). The identity is 1, or 0 for a stationary z. */
    plunge_status (*solve)(void *equation, double identity, double step, const double *known,
                           double *z, plunge_error *error);
    /* Forgets whatever earlier stages left behind, such as pivots. */
    void (*restart)(void *equation);
} dirk_operations;

typedef struct {
    const dirk_operations *operations;
    void *equation;
    size_t length; /* of y, in doubles; a multiple of twice the SIMD lanes */
    plunge_method method;
    plunge_simd simd;
} dirk_problem;

typedef struct dirk dirk;

/* y begins at zero. Call dirk_free, before freeing the arena, even if this fails. */
plunge_status dirk_new(const dirk_problem *problem, arena *memory, dirk **stepper,
                       plunge_error *error);
void dirk_free(dirk *stepper);

/* y, which moves with every step. After changing it, restart. */
const double *dirk_solution(const dirk *stepper);
double *dirk_solution_to_change(dirk *stepper);

/* Sets y to the solution of A y + b = 0. */
plunge_status dirk_solve_stationary(dirk *stepper, double time, plunge_error *error);

/* Forgets all but y, so that what follows depends on y and the time alone. The clock may be another
 * from here on. */
plunge_status dirk_restart(dirk *stepper, double time, plunge_error *error);

/* One step. It leaves the equation assembled at its end. */
plunge_status dirk_step(dirk *stepper, double end, plunge_error *error);

/* methods.c: gives ARKODE the method's Butcher table, and returns its flag. */
int set_method(void *arkode, plunge_method method);

#endif
