/* What the files that solve a plunge_circle share. */
#ifndef CORE_PHYSICS_CIRCULAR_CIRCLE_H
#define CORE_PHYSICS_CIRCULAR_CIRCLE_H

#include "core/common/arena.h"

#include <plunge/circular.h>
#include <plunge/teukolsky.h>

/* Each m is solved twice, and the difference shows the error of the fine solve. */
enum { FINE, COARSE, SOLVES };

/* What +m and -m of one l give. The result of an m has one of these for each l from 0. */
typedef struct {
    double columns[SOLVES][PLUNGE_CIRCULAR_COLUMNS]; /* before regularization */
    double _Complex H[SOLVES];
} circle_mode;

/* Copies a caller's circle, and checks it. */
plunge_status take_circle(const plunge_circle *given, plunge_circle *own, plunge_error *error);

static inline int circle_lowest_m(const plunge_circle *circle) {
    return circle->field == PLUNGE_CIRCULAR_GRAVITY;
}

static inline int circle_highest_l(const plunge_circle *circle) {
    return circle->amplitude_l_max > circle->l_max ? circle->amplitude_l_max : circle->l_max;
}

/* Sets the columns of the field and the force, from the field and its gradient in ingoing
 * coordinates. */
void set_force_columns(const plunge_hole *hole, double r, const double *quantities,
                       double *columns);

/* The problem of one m in one of the two solves, but for what is observed. */
plunge_kerr_problem circle_problem(const plunge_circle *circle, int m, int solve);

/* Fills the gravitational flux of +m and -m through the horizon, for each spheroidal harmonic up to
 * l_max. It takes psi there, with the spare l. Both arrays begin at the lowest l. */
plunge_status find_horizon_fluxes(arena *memory, const plunge_kerr_problem *problem, double omega,
                                  const double _Complex *psi, double *fluxes, plunge_error *error);

#endif
