/* The waveform's amplitudes: H1 on the geodesic, and H2 for each force term. */
#include "orbit_change.h"

#include <math.h>

enum { TIMES = 400 };
static const double H1_FIRST_X = 2e-4;
/* The orbit's change diverges at the ISCO, so H2 starts later, and is given once what that start
 * sent out has died away. */
static const double H2_START_X = 0.01, H2_FIRST_X = 0.08;
static const double LAST_DELAY = 170; /* after the light ring; the last mode peaks within 20 */

static const plunge_option OPTIONS[] = {
    {"l_max", PLUNGE_INTEGER, "8", 2, 16, .keeps_work = true, .help = "the highest multipole"},
    {"tolerance", PLUNGE_REAL, "auto", 1e-11, 1e-2,
     .help = "refine each l until the error of H1 is below this; auto keeps the cells, nodes and "
             "steps as they are"},
    PLUNGE_RESOLUTION_OPTIONS(4),
    {0}};

/* H1 or one term's H2, for the m of one l and parity. Its result is a row for each time, then a row
 * of changes for each; a row holds H for each m. */
typedef struct {
    int l;
    plunge_parity parity;
    bool is_H2;
    plunge_term term;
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

/* The item is NULL while it is being planned. */
static plunge_resolution resolution_of(const plunge_task *task, const gravity_item *plan,
                                       const plunge_item *item) {
    const int l = plan->l, outer_cells = l <= 4 ? 6 : l <= 8 ? 10 : 14;
    plunge_resolution automatic = {outer_cells, 2, l == 3 || l == 4 ? 12 : 10, 230 + 28 * l};
    if (plan->is_H2)
        automatic = (plunge_resolution){outer_cells, 2, 8, 140 + 14 * l};
    else if (l >= 3 && l <= 7 && !plunge_resumes_release_1_0(item))
        automatic = (plunge_resolution){10, 2, 9, automatic.steps};
    return plunge_deck_resolution(task, automatic);
}

/* Two items for each l, in that order. */
static plunge_status add_items(plunge_task *task, const plunge_term *term, plunge_error *error) {
    for (int l = 2; l <= plunge_option_integer(task, "l_max"); l++)
        for (plunge_parity parity = PLUNGE_EVEN; parity <= PLUNGE_ODD; parity++) {
            const gravity_item item = {l, parity, term != NULL, term ? *term : (plunge_term){0}};
            const plunge_name key =
                plunge_format_name("l=%d %s %s%s", l, parity ? "odd" : "even", term ? "H2 " : "",
                                   term ? term->name : "geodesic");
            const plunge_item_plan plan = {
                .key = key.text,
                .result_size = row_size(&item) * 2 * TIMES,
                .cost = plunge_evolution_cost(resolution_of(task, &item, NULL), term ? 10 : 4),
                .reads = "",
                .data = &item,
                .data_size = sizeof item};
            PLUNGE_TRY(plunge_add_item(task, &plan, error));
        }
    return PLUNGE_OK;
}

/* Layer 0 is H1, and each term's H2 follows. */
static const plunge_item *item_of(const plunge_task *task, size_t layer, int l, int m) {
    const size_t l_count = plunge_option_integer(task, "l_max") - 1;
    return plunge_task_item(task, 2 * (layer * l_count + l - 2) + (l + m) % 2);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(add_items(task, NULL, error));
    plunge_term term;
    for (size_t k = 0; plunge_results_term_name(plunge_inputs(task), k, &term); k++)
        PLUNGE_TRY(add_items(task, &term, error));
    return PLUNGE_OK;
}

/* With an orbit's correction, only the derivatives are wanted. They are smooth once times x^2. */
static void observe(const plunge_slice *slice, double *row, const void *orbit) {
    const size_t count = plunge_slice_mode_count(slice);
    const double r = plunge_slice_particle(slice)->r, factor = orbit ? 3 / r - 0.5 : 1;
    for (size_t mode = orbit ? count / 2 : 0; mode < count; mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        const double complex H = factor * plunge_strain_amplitude(&reading);
        *row++ = creal(H);
        *row++ = cimag(H);
    }
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const gravity_item *plan = plunge_item_data(item);
    plunge_problem problem = {.field = plunge_gravity_field(plan->parity),
                              .l = plan->l,
                              .resolution = resolution_of(task, plan, item),
                              .solver = plunge_deck_solver(task),
                              .row_size = row_size(plan),
                              .observe = observe};
    double times[TIMES], tolerances[TIMES], *rows = plunge_item_result(item);
    double *changes = rows + TIMES * problem.row_size;
    output_times(plan->is_H2, times);
    plunge_evolution evolution = {.mesh = PLUNGE_MESH_RADIATIVE,
                                  .step_rule = step_rule(plan->is_H2),
                                  .start = plan->is_H2 ? atanh(H2_START_X) : times[0],
                                  .times = times,
                                  .time_count = TIMES};
    if (!plan->is_H2) {
        const double tolerance = plunge_option_real(task, "tolerance");
        for (int k = 0; k < TIMES; k++)
            tolerances[k] = tolerance;
        evolution.tolerances = isnan(tolerance) ? NULL : tolerances;
        return plunge_evolve(&problem, &evolution, item, rows, changes, error);
    }
    orbit_correction orbit;
    PLUNGE_TRY(orbit_correction_load(plunge_inputs(task), &plan->term, &orbit, error));
    problem.context = &orbit;
    /* H2 needs few digits, but is stiff where it starts. */
    if (problem.solver.method == PLUNGE_METHOD_BEST)
        problem.solver.method = PLUNGE_ESDIRK3;
    return plunge_evolve_linearized(&problem, &evolution, orbit_change_at, item, rows, changes,
                                    error);
}

/* Rows from TIMES on are the changes. */
static double complex amplitude(const plunge_item *item, int m, size_t row) {
    const gravity_item *plan = plunge_item_data(item);
    const double *pair = plunge_item_result(item) + row * row_size(plan) + m - lowest_m(plan);
    return CMPLX(pair[0], pair[1]);
}

/* Modes with m = 0 are static, and so err in two more ways. Rounding grows towards the ISCO, where
 * a step lasts very long. And H2 keeps an offset from ever farther out, which for l = 2 grows as
 * the logarithm of the nodes: it is a memory, with no limit towards the ISCO. */
static double static_mode_error(const gravity_item *plan, double nodes, double x, double change) {
    if (plan->is_H2)
        return (plan->l == 2 ? 1.5 * nodes : plan->l == 3 ? 0.5 * nodes : 1) * change;
    return change + 5e-14 * pow(nodes, 4) * pow(fmin(0.004 / x, 1), 2);
}

/* Two resolutions may agree by chance, but what H2's start sent out only dies away. Late on they
 * may damp a mode alike, but an error rings down no faster than a QNM. */
static void fill_dips(const double *T, bool is_H2, double errors[TIMES]) {
    plunge_error_envelope(errors, TIMES, 6);
    for (size_t k = TIMES - 1; is_H2 && k > 0; k--)
        errors[k - 1] = fmax(errors[k - 1], T[k] < 2 * H2_FIRST_X ? errors[k] : 0);
    for (size_t k = 1; k < TIMES; k++)
        errors[k] = fmax(errors[k], T[k] > 1 ? errors[k - 1] * exp(-0.6 * (T[k] - T[k - 1])) : 0);
}

/* `share` is the relative error that the force adds. */
static plunge_status give_mode(plunge_task *task, const plunge_item *item, int m,
                               plunge_variable variable, double share, plunge_error *error) {
    double complex values[TIMES];
    double errors[TIMES];
    const gravity_item *plan = plunge_item_data(item);
    const int nodes = resolution_of(task, plan, NULL).nodes;
    /* A resolution or method chosen by hand may be too coarse to converge at its order. */
    const double margin = plunge_deck_sets_scheme(task) ? 5 : 1;
    /* A wave has died away by the last time. What H2 keeps there is left over from its start. */
    const double remnant = plan->is_H2 && m > 0 ? 2 * cabs(amplitude(item, m, TIMES - 1)) : 0;
    const double *T = plunge_results_find(plunge_inputs(task), variable.axes[0])->values;
    for (size_t k = 0; k < TIMES; k++) {
        const double factor = variable.isco_power ? pow(tanh(T[k]), variable.isco_power) : 1;
        values[k] = factor * amplitude(item, m, k);
        const double change = margin * factor * cabs(amplitude(item, m, TIMES + k));
        errors[k] = (m == 0 ? static_mode_error(plan, nodes, tanh(T[k]), change) : change) +
                    share * cabs(values[k]) + remnant;
    }
    fill_dips(T, plan->is_H2, errors);
    variable.units = "m1";
    variable.is_complex = true;
    variable.values = (const double *)values;
    variable.errors = errors;
    return plunge_give(task, &variable, error);
}

static plunge_status give_layer(plunge_task *task, size_t layer, const plunge_term *term,
                                plunge_error *error) {
    static const plunge_variable H1 = {.description = "amplitude on the geodesic, per epsilon",
                                       .axes = {"T_H1"}};
    static const plunge_variable H2 = {.description = "change of the amplitude, per epsilon delta",
                                       .axes = {"T_H2"},
                                       .isco_power = -2};
    orbit_correction orbit = {0};
    if (term)
        PLUNGE_TRY(orbit_correction_load(plunge_inputs(task), term, &orbit, error));
    const double share = orbit_correction_error(&orbit);
    for (int l = 2; l <= plunge_option_integer(task, "l_max"); l++)
        for (int m = l; m >= 0; m--) {
            const plunge_name name = term ? plunge_term_variable(term, "H2_%d_%d", l, m)
                                          : plunge_format_name("H1_%d_%d", l, m);
            plunge_variable variable = term ? H2 : H1;
            variable.name = name.text;
            PLUNGE_TRY(give_mode(task, item_of(task, layer, l, m), m, variable, share, error));
        }
    return PLUNGE_OK;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double times[TIMES];
    output_times(false, times);
    PLUNGE_TRY(plunge_give_times(task, "T_H1", PLUNGE_CLOCK_T, times, TIMES, error));
    output_times(true, times);
    PLUNGE_TRY(plunge_give_times(task, "T_H2", PLUNGE_CLOCK_T, times, TIMES, error));
    PLUNGE_TRY(give_layer(task, 0, NULL, error));
    plunge_term term;
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++)
        PLUNGE_TRY(give_layer(task, k + 1, &term, error));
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
