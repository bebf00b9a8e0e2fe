/* The whole signal: direct solves on forced orbits, for the deck's binary and the fast model. */
#include "imr.h"

#include <math.h>

static const plunge_option OPTIONS[] = {
    {.name = "mass_ratio",
     .type = PLUNGE_REAL,
     .fallback = "0.1",
     .min = 1e-7,
     .max = 1,
     .keeps_work = true,
     .help = "m2/m1 of the binary that is solved directly"},
    {.name = "charge",
     .type = PLUNGE_REAL,
     .fallback = "0.1",
     .min = -4,
     .max = 4,
     .keeps_work = true,
     .help = "its lambda = q/m2"},
    {.name = "gr_order",
     .type = PLUNGE_INTEGER,
     .fallback = "2",
     .min = 1,
     .max = 2,
     .keeps_work = true,
     .help =
         "the order in nu of the orbit in GR; the second is gravity's own, from [second_order]"},
    {.name = "gravity_reaction",
     .type = PLUNGE_BOOLEAN,
     .fallback = "yes",
     .keeps_work = true,
     .help = "with no, the force terms alone drive the orbit; that needs table = no"},
    {.name = "l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 2,
     .max = HIGHEST_L,
     .keeps_work = true,
     .help = "the highest multipole; auto is 5, or gravity.l_max if that is less"},
    {.name = "table",
     .type = PLUNGE_BOOLEAN,
     .fallback = "yes",
     .keeps_work = true,
     .help = "also make the fast model's table"},
    {.name = "nu_nodes",
     .type = PLUNGE_INTEGER,
     .fallback = "12",
     .min = 4,
     .max = PLUNGE_MOST_TABLE_NODES,
     .keeps_work = true,
     .help = "its mass ratios, from 1e-7 to 1"},
    {.name = "charge_nodes",
     .type = PLUNGE_INTEGER,
     .fallback = "5",
     .min = 2,
     .max = PLUNGE_STENCIL_SIZE,
     .keeps_work = true,
     .help = "its charges, from 0 to largest_charge; a force of odd order adds their negatives"},
    {.name = "largest_charge",
     .type = PLUNGE_REAL,
     .fallback = "2",
     .min = 1e-6,
     .max = 4,
     .keeps_work = true,
     .help = "in the table"},
    {.name = "start_radius",
     .type = PLUNGE_REAL,
     .fallback = "auto",
     .min = 2,
     .max = PLUNGE_FARTHEST_RADIUS,
     .keeps_work = true,
     .help = "where the orbits start, in M; auto is as far out as the forces hold"},
    PLUNGE_MESH_OPTIONS(8, 1, 8, 110),
    {.name = "steps",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 1,
     .max = 100,
     .help = "time steps from node to node of the orbit"},
    {0}};

static plunge_status check(plunge_task *task, plunge_error *error) {
    if (direct_l_max(task) > plunge_announced(task, "gravity_l_max")) {
        plunge_error_set(error, "it may not exceed gravity.l_max");
        return plunge_blame_option(task, "l_max", error);
    }
    if (!plunge_option_integer(task, "gravity_reaction") && plunge_option_integer(task, "table")) {
        plunge_error_set(error, "the fast model needs it, so set imr.table = no as well");
        return plunge_blame_option(task, "gravity_reaction", error);
    }
    PLUNGE_TRY(plunge_announce(task, "has_imr", 1, error));
    return plunge_announce(
        task, "imr_makes_spin_table",
        plunge_option_integer(task, "table") && direct_equation_of(task)->makes_spin_table, error);
}

static int gr_order(const plunge_task *task) {
    return plunge_option_integer(task, "gravity_reaction") ? plunge_option_integer(task, "gr_order")
                                                           : 0;
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    const double ratio = plunge_option_real(task, "mass_ratio");
    plunge_orbit_settings orbit = {.nu = fmin(ratio / ((1 + ratio) * (1 + ratio)), 0.25),
                                   .charge = plunge_option_real(task, "charge"),
                                   .gr_order = gr_order(task)};
    if (orbit.charge != 0 && !plunge_results_feel_charge(plunge_inputs(task)))
        plunge_warn(task, "the charge has no effect, as no force of this run depends on it");
    warn_of_gravity_terms(task, orbit.gr_order);
    orbit_list orbits = {0};
    for (int role = FINE; role <= DISTURBED; role++) {
        orbit.refinement = role == FINE ? 2 : 1;
        orbit.adds_errors = role == DISTURBED;
        orbits.settings[orbits.count++] = orbit;
    }
    orbit.adds_errors = false;
    if (plunge_option_integer(task, "table"))
        table_list_orbits(task, orbit, &orbits);
    return direct_add_items(task, &orbits, error);
}

/* From here on every orbit of these results starts there. */
static plunge_status give_start(plunge_task *task, plunge_error *error) {
    const direct_item *first = plunge_item_data(plunge_task_item(task, 0));
    if (first->start_radius == PLUNGE_FARTHEST_RADIUS)
        return PLUNGE_OK;
    return plunge_give_value(task, START_RADIUS_VARIABLE, "M",
                             "the orbits start at this radius, and no waveform starts earlier",
                             first->start_radius, 0, error);
}

static plunge_status give_all(plunge_task *task, const plunge_model *shipped, plunge_error *error) {
    const double order = gr_order(task);
    const plunge_variable variable = {.name = "imr_gr_order",
                                      .units = "1",
                                      .description = "the order in nu of the orbit in GR",
                                      .values = &order};
    PLUNGE_TRY(plunge_give(task, &variable, error));
    PLUNGE_TRY(give_start(task, error));
    PLUNGE_TRY(give_binary(task, shipped, error));
    return plunge_option_integer(task, "table") ? give_table(task, shipped, error) : PLUNGE_OK;
}

/* A run at one spin does not know when the same binary peaks without it, which is the origin of
 * time. The shipped table says so. */
static plunge_status finish(plunge_task *task, plunge_error *error) {
    plunge_model *shipped = NULL;
    if (plunge_task_spin(task) != 0)
        PLUNGE_TRY(plunge_model_load(NULL, &shipped, error));
    const plunge_status status = give_all(task, shipped, error);
    plunge_model_free(shipped);
    return status;
}

const plunge_module imr_module = {
    .name = "imr",
    .summary =
        "Inspiral, plunge and ringdown: one binary solved directly, and the fast model's table",
    .revision = 1,
    .options = OPTIONS,
    .needs = "imr_forces",
    .gives = "imr",
    .check = check,
    .plan = plan,
    .compute = direct_compute,
    .finish = finish};
