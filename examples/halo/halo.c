/* A plugin with its own field about a spinning hole: a scalar to which a halo of matter gives the
 * squared mass strength/(r Sigma), where Sigma = r^2 + a^2 cos^2 theta.
 *
 * Teukolsky's equation is Sigma times the wave equation, so its V gains strength/r. */
#include <plunge/module.h>
#include <plunge/teukolsky.h>

#include <math.h>

/* A row holds one complex number. The spin couples each l to higher ones, so some are carried. */
enum { TIMES = 65, ROW = 2, SPARE_L = 6 };

static const double FIRST_X = 0.005, LAST_X = 0.999;

static const plunge_option OPTIONS[] = {{.name = "strength",
                                         .type = PLUNGE_REAL,
                                         .fallback = "1",
                                         .min = 0,
                                         .max = 10,
                                         .help = "of the halo, in m1"},
                                        {.name = "m_max",
                                         .type = PLUNGE_INTEGER,
                                         .fallback = "2",
                                         .min = 0,
                                         .max = 4,
                                         .keeps_work = true,
                                         .help = "the highest of the modes l = m"},
                                        {0}};

static double potential(double rho, const void *context) {
    const double *strength = context;
    return *strength * rho;
}

/* Keeps the lowest multipole, l = m. */
static void observe(const plunge_kerr_slice *slice, double *row, const void *context) {
    (void)context;
    row[0] = creal(slice->at_infinity[0]);
    row[1] = cimag(slice->at_infinity[0]);
}

/* An item is one m. Its result is a row for each time, and then for each time a row of changes
 * from a coarser run. */
static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (int m = 0; m <= plunge_option_integer(task, "m_max"); m++) {
        const plunge_name key = plunge_format_name("m=%d", m);
        const plunge_item_plan item = {
            .key = key.text, .result_size = 2 * TIMES * ROW, .data = &m, .data_size = sizeof m};
        PLUNGE_TRY(plunge_add_item(task, &item, error));
    }
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const double strength = plunge_option_real(task, "strength");
    const int m = *(const int *)plunge_item_data(item);
    plunge_kerr_field field = plunge_kerr_scalar; /* for its source */
    field.name = "halo";
    field.potential = potential;
    field.context = &strength;
    const plunge_kerr_problem problem = {
        .size = sizeof problem,
        .hole = plunge_task_hole(task),
        .field = &field,
        .m = m,
        .l_max = m,
        .spare_l = SPARE_L,
        .resolution = {.outer_cells = 6, .inner_cells = 2, .nodes = 12, .steps = 120},
        .solver = plunge_deck_solver(task),
        .row_size = ROW,
        .observe = observe};
    double x[TIMES], *rows = plunge_item_result(item);
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, FIRST_X, LAST_X, TIMES, x);
    const plunge_kerr_samples samples = {.size = sizeof samples, .times = x, .time_count = TIMES};
    return plunge_kerr_evolve(&problem, &samples, item, rows, rows + TIMES * ROW, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double x[TIMES], errors[TIMES];
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, FIRST_X, LAST_X, TIMES, x);
    PLUNGE_TRY(plunge_give_times(task, "x_halo", PLUNGE_CLOCK_X, x, TIMES, error));
    for (int m = 0; m <= plunge_option_integer(task, "m_max"); m++) {
        const double *rows = plunge_item_result(plunge_task_item(task, m));
        const double *changes = rows + TIMES * ROW;
        for (int k = 0; k < TIMES; k++)
            errors[k] = hypot(changes[k * ROW], changes[k * ROW + 1]);
        const plunge_name name = plunge_format_name("halo_%d_%d", m, m);
        const plunge_variable psi = {.name = name.text,
                                     .units = "q",
                                     .description = "psi at infinity, on the particle's slice",
                                     .axes = {"x_halo"},
                                     .is_complex = true,
                                     .values = rows,
                                     .errors = errors};
        PLUNGE_TRY(plunge_give(task, &psi, error));
    }
    return PLUNGE_OK;
}

static const plunge_module halo = {.name = "halo",
                                   .summary = "A scalar field in a halo about a spinning hole",
                                   .options = OPTIONS,
                                   .gives = "halo",
                                   .plan = plan,
                                   .compute = compute,
                                   .finish = finish};

static const plunge_module_traits traits = {
    .size = sizeof traits, .module = &halo, .understands_spin = true};

PLUNGE_PLUGIN(&halo);
PLUNGE_PLUGIN_TRAITS(&traits);
