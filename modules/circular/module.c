/* A circular orbit on the same solver, for comparison with published values. */
#include "multipoles.h"

static const plunge_option OPTIONS[] = {
    {"radius", PLUNGE_REAL, "10", 3.5, 10000, .keeps_work = true, .help = "of the orbit, in m1"},
    {"l_max", PLUNGE_INTEGER, "40", 0, HIGHEST_L, .keeps_work = true,
     .help = "the highest multipole of the scalar field"},
    {"gravity_l_max", PLUNGE_INTEGER, "8", 2, HIGHEST_L, .keeps_work = true,
     .help = "the highest multipole of the gravitational amplitudes"},
    CIRCULAR_MESH_OPTIONS,
    {0}};

/* An item's result is a row, and then the same with two nodes fewer. */
typedef struct {
    const plunge_field *field;
    int l;
    size_t row_size;
} circular_item;

/* A row holds H for every m up to l, zero for the other parity. */
static void observe_gravity(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        ((double complex *)row)[reading.harmonic.m] = plunge_strain_amplitude(&reading);
    }
}

static plunge_status add_item(plunge_task *task, const plunge_field *field, int l,
                              plunge_error *error) {
    const circular_item item = {field, l, field == &plunge_scalar_field ? SCALAR_ROW : 2 * (l + 1)};
    const plunge_name key =
        plunge_format_name("r=%.17g %s l=%d", plunge_option_real(task, "radius"), field->name, l);
    const plunge_item_plan plan = {key.text, 2 * item.row_size, l + 20, NULL, &item, sizeof item};
    return plunge_add_item(task, &plan, error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (int l = 0; l <= plunge_option_integer(task, "l_max"); l++)
        PLUNGE_TRY(add_item(task, &plunge_scalar_field, l, error));
    for (int l = 2; l <= plunge_option_integer(task, "gravity_l_max"); l++) {
        PLUNGE_TRY(add_item(task, &plunge_zerilli_field, l, error));
        PLUNGE_TRY(add_item(task, &plunge_regge_wheeler_field, l, error));
    }
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const circular_item *plan = plunge_item_data(item);
    const plunge_problem gravity = {plan->field, plan->l, .row_size = plan->row_size,
                                    .observe = observe_gravity};
    return solve_twice(task,
                       plan->field == &plunge_scalar_field ? scalar_multipole(plan->l) : gravity,
                       plunge_option_real(task, "radius"), plunge_item_result(item), error);
}

static plunge_status give_sum(plunge_task *task, int column, plunge_error *error) {
    const int l_max = plunge_option_integer(task, "l_max");
    const double *rows[HIGHEST_L + 1];
    for (int l = 0; l <= l_max; l++)
        rows[l] = plunge_item_result(plunge_task_item(task, l));
    plunge_estimate sum;
    PLUNGE_TRY(
        sum_scalar_column(column, plunge_option_real(task, "radius"), l_max, rows, &sum, error));
    const plunge_variable *form = &SCALAR_SUMS[column];
    return plunge_give_value(task, form->name, form->units, form->description, sum.re, sum.error,
                             error);
}

static plunge_status give_amplitude(plunge_task *task, int l, int m, plunge_error *error) {
    const size_t index = plunge_option_integer(task, "l_max") + 1 + 2 * (l - 2) + (l + m) % 2;
    const double complex *rows =
        (double complex *)plunge_item_result(plunge_task_item(task, index));
    const double change = cabs(rows[m] - rows[l + 1 + m]);
    const plunge_name name = plunge_format_name("H1_%d_%d", l, m);
    const plunge_variable H1 = {name.text,
                                "m1",
                                "amplitude per epsilon",
                                .is_complex = true,
                                .is_headline = l == 2,
                                .values = (const double *)&rows[m],
                                .errors = &change};
    return plunge_give(task, &H1, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    const plunge_particle particle = plunge_circular_orbit(plunge_option_real(task, "radius"));
    PLUNGE_TRY(plunge_give_value(task, "orbit_radius", "m1", "radius of the circular orbit",
                                 particle.r, 0, error));
    for (int column = 0; column < SCALAR_ROW; column++)
        PLUNGE_TRY(give_sum(task, column, error));
    for (int l = 2; l <= plunge_option_integer(task, "gravity_l_max"); l++)
        for (int m = l; m >= 1; m--)
            PLUNGE_TRY(give_amplitude(task, l, m, error));
    return PLUNGE_OK;
}

const plunge_module circular_module = {
    .name = "circular",
    .summary = "Scalar self-force, fluxes and gravitational amplitudes of a circular orbit",
    .revision = 1,
    .options = OPTIONS,
    .gives = "circular_orbit particle_waves",
    .excludes = "force",
    .plan = plan,
    .compute = compute,
    .finish = finish};
