/* What both modules of this folder do on a circular orbit. */
#ifndef MODULES_CIRCULAR_MULTIPOLES_H
#define MODULES_CIRCULAR_MULTIPOLES_H

#include <plunge/field.h>

enum { HIGHEST_L = 100 };

#define CIRCULAR_MESH_OPTIONS                                                                      \
    {"cells", PLUNGE_INTEGER,                                                                      \
     "16",    4,                                                                                   \
     64,      .help = "cells outside the particle; half as many lie inside"},                      \
    {                                                                                              \
        "nodes", PLUNGE_INTEGER, "22", 8, 112, .help = "Chebyshev polynomials in each cell"        \
    }

/* A row of the scalar field. */
enum { FIELD, F_T, F_R, FLUX_INFINITY, FLUX_HORIZON, SCALAR_ROW };
extern const plunge_variable SCALAR_SUMS[SCALAR_ROW]; /* their names, units and meanings */

plunge_problem scalar_multipole(int l);

/* Solves on the task's mesh. Fills a row, and then the same with two nodes fewer. */
plunge_status solve_twice(const plunge_task *task, plunge_problem problem, double radius,
                          double *rows, plunge_error *error);

/* The regularized sum of one column, from those two rows of each l. */
plunge_status sum_scalar_column(int column, double radius, int l_max, const double *const *rows,
                                plunge_estimate *sum, plunge_error *error);

#endif
