/* Evolves one l, or one (l, m), of the scalar field through the plunge. The master equation holds
 * only without spin. */
#include "scalar.h"

#include <plunge/regularization.h>
#include <plunge/schemes.h>

#include <string.h>

/* The solver's error varies slowly with l. So in a sum, from this l on, only one l in four makes
 * the coarser run that estimates it. */
enum { FIRST_L_SHARING_ERRORS = 11 };

/* That run adds about half to an item's cost. */
static const double COST_WITH_ESTIMATE = 1.5;

/* The automatic resolutions are tuned to the accuracy that docs/validation.md states. They depend
 * on l alone, so that raising l_max leaves the lower l as they were. */
static plunge_resolution resolution_for_stiff5(int l) {
    if (l > LAST_L_OF_SMALL_MESH)
        return (plunge_resolution){.outer_cells = 4,
                                   .inner_cells = 8 + 4 * (l / 200),
                                   .nodes = 11 + 2 * (l / 100),
                                   .steps = 2 * l};
    return (plunge_resolution){
        .outer_cells = 3, .inner_cells = 5, .nodes = 10, .steps = 76 + l / 2};
}

static plunge_resolution resolution_for_other_methods(int l) {
    if (l > LAST_L_OF_SMALL_MESH)
        return (plunge_resolution){.outer_cells = 5,
                                   .inner_cells = 7 + 4 * (l / 200),
                                   .nodes = 12 + 2 * (l / 100),
                                   .steps = 5 * l};
    if (l >= 28)
        return (plunge_resolution){.outer_cells = 3, .inner_cells = 5, .nodes = 12, .steps = 256};
    if (l >= 16)
        return (plunge_resolution){.outer_cells = 4, .inner_cells = 4, .nodes = 12, .steps = 256};
    return (plunge_resolution){
        .outer_cells = 4, .inner_cells = 4, .nodes = l < 5 ? 8 : 10, .steps = 128 + 8 * l};
}

/* The problem of one l, with its method and resolution. The item is NULL while it is being
 * planned. */
static plunge_problem problem_for(const plunge_task *task, const plunge_item *item, int l) {
    plunge_solver solver = plunge_deck_solver(task);
    if (solver.method == PLUNGE_METHOD_BEST)
        solver.method = plunge_item_method(item, PLUNGE_STIFF5);
    const plunge_resolution automatic =
        solver.method == PLUNGE_STIFF5 ? resolution_for_stiff5(l) : resolution_for_other_methods(l);
    return (plunge_problem){.field = &plunge_scalar_field,
                            .l = l,
                            .resolution = plunge_deck_resolution(task, automatic),
                            .solver = solver};
}

static bool estimates_own_error(const plunge_task *task, int l) {
    return l < FIRST_L_SHARING_ERRORS || l % 4 == 2 || plunge_option_is_set(task, "modes") ||
           plunge_option_is_set(task, "tolerance");
}

static size_t item_row_size(const scalar_item *plan) {
    const plunge_resolution *size = &plan->resolution;
    if (plan->is_spectrum)
        return (size_t)(size->outer_cells + size->inner_cells) * size->nodes;
    return scalar_mode_row_size(plan->mode);
}

static plunge_status add_item(plunge_task *task, plunge_lm mode, bool is_spectrum,
                              plunge_error *error) {
    const scalar_item item = {.mode = mode,
                              .is_spectrum = is_spectrum,
                              .estimates_error = estimates_own_error(task, mode.l),
                              .resolution = problem_for(task, NULL, mode.l).resolution,
                              .probe_radius = scalar_probe_radius(task)};
    const bool has_every_m = mode.m == PLUNGE_EVERY_M;
    plunge_name key = has_every_m ? plunge_format_name("l=%d", mode.l)
                                  : plunge_format_name("l=%d m=%d", mode.l, mode.m);
    /* A listed l estimates its own error, and the same l in a sum may not. So their keys differ. */
    if (has_every_m && mode.l >= FIRST_L_SHARING_ERRORS && plunge_option_is_set(task, "modes"))
        key = plunge_format_name("%s alone", key.text);
    if (is_spectrum)
        key = plunge_format_name("%s spectrum at r=%.17g", key.text, scalar_probe_radius(task));
    const double runs = item.estimates_error ? COST_WITH_ESTIMATE : 1;
    const plunge_item_plan plan = {
        .key = key.text,
        .result_size = item_row_size(&item) * (is_spectrum ? 1 : 2 * SCALAR_TIMES),
        .cost = runs * plunge_evolution_cost(item.resolution, has_every_m ? mode.l / 2 + 1 : 1),
        .data = &item,
        .data_size = sizeof item};
    return plunge_add_item(task, &plan, error);
}

static plunge_status plan_items(plunge_task *task, const plunge_lm *modes, size_t count,
                                plunge_error *error) {
    for (size_t k = 0; k < count; k++) {
        PLUNGE_TRY(add_item(task, modes[k], false, error));
        if (modes[k].m != PLUNGE_EVERY_M && plunge_option_integer(task, "spectra"))
            PLUNGE_TRY(add_item(task, modes[k], true, error));
    }
    for (int l = 0; count == 0 && l <= plunge_option_integer(task, "l_max"); l++)
        PLUNGE_TRY(add_item(task, (plunge_lm){.l = l, .m = PLUNGE_EVERY_M}, false, error));
    return PLUNGE_OK;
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

/* The solver observes every step. Only the last, at the probe radius, needs a spectrum. */
static void observe_last_spectrum(const plunge_slice *slice, double *row, const void *context) {
    const double *probe_radius = context, rounding = 1e-9;
    if (plunge_slice_particle(slice)->r < *probe_radius + rounding)
        plunge_slice_spectrum(slice, 0, row);
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const scalar_item *plan = plunge_item_data(item);
    const bool has_every_m = plan->mode.m == PLUNGE_EVERY_M;
    plunge_problem problem = problem_for(task, item, plan->mode.l);
    problem.m = has_every_m ? NULL : &plan->mode.m;
    problem.m_count = 1;
    problem.row_size = item_row_size(plan);
    problem.observe = has_every_m ? observe_sums : observe_one_mode;
    problem.context = &plan->probe_radius;
    double times[SCALAR_TIMES], tolerances[SCALAR_TIMES], *rows = plunge_item_result(item);
    scalar_times(task, times);
    plunge_evolution evolution = {.mesh = scalar_mesh(task),
                                  .step_rule = scalar_step_rule(task),
                                  .start = SCALAR_FIRST_X,
                                  .times = times,
                                  .time_count = SCALAR_TIMES};
    if (plan->is_spectrum) {
        problem.observe = observe_last_spectrum;
        times[0] = plunge_hole_point(plunge_task_hole(task), plan->probe_radius).x;
        evolution.time_count = 1;
        return plunge_evolve(&problem, &evolution, item, rows, NULL, error);
    }
    evolution.tolerances = scalar_tolerances(task, times, tolerances);
    const bool estimates = plunge_item_estimates_error(item, plan->estimates_error);
    return plunge_evolve(&problem, &evolution, item, rows,
                         estimates ? rows + SCALAR_TIMES * problem.row_size : NULL, error);
}

/* In a sum, item l holds the multipole l. */
static const double *rows_of(const plunge_task *task, int l) {
    return plunge_item_result(plunge_task_item(task, l));
}

/* Whether this l made a coarser run. The plan cannot tell, since the item may have been saved by a
 * release that made one for every l. So this looks at the last row of changes. */
static bool has_changes(const plunge_task *task, int l) {
    return rows_of(task, l)[(2 * SCALAR_TIMES - 1) * PLUNGE_SCALAR_QUANTITIES] != 0;
}

static int nodes_of(const plunge_task *task, int l) {
    return ((const scalar_item *)plunge_item_data(plunge_task_item(task, l)))->resolution.nodes;
}

/* The l whose estimate of error stands in for this one's. It is the next above on the same mesh,
 * since errors grow with l. If there is none, it is the next below. */
static int nearest_l_with_changes(const plunge_task *task, int l) {
    const int l_max = plunge_option_integer(task, "l_max");
    int nearest = l;
    while (nearest < l_max && !has_changes(task, nearest) &&
           nodes_of(task, nearest + 1) == nodes_of(task, l))
        nearest++;
    while (nearest > 0 && !has_changes(task, nearest))
        nearest--;
    return nearest;
}

const plunge_item *scalar_master_item(const plunge_task *task, plunge_lm mode, bool is_spectrum) {
    for (size_t k = 0;; k++) {
        const scalar_item *plan = plunge_item_data(plunge_task_item(task, k));
        if (plan->mode.l == mode.l && plan->mode.m == mode.m && plan->is_spectrum == is_spectrum)
            return plunge_task_item(task, k);
    }
}

static void fill_rows(const plunge_task *task, plunge_lm mode, double *rows) {
    const size_t half = SCALAR_TIMES * scalar_mode_row_size(mode);
    memcpy(rows, plunge_item_result(scalar_master_item(task, mode, false)),
           2 * half * sizeof *rows);
    if (!plunge_option_is_set(task, "modes"))
        memcpy(rows + half, rows_of(task, nearest_l_with_changes(task, mode.l)) + half,
               half * sizeof *rows);
}

static plunge_status check(const plunge_task *task, plunge_error *error) {
    if (scalar_mesh(task) == PLUNGE_MESH_REFINED && plunge_option_real(task, "last_sigma") == 1) {
        plunge_error_set(error, "this mesh cannot reach the horizon; set scalar.last_sigma = 0.99");
        return plunge_blame_option(task, "mesh", error);
    }
    return PLUNGE_OK;
}

static double parameter(const plunge_task *task, const double *weights, int order, double x) {
    (void)task;
    double sum = 0;
    for (int j = 0; j < PLUNGE_SCALAR_QUANTITIES; j++)
        if (weights[j] != 0)
            sum += weights[j] * plunge_regularization_parameter(j, order, x);
    return sum;
}

static void force_weights(const plunge_task *task, double x, double *for_t, double *for_r) {
    (void)task;
    plunge_force_weights(x, for_t, for_r);
}

const scalar_equation scalar_by_master = {.check = check,
                                          .plan = plan_items,
                                          .compute = compute,
                                          .fill_rows = fill_rows,
                                          .parameter = parameter,
                                          .highest_order = PLUNGE_HIGHEST_PARAMETER,
                                          .force_weights = force_weights};
