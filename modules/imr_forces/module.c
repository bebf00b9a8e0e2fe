/* Every force in the form that the forced orbit takes: f_phi, f^r and the mass, on circular orbits
 * outside the ISCO and on the geodesic plunge inside, continuous between them. */
#include "force_function.h"

static const plunge_option OPTIONS[] = {
    {.name = "torque_inside",
     .type = PLUNGE_CHOICE,
     .fallback = "waves",
     .choices = "waves frozen",
     .keeps_work = true,
     .help = "gravity's torque inside the ISCO: from the plunge's waves, or its value at the ISCO"},
    {.name = "radial_inside",
     .type = PLUNGE_CHOICE,
     .fallback = "linear",
     .choices = "linear frozen",
     .keeps_work = true,
     .help = "the second-order f^r inside the ISCO: linear in r, or its value at the ISCO"},
    {.name = "fineness",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 1,
     .max = PLUNGE_MOST_FORCE_FINENESS,
     .help = "the forces are kept at 128 times this many radii; auto is as many as they need"},
    {0}};

static plunge_status check(plunge_task *task, plunge_error *error) {
    return plunge_announce(task, "has_imr_forces", 1, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    sample_points *at = plunge_task_alloc(task, 1, sizeof *at);
    if (!at)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(give_sample_points(task, at, error));
    PLUNGE_TRY(give_gravity(task, at, error));
    plunge_term term;
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++)
        PLUNGE_TRY(
            plunge_in_context(give_term(task, &term, at, error), error, "the force %s", term.name));
    return PLUNGE_OK;
}

const plunge_module imr_forces_module = {
    .name = "imr_forces",
    .summary = "Gravity's radiation reaction and each force term, from far away to the horizon",
    .revision = 1,
    .options = OPTIONS,
    .needs = "force amplitudes circular_orbits",
    .gives = "imr_forces",
    .check = check,
    .finish = finish};
