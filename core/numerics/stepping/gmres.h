/* Solves A x = b by SUNDIALS' GMRES, for a real matrix that is known only by its action. */
#ifndef CORE_NUMERICS_STEPPING_GMRES_H
#define CORE_NUMERICS_STEPPING_GMRES_H

#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t length;
    /* product = A x. Neither array need be aligned. */
    plunge_status (*multiply)(void *context, const double *x, double *product, plunge_error *error);
    void *context;
    double tolerance; /* for the length of b - A x */
    int most_passes;
} gmres_problem;

/* Overwrites b with x, or with its best guess when the passes run out. */
plunge_status gmres_solve(const gmres_problem *problem, double *b, plunge_error *error);

#endif
