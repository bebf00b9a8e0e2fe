/* The scalar field of the plunging charge, and its self-force. */
#include "scalar.h"

#include <string.h>

enum { HIGHEST_L = 400 };

static const plunge_option OPTIONS[] = {
    {.name = "l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "50",
     .min = 0,
     .max = HIGHEST_L,
     .keeps_work = true,
     .help = "the highest multipole"},
    {.name = "tolerance",
     .type = PLUNGE_REAL,
     .fallback = "auto",
     .min = 1e-12,
     .max = 1e-2,
     .help = "refine each l until its error is below this to the light ring, and below 1000 times "
             "this at the horizon; auto keeps the cells, nodes and steps as they are"},
    PLUNGE_RESOLUTION_OPTIONS(2),
    {.name = "mesh",
     .type = PLUNGE_CHOICE,
     .fallback = "causal",
     .choices = "causal refined",
     .help = "causal covers only what can reach the particle; refined is the paper's, to null "
             "infinity, and needs last_sigma below 1"},
    {.name = "step_rule",
     .type = PLUNGE_CHOICE,
     .fallback = "crowded",
     .choices = "crowded geometric",
     .help =
         "steps crowded towards the horizon, or the paper's, each a fixed share of 1 - sigma_p"},
    {.name = "last_sigma",
     .type = PLUNGE_REAL,
     .fallback = "1",
     .min = 0.94,
     .max = 1,
     .help = "the last sigma_p = r_horizon/r_p; 1 is the horizon"},
    {.name = "regularization",
     .type = PLUNGE_CHOICE,
     .fallback = "6",
     .choices = "0 2 4 6",
     .keeps_work = true,
     .help =
         "the last order of regularization parameter to subtract; Teukolsky's equation has only 0"},
    {.name = "tail_fit",
     .type = PLUNGE_BOOLEAN,
     .fallback = "yes",
     .keeps_work = true,
     .help = "fit the multipoles above l_max, or leave them out"},
    {.name = "probe_radius",
     .type = PLUNGE_REAL,
     .fallback = "auto",
     .min = 1,
     .max = 9,
     .keeps_work = true,
     .help = "where to record the fall-off with l, and spectra; auto is the light ring"},
    {.name = "modes",
     .type = PLUNGE_MODES,
     .fallback = "",
     .keeps_work = true,
     .help = "solve only these, as in `1,1 50` (an l alone is the sum over m), and stop there"},
    {.name = "spectra",
     .type = PLUNGE_BOOLEAN,
     .fallback = "no",
     .keeps_work = true,
     .help = "also record the Chebyshev coefficients of each single mode in `modes`"},
    {0}};

/* The probe keeps clear of both ends of the plunge, as from 2.2 to 5.9 without spin. */
static plunge_status check_probe(const plunge_task *task, plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double span = hole->isco - hole->horizon, radius = scalar_probe_radius(task);
    const double innermost = hole->horizon + span / 20, outermost = hole->isco - span / 40;
    const double last = hole->horizon / plunge_option_real(task, "last_sigma");
    if (plunge_option_is_set(task, "probe_radius") &&
        !(radius >= innermost && radius <= outermost)) {
        plunge_error_set(error, "it must lie on the plunge, from %.17g to %.17g", innermost,
                         outermost);
        return plunge_blame_option(task, "probe_radius", error);
    }
    if (radius < last) {
        plunge_error_set(
            error,
            "the plunge ends at r_p = %.6g, before the probe at %.6g; raise scalar.probe_radius",
            last, radius);
        return plunge_blame_option(task, "last_sigma", error);
    }
    return PLUNGE_OK;
}

static plunge_status check_keys_for_teukolsky(const plunge_task *task, plunge_error *error) {
    const char *order = plunge_option_text(task, "regularization");
    const char *key = scalar_mesh(task) != PLUNGE_MESH_CAUSAL              ? "mesh"
                      : scalar_step_rule(task) != PLUNGE_STEPS_CROWDED     ? "step_rule"
                      : plunge_option_integer(task, "spectra")             ? "spectra"
                      : strcmp(order, "2") == 0 || strcmp(order, "4") == 0 ? "regularization"
                                                                           : NULL;
    if (!key)
        return PLUNGE_OK;
    plunge_error_set(
        error,
        "that is for the master equation, and this run solves Teukolsky's; leave the key out");
    return plunge_blame_option(task, key, error);
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(plunge_announce(task, "has_scalar_field", 1, error));
    plunge_lm modes[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(plunge_option_text(task, "modes"), modes, &count, error));
    for (size_t k = 0; k < count; k++) {
        const int l = modes[k].l, m = modes[k].m;
        bool is_repeated = false;
        for (size_t j = 0; j < k; j++)
            is_repeated |= modes[j].l == l && modes[j].m == m;
        if (is_repeated || l > HIGHEST_L || (m != PLUNGE_EVERY_M && (m < 0 || (l + m) % 2))) {
            plunge_error_set(error,
                             "mode %zu of the list: name each once, with l <= %d, m >= 0 "
                             "and l + m even",
                             k + 1, HIGHEST_L);
            return plunge_blame_option(task, "modes", error);
        }
    }
    PLUNGE_TRY(check_probe(task, error));
    if (plunge_deck_solves_teukolsky(task))
        PLUNGE_TRY(check_keys_for_teukolsky(task, error));
    if (scalar_mesh(task) == PLUNGE_MESH_REFINED && plunge_option_real(task, "last_sigma") == 1) {
        plunge_error_set(error, "this mesh cannot reach the horizon; set scalar.last_sigma = 0.99");
        return plunge_blame_option(task, "mesh", error);
    }
    if (count > 0) /* a few modes make no force */
        plunge_withhold_products(task);
    return PLUNGE_OK;
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    plunge_lm modes[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(plunge_option_text(task, "modes"), modes, &count, error));
    if (plunge_deck_solves_teukolsky(task))
        return scalar_plan_teukolsky(task, modes, count, error);
    for (size_t k = 0; k < count; k++) {
        PLUNGE_TRY(scalar_add_item(task, modes[k], false, error));
        if (modes[k].m != PLUNGE_EVERY_M && plunge_option_integer(task, "spectra"))
            PLUNGE_TRY(scalar_add_item(task, modes[k], true, error));
    }
    for (int l = 0; count == 0 && l <= plunge_option_integer(task, "l_max"); l++)
        PLUNGE_TRY(scalar_add_item(task, (plunge_lm){.l = l, .m = PLUNGE_EVERY_M}, false, error));
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    return plunge_deck_solves_teukolsky(task) ? scalar_compute_teukolsky(task, item, error)
                                              : scalar_compute(task, item, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double times[SCALAR_TIMES];
    scalar_times(task, times);
    PLUNGE_TRY(plunge_give_times(task, SCALAR_AXIS, PLUNGE_CLOCK_X, times, SCALAR_TIMES, error));
    return plunge_option_is_set(task, "modes") ? scalar_give_chosen_modes(task, error)
                                               : scalar_give_self_force(task, times, error);
}

const plunge_module scalar_module = {
    .name = "scalar",
    .summary = "The regular scalar field, its gradient and the self-force along the plunge",
    .revision = 1,
    .options = OPTIONS,
    .gives = "force",
    .check = check,
    .plan = plan,
    .compute = compute,
    .finish = finish};
