/* The waves that the scalar field's own stress-energy makes, which complete H2 (docs/stress.md). */
#include "stress.h"

#include <plunge/force.h>
#include <plunge/numerics.h>

#include <math.h>

#define CIRCULAR_AXIS "r_circular_stress"
/* The stress on the inspiral is interpolated through this many circular orbits. */
enum { RADII = 24 };
static const plunge_resolution ON_CIRCLES = {.outer_cells = 16, .inner_cells = 8, .nodes = 18};

static const plunge_option OPTIONS[] = {
    {.name = "l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "5",
     .min = 2,
     .max = HIGHEST_L,
     .keeps_work = true,
     .help = "the highest gravitational multipole"},
    {.name = "shells",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = PLUNGE_LOWEST_FITTED_L,
     .max = HIGHEST_SHELL,
     .keeps_work = true,
     .help = "the last shell of the sum over pairs of scalar modes; auto is 30, or 80 on a "
             "circular orbit inside r = 5"},
    {.name = "check_conservation",
     .type = PLUNGE_BOOLEAN,
     .fallback = "no",
     .keeps_work = true,
     .help = "also find the waves of a multiple of div T on the plunge, which must sum to zero"},
    PLUNGE_MESH_OPTIONS(8, 2, 8, 64),
    {.name = "steps",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 100,
     .max = 5000,
     .help = "time steps"},
    {0}};

/* NaN unless the run is of one circular orbit. */
static double orbit_radius(const plunge_task *task) {
    const plunge_variable *radius = plunge_results_find(plunge_inputs(task), "orbit_radius");
    return radius ? radius->values[0] : NAN;
}

static plunge_status refuse_without_scalar(plunge_error *error) {
    return PLUNGE_REFUSE(error, "the stress is the scalar field's, and this run has no such force; "
                                "add [scalar] to the deck, or leave [stress] out");
}

/* The place of the scalar self-force among the force terms. */
static plunge_status find_scalar(const plunge_task *task, size_t *index, plunge_error *error) {
    plunge_term term;
    for (*index = 0; plunge_results_term_name(plunge_inputs(task), *index, &term); ++*index)
        if (plunge_term_traits(plunge_inputs(task), &term).self_force_of == PLUNGE_OF_SCALAR_FIELD)
            return PLUNGE_OK;
    return refuse_without_scalar(error);
}

static plunge_status check_scalar(plunge_task *task, plunge_error *error) {
    /* A plugin may bring the scalar force without announcing it. Then only `plan` can tell. */
    const bool may_have_scalar = !isnan(plunge_announced(task, "has_scalar_field")) ||
                                 plunge_option_is_set(task, "run.plugins");
    return may_have_scalar ? PLUNGE_OK : refuse_without_scalar(error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    if (plunge_deck_solves_teukolsky(task)) {
        plunge_note(task,
                    "it is left out, as it is known only without spin, by the master equation");
        return PLUNGE_OK;
    }
    if (!isnan(orbit_radius(task)))
        return add_circular_items(task, orbit_radius(task),
                                  plunge_deck_resolution(task, ON_CIRCLES), error);
    PLUNGE_TRY(find_scalar(task, &(size_t){0}, error));
    PLUNGE_TRY(add_plunge_items(task, ON_PLUNGE, error));
    if (plunge_option_integer(task, "check_conservation"))
        PLUNGE_TRY(add_plunge_items(task, DIVERGENCE, error));
    double radii[RADII];
    plunge_circular_radii(RADII, radii);
    for (size_t k = 0; k < RADII; k++)
        PLUNGE_TRY(add_circular_items(task, radii[k], ON_CIRCLES, error));
    return PLUNGE_OK;
}

static void add_to(series sum, series part, size_t count) {
    for (size_t k = 0; k < count; k++) {
        sum.values[k] += part.values[k];
        sum.errors[k] += part.errors[k];
    }
}

/* Gives the stress on a circular orbit, or on the plunge if the radius is 0. It leaves H_stress,
 * which includes H_flux, in sums->shells. */
static plunge_status give_stress(plunge_task *task, double radius, size_t count, int l, int m,
                                 mode_sums *sums, plunge_error *error) {
    const char *axis = radius ? NULL : TIME_AXIS;
    PLUNGE_TRY(sum_parts(task, radius ? ON_CIRCLE : ON_PLUNGE, radius, (plunge_lm){.l = l, .m = m},
                         sums, error));
    add_to(sums->shells, sums->flux, count);
    PLUNGE_TRY(give_mode_amplitude(task, "H2_stress", "the scalar stress's part of H2", axis, l, m,
                                   sums->shells.values, sums->shells.errors, error));
    if ((l + m) % 2)
        return PLUNGE_OK;
    return give_mode_amplitude(task, "H2_stress_flux",
                               "H_flux, the part of that which the scalar waves add at infinity",
                               axis, l, m, sums->flux.values, sums->flux.errors, error);
}

static plunge_status give_on_circles(plunge_task *task, const double *radii, int l, int m,
                                     plunge_error *error) {
    double complex values[RADII] = {0};
    double errors[RADII] = {0};
    for (size_t k = 0; k < RADII; k++) {
        mode_sums sums;
        PLUNGE_TRY(sum_parts(task, ON_CIRCLE, radii[k], (plunge_lm){.l = l, .m = m}, &sums, error));
        add_to((series){.values = values + k, .errors = errors + k}, sums.shells, 1);
        add_to((series){.values = values + k, .errors = errors + k}, sums.flux, 1);
    }
    return give_mode_amplitude(task, "circular_H2_stress",
                               "the scalar stress's part of H2 on circular orbits", CIRCULAR_AXIS,
                               l, m, values, errors, error);
}

static plunge_status give_divergence(plunge_task *task, int l, int m, plunge_error *error) {
    mode_sums sums;
    PLUNGE_TRY(sum_parts(task, DIVERGENCE, 0, (plunge_lm){.l = l, .m = m}, &sums, error));
    PLUNGE_TRY(give_mode_amplitude(task, "H2_divergence_field",
                                   "what a multiple of div T adds to the field's part", TIME_AXIS,
                                   l, m, sums.shells.values, sums.shells.errors, error));
    return give_mode_amplitude(task, "H2_divergence_particle", "and to the particle's", TIME_AXIS,
                               l, m, sums.flux.values, sums.flux.errors, error);
}

static plunge_status finish_plunge(plunge_task *task, plunge_error *error) {
    const stress_item *first = plunge_item_data(plunge_task_item(task, 0));
    const size_t count = item_time_count(first);
    double radii[RADII], *times = plunge_task_alloc(task, count, sizeof *times);
    if (!times)
        return PLUNGE_NO_MEMORY(error);
    step_times(task, first->resolution.steps, times);
    plunge_circular_radii(RADII, radii);
    PLUNGE_TRY(plunge_give_times(task, TIME_AXIS, PLUNGE_CLOCK_T, times, count, error));
    PLUNGE_TRY(plunge_give_radii(task, CIRCULAR_AXIS, radii, RADII, error));
    mode_sums sums[MOST_MODES];
    for (int l = 2; l <= first->block.l_max; l++)
        for (int m = l; m > 0; m--) {
            mode_sums *own = &sums[plunge_mode_index(PLUNGE_WITHOUT_M0, l, m)];
            PLUNGE_TRY(give_stress(task, 0, count, l, m, own, error));
            PLUNGE_TRY(give_mode_amplitude(
                task, "H2_stress_pair", "the part of that from the pair of the sum frequency",
                TIME_AXIS, l, m, own->pair.values, own->pair.errors, error));
            PLUNGE_TRY(give_on_circles(task, radii, l, m, error));
            if (plunge_option_integer(task, "check_conservation"))
                PLUNGE_TRY(give_divergence(task, l, m, error));
        }
    size_t scalar_term = 0;
    PLUNGE_TRY(find_scalar(task, &scalar_term, error));
    return give_complete_shifts(task, scalar_term, sums, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    if (!plunge_task_item(task, 0)) /* it was left out */
        return PLUNGE_OK;
    if (isnan(orbit_radius(task)))
        return finish_plunge(task, error);
    for (int l = 2; l <= plunge_option_integer(task, "l_max"); l++)
        for (int m = l; m > 0; m--)
            PLUNGE_TRY(give_stress(task, orbit_radius(task), 1, l, m, &(mode_sums){0}, error));
    return give_whole_H2(task, ON_CIRCLES, error);
}

/* The stress is known only without spin. A deck for the whole signal may still name it, since its
 * table uses that of a = 0 at every spin. */
static plunge_status check(plunge_task *task, plunge_error *error) {
    if (!plunge_deck_solves_teukolsky(task) || !isnan(plunge_announced(task, "has_imr_forces")))
        return check_scalar(task, error);
    const bool has_spin = plunge_task_spin(task) != 0;
    plunge_error_set(error, "the module stress %s; leave this key or [stress] out",
                     has_spin ? "does not understand a spin" : "needs the master equation");
    return plunge_blame_option(task, has_spin ? "background.spin" : "solver.equation", error);
}

const plunge_module stress_module = {
    .name = "stress",
    .summary = "The waves of the scalar field's stress-energy, and the complete H2",
    .revision = 1,
    .options = OPTIONS,
    .needs = "particle_waves",
    .gives = "stress",
    .check = check,
    .plan = plan,
    .compute = compute_item,
    .finish = finish};
