/* The fast model's table for a range of spins, stacked from the one that imr gives at each. */
#include "spins.h"

#include <plunge/inspiral.h>
#include <plunge/waveform.h>

#include <stdint.h>
#include <string.h>

static const plunge_option OPTIONS[] = {
    {.name = "tolerance",
     .type = PLUNGE_REAL,
     .fallback = "5e-5",
     .min = 1e-7,
     .max = 1e-3,
     .keeps_work = true,
     .help = "how much a stored amplitude may change, per nu, so that the table is small"},
    {0}};

/* The error of interpolating between the spins gets a warning above this share of |h22|. */
static const double GAP_TO_WARN = 1e-3;

/* The module imr stores each spin's table to this tolerance. */
static const double ERROR_AT_ONE_SPIN = 1e-6;

static plunge_status check(plunge_task *task, plunge_error *error) {
    if (plunge_announced(task, "imr_makes_spin_table") == 1)
        return check_spacing(task, error);
    return PLUNGE_REFUSE(error, "the module spins needs imr.table = yes, and a spin or a list of "
                                "them in background.spin");
}

static bool begins_with(const char *name, const char *start) {
    return strncmp(name, start, strlen(start)) == 0;
}

static plunge_status copy_variable(plunge_task *task, const plunge_results *from,
                                   const plunge_variable *variable, plunge_error *error) {
    const char *axis = variable->axes[0];
    if (axis && !plunge_results_find(plunge_inputs(task), axis))
        PLUNGE_TRY(plunge_give(task, plunge_results_find(from, axis), error));
    return plunge_results_find(plunge_inputs(task), variable->name)
               ? PLUNGE_OK
               : plunge_give(task, variable, error);
}

/* Copies what is the same at every spin: the axes, the force terms, and any stress. */
static plunge_status copy_shared(plunge_task *task, const plunge_results *from,
                                 plunge_error *error) {
    static const char *const STARTS[] = {"spins_",           "term_",      "imr_gr_order",
                                         "imr_start_radius", "H2_stress_", "circular_H2_stress_"};
    const plunge_variable *variable = NULL;
    for (size_t k = 0; (variable = plunge_results_at(from, k)); k++)
        for (size_t j = 0; j < sizeof STARTS / sizeof *STARTS; j++)
            if (begins_with(variable->name, STARTS[j]) &&
                !begins_with(variable->name, "H2_stress_pair"))
                PLUNGE_TRY(copy_variable(task, from, variable, error));
    return PLUNGE_OK;
}

/* A spinning binary's time counts from when it would peak without spin. Those delays come from the
 * results of a = 0. */
static plunge_status give_delays(plunge_task *task, const plunge_results *without_spin,
                                 plunge_error *error) {
    const plunge_variable *nu = plunge_results_find(without_spin, "spins_nu"),
                          *charges = plunge_results_find(without_spin, "spins_charge");
    double delays[PLUNGE_DELAY_VARIANTS * PLUNGE_MOST_TABLE_NODES * PLUNGE_MOST_TABLE_NODES];
    plunge_model *model = NULL;
    PLUNGE_TRY(plunge_model_new(without_spin, &model, error));
    const plunge_status status = plunge_peak_delays(model, nu->values, nu->length, charges->values,
                                                    charges->length, delays, error);
    plunge_model_free(model);
    PLUNGE_TRY(status);
    const plunge_array array = plunge_delay_array(delays);
    return plunge_give_array(task, &array, 0, error);
}

static plunge_status give_gaps(plunge_task *task, double between_spins, plunge_error *error) {
    double at_spins = 0;
    for (size_t k = 0; k < plunge_sweep_count(task); k++)
        at_spins =
            fmax(at_spins,
                 plunge_results_find(plunge_sweep_results(task, k), "imr_table_gap")->values[0]);
    if (between_spins > GAP_TO_WARN)
        plunge_warn(task,
                    "between its spins the fast model may be off by %.1e of |h22|; add spins, or "
                    "narrow their range. inputs/spins.ini shows how to space them",
                    between_spins);
    PLUNGE_TRY(plunge_give_value(task, "imr_table_gap", "1",
                                 "the fast model less direct solves at its spins, over |h22|",
                                 at_spins, 0, error));
    return plunge_give_value(task, "imr_table_spin_gap", "1",
                             "estimated error of interpolating between its spins, over |h22|",
                             between_spins, 0, error);
}

/* A narrow force needs more radii, and its orbit needs its panels cut into more pieces. The stack
 * needs the same radii at every spin, and takes the most cuts that any spin needs. */
static plunge_status give_detail(plunge_task *task, plunge_error *error) {
    size_t fewest = SIZE_MAX, most = 0;
    const plunge_variable *most_cuts = NULL;
    for (size_t k = 0; k < plunge_sweep_count(task); k++) {
        const plunge_results *results = plunge_sweep_results(task, k);
        const size_t radii = plunge_results_find(results, "spins_circular")->length;
        fewest = radii < fewest ? radii : fewest;
        most = radii > most ? radii : most;
        const plunge_variable *cuts = plunge_results_find(results, "imr_table_cuts");
        if (cuts && (!most_cuts || cuts->values[0] > most_cuts->values[0]))
            most_cuts = cuts;
    }
    if (fewest != most)
        return PLUNGE_REFUSE(error,
                             "a force needs more radii at some spins than at others; set "
                             "imr_forces.fineness = %zu",
                             most / PLUNGE_FORCE_RADII);
    return most_cuts ? plunge_give(task, most_cuts, error) : PLUNGE_OK;
}

static plunge_status try_loading(const plunge_task *task, plunge_error *error) {
    plunge_model *model = NULL;
    const plunge_status status = plunge_model_new(plunge_inputs(task), &model, error);
    plunge_model_free(model);
    return status == PLUNGE_OK ? status
                               : PLUNGE_FAIL(error, "its table cannot be read: %s", error->message);
}

static double last_value(const plunge_results *results, const char *name) {
    const plunge_variable *radii = plunge_results_find(results, name);
    return radii ? radii->values[plunge_results_size(results, radii) - 1] : PLUNGE_FARTHEST_RADIUS;
}

/* The nodes of all spins can be stacked only if their forces end, and their orbits start, alike. */
static plunge_status check_reach(const plunge_task *task, plunge_error *error) {
    static const char *const RADII[] = {PLUNGE_CIRCULAR_AXIS "_imr_forces", "imr_start_radius"};
    static const char *const CURES[] = {"give the force the trait largest_radius",
                                        "set imr.start_radius"};
    for (size_t j = 0; j < sizeof RADII / sizeof *RADII; j++) {
        double least = INFINITY, most = 0;
        for (size_t k = 0; k < plunge_sweep_count(task); k++) {
            least = fmin(least, last_value(plunge_sweep_results(task, k), RADII[j]));
            most = fmax(most, last_value(plunge_sweep_results(task, k), RADII[j]));
        }
        if (least != most)
            return PLUNGE_REFUSE(error,
                                 "a force holds further out at some spins than at others; %s = %g",
                                 CURES[j], least);
    }
    return PLUNGE_OK;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    const size_t count = plunge_sweep_count(task);
    const plunge_variable *spins = plunge_results_find(plunge_inputs(task), PLUNGE_SWEEP_AXIS);
    plunge_variable axis = *spins;
    axis.name = axis.axes[0] = SPIN_AXIS;
    PLUNGE_TRY(plunge_give(task, &axis, error));
    size_t source = 0; /* what the spins share is taken from a = 0, or else from the first */
    for (size_t k = 0; k < count; k++)
        source = plunge_sweep_spin(task, k) == 0 ? k : source;
    const plunge_results *first = plunge_sweep_results(task, source);
    PLUNGE_TRY(check_reach(task, error));
    PLUNGE_TRY(give_detail(task, error));
    PLUNGE_TRY(copy_shared(task, first, error));
    double gap = ERROR_AT_ONE_SPIN * spin_magnification(task);
    const plunge_array *array = NULL;
    for (size_t k = 0; (array = plunge_results_array_at(first, k)); k++)
        if (strcmp(array->axes[0], SPIN_AXIS) == 0)
            PLUNGE_TRY(give_stack(task, array, &gap, error));
        else if (begins_with(array->name, "spins_"))
            PLUNGE_TRY(plunge_give_array(task, array, 0, error));
    if (plunge_sweep_spin(task, source) == 0)
        PLUNGE_TRY(give_delays(task, first, error));
    PLUNGE_TRY(give_gaps(task, gap, error));
    return try_loading(task, error);
}

/* Its traits, in modules/builtin.c, make it gather. */
const plunge_module spins_module = {.name = "spins",
                                    .summary =
                                        "The fast model's table for all the spins of a sweep",
                                    .revision = 1,
                                    .options = OPTIONS,
                                    .needs = "imr",
                                    .gives = "spin_table",
                                    .check = check,
                                    .finish = finish};
