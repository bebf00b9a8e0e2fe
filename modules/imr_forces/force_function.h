/* A force along the whole forced orbit: on circular orbits outside the ISCO, and on the geodesic
 * plunge inside. */
#ifndef MODULES_IMR_FORCES_FORCE_FUNCTION_H
#define MODULES_IMR_FORCES_FORCE_FUNCTION_H

#include <plunge/inspiral.h>
#include <plunge/module.h>

enum {
    MOST_RADII = PLUNGE_FORCE_RADII * PLUNGE_MOST_FORCE_FINENESS + PLUNGE_FAR_RADII,
    TIMES = 240
};

/* Where every force is sampled. The times and the radii begin at the ISCO. The far radii follow the
 * others, if the forces are known there. */
typedef struct {
    const plunge_hole *hole;
    bool is_for_teukolsky;           /* the forces must then be smooth at the horizon */
    size_t near_count, radius_count; /* without and with the far radii */
    double radii[MOST_RADII], T[TIMES];
} sample_points;

typedef struct {
    plunge_estimate outside[MOST_RADII], inside[TIMES];
    bool reaches_far;
} force_function;

/* Inside the ISCO, the function keeps its value there. */
void hold_inside(force_function *function);

/* Fills the points, and gives them as two axes. */
plunge_status give_sample_points(plunge_task *task, sample_points *at, plunge_error *error);

/* Gives the inside under the variable's name, and the outside with "circular_" or "far_" before
 * that. */
plunge_status give_function(plunge_task *task, const sample_points *at, plunge_variable variable,
                            const force_function *function, plunge_error *error);

/* detail.c: how many radii the force terms need. It refuses a term whose own samples do not pin it
 * down, or that is too narrow for the most. */
plunge_status count_radii(plunge_task *task, size_t *count, plunge_error *error);

/* stand_in.c: gravity's torque inside the ISCO, which must start as zeros. */
plunge_status fill_torque_inside(const plunge_task *task, const sample_points *at,
                                 force_function *g, plunge_error *error);

/* gravity.c: the radiation reaction of GR. */
plunge_status give_gravity(plunge_task *task, const sample_points *at, plunge_error *error);

/* term.c: one force term. */
plunge_status give_term(plunge_task *task, const plunge_term *term, const sample_points *at,
                        plunge_error *error);

#endif
