/* Stores a force term under the names by which the orbit finds it. */
#include "force_samples.h"

#include <plunge/inspiral.h>
#include <plunge/numerics.h>

#include <math.h>
#include <string.h>

static plunge_status check_force(const plunge_results *inputs, const plunge_force *force,
                                 plunge_error *error) {
    if (!force->name || !force->axis || !force->accel_t || !force->accel_r)
        return PLUNGE_FAIL(error, "a force needs a name, an axis, accel_t and accel_r");
    if (!*force->name || strlen(force->name) > 40)
        return PLUNGE_FAIL(error, "a force's name must have 1 to 40 characters");
    if (plunge_results_find(inputs, plunge_format_name("term_order_%s", force->name).text))
        return PLUNGE_FAIL(error, "there is a force named %s already; rename one", force->name);
    if (force->order < 0 || force->order > PLUNGE_HIGHEST_ORDER)
        return PLUNGE_FAIL(error, "the force %s has order %d, not from 0 to %d", force->name,
                           force->order, PLUNGE_HIGHEST_ORDER);
    const plunge_variable *axis = plunge_results_find(inputs, force->axis);
    if (!axis || axis->clock != PLUNGE_CLOCK_X || axis->values[0] < 0 ||
        axis->values[axis->length - 1] >= 1 || axis->values[axis->length - 1] < PLUNGE_FORCE_REACH)
        return PLUNGE_FAIL(error,
                           "the force %s needs an axis with clock x, from near 0 to between %g and "
                           "1, not 1 itself",
                           force->name, PLUNGE_FORCE_REACH);
    return PLUNGE_OK;
}

/* The variables are alike on the plunge and on circular orbits, but for their names' prefix. */
static plunge_status give_component(plunge_task *task, const plunge_term *term,
                                    plunge_variable variable, plunge_error *error) {
    const plunge_variable *axis = plunge_results_find(plunge_inputs(task), variable.axes[0]);
    const bool is_circular = axis->clock == PLUNGE_CLOCK_NONE;
    const plunge_name name =
        plunge_term_variable(term, "%s%s", is_circular ? "circular_" : "", variable.name);
    variable.name = name.text;
    const plunge_curve inside = {axis->clock,     axis->length,
                                 axis->values,    variable.values,
                                 variable.errors, .horizon_power = variable.horizon_power};
    const plunge_circular_curve outside = {axis->length, axis->values, variable.values,
                                           variable.errors};
    variable.errors = is_circular ? circular_errors_with_roughness(task, &outside)
                                  : errors_with_roughness(task, &inside);
    return variable.errors ? plunge_give(task, &variable, error) : PLUNGE_NO_MEMORY(error);
}

static plunge_status give_mass(plunge_task *task, const plunge_term *term, const char *axis,
                               const double *mass, const double *errors, plunge_error *error) {
    const plunge_variable variable = {
        "mass_1",        "1", "relative change of mass, per delta", {axis}, .values = mass,
        .errors = errors};
    return give_component(task, term, variable, error);
}

static plunge_status give_components(plunge_task *task, const plunge_term *term,
                                     const plunge_force *force, bool is_circular,
                                     plunge_error *error) {
    const plunge_variable t = {"accel_t",
                               "1/m1",
                               "acceleration f^t, per delta",
                               {force->axis},
                               .horizon_power = is_circular ? 0 : -1,
                               .values = force->accel_t,
                               .errors = force->accel_t_error};
    const plunge_variable r = {"accel_r",
                               "1/m1",
                               "acceleration f^r, per delta",
                               {force->axis},
                               .values = force->accel_r,
                               .errors = force->accel_r_error};
    PLUNGE_TRY(give_component(task, term, t, error));
    PLUNGE_TRY(give_component(task, term, r, error));
    return force->mass ? give_mass(task, term, force->axis, force->mass, NULL, error) : PLUNGE_OK;
}

plunge_status plunge_give_force(plunge_task *task, const plunge_force *force, plunge_error *error) {
    PLUNGE_TRY(check_force(plunge_inputs(task), force, error));
    plunge_term term;
    const bool is_first = !plunge_results_term(plunge_inputs(task), 0, &term);
    term = (plunge_term){force->name, force->order, force->coupling, is_first};
    const double order = force->order;
    const plunge_name names[] = {plunge_format_name("term_order_%s", force->name),
                                 plunge_format_name("term_coupling_%s", force->name)};
    const plunge_variable variables[] = {
        {names[0].text, "1", "the power of the charge in this force term", .values = &order},
        {names[1].text, "1", "the coupling of this force term", .values = &force->coupling}};
    PLUNGE_TRY(plunge_give(task, &variables[0], error));
    PLUNGE_TRY(plunge_give(task, &variables[1], error));
    PLUNGE_TRY(give_components(task, &term, force, false, error));
    const plunge_variable *x = plunge_results_find(plunge_inputs(task), force->axis);
    return plunge_in_context(plunge_judge_force(task, force, x->values, x->length, NULL, error),
                             error, "the force %s", force->name);
}

static plunge_status find_term(const plunge_task *task, const char *name, plunge_term *term,
                               plunge_error *error) {
    for (size_t k = 0; name && plunge_results_term(plunge_inputs(task), k, term); k++)
        if (strcmp(term->name, name) == 0)
            return PLUNGE_OK;
    return PLUNGE_FAIL(error, "give the force %s on the plunge first", name ? name : "");
}

plunge_status plunge_give_mass(plunge_task *task, const char *name, const double *mass,
                               const double *errors, plunge_error *error) {
    plunge_term term;
    PLUNGE_TRY(find_term(task, name, &term, error));
    if (!mass)
        return PLUNGE_FAIL(error, "the change of mass of the force %s has no values", name);
    const plunge_variable *accel_t =
        plunge_results_find(plunge_inputs(task), plunge_term_variable(&term, "accel_t").text);
    return give_mass(task, &term, accel_t->axes[0], mass, errors, error);
}

plunge_status plunge_give_force_doubt(plunge_task *task, const char *name, const double *accel_t,
                                      const double *accel_r, plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    plunge_term term;
    PLUNGE_TRY(find_term(task, name, &term, error));
    int number = 1;
    while (plunge_results_find(inputs, plunge_term_variable(&term, "doubt%d_accel_t", number).text))
        number++;
    for (int part = 0; part < 2; part++) {
        const char *component = part ? "accel_r" : "accel_t";
        const plunge_name own = plunge_term_variable(&term, "doubt%d_%s", number, component);
        plunge_variable doubt =
            *plunge_results_find(inputs, plunge_term_variable(&term, "%s", component).text);
        doubt.name = own.text;
        doubt.description = "a rougher calculation of the force, less the force";
        doubt.values = part ? accel_r : accel_t;
        doubt.errors = NULL;
        PLUNGE_TRY(plunge_give(task, &doubt, error));
    }
    return PLUNGE_OK;
}

plunge_status plunge_give_circular_force(plunge_task *task, const plunge_circular_force *force,
                                         plunge_error *error) {
    if (!force->name || !force->radii || !force->accel_t || !force->accel_r ||
        force->count < PLUNGE_FEWEST_CIRCULAR_RADII || force->radii[0] > 6)
        return PLUNGE_FAIL(error,
                           "a force on circular orbits needs a name, accel_t, accel_r, and "
                           "%d or more radii from 6 outwards",
                           PLUNGE_FEWEST_CIRCULAR_RADII);
    plunge_term term;
    PLUNGE_TRY(find_term(task, force->name, &term, error));
    const plunge_name axis = plunge_format_name(PLUNGE_CIRCULAR_AXIS "_%s", force->name);
    const plunge_force samples = {.axis = axis.text,
                                  .accel_t = force->accel_t,
                                  .accel_r = force->accel_r,
                                  .accel_t_error = force->accel_t_error,
                                  .accel_r_error = force->accel_r_error,
                                  .mass = force->mass};
    PLUNGE_TRY(plunge_give_radii(task, axis.text, force->radii, force->count, error));
    return give_components(task, &term, &samples, true, error);
}

void plunge_circular_radii(size_t count, double *radii) {
    for (size_t k = 0; k + 1 < count; k++)
        radii[k] = 6 * pow(PLUNGE_FARTHEST_RADIUS / 6,
                           (plunge_chebyshev_node((int)count, (int)k) + 1) / 2);
    radii[count - 1] = PLUNGE_FARTHEST_RADIUS;
}
