/* Steps y' = A(time) y + b(time) with one of ARKODE's diagonally implicit Runge-Kutta methods. */
#ifndef CORE_NUMERICS_STEPPING_DIRK_H
#define CORE_NUMERICS_STEPPING_DIRK_H

#include "core/physics/master/chain.h"

/* One chain of the equation. The parts lie one after another in y. */
typedef struct {
    chain system;
    chain_forcing *forcing;
    size_t offset; /* of its share of a vector */
    double *y;     /* its share of the stepper's state; write to it only before the first step */
    double *drive; /* more of b, which depends on the parts before; NULL if it does not */
} dirk_part;

typedef struct {
    dirk_part *parts;
    size_t part_count;
    /* Brings every system and forcing to a time. */
    plunge_status (*assemble)(void *context, double time, plunge_error *error);
    void *context;
    /* Fills every `drive`, from the parts before the first that has one. */
    void (*couple)(void *context, const double *y);
} dirk_equation;

typedef struct dirk dirk;

/* Sets each part's offset and y. Call dirk_free, before freeing the arena, even if this fails. */
plunge_status dirk_new(const dirk_equation *equation, plunge_solver solver, arena *memory,
                       dirk **stepper, plunge_error *error);
void dirk_free(dirk *stepper);

/* Sets y to the solution of A y + b = 0. */
plunge_status dirk_solve_stationary(dirk *stepper, double time, plunge_error *error);

/* Forgets all but y, so that what follows depends on y and the time alone. */
plunge_status dirk_restart(dirk *stepper, double time, plunge_error *error);

/* One step. It leaves the equation assembled at its end. */
plunge_status dirk_step(dirk *stepper, double end, plunge_error *error);

#endif
