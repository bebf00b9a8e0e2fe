/* A torque within a ring at r = 20, at any spin. */
#include <plunge/force.h>

#include <math.h>

enum { TIMES = 100, RADII = 2000 };

static plunge_status finish(plunge_task *task, plunge_error *error) {
    static const double ZEROS[RADII];
    double x[TIMES], r[RADII], accel_t[RADII];
    for (int k = 0; k < TIMES; k++)
        x[k] = (double)k / TIMES;
    PLUNGE_TRY(plunge_give_times(task, "x_ring", PLUNGE_CLOCK_X, x, TIMES, error));
    const plunge_force inside = {
        .name = "ring", .coupling = 1, .axis = "x_ring", .accel_t = ZEROS, .accel_r = ZEROS};
    PLUNGE_TRY(plunge_give_force(task, &inside, error));
    plunge_hole_circular_radii(plunge_task_hole(task), RADII, r);
    for (int k = 0; k < RADII; k++)
        accel_t[k] = -1e-9 * exp(-pow((r[k] - 20) / 0.5, 2));
    const plunge_circular_force outside = {
        .name = "ring", .count = RADII, .radii = r, .accel_t = accel_t, .accel_r = ZEROS};
    return plunge_give_circular_force(task, &outside, error);
}

static const plunge_module ring = {
    .name = "ring", .summary = "A ring in a disc", .gives = "force", .finish = finish};
static const plunge_module_traits traits = {
    .size = sizeof traits, .module = &ring, .understands_spin = true};
PLUNGE_PLUGIN(&ring);
PLUNGE_PLUGIN_TRAITS(&traits);
