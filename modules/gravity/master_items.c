/* Evolves one l and parity of the Zerilli or Regge-Wheeler equation through the plunge. These
 * equations hold only without spin. */
#include "gravity.h"

#include <plunge/schemes.h>

#include <math.h>

/* Rough weights of an item, for plunge_evolution_cost. They only set the order of the work. */
enum { H1_COST = 4, H2_COST = 10 };

static int lowest_m(const gravity_item *plan) {
    return (plan->l + (int)plan->parity) % 2;
}

static size_t row_size(const gravity_item *plan) {
    return 2 * (size_t)((plan->l - lowest_m(plan)) / 2 + 1);
}

static plunge_step_rule step_rule(bool for_H2) {
    return for_H2 ? PLUNGE_STEPS_STEEP_START : PLUNGE_STEPS_RINGDOWN;
}

void gravity_times(bool for_H2, double T[GRAVITY_TIMES]) {
    plunge_spaced_times(step_rule(for_H2), atanh(for_H2 ? H2_FIRST_X : H1_FIRST_X),
                        plunge_time_after_light_ring(LAST_DELAY), GRAVITY_TIMES, T);
}

/* These two are tuned to the accuracy that docs/validation.md states for the default deck. */
static plunge_resolution automatic_H1_resolution(int l) {
    const int outer_cells = l == 2 ? 6 : l <= 8 ? 10 : 14;
    return (plunge_resolution){.outer_cells = outer_cells,
                               .inner_cells = 2,
                               .nodes = l >= 3 && l <= 7 ? 9 : 10,
                               .steps = 230 + 28 * l};
}

static plunge_resolution automatic_H2_resolution(int l) {
    const int outer_cells = l <= 4 ? 6 : l <= 8 ? 10 : 14;
    return (plunge_resolution){
        .outer_cells = outer_cells, .inner_cells = 2, .nodes = 8, .steps = 140 + 14 * l};
}

/* The item is NULL for a fresh start. */
static plunge_resolution resolution_of(const plunge_task *task, const gravity_item *plan,
                                       const plunge_item *item) {
    const int l = plan->l;
    if (plan->is_H2)
        return plunge_deck_resolution(task, automatic_H2_resolution(l));
    return plunge_deck_resolution(task,
                                  plunge_item_H1_resolution(item, l, automatic_H1_resolution(l)));
}

plunge_resolution gravity_resolution(const plunge_task *task, const gravity_item *plan) {
    return resolution_of(task, plan, NULL);
}

plunge_status gravity_add_items(plunge_task *task, const plunge_term *term, plunge_error *error) {
    for (int l = 2; l <= plunge_option_integer(task, "l_max"); l++)
        for (plunge_parity parity = PLUNGE_EVEN; parity <= PLUNGE_ODD; parity++) {
            const gravity_item item = {.l = l,
                                       .parity = parity,
                                       .is_H2 = term != NULL,
                                       .term = term ? *term : (plunge_term){0}};
            const char *parity_name = parity == PLUNGE_ODD ? "odd" : "even";
            const plunge_name key =
                term ? plunge_format_name("l=%d %s H2 %s", l, parity_name, term->name)
                     : plunge_format_name("l=%d %s geodesic", l, parity_name);
            const plunge_item_plan plan = {
                .key = key.text,
                .result_size = row_size(&item) * 2 * GRAVITY_TIMES,
                .cost = plunge_evolution_cost(gravity_resolution(task, &item),
                                              term ? H2_COST : H1_COST),
                .reads = "",
                .data = &item,
                .data_size = sizeof item};
            PLUNGE_TRY(plunge_add_item(task, &plan, error));
        }
    return PLUNGE_OK;
}

const plunge_item *gravity_item_of(const plunge_task *task, size_t set, int l, int m) {
    const size_t l_count = plunge_option_integer(task, "l_max") - 1;
    return plunge_task_item(task, 2 * (set * l_count + l - 2) + (l + m) % 2);
}

static void record_modes(const plunge_slice *slice, size_t first, double factor, double *row) {
    for (size_t mode = first; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        const double complex H = factor * plunge_strain_amplitude(&reading);
        *row++ = creal(H);
        *row++ = cimag(H);
    }
}

static void observe_H1(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    record_modes(slice, 0, 1, row);
}

/* The second half of the slice holds the derivatives with respect to delta, which are H2. */
static void observe_H2(const plunge_slice *slice, double *row, const void *context) {
    const orbit_correction *correction = context;
    const plunge_hole *hole = correction->hole;
    const double x_squared = (hole->isco / plunge_slice_particle(slice)->r - 1) / hole->c;
    record_modes(slice, plunge_slice_mode_count(slice) / 2, x_squared, row);
}

plunge_status gravity_compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const gravity_item *plan = plunge_item_data(item);
    plunge_problem problem = {.field = plunge_gravity_field(plan->parity),
                              .l = plan->l,
                              .resolution = resolution_of(task, plan, item),
                              .solver = plunge_deck_solver(task),
                              .row_size = row_size(plan),
                              .observe = plan->is_H2 ? observe_H2 : observe_H1};
    double times[GRAVITY_TIMES], tolerances[GRAVITY_TIMES], *rows = plunge_item_result(item);
    double *changes = rows + GRAVITY_TIMES * problem.row_size;
    gravity_times(plan->is_H2, times);
    plunge_evolution evolution = {.mesh = PLUNGE_MESH_RADIATIVE,
                                  .step_rule = step_rule(plan->is_H2),
                                  .start = plan->is_H2 ? atanh(H2_START_X) : times[0],
                                  .times = times,
                                  .time_count = GRAVITY_TIMES};
    if (!plan->is_H2) {
        const double tolerance = plunge_option_real(task, "tolerance");
        for (int k = 0; k < GRAVITY_TIMES; k++)
            tolerances[k] = tolerance;
        evolution.tolerances = isnan(tolerance) ? NULL : tolerances;
        return plunge_evolve(&problem, &evolution, item, rows, changes, error);
    }
    orbit_correction correction;
    PLUNGE_TRY(orbit_correction_load(task, &plan->term, &correction, error));
    problem.context = &correction;
    /* H2 needs few digits, but is stiff where it starts. */
    if (problem.solver.method == PLUNGE_METHOD_BEST)
        problem.solver.method = PLUNGE_ESDIRK3;
    return plunge_evolve_linearized(&problem, &evolution, orbit_change_at, item, rows, changes,
                                    error);
}

double complex gravity_amplitude(const plunge_item *item, int m, size_t time) {
    const gravity_item *plan = plunge_item_data(item);
    /* m rises in twos, and each takes two numbers. */
    const double *pair = plunge_item_result(item) + time * row_size(plan) + m - lowest_m(plan);
    return CMPLX(pair[0], pair[1]);
}

double gravity_change(const plunge_item *item, int m, size_t time) {
    return cabs(gravity_amplitude(item, m, GRAVITY_TIMES + time));
}
