/* The waveform's amplitudes: H1 on the geodesic plunge, and H2 for each force term. H2 needs the
 * orbit's corrections, so a run without the product "orbit" gives H1 alone. So does Teukolsky's
 * equation. */
#include "gravity.h"

#include <internal/force_traits.h>
#include <internal/wave_terms.h>

#include <plunge/kerr.h>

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

static const gravity_equation *equation_of(const plunge_task *task) {
    return plunge_deck_solves_teukolsky(task) ? &gravity_by_teukolsky : &gravity_by_master;
}

/* Says which modes and times H1 will cover, so that a request beyond them is refused at once. */
static plunge_status check(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(check_announced_wave_terms(task, "give waves", error));
    const plunge_hole *hole = plunge_task_hole(task);
    plunge_infall infall = PLUNGE_INFALL_INIT;
    plunge_infall_into(hole, &infall);
    const double first_delay =
        plunge_infall_u(&infall, plunge_point_at(PLUNGE_CLOCK_X, H1_FIRST_X)) -
        plunge_infall_u(&infall, plunge_hole_point(hole, hole->light_ring));
    PLUNGE_TRY(plunge_announce(task, "gravity_first_delay", first_delay, error));
    PLUNGE_TRY(plunge_announce(task, "gravity_last_delay", LAST_DELAY, error));
    return plunge_announce(task, "gravity_l_max", plunge_option_integer(task, "l_max"), error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    return equation_of(task)->plan(task, error);
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    return equation_of(task)->compute(task, item, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    /* A plugin need not announce its traits, and then they show only now. */
    PLUNGE_TRY(check_wave_terms(plunge_inputs(task), "give waves", error));
    return equation_of(task)->finish(task, error);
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
