/* Loads a force term, and solves for its correction by the equations that suit its hole. */
#include "orbit.h"

#include <math.h>

plunge_status force_term_load(const plunge_task *task, const char *accel_t, const char *accel_r,
                              force_term *force, plunge_error *error) {
    force->hole = plunge_task_hole(task);
    PLUNGE_TRY(plunge_force_component_load(plunge_inputs(task), accel_t, &force->t, error));
    return plunge_force_component_load(plunge_inputs(task), accel_r, &force->r, error);
}

static double size_of_force(const force_term *force, double x) {
    return fabs(plunge_force_at(&force->t, x)) + fabs(plunge_force_at(&force->r, x));
}

/* The scale of IDA's absolute tolerance. It is set by the force at the ISCO, but stays positive for
 * a force that vanishes there, or everywhere. */
static double typical_size(const force_term *force, const double times[ORBIT_TIMES]) {
    double largest = 1e-200;
    for (int k = 0; k < ORBIT_TIMES; k++)
        largest = fmax(largest, size_of_force(force, times[k]));
    return size_of_force(force, 0) + largest / 100;
}

plunge_status solve_corrections(const force_term *force, double tolerance,
                                const double times[ORBIT_TIMES], correction_curves *values,
                                plunge_error *error) {
    const tolerances allowed = {.relative = tolerance,
                                .absolute = tolerance / 100 * typical_size(force, times)};
    return force->hole->a == 0 ? solve_in_schwarzschild(force, allowed, times, values, error)
                               : solve_in_kerr(force, allowed, times, values, error);
}
