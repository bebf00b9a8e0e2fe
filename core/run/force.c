/* Stores a force term under the names by which the orbit finds it. */
#include <plunge/force.h>

#include <string.h>

static plunge_status check_force(const plunge_results *inputs, const plunge_force *force,
                                 plunge_error *error) {
    if (!force->name || !force->axis || !force->accel_t || !force->accel_r)
        return PLUNGE_FAIL(error, "a force needs a name, an axis, accel_t and accel_r");
    if (!*force->name || strlen(force->name) > 40)
        return PLUNGE_FAIL(error, "a force's name must have 1 to 40 characters");
    if (plunge_results_find(inputs, plunge_format_name("term_order_%s", force->name).text))
        return PLUNGE_FAIL(error, "there is a force named %s already; rename one", force->name);
    if (force->order != 0 && force->order != 2)
        return PLUNGE_FAIL(error, "the force %s has order %d, not 0 or 2", force->name,
                           force->order);
    const plunge_variable *axis = plunge_results_find(inputs, force->axis);
    if (!axis || axis->clock != PLUNGE_CLOCK_X || axis->values[0] < 0 ||
        axis->values[axis->length - 1] >= 1 || axis->values[axis->length - 1] < PLUNGE_FORCE_REACH)
        return PLUNGE_FAIL(error,
                           "the force %s needs an axis with clock x, from near 0 to between %g and "
                           "1, not 1 itself",
                           force->name, PLUNGE_FORCE_REACH);
    return PLUNGE_OK;
}

plunge_status plunge_give_force(plunge_task *task, const plunge_force *force, plunge_error *error) {
    PLUNGE_TRY(check_force(plunge_inputs(task), force, error));
    plunge_term term;
    const bool is_first = !plunge_results_term(plunge_inputs(task), 0, &term);
    term = (plunge_term){force->name, force->order, force->coupling, is_first};
    const double order = force->order;
    const plunge_name names[] = {
        plunge_format_name("term_order_%s", force->name),
        plunge_format_name("term_coupling_%s", force->name), plunge_term_variable(&term, "accel_t"),
        plunge_term_variable(&term, "accel_r"), plunge_term_variable(&term, "mass_1")};
    const plunge_variable variables[] = {
        {names[0].text, "1", "the power of the charge in this force term", .values = &order},
        {names[1].text, "1", "the coupling of this force term", .values = &force->coupling},
        {names[2].text,
         "1/m1",
         "acceleration f^t, per delta",
         {force->axis},
         .horizon_power = -1,
         .values = force->accel_t,
         .errors = force->accel_t_error},
        {names[3].text,
         "1/m1",
         "acceleration f^r, per delta",
         {force->axis},
         .values = force->accel_r,
         .errors = force->accel_r_error},
        {names[4].text,
         "1",
         "relative change of mass, per delta",
         {force->axis},
         .values = force->mass}};
    for (size_t k = 0; k < sizeof variables / sizeof *variables; k++)
        if (variables[k].values)
            PLUNGE_TRY(plunge_give(task, &variables[k], error));
    return PLUNGE_OK;
}
