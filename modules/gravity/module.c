/* The waveform's amplitudes: H1 on the geodesic, and H2 for each force term. */
#include "corrected_orbit.h"

#include <plunge/field.h>

#include <math.h>

enum { TIMES = 400 };
static const double H1_FIRST_X = 2e-4;
static const double LAST_DELAY = 170; /* after the light ring; the last mode peaks within 20 */

static const plunge_option OPTIONS[] = {
    {"l_max", PLUNGE_INTEGER, "8", 2, 16, .keeps_work = true, .help = "the highest multipole"},
    {"tolerance", PLUNGE_REAL, "auto", 1e-11, 1e-2,
     .help = "refine each l until the error of H1 is below this; auto keeps the cells, nodes and "
             "steps as they are"},
    {"outer_cells", PLUNGE_INTEGER, "auto", 4, 64, .help = "cells outside the particle"},
    {"inner_cells", PLUNGE_INTEGER, "auto", 1, 64, .help = "cells inside the particle"},
    {"nodes", PLUNGE_INTEGER, "auto", 6, 112, .help = "Chebyshev polynomials in each cell"},
    {"steps", PLUNGE_INTEGER, "auto", 24, 200000, .help = "time steps"},
    {0}};

/* The m of one l and parity, on one orbit. Its result is a row for each time, then a row of
 * changes for each; a row holds H for each m. */
typedef struct {
    int l;
    plunge_parity parity;
    const corrected_orbit *orbit; /* NULL for the geodesic */
    plunge_resolution resolution;
} gravity_item;

static int lowest_m(const gravity_item *plan) {
    return (plan->l + (int)plan->parity) % 2;
}

static size_t row_size(const gravity_item *plan) {
    return 2 * (size_t)((plan->l - lowest_m(plan)) / 2 + 1);
}

static plunge_step_rule step_rule(bool for_H2) {
    return for_H2 ? PLUNGE_STEPS_STEEP_START : PLUNGE_STEPS_RINGDOWN;
}

static void output_times(bool for_H2, double times[TIMES]) {
    plunge_spaced_times(step_rule(for_H2), atanh(for_H2 ? H2_FIRST_X : H1_FIRST_X),
                        plunge_time_after_light_ring(LAST_DELAY), TIMES, times);
}

static plunge_resolution automatic_resolution(int l, bool for_H2) {
    const int outer_cells = l <= 4 ? 6 : l <= 8 ? 10 : 14;
    if (for_H2)
        return (plunge_resolution){outer_cells, 2, 8, 140 + 14 * l};
    return (plunge_resolution){outer_cells, 2, l == 3 || l == 4 ? 12 : 10, 230 + 28 * l};
}

static plunge_status add_item(plunge_task *task, int l, plunge_parity parity,
                              const corrected_orbit *orbit, const char *label,
                              plunge_error *error) {
    const gravity_item item = {l, parity, orbit,
                               plunge_deck_resolution(task, automatic_resolution(l, orbit))};
    const plunge_name key = plunge_format_name("l=%d %s %s", l, parity ? "odd" : "even", label);
    const plunge_item_plan plan = {.key = key.text,
                                   .result_size = row_size(&item) * 2 * TIMES,
                                   .cost = plunge_evolution_cost(item.resolution, 4),
                                   .reads = orbit ? orbit->reads : "",
                                   .data = &item,
                                   .data_size = sizeof item};
    return plunge_add_item(task, &plan, error);
}

/* Each orbit has two items for each l, in that order. */
static plunge_status add_orbit(plunge_task *task, const corrected_orbit *orbit, const char *label,
                               plunge_error *error) {
    for (int l = 2; l <= plunge_option_integer(task, "l_max"); l++) {
        PLUNGE_TRY(add_item(task, l, PLUNGE_EVEN, orbit, label, error));
        PLUNGE_TRY(add_item(task, l, PLUNGE_ODD, orbit, label, error));
    }
    return PLUNGE_OK;
}

static const plunge_item *item_of(const plunge_task *task, size_t orbit, int l, int m) {
    const size_t l_count = plunge_option_integer(task, "l_max") - 1;
    return plunge_task_item(task, 2 * (orbit * l_count + l - 2) + (l + m) % 2);
}

/* Orbit 0 is the geodesic. Each term then has one at +delta and one at -delta. */
static plunge_status plan(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(add_orbit(task, NULL, "geodesic", error));
    plunge_term term;
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++) {
        corrected_orbit *pair = plunge_task_alloc(task, 2, sizeof *pair);
        if (!pair)
            return PLUNGE_NO_MEMORY(error);
        PLUNGE_TRY(corrected_orbit_load(plunge_inputs(task), &term, pair, error));
        pair[1] = pair[0];
        pair[1].delta *= -1;
        PLUNGE_TRY(add_orbit(task, &pair[0], plunge_format_name("+%s", term.name).text, error));
        PLUNGE_TRY(add_orbit(task, &pair[1], plunge_format_name("-%s", term.name).text, error));
    }
    return PLUNGE_OK;
}

static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        const double complex H = plunge_strain_amplitude(&reading);
        row[2 * mode] = creal(H);
        row[2 * mode + 1] = cimag(H);
    }
}

static void correct(plunge_point point, plunge_particle *particle, const void *orbit) {
    corrected_orbit_apply(orbit, point, particle);
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const gravity_item *plan = plunge_item_data(item);
    plunge_problem problem = {.field = plunge_gravity_field(plan->parity),
                              .l = plan->l,
                              .resolution = plan->resolution,
                              .solver = plunge_deck_solver(task),
                              .row_size = row_size(plan),
                              .observe = observe,
                              .context = plan->orbit};
    /* H2 needs few digits, but is stiff where it starts. */
    if (plan->orbit && problem.solver.method == PLUNGE_METHOD_BEST)
        problem.solver.method = PLUNGE_ESDIRK3;
    double times[TIMES], tolerances[TIMES], *rows = plunge_item_result(item);
    output_times(plan->orbit, times);
    for (int k = 0; k < TIMES; k++)
        tolerances[k] = plunge_option_real(task, "tolerance");
    /* A central difference needs the same resolution on both sides, so H2 is never refined. */
    const bool refines = !plan->orbit && plunge_option_is_set(task, "tolerance");
    const plunge_evolution evolution = {.mesh = PLUNGE_MESH_RADIATIVE,
                                        .step_rule = step_rule(plan->orbit),
                                        .start = plan->orbit ? atanh(CORRECTED_START_X) : times[0],
                                        .times = times,
                                        .time_count = TIMES,
                                        .correct = plan->orbit ? correct : NULL,
                                        .tolerances = refines ? tolerances : NULL};
    return plunge_evolve(&problem, &evolution, item, rows, rows + TIMES * problem.row_size, error);
}

/* Rows from TIMES on are the changes. */
static double complex amplitude(const plunge_item *item, int m, size_t row) {
    const gravity_item *plan = plunge_item_data(item);
    const double *pair = plunge_item_result(item) + row * row_size(plan) + m - lowest_m(plan);
    return CMPLX(pair[0], pair[1]);
}

static plunge_status give_curve(plunge_task *task, plunge_variable variable,
                                const double complex *values, double *errors, plunge_error *error) {
    /* Late on, both resolutions may damp a mode alike. An error rings down no faster than a QNM. */
    const double *T = plunge_results_find(plunge_inputs(task), variable.axes[0])->values;
    plunge_error_envelope(errors, TIMES, 6);
    for (size_t k = 1; k < TIMES; k++)
        errors[k] = fmax(errors[k], T[k] > 1 ? errors[k - 1] * exp(-0.6 * (T[k] - T[k - 1])) : 0);
    variable.units = "m1";
    variable.is_complex = true;
    variable.values = (const double *)values;
    variable.errors = errors;
    return plunge_give(task, &variable, error);
}

static plunge_status give_H1(plunge_task *task, int l, int m, plunge_error *error) {
    const plunge_item *item = item_of(task, 0, l, m);
    double complex values[TIMES];
    double errors[TIMES];
    for (size_t k = 0; k < TIMES; k++) {
        values[k] = amplitude(item, m, k);
        errors[k] = cabs(amplitude(item, m, TIMES + k));
    }
    const plunge_name name = plunge_format_name("H1_%d_%d", l, m);
    const plunge_variable H1 = {name.text, .description = "amplitude on the geodesic, per epsilon",
                                .axes = {"T_H1"}};
    return give_curve(task, H1, values, errors, error);
}

static const corrected_orbit *orbit_of_term(const plunge_task *task, size_t index) {
    return ((const gravity_item *)plunge_item_data(item_of(task, 1 + 2 * index, 2, 2)))->orbit;
}

static plunge_status give_H2(plunge_task *task, const plunge_term *term, size_t index, int l, int m,
                             const double *relative_errors, plunge_error *error) {
    const plunge_item *plus = item_of(task, 1 + 2 * index, l, m);
    const plunge_item *minus = item_of(task, 2 + 2 * index, l, m);
    const corrected_orbit *orbit = orbit_of_term(task, index);
    double complex values[TIMES];
    double errors[TIMES];
    for (size_t k = 0; k < TIMES; k++) {
        const double complex change =
            amplitude(plus, m, TIMES + k) - amplitude(minus, m, TIMES + k);
        values[k] = (amplitude(plus, m, k) - amplitude(minus, m, k)) / (2 * orbit->delta);
        /* What is left of the start fades more slowly with the step than the method's order says.
         */
        errors[k] = 6 * cabs(change) / (2 * orbit->delta) + cabs(values[k]) * relative_errors[k];
    }
    const plunge_name name = plunge_term_variable(term, "H2_%d_%d", l, m);
    const plunge_variable H2 = {name.text,
                                .description = "change of the amplitude, per epsilon delta",
                                .axes = {"T_H2"}, .isco_power = -2};
    return give_curve(task, H2, values, errors, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double times[TIMES];
    output_times(false, times);
    PLUNGE_TRY(plunge_give_times(task, "T_H1", PLUNGE_CLOCK_T, times, TIMES, error));
    output_times(true, times);
    PLUNGE_TRY(plunge_give_times(task, "T_H2", PLUNGE_CLOCK_T, times, TIMES, error));
    const int l_max = plunge_option_integer(task, "l_max");
    for (int l = 2; l <= l_max; l++)
        for (int m = l; m >= 0; m--)
            PLUNGE_TRY(give_H1(task, l, m, error));
    plunge_term term;
    for (size_t index = 0; plunge_results_term(plunge_inputs(task), index, &term); index++) {
        const corrected_orbit *orbit = orbit_of_term(task, index);
        double relative_errors[TIMES]; /* from the force, and from the central difference */
        for (size_t k = 0; k < TIMES; k++)
            relative_errors[k] =
                orbit->relative_error +
                pow(2 * corrected_orbit_change(orbit, plunge_point_at(PLUNGE_CLOCK_T, times[k])),
                    2);
        for (int l = 2; l <= l_max; l++)
            for (int m = l; m >= 0; m--)
                PLUNGE_TRY(give_H2(task, &term, index, l, m, relative_errors, error));
    }
    return PLUNGE_OK;
}

const plunge_module gravity_module = {
    .name = "gravity",
    .summary = "The waveform's amplitudes: H1 on the geodesic, and H2 for each force term",
    .revision = 1,
    .options = OPTIONS,
    .needs = "orbit",
    .gives = "amplitudes",
    .plan = plan,
    .compute = compute,
    .finish = finish};
