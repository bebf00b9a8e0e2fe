/* Checks what a force term declares about itself, and stores that with it. */
#include "force_traits.h"

#include "core/common/sized.h"
#include "core/framework/store/results.h"

#include <plunge/inspiral.h>

#include <math.h>
#include <string.h>

plunge_status find_term(const plunge_task *task, const char *name, plunge_term *term,
                        plunge_error *error) {
    for (size_t k = 0; name && plunge_results_term(plunge_inputs(task), k, term); k++)
        if (strcmp(term->name, name) == 0)
            return PLUNGE_OK;
    return PLUNGE_FAIL(error, "give the force %s on the plunge first", name ? name : "");
}

static bool is_falloff(double power) {
    return power >= 0 && power <= PLUNGE_STEEPEST_FALLOFF && 2 * power == round(2 * power);
}

plunge_status check_force_traits(const plunge_hole *hole, int order,
                                 const plunge_force_traits *traits, plunge_error *error) {
    if (traits->self_force_of < 0 || traits->self_force_of > PLUNGE_OF_SCALAR_FIELD)
        return PLUNGE_REFUSE(error, "self_force_of = %d names no field", traits->self_force_of);
    const int needed = traits->self_force_of == PLUNGE_OF_GRAVITY ? 0 : 2;
    if (traits->self_force_of != PLUNGE_OF_NO_FIELD && order != needed)
        return PLUNGE_REFUSE(error, "with that self_force_of the order must be %d, and not %d",
                             needed, order);
    if (!is_falloff(traits->torque_falloff) || !is_falloff(traits->radial_falloff) ||
        !is_falloff(traits->mass_falloff))
        return PLUNGE_REFUSE(error, "a falloff is a multiple of 1/2, from 0 to %d",
                             PLUNGE_STEEPEST_FALLOFF);
    if (traits->omega_power < 0 || traits->omega_power > PLUNGE_HIGHEST_OMEGA_POWER)
        return PLUNGE_REFUSE(error, "omega_power lies from 0 to %d", PLUNGE_HIGHEST_OMEGA_POWER);
    if (traits->largest_radius != 0 && !(traits->largest_radius > hole->isco))
        return PLUNGE_REFUSE(error, "largest_radius must lie outside the ISCO, at %g", hole->isco);
    if (traits->largest_radius != 0 && traits->reaches_far)
        return PLUNGE_REFUSE(error, "a force that has a largest_radius cannot also reach far");
    return PLUNGE_OK;
}

/* A trait at zero is stored too, as it may differ from what the name implies. The largest radius is
 * left open, since the term's circular orbits may yet set it. */
static plunge_status give_traits(plunge_task *task, const char *name,
                                 const plunge_force_traits *traits, bool only_nonzero,
                                 plunge_error *error) {
    stored_trait stored;
    for (size_t k = 0; stored_trait_at(traits, name, k, &stored); k++) {
        const plunge_variable variable = {
            .name = stored.name.text, .description = stored.description, .values = &stored.value};
        const bool is_open = only_nonzero || strstr(variable.name, "term_largest_radius_");
        if (stored.value != 0 || !is_open)
            PLUNGE_TRY(plunge_give(task, &variable, error));
    }
    return PLUNGE_OK;
}

/* A field has one self-force, and a second would count it twice. */
static plunge_status check_is_only(const plunge_results *inputs, const char *name, int field,
                                   plunge_error *error) {
    plunge_term other;
    for (size_t k = 0; field != PLUNGE_OF_NO_FIELD && plunge_results_term(inputs, k, &other); k++)
        if (strcmp(other.name, name) != 0 &&
            plunge_term_traits(inputs, &other).self_force_of == field)
            return PLUNGE_REFUSE(error,
                                 "the forces %s and %s are the self-force of the same field, which "
                                 "would count twice; leave one out",
                                 other.name, name);
    return PLUNGE_OK;
}

plunge_status plunge_give_force_traits(plunge_task *task, const char *name,
                                       const plunge_force_traits *traits, plunge_error *error) {
    static const sized_type TYPE = {.name = "plunge_force_traits",
                                    .first_size = SIZE_THROUGH(plunge_force_traits, mass_falloff),
                                    .size = sizeof(plunge_force_traits)};
    const plunge_results *inputs = plunge_inputs(task);
    plunge_term term;
    plunge_force_traits own;
    PLUNGE_TRY(find_term(task, name, &term, error));
    if (!traits ||
        plunge_results_find(inputs, plunge_term_variable(&term, "circular_accel_t").text))
        return PLUNGE_FAIL(error, "give the traits of the force %s before its circular orbits",
                           name);
    PLUNGE_TRY(sized_copy(TYPE, traits, &own, error));
    PLUNGE_TRY(
        plunge_in_context(check_force_traits(plunge_task_hole(task), term.order, &own, error),
                          error, "the force %s", name));
    PLUNGE_TRY(check_is_only(inputs, name, own.self_force_of, error));
    return give_traits(task, name, &own, false, error);
}

plunge_status note_last_radius(plunge_task *task, const plunge_term *term, double last,
                               plunge_error *error) {
    const plunge_force_traits traits = plunge_term_traits(plunge_inputs(task), term);
    const double needed = traits.reaches_far ? PLUNGE_FARTHEST_RADIUS
                                             : fmin(traits.largest_radius, PLUNGE_FARTHEST_RADIUS);
    if (last < needed)
        return PLUNGE_REFUSE(error, "the force %s ends at r_p = %.9g, but its traits need it to %g",
                             term->name, last, needed);
    if (traits.largest_radius != 0 || last >= PLUNGE_FARTHEST_RADIUS)
        return PLUNGE_OK;
    return give_traits(task, term->name, &(plunge_force_traits){.largest_radius = last}, true,
                       error);
}
