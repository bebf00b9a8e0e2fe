/* The IMR model's forces inside the ISCO, as force terms. The modules orbit and gravity then find
 * what each does to the waves at order nu. */
#include "plunge_factors.h"

#include <plunge/force.h>
#include <plunge/geodesic.h>

#include <math.h>

#define AXIS "x_plunge_trials"

enum { SAMPLES = 401 };
static const double LAST_X = 1 - 1e-6;

static plunge_status check(plunge_task *task, plunge_error *error) {
    for (int trial = 0; trial < TRIALS; trial++)
        PLUNGE_TRY(plunge_announce_plunge_only(task, TRIAL_NAMES[trial], error));
    return PLUNGE_OK;
}

/* u.f = 0 turns a torque dL/dtau and f^r into f^t. */
static double accel_t_of(plunge_particle p, double torque, double f_r) {
    return (torque * p.omega + p.beta * f_r) / p.f;
}

static plunge_status give_trials(plunge_task *task, const circular_binary *binary,
                                 plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double g = binary_first_torque(binary, hole->isco);
    const isco_shape shape = binary_shape_at_isco(binary);
    double x[SAMPLES], accel_t[TRIALS][SAMPLES], accel_r[TRIALS][SAMPLES] = {{0}};
    for (int k = 0; k < SAMPLES; k++) {
        x[k] = LAST_X * k / (SAMPLES - 1);
        const plunge_particle p = plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, x[k]));
        const double held = held_x(hole, x[k]);
        const double torques[TRIALS] = {
            [KNOWN_FORCES] = g * plunge_torque_growth(held), [TORQUE_SLOPE] = g * held * held};
        accel_r[KNOWN_FORCES][k] =
            shape.values.f_r[PER_NU] + shape.slopes.f_r[PER_NU] * (p.r / hole->isco - 1);
        accel_r[QUARTIC_F_R][k] = quartic_shape(hole, x[k]);
        for (int trial = 0; trial < TRIALS; trial++)
            accel_t[trial][k] = accel_t_of(p, torques[trial], accel_r[trial][k]);
    }
    PLUNGE_TRY(plunge_give_times(task, AXIS, PLUNGE_CLOCK_X, x, SAMPLES, error));
    for (int trial = 0; trial < TRIALS; trial++) {
        const plunge_force force = {.name = TRIAL_NAMES[trial],
                                    .coupling = 1,
                                    .axis = AXIS,
                                    .accel_t = accel_t[trial],
                                    .accel_r = accel_r[trial]};
        PLUNGE_TRY(plunge_give_force(task, &force, error));
    }
    return PLUNGE_OK;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    circular_binary *binary = plunge_task_alloc(task, 1, sizeof *binary);
    if (!binary)
        return PLUNGE_NO_MEMORY(error);
    plunge_results *shipped = NULL;
    PLUNGE_TRY(plunge_results_read(NULL, &shipped, error));
    const plunge_status status =
        circular_binary_load(shipped, shipped, plunge_task_hole(task), binary, error);
    plunge_results_free(shipped);
    PLUNGE_TRY(status);
    return give_trials(task, binary, error);
}

const plunge_module plunge_trials_module = {
    .name = "plunge_trials",
    .summary = "The IMR model's forces inside the ISCO, as force terms for plunge_factors",
    .revision = 1,
    .gives = "force plunge_trials",
    .check = check,
    .finish = finish};
