/* Evolves one l, or one (l, m), through the plunge. */
#include "scalar.h"

#include <math.h>

/* The equations are singular at both ends, but their solution is smooth up to them. An earlier
 * start would put rounding errors into the monopole, where they never decay. */
static const double FIRST_X = 2e-4, LAST_X = 1 - 1e-6;

enum { FIRST_BORROWING_L = 11 };

void scalar_times(const plunge_task *task, double times[SCALAR_TIMES]) {
    const double last_x = plunge_point_at_radius(2 / plunge_option_real(task, "last_sigma")).x;
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, FIRST_X, fmin(last_x, LAST_X), SCALAR_TIMES, times);
}

/* These two depend on l alone, so that raising l_max leaves the lower l as they were. */
static plunge_resolution resolution_for_stiff5(int l) {
    if (l > LAST_L_OF_SMALL_MESH)
        return (plunge_resolution){4, 8 + 4 * (l / 200), 11 + 2 * (l / 100), 2 * l};
    return (plunge_resolution){3, 5, 10, 76 + l / 2};
}

static plunge_resolution resolution_for_other_methods(int l) {
    if (l > LAST_L_OF_SMALL_MESH)
        return (plunge_resolution){5, 7 + 4 * (l / 200), 12 + 2 * (l / 100), 5 * l};
    if (l >= 28)
        return (plunge_resolution){3, 5, 12, 256};
    return (plunge_resolution){4, 4, l < 5 ? 8 : l < 16 ? 10 : 12, l < 16 ? 128 + 8 * l : 256};
}

/* The item is NULL while it is being planned. */
static plunge_problem scheme_for(const plunge_task *task, const plunge_item *item, int l) {
    plunge_solver solver = plunge_deck_solver(task);
    if (solver.method == PLUNGE_METHOD_BEST && !plunge_resumes_release_1_0(item))
        solver.method = PLUNGE_STIFF5;
    const plunge_resolution automatic =
        solver.method == PLUNGE_STIFF5 ? resolution_for_stiff5(l) : resolution_for_other_methods(l);
    return (plunge_problem){.field = &plunge_scalar_field,
                            .l = l,
                            .resolution = plunge_deck_resolution(task, automatic),
                            .solver = solver};
}

/* The solver's error varies slowly with l, so in a sum four costly l share one estimate. */
static bool borrows_error(const plunge_task *task, int l) {
    return l >= FIRST_BORROWING_L && l % 4 != 2 && !plunge_option_is_set(task, "modes") &&
           !plunge_option_is_set(task, "tolerance");
}

size_t scalar_row_size(const scalar_item *plan) {
    const plunge_resolution *size = &plan->resolution;
    if (plan->is_spectrum)
        return (size_t)(size->outer_cells + size->inner_cells) * size->nodes;
    return PLUNGE_SCALAR_QUANTITIES + (plan->mode.m == PLUNGE_EVERY_M ? 0 : 2);
}

plunge_status scalar_add_item(plunge_task *task, plunge_lm mode, bool is_spectrum,
                              plunge_error *error) {
    const scalar_item item = {mode, is_spectrum, borrows_error(task, mode.l),
                              scheme_for(task, NULL, mode.l).resolution,
                              plunge_option_real(task, "probe_radius")};
    const bool has_every_m = mode.m == PLUNGE_EVERY_M;
    plunge_name key = has_every_m ? plunge_format_name("l=%d", mode.l)
                                  : plunge_format_name("l=%d m=%d", mode.l, mode.m);
    if (has_every_m && mode.l >= FIRST_BORROWING_L && plunge_option_is_set(task, "modes"))
        key = plunge_format_name("%s alone", key.text);
    if (is_spectrum)
        key = plunge_format_name("%s spectrum at r=%.17g", key.text,
                                 plunge_option_real(task, "probe_radius"));
    const double runs = item.borrows_error ? 1 : 1.5;
    const plunge_item_plan plan = {
        .key = key.text,
        .result_size = scalar_row_size(&item) * (is_spectrum ? 1 : 2 * SCALAR_TIMES),
        .cost = runs * plunge_evolution_cost(item.resolution, has_every_m ? mode.l / 2 + 1 : 1),
        .data = &item,
        .data_size = sizeof item};
    return plunge_add_item(task, &plan, error);
}

static void observe_sums(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        plunge_add_scalar_mode(&reading, plunge_slice_particle(slice), row);
    }
}

static void observe_one_mode(const plunge_slice *slice, double *row, const void *context) {
    observe_sums(slice, row, context);
    const double complex R = plunge_slice_read(slice, 0).at_particle;
    row[PLUNGE_SCALAR_QUANTITIES] = creal(R);
    row[PLUNGE_SCALAR_QUANTITIES + 1] = cimag(R);
}

static void observe_last_spectrum(const plunge_slice *slice, double *row, const void *radius) {
    if (plunge_slice_particle(slice)->r < *(const double *)radius + 1e-9)
        plunge_slice_spectrum(slice, 0, row);
}

plunge_status scalar_compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const scalar_item *plan = plunge_item_data(item);
    const bool has_every_m = plan->mode.m == PLUNGE_EVERY_M;
    plunge_problem problem = scheme_for(task, item, plan->mode.l);
    problem.m = has_every_m ? NULL : &plan->mode.m;
    problem.m_count = 1;
    problem.row_size = scalar_row_size(plan);
    problem.observe = has_every_m ? observe_sums : observe_one_mode;
    problem.context = &plan->probe_radius;
    double times[SCALAR_TIMES], tolerances[SCALAR_TIMES], *rows = plunge_item_result(item);
    scalar_times(task, times);
    plunge_evolution evolution = {
        .mesh = plunge_option_integer(task, "mesh") ? PLUNGE_MESH_REFINED : PLUNGE_MESH_CAUSAL,
        .step_rule = plunge_option_integer(task, "step_rule") ? PLUNGE_STEPS_GEOMETRIC
                                                              : PLUNGE_STEPS_CROWDED,
        .start = FIRST_X,
        .times = times,
        .time_count = SCALAR_TIMES};
    if (plan->is_spectrum) {
        problem.observe = observe_last_spectrum;
        times[0] = plunge_point_at_radius(plan->probe_radius).x;
        evolution.time_count = 1;
        return plunge_evolve(&problem, &evolution, item, rows, NULL, error);
    }
    for (int k = 0; k < SCALAR_TIMES; k++)
        tolerances[k] =
            plunge_option_real(task, "tolerance") * pow(1000, fmax(0, 2 * times[k] * times[k] - 1));
    evolution.tolerances = plunge_option_is_set(task, "tolerance") ? tolerances : NULL;
    const bool estimates = !plan->borrows_error || plunge_resumes_release_1_0(item);
    return plunge_evolve(&problem, &evolution, item, rows,
                         estimates ? rows + SCALAR_TIMES * problem.row_size : NULL, error);
}
