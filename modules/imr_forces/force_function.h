/* A force along the whole forced orbit: on circular orbits outside the ISCO, and on the geodesic
 * plunge inside. */
#ifndef MODULES_IMR_FORCES_FORCE_FUNCTION_H
#define MODULES_IMR_FORCES_FORCE_FUNCTION_H

#include <plunge/module.h>

enum { RADII = 128, TIMES = 240 };

/* Where every force is sampled. Both lists begin at the ISCO. */
typedef struct {
    const plunge_hole *hole;
    double radii[RADII], T[TIMES];
} sample_points;

typedef struct {
    plunge_estimate outside[RADII], inside[TIMES];
} force_function;

/* Fills the points, and gives them as two axes. */
plunge_status give_sample_points(plunge_task *task, sample_points *at, plunge_error *error);

/* Gives the inside under the variable's name, and the outside with "circular_" before that. */
plunge_status give_function(plunge_task *task, plunge_variable variable,
                            const force_function *function, plunge_error *error);

/* gravity.c: the radiation reaction of GR. */
plunge_status give_gravity(plunge_task *task, const sample_points *at, plunge_error *error);

/* term.c: one force term. */
plunge_status give_term(plunge_task *task, const plunge_term *term, const sample_points *at,
                        plunge_error *error);

#endif
