/* A plugin with a new field on the shared solver: the radiation of a unit electric charge, in
 * Gaussian units. It gives psi_l_m at null infinity through the plunge, with exp(-i m phi_p) taken
 * out, and the power of a circular orbit. The equations hold only without spin. */
#include <plunge/field.h>
#include <plunge/text.h>

#include <math.h>

enum { TIMES = 400 };

/* The waves are given from this T, until this retarded time after the light ring. */
static const double FIRST_T = 0.01, LAST_DELAY = 120;

static const plunge_option OPTIONS[] = {{.name = "l_max",
                                         .type = PLUNGE_INTEGER,
                                         .fallback = "3",
                                         .min = 1,
                                         .max = 8,
                                         .keeps_work = true,
                                         .help = "the highest multipole"},
                                        {.name = "radius",
                                         .type = PLUNGE_REAL,
                                         .fallback = "1000",
                                         .min = 4,
                                         .max = 1e4,
                                         .help = "of the circular orbit, in m1"},
                                        {0}};

/* U in the master equation of field.h, for both parities. */
static double potential(int l, double sigma, const void *context) {
    (void)sigma, (void)context;
    return l * (l + 1);
}

/* Even modes: psi is r^2 times the radial electric field, which jumps by Gauss's law. Odd modes:
 * psi is the axial vector potential times l (l + 1), and the current drives it. */
static plunge_source source(const plunge_harmonic *mode, const plunge_particle *particle,
                            const void *context) {
    (void)context;
    const double jump = 4 * PLUNGE_PI * mode->Y;
    return (plunge_source){
        .G = -4 * PLUNGE_PI * particle->omega * mode->dY, .K = particle->beta * jump, .J0 = jump};
}

/* The parity is not used, since each problem names its own m. */
static const plunge_field FIELD = {
    .name = "electromagnetic", .parity = PLUNGE_EVEN, .potential = potential, .source = source};

/* A row is one complex number. */
static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    *(double complex *)row = plunge_slice_read(slice, 0).at_infinity;
}

static void output_times(double *times) {
    plunge_spaced_times(PLUNGE_STEPS_RINGDOWN, FIRST_T, plunge_time_after_light_ring(LAST_DELAY),
                        TIMES, times);
}

/* An item is one mode. Its result is psi at each time, and last psi on the circular orbit. */
static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (int l = 1; l <= plunge_option_integer(task, "l_max"); l++)
        for (int m = 1; m <= l; m++) {
            const plunge_name key = plunge_format_name("psi_%d_%d", l, m);
            const plunge_lm mode = {.l = l, .m = m};
            const plunge_item_plan item = {.key = key.text,
                                           .result_size = 2 * TIMES + 2,
                                           .data = &mode,
                                           .data_size = sizeof mode};
            PLUNGE_TRY(plunge_add_item(task, &item, error));
        }
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const plunge_lm *mode = plunge_item_data(item);
    const plunge_problem problem = {
        .field = &FIELD,
        .l = mode->l,
        .m = &mode->m,
        .m_count = 1,
        .resolution = {.outer_cells = 10, .inner_cells = 4, .nodes = 12, .steps = 400},
        .solver = plunge_deck_solver(task),
        .row_size = 2,
        .observe = observe};
    double times[TIMES];
    double complex *psi = (double complex *)plunge_item_result(item);
    output_times(times);
    const plunge_evolution evolution = {.mesh = PLUNGE_MESH_RADIATIVE,
                                        .step_rule = PLUNGE_STEPS_RINGDOWN,
                                        .start = times[0],
                                        .times = times,
                                        .time_count = TIMES};
    PLUNGE_TRY(plunge_evolve(&problem, &evolution, item, (double *)psi, NULL, error));
    return plunge_solve_circular(&problem, plunge_option_real(task, "radius"),
                                 (double *)&psi[TIMES], error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    const double omega =
        plunge_circular_omega(plunge_task_hole(task), plunge_option_real(task, "radius"));
    double times[TIMES], power = 0, last_power = 0;
    output_times(times);
    PLUNGE_TRY(plunge_give_times(task, "T_light", PLUNGE_CLOCK_T, times, TIMES, error));
    const plunge_item *item = NULL;
    for (size_t k = 0; (item = plunge_task_item(task, k)); k++) {
        const plunge_lm *mode = plunge_item_data(item);
        const plunge_name name = plunge_format_name("psi_%d_%d", mode->l, mode->m);
        const plunge_variable psi = {.name = name.text,
                                     .units = "e",
                                     .description = "the mode at null infinity",
                                     .axes = {"T_light"},
                                     .is_complex = true,
                                     .values = plunge_item_result(item)};
        PLUNGE_TRY(plunge_give(task, &psi, error));

        /* Each of +m and -m radiates |dpsi/dt|^2/(4 pi l (l + 1)). */
        const double rate = mode->m * omega * cabs(((const double complex *)psi.values)[TIMES]);
        last_power = 2 * rate * rate / (4 * PLUNGE_PI * mode->l * (mode->l + 1));
        power += last_power;
    }
    /* The last mode's power estimates that of those left out. */
    return plunge_give_value(task, "circular_power", "e^2/m1^2", "radiated to infinity", power,
                             last_power, error);
}

static const plunge_module electromagnetic = {.name = "electromagnetic",
                                              .summary =
                                                  "The radiation of a plunging electric charge",
                                              .options = OPTIONS,
                                              .gives = "light",
                                              .plan = plan,
                                              .compute = compute,
                                              .finish = finish};

PLUNGE_PLUGIN(&electromagnetic);
