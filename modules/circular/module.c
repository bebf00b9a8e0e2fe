/* One circular orbit on the plunge's solver, for comparison with published values. */
#include <plunge/circular.h>

static const plunge_option OPTIONS[] = {
    {.name = "radius",
     .type = PLUNGE_REAL,
     .fallback = "10",
     .min = 3.5,
     .max = 10000,
     .keeps_work = true,
     .help = "of the orbit, in m1"},
    {.name = "l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "40",
     .min = 0,
     .max = PLUNGE_CIRCULAR_HIGHEST_L,
     .keeps_work = true,
     .help = "the highest multipole of the scalar field"},
    {.name = "gravity_l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "8",
     .min = 2,
     .max = PLUNGE_CIRCULAR_HIGHEST_L,
     .keeps_work = true,
     .help = "the highest multipole of the gravitational amplitudes"},
    PLUNGE_CIRCULAR_MESH_OPTIONS,
    {0}};

/* A solve costs about as much as this many more l would. It only sets the order of the work. */
enum { FIXED_COST = 20 };

/* A row holds H for every m up to l, and zero for those of the other parity. */
static void observe_gravity(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        ((double complex *)row)[reading.harmonic.m] = plunge_strain_amplitude(&reading);
    }
}

static plunge_problem gravity_problem(int l, plunge_parity parity) {
    return (plunge_problem){.field = plunge_gravity_field(parity),
                            .l = l,
                            .row_size = 2 * (size_t)(l + 1),
                            .observe = observe_gravity};
}

/* An item is one l of one field. Its result is the two rows of plunge_solve_circular_twice. */
static plunge_status add_item(plunge_task *task, plunge_problem problem, plunge_error *error) {
    const plunge_name key = plunge_format_name(
        "r=%.17g %s l=%d", plunge_option_real(task, "radius"), problem.field->name, problem.l);
    const plunge_item_plan plan = {.key = key.text,
                                   .result_size = 2 * problem.row_size,
                                   .cost = problem.l + FIXED_COST,
                                   .data = &problem,
                                   .data_size = sizeof problem};
    return plunge_add_item(task, &plan, error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (int l = 0; l <= plunge_option_integer(task, "l_max"); l++)
        PLUNGE_TRY(add_item(task, plunge_circular_scalar_problem(l), error));
    for (int l = 2; l <= plunge_option_integer(task, "gravity_l_max"); l++) {
        PLUNGE_TRY(add_item(task, gravity_problem(l, PLUNGE_EVEN), error));
        PLUNGE_TRY(add_item(task, gravity_problem(l, PLUNGE_ODD), error));
    }
    return PLUNGE_OK;
}

/* The item that holds a gravitational mode, by the order of the plan. */
static const plunge_item *gravity_item(const plunge_task *task, int l, int m) {
    const size_t scalar_items = plunge_option_integer(task, "l_max") + 1;
    return plunge_task_item(task, scalar_items + 2 * (l - 2) + (l + m) % 2);
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const plunge_problem *problem = plunge_item_data(item);
    return plunge_solve_circular_twice(task, *problem, plunge_option_real(task, "radius"),
                                       plunge_item_result(item), error);
}

static plunge_status give_scalar_sum(plunge_task *task, plunge_circular_column column,
                                     plunge_error *error) {
    const int l_max = plunge_option_integer(task, "l_max");
    const double *rows[PLUNGE_CIRCULAR_HIGHEST_L + 1];
    for (int l = 0; l <= l_max; l++)
        rows[l] = plunge_item_result(plunge_task_item(task, l));
    plunge_estimate sum;
    PLUNGE_TRY(plunge_circular_scalar_sum(plunge_task_hole(task),
                                          plunge_option_real(task, "radius"), column, l_max, rows,
                                          &sum, error));
    const plunge_variable variable = plunge_circular_scalar_variable(column);
    return plunge_give_value(task, variable.name, variable.units, variable.description, sum.re,
                             sum.error, error);
}

static plunge_status give_amplitude(plunge_task *task, int l, int m, plunge_error *error) {
    const double complex *fine = (double complex *)plunge_item_result(gravity_item(task, l, m));
    const double complex *coarse = fine + l + 1;
    const double change = cabs(fine[m] - coarse[m]);
    const plunge_name name = plunge_format_name("H1_%d_%d", l, m);
    const plunge_variable H1 = {.name = name.text,
                                .units = "m1",
                                .description = "amplitude per epsilon",
                                .is_complex = true,
                                .is_headline = l == 2,
                                .values = (const double *)&fine[m],
                                .errors = &change};
    return plunge_give(task, &H1, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(plunge_give_value(task, "orbit_radius", "m1", "radius of the circular orbit",
                                 plunge_option_real(task, "radius"), 0, error));
    for (plunge_circular_column column = 0; column < PLUNGE_CIRCULAR_COLUMNS; column++)
        PLUNGE_TRY(give_scalar_sum(task, column, error));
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
