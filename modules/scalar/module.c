/* The scalar field of the plunging charge, and its self-force. */
#include "scalar.h"

const char *const SCALAR_NAMES[] = {"field", "grad_v", "grad_r", "grad_phi"};
const char *const SCALAR_UNITS[] = {"q/m1", "q/m1^2", "q/m1^2", "q/m1"};

static const plunge_option OPTIONS[] = {
    {"l_max", PLUNGE_INTEGER, "50", 0, 400, .keeps_work = true, .help = "the highest multipole"},
    {"tolerance", PLUNGE_REAL, "auto", 1e-12, 1e-2,
     .help = "refine each l until its error is below this to the light ring, and below 1000 times "
             "this at the horizon; auto keeps the cells, nodes and steps as they are"},
    PLUNGE_RESOLUTION_OPTIONS(2),
    {"mesh", PLUNGE_CHOICE, "causal", .choices = "causal refined",
     .help = "causal covers only what can reach the particle; refined is the paper's, to null "
             "infinity, and needs last_sigma below 1"},
    {"step_rule", PLUNGE_CHOICE, "crowded", .choices = "crowded geometric",
     .help =
         "steps crowded towards the horizon, or the paper's, each a fixed share of 1 - sigma_p"},
    {"last_sigma", PLUNGE_REAL, "1", 0.94, 1, .help = "the last sigma_p = 2/r_p; 1 is the horizon"},
    {"regularization", PLUNGE_CHOICE, "6", .choices = "0 2 4 6", .keeps_work = true,
     .help = "the last order of regularization parameter to subtract"},
    {"tail_fit", PLUNGE_BOOLEAN, "yes", .keeps_work = true,
     .help = "fit the multipoles above l_max, or leave them out"},
    {"probe_radius", PLUNGE_REAL, "3", 2.2, 5.9, .keeps_work = true,
     .help = "where to record the fall-off with l, and spectra"},
    {"modes", PLUNGE_MODES, "", .keeps_work = true,
     .help = "solve only these, as in `1,1 50` (an l alone is the sum over m), and stop there"},
    {"spectra", PLUNGE_BOOLEAN, "no", .keeps_work = true,
     .help = "also record the Chebyshev coefficients of each single mode in `modes`"},
    {0}};

static plunge_status check(plunge_task *task, plunge_error *error) {
    plunge_lm modes[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(plunge_option_text(task, "modes"), modes, &count, error));
    for (size_t k = 0; k < count; k++) {
        const int l = modes[k].l, m = modes[k].m;
        bool is_repeated = false;
        for (size_t j = 0; j < k; j++)
            is_repeated |= modes[j].l == l && modes[j].m == m;
        if (is_repeated || l > OPTIONS[0].max || (m != PLUNGE_EVERY_M && (m < 0 || (l + m) % 2))) {
            plunge_error_set(error,
                             "mode %zu of the list: name each once, with l <= %g, m >= 0 "
                             "and l + m even",
                             k + 1, OPTIONS[0].max);
            return plunge_blame_option(task, "modes", error);
        }
    }
    if (plunge_option_integer(task, "mesh") && plunge_option_real(task, "last_sigma") == 1) {
        plunge_error_set(error, "this mesh cannot reach the horizon; set scalar.last_sigma = 0.99");
        return plunge_blame_option(task, "mesh", error);
    }
    if (count)
        plunge_withhold_products(task);
    return PLUNGE_OK;
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    plunge_lm modes[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(plunge_option_text(task, "modes"), modes, &count, error));
    for (size_t k = 0; k < count; k++) {
        PLUNGE_TRY(scalar_add_item(task, modes[k], false, error));
        if (modes[k].m != PLUNGE_EVERY_M && plunge_option_integer(task, "spectra"))
            PLUNGE_TRY(scalar_add_item(task, modes[k], true, error));
    }
    for (int l = 0; count == 0 && l <= plunge_option_integer(task, "l_max"); l++)
        PLUNGE_TRY(scalar_add_item(task, (plunge_lm){l, PLUNGE_EVERY_M}, false, error));
    return PLUNGE_OK;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double times[SCALAR_TIMES];
    scalar_times(task, times);
    PLUNGE_TRY(plunge_give_times(task, SCALAR_AXIS, PLUNGE_CLOCK_X, times, SCALAR_TIMES, error));
    return plunge_option_is_set(task, "modes") ? scalar_give_sample(task, error)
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
    .compute = scalar_compute,
    .finish = finish};
