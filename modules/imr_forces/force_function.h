/* A force along the whole forced orbit: on circular orbits outside the ISCO, and on the geodesic
 * plunge inside. */
#ifndef MODULES_IMR_FORCES_FORCE_FUNCTION_H
#define MODULES_IMR_FORCES_FORCE_FUNCTION_H

#include <internal/binary.h>
#include <internal/forced_orbit.h>
#include <plunge/module.h>

enum {
    MOST_RADII = PLUNGE_FORCE_RADII * PLUNGE_MOST_FORCE_FINENESS + PLUNGE_FAR_RADII,
    TIMES = 240
};

/* Where every force is sampled. The times and the radii begin at the ISCO. The far radii follow the
 * others, if the forces are known there. */
typedef struct {
    const plunge_hole *hole;
    const struct force_form *form;
    size_t near_count, radius_count; /* without and with the far radii */
    double radii[MOST_RADII], T[TIMES];
} sample_points;

typedef struct {
    plunge_estimate outside[MOST_RADII], inside[TIMES];
    bool reaches_far;
} force_function;

/* What the equation of the direct solves needs of the forces. */
typedef struct force_form {
    int torque_horizon_power; /* -1 if a torque may grow as u^t does, and 0 if it must be smooth */
    bool has_spins;           /* the second order then depends on the bodies' spins */
    /* Where on the plunge a term's force is taken, for the time T. */
    plunge_point (*point_for)(double T);
    /* Gravity's torque inside the ISCO, which must start as zeros. */
    plunge_status (*fill_torque_inside)(const plunge_task *task, const sample_points *at,
                                        force_function *g, plunge_error *error);
} force_form;

/* Inside the ISCO, the function keeps its value there. */
void hold_inside(force_function *function);

/* Completes points whose form and near_count are set, and gives them as two axes. */
plunge_status give_sample_points(plunge_task *task, sample_points *at, plunge_error *error);

/* Gives the inside under the variable's name, and the outside with "circular_" or "far_" before
 * that. */
plunge_status give_function(plunge_task *task, const sample_points *at, plunge_variable variable,
                            const force_function *function, plunge_error *error);

/* detail.c: how many radii the force terms need. It refuses a term whose own samples do not pin it
 * down, or that is too narrow for the most. */
plunge_status count_radii(plunge_task *task, size_t *count, plunge_error *error);

/* wave_losses.c: what the waves of the geodesic plunge carry off, per nu^2. It sums
 * the modes to this l, or as many as the run has. */
enum { LOSSES_L_MAX = 8 };
typedef struct {
    plunge_estimate torque; /* -u^t times the flux of angular momentum */
    double power;           /* the flux of energy */
} wave_losses;
plunge_status sum_wave_losses(const plunge_task *task, const sample_points *at, wave_losses *waves,
                              plunge_error *error);

/* The remnant loses what those waves carry off beyond the torque g. */
plunge_status give_late_losses(plunge_task *task, const sample_points *at, const force_function *g,
                               const force_function *f_r, plunge_error *error);

/* stand_in.c: the two ways to fill in gravity's torque inside the ISCO. */
plunge_status fill_torque_from_waves(const plunge_task *task, const sample_points *at,
                                     force_function *g, plunge_error *error);
plunge_status fill_torque_from_fit(const plunge_task *task, const sample_points *at,
                                   force_function *g, plunge_error *error);

/* term.c: a force term's parts, per delta. */
enum { TERM_F_PHI, TERM_F_R, TERM_MASS, TERM_PARTS };
plunge_status sample_term(const plunge_task *task, const plunge_term *term, const sample_points *at,
                          force_function parts[TERM_PARTS], plunge_error *error);
plunge_status give_term(plunge_task *task, const plunge_term *term, const sample_points *at,
                        plunge_error *error);

/* self_force.c: puts the term that is gravity's self-force in the place of the torque g, which
 * holds the flux's on circular orbits. It also gives the term's f^r. */
plunge_status take_self_force(plunge_task *task, const plunge_term *term, const sample_points *at,
                              force_function *g, plunge_error *error);

/* What the second order in GR is made from. The results are open while the module finishes. */
typedef struct {
    const plunge_results *shipped, *plunge_factors;
    circular_binary own, spinless;
    double quartic_f_r, torque_slope;
} second_order_inputs;

/* mode_factors.c: what each mode's size still lacks at order nu. */
plunge_status give_mode_factors(plunge_task *task, const second_order_inputs *inputs,
                                plunge_error *error);

/* gravity.c: the radiation reaction of GR. `self_force` is NULL if no term is gravity's. */
plunge_status give_gravity(plunge_task *task, const plunge_term *self_force,
                           const sample_points *at, const second_order_inputs *inputs,
                           plunge_error *error);

/* spin_slope.c: for a run at one spin. */
plunge_status give_spin_slope(plunge_task *task, const sample_points *at,
                              const plunge_results *shipped, plunge_error *error);

#endif
