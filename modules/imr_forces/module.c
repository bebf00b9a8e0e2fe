/* Every force in the form that the forced orbit takes: f_phi, f^r and the mass, on circular orbits
 * outside the ISCO and on the geodesic plunge inside, continuous between them. */
#include "force_function.h"

#include <plunge/field.h>

#include <math.h>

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
     .help = "the second-order f^r inside the ISCO: it goes on from there, or keeps its value"},
    {.name = "plunge_factors",
     .type = PLUNGE_FILE,
     .fallback = "",
     .keeps_work = true,
     .help = "results of a deck such as inputs/plunge_factors.ini, in place of the shipped ones"},
    {.name = "fineness",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 1,
     .max = PLUNGE_MOST_FORCE_FINENESS,
     .help = "the forces are kept at 128 times this many radii; auto is as many as they need"},
    {0}};

/* It leaves `factors` alone if the deck names none. The caller frees them, even on a failure. */
static plunge_status read_own_factors(const plunge_task *task, plunge_results **factors,
                                      plunge_error *error) {
    if (!plunge_option_is_set(task, "plunge_factors"))
        return PLUNGE_OK;
    if (plunge_results_read(plunge_option_text(task, "plunge_factors"), factors, error) ==
        PLUNGE_OK) {
        if (plunge_results_find(*factors, QUARTIC_F_R_VARIABLE) &&
            plunge_results_find(*factors, TORQUE_SLOPE_VARIABLE))
            return PLUNGE_OK;
        plunge_error_set(error,
                         "these are not the results of a deck such as inputs/plunge_factors.ini");
    }
    return plunge_blame_option(task, "plunge_factors", error);
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    plunge_results *factors = NULL;
    const plunge_status status = read_own_factors(task, &factors, error);
    plunge_results_free(factors);
    PLUNGE_TRY(status);
    return plunge_announce(task, "has_imr_forces", 1, error);
}

static plunge_point on_plunge(double T) {
    return plunge_point_at(PLUNGE_CLOCK_T, T);
}

/* Teukolsky's source needs a worldline that is smooth at the horizon. So for it a force is taken at
 * x - x^n/n, which stops 4% short of there and leaves the plunge to the light ring as it is. */
static plunge_point short_of_horizon(double T) {
    const double n = 24, x = on_plunge(T).x;
    return plunge_point_at(PLUNGE_CLOCK_X, x - pow(x, n) / n);
}

static const force_form FOR_MASTER = {.torque_horizon_power = -1,
                                      .point_for = on_plunge,
                                      .fill_torque_inside = fill_torque_from_waves};
static const force_form FOR_TEUKOLSKY = {
    .has_spins = true, .point_for = short_of_horizon, .fill_torque_inside = fill_torque_from_fit};

static bool is_of_gravity(const plunge_task *task, const plunge_term *term) {
    return plunge_term_traits(plunge_inputs(task), term).self_force_of == PLUNGE_OF_GRAVITY;
}

static bool find_self_force(const plunge_task *task, plunge_term *term) {
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, term); k++)
        if (is_of_gravity(task, term))
            return true;
    return false;
}

static plunge_status load_second_order(const plunge_task *task, second_order_inputs *inputs,
                                       plunge_error *error) {
    const plunge_results *own = plunge_inputs(task), *shipped = inputs->shipped;
    const plunge_hole *hole = plunge_task_hole(task);
    PLUNGE_TRY(circular_binary_load(own, shipped, hole, &inputs->own, error));
    PLUNGE_TRY(circular_binary_load(hole->a == 0 ? own : shipped, shipped, plunge_schwarzschild(),
                                    &inputs->spinless, error));
    inputs->quartic_f_r =
        plunge_results_find(inputs->plunge_factors, QUARTIC_F_R_VARIABLE)->values[0];
    inputs->torque_slope =
        plunge_results_find(inputs->plunge_factors, TORQUE_SLOPE_VARIABLE)->values[0];
    return PLUNGE_OK;
}

static plunge_status give_all(plunge_task *task, const plunge_results *shipped,
                              const plunge_results *plunge_factors, plunge_error *error) {
    sample_points *at = plunge_task_alloc(task, 1, sizeof *at);
    second_order_inputs *inputs = plunge_task_alloc(task, 1, sizeof *inputs);
    if (!at || !inputs)
        return PLUNGE_NO_MEMORY(error);
    inputs->shipped = shipped;
    inputs->plunge_factors = plunge_factors;
    PLUNGE_TRY(load_second_order(task, inputs, error));
    at->form = plunge_imr_solves_teukolsky(task) ? &FOR_TEUKOLSKY : &FOR_MASTER;
    PLUNGE_TRY(count_radii(task, &at->near_count, error));
    PLUNGE_TRY(give_sample_points(task, at, error));
    plunge_term term;
    PLUNGE_TRY(give_gravity(task, find_self_force(task, &term) ? &term : NULL, at, inputs, error));
    PLUNGE_TRY(give_mode_factors(task, inputs, error));
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++)
        if (!is_of_gravity(task, &term))
            PLUNGE_TRY(plunge_in_context(give_term(task, &term, at, error), error, "the force %s",
                                         term.name));
    const bool has_one_spin = plunge_task_spin(task) != 0 && !plunge_task_is_in_sweep(task);
    return has_one_spin ? give_spin_slope(task, at, shipped, error) : PLUNGE_OK;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(plunge_results_check_gauge(plunge_inputs(task), "drive an inspiral", error));
    plunge_results *shipped = NULL, *factors = NULL;
    plunge_status status = plunge_results_read(NULL, &shipped, error);
    if (status == PLUNGE_OK)
        status = read_own_factors(task, &factors, error);
    if (status == PLUNGE_OK)
        status = give_all(task, shipped, factors ? factors : shipped, error);
    plunge_results_free(shipped);
    plunge_results_free(factors);
    return status;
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
