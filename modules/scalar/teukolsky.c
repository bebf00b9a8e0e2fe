/* Evolves the scalar field by Teukolsky's equation, which holds at any spin. The spin couples the
 * l, so an item is one m with all its l. Its row holds, for each l, what a single mode's row does.
 */
#include "scalar.h"

#include <plunge/regularization.h>
#include <plunge/teukolsky.h>

#include <math.h>
#include <string.h>

/* Little that lies beyond this radius reaches the particle in time to matter. */
static const double FAR_RADIUS = 60;

/* The solver couples the l by repeated passes, until they change the field by less than this. The
 * strain needs more digits, since it is integrated twice in time. What the passes leave here is
 * about 2% of the sum's stated error. */
static const double PASS_TOLERANCE = 1e-11;

typedef struct {
    int m, l_max;
} azimuthal_item;

/* Only even l + m have a source. */
static size_t l_count(azimuthal_item plan) {
    return (size_t)(plan.l_max - plan.m) / 2 + 1;
}

static void observe_modes(const plunge_kerr_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t k = 0; k < slice->count; k++, row += SINGLE_MODE_ROW) {
        plunge_kerr_add_scalar_mode(slice, k, row);
        row[PLUNGE_SCALAR_QUANTITIES] = creal(slice->at_particle[k]);
        row[PLUNGE_SCALAR_QUANTITIES + 1] = cimag(slice->at_particle[k]);
    }
}

/* A multipole falls off within about r/l of the particle, so the cells crowd there as l grows.
 * Every m has the same mesh, which keeps the solver's error smooth in l for the tail's fit. The
 * numbers are tuned, so that this error stays below the tail's at any spin. */
static plunge_kerr_problem problem_for(const plunge_task *task, azimuthal_item plan) {
    const plunge_hole *hole = plunge_task_hole(task);
    const int l = plan.l_max;
    const plunge_resolution automatic = {.outer_cells = 4 + (l + 12) / 20,
                                         .inner_cells = 2 + (l + 16) / 40,
                                         .nodes = 14,
                                         .steps = 60 + 2 * l};
    const double inner_span =
        log((hole->isco - hole->inner_horizon) / (hole->horizon - hole->inner_horizon));
    return (plunge_kerr_problem){.size = sizeof(plunge_kerr_problem),
                                 .hole = hole,
                                 .field = &plunge_kerr_scalar,
                                 .m = plan.m,
                                 .l_max = l,
                                 .spare_l = 8 + l / 10,
                                 .resolution = plunge_deck_resolution(task, automatic),
                                 .solver = plunge_deck_solver(task),
                                 .far_radius = FAR_RADIUS,
                                 .outer_crowding = asinh(l),
                                 .inner_crowding = asinh(l * inner_span / 8),
                                 .pass_tolerance = PASS_TOLERANCE,
                                 .row_size = SINGLE_MODE_ROW * l_count(plan),
                                 .observe = observe_modes};
}

static bool includes_m(plunge_lm mode, int m) {
    return mode.m == PLUNGE_EVERY_M ? m <= mode.l && (mode.l + m) % 2 == 0 : m == mode.m;
}

static plunge_status add_item(plunge_task *task, azimuthal_item item, plunge_error *error) {
    const plunge_kerr_problem problem = problem_for(task, item);
    const plunge_name key = plunge_format_name("m=%d to l=%d", item.m, item.l_max);
    const plunge_item_plan plan = {.key = key.text,
                                   .result_size = problem.row_size * 2 * SCALAR_TIMES,
                                   .cost = plunge_kerr_step_cost(&problem),
                                   .data = &item,
                                   .data_size = sizeof item};
    return plunge_add_item(task, &plan, error);
}

static plunge_status plan_items(plunge_task *task, const plunge_lm *modes, size_t count,
                                plunge_error *error) {
    int l_max = count ? 0 : plunge_option_integer(task, "l_max");
    for (size_t k = 0; k < count; k++)
        l_max = modes[k].l > l_max ? modes[k].l : l_max;
    for (int m = 0; m <= l_max; m++) {
        bool is_wanted = count == 0;
        for (size_t k = 0; k < count; k++)
            is_wanted |= includes_m(modes[k], m);
        if (is_wanted)
            PLUNGE_TRY(add_item(task, (azimuthal_item){.m = m, .l_max = l_max}, error));
    }
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const plunge_kerr_problem problem =
        problem_for(task, *(const azimuthal_item *)plunge_item_data(item));
    double times[SCALAR_TIMES], tolerances[SCALAR_TIMES], *rows = plunge_item_result(item);
    scalar_times(task, times);
    const plunge_kerr_samples samples = {.size = sizeof samples,
                                         .times = times,
                                         .time_count = SCALAR_TIMES,
                                         .tolerances = scalar_tolerances(task, times, tolerances)};
    return plunge_kerr_evolve(&problem, &samples, item, rows,
                              rows + SCALAR_TIMES * problem.row_size, error);
}

static void fill_rows(const plunge_task *task, plunge_lm mode, double *rows) {
    const size_t row_size = scalar_mode_row_size(mode), row_count = 2 * (size_t)SCALAR_TIMES;
    memset(rows, 0, row_count * row_size * sizeof *rows);
    const plunge_item *item = NULL;
    for (size_t index = 0; (item = plunge_task_item(task, index)); index++) {
        const azimuthal_item plan = *(const azimuthal_item *)plunge_item_data(item);
        if (!includes_m(mode, plan.m))
            continue;
        const double *own =
            plunge_item_result(item) + (size_t)(mode.l - plan.m) / 2 * SINGLE_MODE_ROW;
        for (size_t k = 0; k < row_count; k++)
            for (size_t j = 0; j < row_size; j++)
                rows[k * row_size + j] += own[k * l_count(plan) * SINGLE_MODE_ROW + j];
    }
}

static plunge_status check(const plunge_task *task, plunge_error *error) {
    const char *order = plunge_option_text(task, "regularization");
    const char *key = scalar_mesh(task) != PLUNGE_MESH_CAUSAL              ? "mesh"
                      : scalar_step_rule(task) != PLUNGE_STEPS_CROWDED     ? "step_rule"
                      : plunge_option_integer(task, "spectra")             ? "spectra"
                      : strcmp(order, "2") == 0 || strcmp(order, "4") == 0 ? "regularization"
                                                                           : NULL;
    if (!key)
        return PLUNGE_OK;
    plunge_error_set(
        error,
        "that is for the master equation, and this run solves Teukolsky's; leave the key out");
    return plunge_blame_option(task, key, error);
}

/* In Kerr only the parameters of order 0 are known. */
static double parameter(const plunge_task *task, const double *weights, int order, double x) {
    (void)order;
    const plunge_kerr_particle particle = scalar_particle(task, x);
    double parameters[PLUNGE_SCALAR_QUANTITIES] = {0};
    plunge_kerr_regularization(plunge_task_hole(task), &particle, parameters);
    return combined(weights, parameters);
}

static void force_weights(const plunge_task *task, double x, double *for_t, double *for_r) {
    const plunge_kerr_particle particle = scalar_particle(task, x);
    plunge_kerr_force_weights(plunge_task_hole(task), &particle, for_t, for_r);
}

const scalar_equation scalar_by_teukolsky = {.check = check,
                                             .plan = plan_items,
                                             .compute = compute,
                                             .fill_rows = fill_rows,
                                             .parameter = parameter,
                                             .highest_order = 0,
                                             .force_weights = force_weights};
