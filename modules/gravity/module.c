/* The waveform's amplitudes: H1 on the geodesic plunge, and H2 for each force term. H2 needs the
 * orbit's corrections, so a run without the product "orbit" gives H1 alone. So does Teukolsky's
 * equation. */
#include "gravity.h"

static const plunge_option OPTIONS[] = {
    {.name = "l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "8",
     .min = 2,
     .max = GRAVITY_HIGHEST_L,
     .keeps_work = true,
     .help = "the highest multipole"},
    {.name = "tolerance",
     .type = PLUNGE_REAL,
     .fallback = "auto",
     .min = 1e-11,
     .max = 1e-2,
     .help = "refine each l until the error of H1 is below this; auto keeps the cells, nodes and "
             "steps as they are"},
    PLUNGE_RESOLUTION_OPTIONS(4),
    {0}};

static plunge_status check(plunge_task *task, plunge_error *error) {
    return plunge_announce(task, "gravity_l_max", plunge_option_integer(task, "l_max"), error);
}

/* Saved items depend on all that the plan reads. So ask for omega_0 first, which no force changes.
 * A plugin's orbit may lack that, but it must give omega_1. */
static bool has_orbit(const plunge_task *task) {
    const plunge_results *inputs = plunge_inputs(task);
    return plunge_results_find(inputs, "omega_0") || plunge_results_find(inputs, "omega_1");
}

/* Set 0 of the items is H1, and each term's H2 follows. */
static plunge_status plan(plunge_task *task, plunge_error *error) {
    if (plunge_deck_solves_teukolsky(task))
        return gravity_plan_teukolsky(task, error);
    PLUNGE_TRY(gravity_add_items(task, NULL, error));
    plunge_term term;
    for (size_t k = 0; has_orbit(task) && plunge_results_term_name(plunge_inputs(task), k, &term);
         k++)
        PLUNGE_TRY(gravity_add_items(task, &term, error));
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    return plunge_deck_solves_teukolsky(task) ? gravity_compute_teukolsky(task, item, error)
                                              : gravity_compute(task, item, error);
}

static plunge_status give_axis(plunge_task *task, const char *name, bool for_H2,
                               plunge_error *error) {
    double T[GRAVITY_TIMES];
    gravity_times(for_H2, T);
    return plunge_give_times(task, name, PLUNGE_CLOCK_T, T, GRAVITY_TIMES, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    if (plunge_deck_solves_teukolsky(task))
        return gravity_finish_teukolsky(task, error);
    PLUNGE_TRY(give_axis(task, "T_H1", false, error));
    if (has_orbit(task))
        PLUNGE_TRY(give_axis(task, "T_H2", true, error));
    PLUNGE_TRY(gravity_give_amplitudes(task, 0, NULL, error));
    plunge_term term;
    if (!has_orbit(task) && plunge_results_term(plunge_inputs(task), 0, &term))
        plunge_note(task, "the force %s gets no H2, since this run lacks the module orbit",
                    term.name);
    for (size_t k = 0; has_orbit(task) && plunge_results_term(plunge_inputs(task), k, &term); k++)
        PLUNGE_TRY(gravity_give_amplitudes(task, k + 1, &term, error));
    return PLUNGE_OK;
}

/* Its traits, in modules/builtin.c, make the orbit optional. */
const plunge_module gravity_module = {
    .name = "gravity",
    .summary = "The waveform's amplitudes: H1 on the geodesic, and H2 for each force term",
    .revision = 1,
    .options = OPTIONS,
    .needs = "orbit",
    .gives = "amplitudes",
    .check = check,
    .plan = plan,
    .compute = compute,
    .finish = finish};
