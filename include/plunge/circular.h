/* Fields of a particle on a circular orbit, with their errors: what the modules circular and
 * inspiral share. */
#ifndef PLUNGE_CIRCULAR_H
#define PLUNGE_CIRCULAR_H

#include <plunge/field.h>

PLUNGE_BEGIN_INTERFACE

enum { PLUNGE_CIRCULAR_HIGHEST_L = 100 };

/* Entries for the options of a module that calls plunge_solve_circular_twice. */
/* clang-format off */
#define PLUNGE_CIRCULAR_MESH_OPTIONS                                                               \
    {.name = "cells", .type = PLUNGE_INTEGER, .fallback = "16", .min = 4, .max = 64,               \
     .help = "cells outside the particle; half as many lie inside"},                               \
    {.name = "nodes", .type = PLUNGE_INTEGER, .fallback = "22", .min = 8, .max = 112,              \
     .help = "Chebyshev polynomials in each cell"}
/* clang-format on */

/* Solves with the task's mesh and solver, and fills two rows. The second has two nodes fewer in
 * each cell, so their difference shows the error of the first. */
plunge_status plunge_solve_circular_twice(const plunge_task *task, plunge_problem problem,
                                          double radius, double *rows, plunge_error *error);

/* The columns of a row of the scalar field. F is the covariant self-force. */
typedef enum {
    PLUNGE_CIRCULAR_FIELD,
    PLUNGE_CIRCULAR_F_T,
    PLUNGE_CIRCULAR_F_R,
    PLUNGE_CIRCULAR_FLUX_INFINITY,
    PLUNGE_CIRCULAR_FLUX_HORIZON,
    PLUNGE_CIRCULAR_COLUMNS
} plunge_circular_column;

/* The problem whose row holds those columns for one l, before regularization. */
plunge_problem plunge_circular_scalar_problem(int l);

/* The regularized sum of one column. rows[l] points to the two rows of that l, for each l up to
 * l_max <= PLUNGE_CIRCULAR_HIGHEST_L. Refuses a hole with spin. */
plunge_status plunge_circular_scalar_sum(const plunge_hole *hole, double radius,
                                         plunge_circular_column column, int l_max,
                                         const double *const *rows, plunge_estimate *sum,
                                         plunge_error *error);

/* The name, units and description of that sum. */
plunge_variable plunge_circular_scalar_variable(plunge_circular_column column);

PLUNGE_END_INTERFACE

#endif
