#include "force_function.h"

#include <plunge/field.h>
#include <plunge/force.h>

#define INNER_AXIS "T_imr_forces"
#define OUTER_AXIS PLUNGE_CIRCULAR_AXIS "_imr_forces"

/* The forced orbit ends here, about 100 M after the peak. */
static const double LAST_T = 14;

plunge_status give_sample_points(plunge_task *task, sample_points *at, plunge_error *error) {
    at->hole = plunge_task_hole(task);
    plunge_hole_circular_radii(at->hole, RADII, at->radii);
    plunge_spaced_times(PLUNGE_STEPS_RINGDOWN, 0, LAST_T, TIMES, at->T);
    PLUNGE_TRY(plunge_give_radii(task, OUTER_AXIS, at->radii, RADII, error));
    return plunge_give_times(task, INNER_AXIS, PLUNGE_CLOCK_T, at->T, TIMES, error);
}

static plunge_status give_part(plunge_task *task, plunge_variable variable,
                               const plunge_estimate *estimates, size_t count,
                               plunge_error *error) {
    _Static_assert(TIMES >= RADII, "the arrays below hold either part");
    double values[TIMES], errors[TIMES];
    for (size_t k = 0; k < count; k++) {
        values[k] = estimates[k].re;
        errors[k] = estimates[k].error;
    }
    variable.values = values;
    variable.errors = errors;
    return plunge_give(task, &variable, error);
}

plunge_status give_function(plunge_task *task, plunge_variable variable,
                            const force_function *function, plunge_error *error) {
    variable.axes[0] = INNER_AXIS;
    PLUNGE_TRY(give_part(task, variable, function->inside, TIMES, error));
    const plunge_name name = plunge_format_name("circular_%s", variable.name);
    const plunge_variable outside = {.name = name.text,
                                     .units = variable.units,
                                     .description = variable.description,
                                     .axes = {OUTER_AXIS}};
    return give_part(task, outside, function->outside, RADII, error);
}
