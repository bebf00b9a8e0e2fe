/* Stores a force term under the names by which other modules find it. */
#include "force_samples.h"
#include "force_traits.h"

#include <internal/forced_orbit.h>

#include <math.h>
#include <string.h>

static plunge_status check_force(const plunge_results *inputs, const plunge_force *force,
                                 plunge_error *error) {
    if (!force->name || !force->axis || !force->accel_t || !force->accel_r)
        return PLUNGE_FAIL(error, "a force needs a name, an axis, accel_t and accel_r");
    if (!*force->name || strlen(force->name) > PLUNGE_LONGEST_FORCE_NAME)
        return PLUNGE_FAIL(error, "a force's name must have 1 to %d characters",
                           PLUNGE_LONGEST_FORCE_NAME);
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

/* A variable on circular orbits has the name of that on the plunge, after "circular_". */
static plunge_status give_component(plunge_task *task, const plunge_term *term,
                                    plunge_variable variable, plunge_error *error) {
    const plunge_variable *axis = plunge_results_find(plunge_inputs(task), variable.axes[0]);
    const bool is_circular = axis->clock == PLUNGE_CLOCK_NONE;
    const plunge_name name =
        plunge_term_variable(term, "%s%s", is_circular ? "circular_" : "", variable.name);
    variable.name = name.text;
    if (is_circular) {
        const plunge_circular_curve curve = {.count = axis->length,
                                             .radii = axis->values,
                                             .values = variable.values,
                                             .errors = variable.errors};
        variable.errors = circular_errors_with_roughness(task, &curve);
    } else {
        const plunge_curve curve = {.clock = axis->clock,
                                    .count = axis->length,
                                    .times = axis->values,
                                    .values = variable.values,
                                    .errors = variable.errors,
                                    .horizon_power = variable.horizon_power};
        variable.errors = errors_with_roughness(task, &curve);
    }
    return variable.errors ? plunge_give(task, &variable, error) : PLUNGE_NO_MEMORY(error);
}

static plunge_status give_mass(plunge_task *task, const plunge_term *term, const char *axis,
                               const double *mass, const double *errors, plunge_error *error) {
    const plunge_variable variable = {.name = "mass_1",
                                      .units = "1",
                                      .description = "relative change of mass, per delta",
                                      .axes = {axis},
                                      .values = mass,
                                      .errors = errors};
    return give_component(task, term, variable, error);
}

/* On the plunge f^t diverges at the horizon, as u^t does. */
static plunge_status give_components(plunge_task *task, const plunge_term *term,
                                     const plunge_force *force, bool is_circular,
                                     plunge_error *error) {
    const plunge_variable accel_t = {.name = "accel_t",
                                     .units = "1/m1",
                                     .description = "acceleration f^t, per delta",
                                     .axes = {force->axis},
                                     .horizon_power = is_circular ? 0 : -1,
                                     .values = force->accel_t,
                                     .errors = force->accel_t_error};
    const plunge_variable accel_r = {.name = "accel_r",
                                     .units = "1/m1",
                                     .description = "acceleration f^r, per delta",
                                     .axes = {force->axis},
                                     .values = force->accel_r,
                                     .errors = force->accel_r_error};
    PLUNGE_TRY(give_component(task, term, accel_t, error));
    PLUNGE_TRY(give_component(task, term, accel_r, error));
    return force->mass ? give_mass(task, term, force->axis, force->mass, NULL, error) : PLUNGE_OK;
}

/* Gives the two numbers by which plunge_results_term finds a term. */
static plunge_status give_strength(plunge_task *task, const plunge_term *term,
                                   plunge_error *error) {
    const double power = term->order;
    const plunge_name order_name = plunge_format_name("term_order_%s", term->name);
    const plunge_name coupling_name = plunge_format_name("term_coupling_%s", term->name);
    const plunge_variable order = {.name = order_name.text,
                                   .units = "1",
                                   .description = "the power of the charge in this force term",
                                   .values = &power};
    const plunge_variable coupling = {.name = coupling_name.text,
                                      .units = "1",
                                      .description = "the coupling of this force term",
                                      .values = &term->coupling};
    PLUNGE_TRY(plunge_give(task, &order, error));
    return plunge_give(task, &coupling, error);
}

plunge_status plunge_give_force(plunge_task *task, const plunge_force *force, plunge_error *error) {
    PLUNGE_TRY(check_force(plunge_inputs(task), force, error));
    plunge_term earlier;
    const plunge_term term = {.name = force->name,
                              .order = force->order,
                              .coupling = force->coupling,
                              .is_first = !plunge_results_term(plunge_inputs(task), 0, &earlier)};
    PLUNGE_TRY(give_strength(task, &term, error));
    PLUNGE_TRY(give_components(task, &term, force, false, error));
    const plunge_variable *x = plunge_results_find(plunge_inputs(task), force->axis);
    return plunge_in_context(
        plunge_check_force_samples(task, force, x->values, x->length, NULL, error), error,
        "the force %s", force->name);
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

/* In files a signed error is called a "doubt". That was its name in release 1.0, and it stays so
 * that every release reads the others' files. */
plunge_name plunge_signed_error_variable(const plunge_term *term, int number,
                                         const char *component) {
    return plunge_term_variable(term, "doubt%d_%s", number, component);
}

int plunge_signed_error_count(const plunge_results *results, const plunge_term *term) {
    int count = 0;
    while (
        plunge_results_find(results, plunge_signed_error_variable(term, count + 1, "accel_t").text))
        count++;
    return count;
}

/* A signed error has the axis, units and powers of the component that it belongs to. */
static plunge_status give_signed_error(plunge_task *task, const plunge_term *term, int number,
                                       const char *component, const double *values,
                                       plunge_error *error) {
    const plunge_name name = plunge_signed_error_variable(term, number, component);
    plunge_variable variable =
        *plunge_results_find(plunge_inputs(task), plunge_term_variable(term, "%s", component).text);
    variable.name = name.text;
    variable.description = "a rougher calculation of the force, less the force";
    variable.values = values;
    variable.errors = NULL;
    return plunge_give(task, &variable, error);
}

plunge_status plunge_give_signed_error(plunge_task *task, const char *name, const double *accel_t,
                                       const double *accel_r, plunge_error *error) {
    plunge_term term;
    PLUNGE_TRY(find_term(task, name, &term, error));
    const int number = plunge_signed_error_count(plunge_inputs(task), &term) + 1;
    PLUNGE_TRY(give_signed_error(task, &term, number, "accel_t", accel_t, error));
    return give_signed_error(task, &term, number, "accel_r", accel_r, error);
}

plunge_status plunge_give_force_doubt(plunge_task *task, const char *name, const double *accel_t,
                                      const double *accel_r, plunge_error *error) {
    return plunge_give_signed_error(task, name, accel_t, accel_r, error);
}

plunge_status plunge_give_circular_force(plunge_task *task, const plunge_circular_force *force,
                                         plunge_error *error) {
    const double isco = plunge_task_hole(task)->isco;
    if (!force->name || !force->radii || !force->accel_t || !force->accel_r ||
        force->count < PLUNGE_FEWEST_CIRCULAR_RADII || force->radii[0] > isco)
        return PLUNGE_FAIL(error,
                           "a force on circular orbits needs a name, accel_t, accel_r, and "
                           "%d or more radii from %g outwards",
                           PLUNGE_FEWEST_CIRCULAR_RADII, isco);
    plunge_term term;
    PLUNGE_TRY(find_term(task, force->name, &term, error));
    PLUNGE_TRY(note_last_radius(task, &term, force->radii[force->count - 1], error));
    const plunge_name axis = plunge_format_name(PLUNGE_CIRCULAR_AXIS "_%s", force->name);
    const plunge_force samples = {.axis = axis.text,
                                  .accel_t = force->accel_t,
                                  .accel_r = force->accel_r,
                                  .accel_t_error = force->accel_t_error,
                                  .accel_r_error = force->accel_r_error,
                                  .mass = force->mass};
    PLUNGE_TRY(plunge_give_radii(task, axis.text, force->radii, force->count, error));
    plunge_check_circular_samples(task, force, NULL);
    return give_components(task, &term, &samples, true, error);
}

void circular_radii_to(const plunge_hole *hole, double outermost, size_t count, double *radii) {
    for (size_t k = 0; k + 1 < count; k++) {
        const double share = (plunge_chebyshev_node((int)count, (int)k) + 1) / 2;
        radii[k] = hole->isco * pow(outermost / hole->isco, share);
    }
    radii[count - 1] = outermost;
}

void plunge_hole_circular_radii(const plunge_hole *hole, size_t count, double *radii) {
    circular_radii_to(hole, PLUNGE_FARTHEST_RADIUS, count, radii);
}

void plunge_circular_radii(size_t count, double *radii) {
    plunge_hole_circular_radii(plunge_schwarzschild(), count, radii);
}
