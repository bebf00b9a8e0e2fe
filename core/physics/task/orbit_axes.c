/* A task's hole, and the axes along orbits around it. */
#include "core/framework/run/physics.h"

#include <plunge/module.h>

const plunge_hole *plunge_task_hole(const plunge_task *task) {
    const plunge_hole *hole = task_background(task);
    return hole ? hole : plunge_schwarzschild(); /* without a hole, the run is failing already */
}

static bool gathers(const plunge_task *task) {
    return plunge_sweep_count(task) > 0;
}

static const char *describe_clock(const plunge_task *task, plunge_clock clock) {
    if (clock != PLUNGE_CLOCK_X)
        return "time along the plunge, T = atanh x";
    if (gathers(task) || plunge_task_spin(task) != 0)
        return "time along the plunge, x^2 = (r_isco/r_p - 1)/(r_isco/r_horizon - 1)";
    return "time along the plunge, x = sqrt(3/r_p - 1/2)";
}

plunge_status plunge_give_times(plunge_task *task, const char *name, plunge_clock clock,
                                const double *times, size_t count, plunge_error *error) {
    const plunge_variable axis = {.name = name,
                                  .units = "1",
                                  .description = describe_clock(task, clock),
                                  .axes = {name},
                                  .length = count,
                                  .clock = clock,
                                  .values = times};
    return plunge_give(task, &axis, error);
}

plunge_status plunge_give_radii(plunge_task *task, const char *name, const double *radii,
                                size_t count, plunge_error *error) {
    const double innermost = gathers(task) ? 0 : plunge_task_hole(task)->light_ring;
    for (size_t k = 0; k < count; k++)
        if (!(radii[k] > (k ? radii[k - 1] : innermost)))
            return PLUNGE_FAIL(error, "the radii of %s must rise, from above %g", name, innermost);
    const plunge_variable axis = {.name = name,
                                  .units = "m1",
                                  .description = "radius of a circular orbit",
                                  .axes = {name},
                                  .length = count,
                                  .values = radii};
    return plunge_give(task, &axis, error);
}
