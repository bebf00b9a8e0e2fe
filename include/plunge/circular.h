/* Fields of a particle on a circular orbit, with their errors: what the modules circular and
 * inspiral share. The master equation is solved for one l at a time, and only without spin.
 * Teukolsky's is solved for one m at a time, on a plunge_circle. */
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
 * each cell, so their difference shows the error of the first. A key that is left at "auto" takes
 * the default above. */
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

/* Gravity has only the two columns of the flux, which is per epsilon^2. */
typedef enum { PLUNGE_CIRCULAR_SCALAR, PLUNGE_CIRCULAR_GRAVITY } plunge_circular_field;

/* The problem whose row holds gravity's columns for one l and parity, and their variables. */
plunge_problem plunge_circular_gravity_problem(int l, plunge_parity parity);
plunge_variable plunge_circular_gravity_variable(plunge_circular_column column);

/* The sum of one flux of either field, from rows[l] as above, on any hole. Gravity's rows begin at
 * l = 2. The error includes the multipoles beyond l_max. */
plunge_estimate plunge_circular_flux_sum(const plunge_hole *hole, double radius,
                                         plunge_circular_field field, plunge_circular_column column,
                                         int l_max, const double *const *rows);

/* The l_max beyond which about 1e-10 of either field's flux is left, or else
 * PLUNGE_CIRCULAR_HIGHEST_L. It grows without end towards the light ring. */
int plunge_circular_flux_l_max(const plunge_hole *hole, double radius);

/* The same for the scalar self-force, whose tail is fitted. It is never the lower of the two. */
int plunge_circular_force_l_max(const plunge_hole *hole, double radius);

/* Roughly the share of either field's flux that lies beyond an l_max of 2 or more. */
double plunge_circular_flux_left_out(const plunge_hole *hole, double radius, int l_max);

/* One field on one circular orbit outside the light ring, for Teukolsky's equation. */
typedef struct {
    size_t size; /* of this struct, so that it can grow */
    const plunge_hole *hole;
    double radius;
    plunge_circular_field field;
    int l_max;           /* of the sums; from 2 on for gravity */
    int amplitude_l_max; /* gravity's H is wanted up to this l, or 0 */
    /* Members that are zero are chosen to suit the rest. There are no steps. */
    plunge_resolution resolution;
    plunge_solver solver;
} plunge_circle;

/* Solves every m. It fills an estimate for each column, which is zero if the field lacks it.
 * Gravity also fills H_lm for m > 0 up to amplitude_l_max, in the order of plunge_mode_index. As on
 * the plunge, H_lm is h_lm exp(i m phi_p) at u = t - r_star(r_p), with Boyer and Lindquist's t and
 * phi. The errors cover the mesh, the spare l, rounding and the end of the sums. */
plunge_status plunge_circle_solve(const plunge_circle *circle, plunge_estimate *columns,
                                  plunge_estimate *amplitudes, plunge_error *error);

/* The same in parts, so that each m can be an item. The scalar field's m run from 0 to l_max, and
 * gravity's from 1 to the larger of its two l. */
plunge_status plunge_circle_plan_m(const plunge_circle *circle, int m, size_t *result_size,
                                   double *cost, plunge_error *error);
plunge_status plunge_circle_solve_m(const plunge_circle *circle, int m, double *result,
                                    plunge_error *error);

/* From results[m] of each of those, it fills what plunge_circle_solve does. */
plunge_status plunge_circle_gather(const plunge_circle *circle, const double *const *results,
                                   plunge_estimate *columns, plunge_estimate *amplitudes,
                                   plunge_error *error);

PLUNGE_END_INTERFACE

#endif
