/* A circular orbit by the master equation. An item is one l of one field, and its result is the two
 * rows of plunge_solve_circular_twice. The scalar field's items come first, then those of the
 * amplitudes, and then those of the gravitational flux. */
#include "circular.h"

/* A solve costs about as much as this many more l would. It only sets the order of the work. */
enum { FIXED_COST = 20 };

/* A row holds H for every m up to l, and zero for those of the other parity. */
static void observe_amplitudes(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        ((double complex *)row)[reading.harmonic.m] = plunge_strain_amplitude(&reading);
    }
}

static plunge_problem amplitude_problem(int l, plunge_parity parity) {
    return (plunge_problem){.field = plunge_gravity_field(parity),
                            .l = l,
                            .row_size = 2 * (size_t)(l + 1),
                            .observe = observe_amplitudes};
}

static plunge_status add_item(plunge_task *task, const circular_orbit *orbit,
                              plunge_problem problem, const char *suffix, plunge_error *error) {
    const plunge_name key = plunge_format_name("r=%.17g %s l=%d%s", orbit->radius,
                                               problem.field->name, problem.l, suffix);
    const plunge_item_plan plan = {.key = key.text,
                                   .result_size = 2 * problem.row_size,
                                   .cost = problem.l + FIXED_COST,
                                   .data = &problem,
                                   .data_size = sizeof problem};
    return plunge_add_item(task, &plan, error);
}

static plunge_status plan(plunge_task *task, const circular_orbit *orbit, plunge_error *error) {
    for (int l = 0; orbit->has_scalar && l <= orbit->l_max; l++)
        PLUNGE_TRY(add_item(task, orbit, plunge_circular_scalar_problem(l), "", error));
    for (int l = 2; l <= orbit->gravity_l_max; l++)
        for (plunge_parity parity = PLUNGE_EVEN; parity <= PLUNGE_ODD; parity++)
            PLUNGE_TRY(add_item(task, orbit, amplitude_problem(l, parity), "", error));
    for (int l = 2; l <= orbit->gw_flux_l_max; l++)
        for (plunge_parity parity = PLUNGE_EVEN; parity <= PLUNGE_ODD; parity++)
            PLUNGE_TRY(
                add_item(task, orbit, plunge_circular_gravity_problem(l, parity), " flux", error));
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const plunge_problem *problem = plunge_item_data(item);
    return plunge_solve_circular_twice(task, *problem, plunge_option_real(task, "radius"),
                                       plunge_item_result(item), error);
}

/* Hands out the items' results, in the order of the plan. */
typedef struct {
    const plunge_task *task;
    size_t index;
} item_reader;

static const double *next_result(item_reader *items) {
    return plunge_item_result(plunge_task_item(items->task, items->index++));
}

static plunge_status gather_scalar(item_reader *items, const circular_orbit *orbit,
                                   plunge_estimate *columns, plunge_error *error) {
    const double *rows[PLUNGE_CIRCULAR_HIGHEST_L + 1];
    for (int l = 0; l <= orbit->l_max; l++)
        rows[l] = next_result(items);
    for (plunge_circular_column column = 0; column < PLUNGE_CIRCULAR_COLUMNS; column++)
        PLUNGE_TRY(plunge_circular_scalar_sum(orbit->hole, orbit->radius, column, orbit->l_max,
                                              rows, &columns[column], error));
    return PLUNGE_OK;
}

static void gather_amplitudes(item_reader *items, int l_max, plunge_estimate *amplitudes) {
    for (int l = 2; l <= l_max; l++)
        for (int parity = PLUNGE_EVEN; parity <= PLUNGE_ODD; parity++) {
            const double complex *fine = (const double complex *)next_result(items),
                                 *coarse = fine + l + 1;
            for (int m = l - parity; m >= 1; m -= 2)
                amplitudes[plunge_mode_index(PLUNGE_WITHOUT_M0, l, m)] = (plunge_estimate){
                    .re = creal(fine[m]), .im = cimag(fine[m]), .error = cabs(fine[m] - coarse[m])};
        }
}

static void gather_fluxes(item_reader *items, const circular_orbit *orbit,
                          plunge_estimate *columns) {
    double totals[PLUNGE_CIRCULAR_HIGHEST_L + 1][2 * PLUNGE_CIRCULAR_COLUMNS];
    const double *rows[PLUNGE_CIRCULAR_HIGHEST_L + 1] = {0};
    for (int l = 2; l <= orbit->gw_flux_l_max; l++) {
        const double *even = next_result(items);
        const double *odd = next_result(items);
        for (int k = 0; k < 2 * PLUNGE_CIRCULAR_COLUMNS; k++)
            totals[l][k] = even[k] + odd[k];
        rows[l] = totals[l];
    }
    for (plunge_circular_column column = PLUNGE_CIRCULAR_FLUX_INFINITY;
         column <= PLUNGE_CIRCULAR_FLUX_HORIZON; column++)
        columns[column] =
            plunge_circular_flux_sum(orbit->hole, orbit->radius, PLUNGE_CIRCULAR_GRAVITY, column,
                                     orbit->gw_flux_l_max, rows);
}

static plunge_status gather(const plunge_task *task, const circular_orbit *orbit,
                            circular_results *results, plunge_error *error) {
    item_reader items = {.task = task};
    if (orbit->has_scalar)
        PLUNGE_TRY(gather_scalar(&items, orbit, results->scalar, error));
    gather_amplitudes(&items, orbit->gravity_l_max, results->amplitudes);
    gather_fluxes(&items, orbit, results->gravity);
    return PLUNGE_OK;
}

/* This is enough at all the radii below. */
static int usual_l_max(const plunge_hole *hole, double radius) {
    (void)hole;
    (void)radius;
    return 40;
}

const circular_equation circular_by_master = {.least_radius = 3.5,
                                              .most_radius = 1e4,
                                              .usual_l_max = usual_l_max,
                                              .plan = plan,
                                              .compute = compute,
                                              .gather = gather};
