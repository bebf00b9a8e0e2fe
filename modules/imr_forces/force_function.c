#include "force_function.h"

#include <plunge/field.h>

#define INNER_AXIS "T_imr_forces"
#define OUTER_AXIS PLUNGE_CIRCULAR_AXIS "_imr_forces"

/* The forced orbit ends here, about 100 M after the peak. */
static const double LAST_T = 14;

plunge_status give_sample_points(plunge_task *task, sample_points *at, plunge_error *error) {
    at->hole = plunge_task_hole(task);
    circular_radii_to(at->hole, radius_known_to(plunge_inputs(task)), at->near_count, at->radii);
    at->radius_count = at->near_count;
    if (plunge_results_find(plunge_inputs(task), PLUNGE_FAR_AXIS)) {
        plunge_far_radii(at->radii + at->near_count);
        at->radius_count += PLUNGE_FAR_RADII;
    }
    plunge_spaced_times(PLUNGE_STEPS_RINGDOWN, 0, LAST_T, TIMES, at->T);
    PLUNGE_TRY(plunge_give_radii(task, OUTER_AXIS, at->radii, at->near_count, error));
    return plunge_give_times(task, INNER_AXIS, PLUNGE_CLOCK_T, at->T, TIMES, error);
}

void hold_inside(force_function *function) {
    for (size_t k = 0; k < TIMES; k++)
        function->inside[k] = function->outside[0];
}

static plunge_status give_part(plunge_task *task, plunge_variable variable,
                               const plunge_estimate *estimates, size_t count,
                               plunge_error *error) {
    double *values = plunge_task_alloc(task, 2 * count, sizeof *values);
    if (!values)
        return PLUNGE_NO_MEMORY(error);
    double *errors = values + count;
    for (size_t k = 0; k < count; k++) {
        values[k] = estimates[k].re;
        errors[k] = estimates[k].error;
    }
    variable.values = values;
    variable.errors = errors;
    return plunge_give(task, &variable, error);
}

plunge_status give_function(plunge_task *task, const sample_points *at, plunge_variable variable,
                            const force_function *function, plunge_error *error) {
    variable.axes[0] = INNER_AXIS;
    PLUNGE_TRY(give_part(task, variable, function->inside, TIMES, error));
    const plunge_name name = plunge_format_name("circular_%s", variable.name);
    const plunge_name far_name = plunge_format_name("far_%s", variable.name);
    plunge_variable outside = {.name = name.text,
                               .units = variable.units,
                               .description = variable.description,
                               .axes = {OUTER_AXIS}};
    PLUNGE_TRY(give_part(task, outside, function->outside, at->near_count, error));
    if (!function->reaches_far)
        return PLUNGE_OK;
    outside.name = far_name.text;
    outside.axes[0] = PLUNGE_FAR_AXIS;
    return give_part(task, outside, function->outside + at->near_count, PLUNGE_FAR_RADII, error);
}
