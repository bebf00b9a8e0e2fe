/* The scalar field of the plunging charge, and its self-force. */
#include "scalar.h"

#include <plunge/force.h>

#include <math.h>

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

/* The probe is the radius at which the multipoles are recorded. It must keep clear of both ends of
 * the plunge: without spin it may lie from 2.2 to 5.9. */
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

/* The orbit needs a force that reaches close to the horizon. At a high spin the plunge is so short
 * that the range of last_sigma does not ensure that. */
static plunge_status check_force(plunge_task *task, plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double least_sigma =
        hole->horizon /
        plunge_hole_radius(hole, plunge_point_at(PLUNGE_CLOCK_X, PLUNGE_FORCE_REACH));
    if (plunge_option_real(task, "last_sigma") >= least_sigma)
        return plunge_announce(task, "has_scalar_field", 1, error);
    plunge_error_set(error, "a force must reach x = %g, which at this spin needs at least %.4f",
                     PLUNGE_FORCE_REACH, ceil(1e4 * least_sigma) / 1e4);
    return plunge_blame_option(task, "last_sigma", error);
}

static plunge_status check(plunge_task *task, plunge_error *error) {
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
    PLUNGE_TRY(equation_of(task)->check(task, error));
    if (count == 0)
        return check_force(task, error);
    plunge_withhold_products(task); /* a few modes make no force */
    return PLUNGE_OK;
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    plunge_lm modes[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(plunge_option_text(task, "modes"), modes, &count, error));
    return equation_of(task)->plan(task, modes, count, error);
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    return equation_of(task)->compute(task, item, error);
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
