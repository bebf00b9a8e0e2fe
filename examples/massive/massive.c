/* A plugin that regularizes its own mode sum: the self-force of a scalar field of mass mu.
 *
 * The mass leaves the leading singularity as it is, and changes the higher orders. So the massless
 * parameters take out most of each multipole, and a fit from order 2 on finds the rest. */
#include <plunge/force.h>
#include <plunge/regularization.h>

#include <math.h>

enum { TIMES = 97, ROW = PLUNGE_SCALAR_QUANTITIES, MOST_L = 60 };
static const double FIRST_X = 0.01, LAST_X = 0.999;

static const plunge_option OPTIONS[] = {{.name = "mass",
                                         .type = PLUNGE_REAL,
                                         .fallback = "0.02",
                                         .min = 0,
                                         .max = 0.2,
                                         .help = "mu, in 1/m1"},
                                        {.name = "l_max",
                                         .type = PLUNGE_INTEGER,
                                         .fallback = "32",
                                         .min = 32,
                                         .max = MOST_L,
                                         .keeps_work = true,
                                         .help = "the highest multipole"},
                                        PLUNGE_RESOLUTION_OPTIONS(2),
                                        {0}};

/* U gains (mu r)^2. That is infinite at null infinity, which the causal mesh stops short of. */
static double potential(int l, double sigma, const void *mass) {
    return l * (l + 1) + sigma + pow(2 * *(const double *)mass / sigma, 2);
}

static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        plunge_add_scalar_mode(&reading, plunge_slice_particle(slice), row);
    }
}

/* An item is one l. Its result is a row for each time, and then a row of changes for each. */
static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (int l = 0; l <= plunge_option_integer(task, "l_max"); l++) {
        const plunge_name key = plunge_format_name("l=%d", l);
        const plunge_item_plan item = {key.text, 2 * TIMES * ROW, l + 10, .data = &l, sizeof l};
        PLUNGE_TRY(plunge_add_item(task, &item, error));
    }
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const double mass = plunge_option_real(task, "mass");
    const int l = *(const int *)plunge_item_data(item);
    plunge_field field = plunge_scalar_field;
    field.potential = potential;
    field.context = &mass;
    const plunge_resolution automatic = {l < 8 ? 32 : 8, 4, 12, 120};
    plunge_problem problem = {&field,
                              l,
                              .resolution = plunge_deck_resolution(task, automatic),
                              plunge_deck_solver(task),
                              ROW,
                              observe};
    problem.solver.method = PLUNGE_STIFF5;
    double x[TIMES], *rows = plunge_item_result(item);
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, FIRST_X, LAST_X, TIMES, x);
    const plunge_evolution evolution = {PLUNGE_MESH_CAUSAL, PLUNGE_STEPS_CROWDED, FIRST_X / 5, x,
                                        TIMES};
    return plunge_evolve(&problem, &evolution, item, rows, rows + TIMES * ROW, error);
}

typedef struct {
    double values[TIMES], errors[TIMES];
} curve;

static plunge_status regularize(const plunge_task *task, int quantity, const double *x, curve *sum,
                                plunge_error *error) {
    const int l_max = plunge_option_integer(task, "l_max");
    double modes[MOST_L + 1][TIMES], changes[MOST_L + 1][TIMES];
    for (int l = 0; l <= l_max; l++) {
        const double *rows = plunge_item_result(plunge_task_item(task, l));
        for (int k = 0; k < TIMES; k++) {
            modes[l][k] = rows[k * ROW + quantity];
            changes[l][k] = rows[(TIMES + k) * ROW + quantity];
            for (int order = 0; order <= PLUNGE_HIGHEST_PARAMETER; order += 2)
                modes[l][k] -= plunge_regularization_parameter(quantity, order, x[k]) *
                               plunge_regularization_term(order, l);
        }
    }
    plunge_multipoles series = {l_max, TIMES, *modes, *changes, .order = 2, .fits_tail = true};
    PLUNGE_TRY(plunge_mode_sum(&series, sum->values, sum->errors, error));

    /* Fits of one tail can agree with each other more than with the truth. */
    curve shorter;
    series.l_max = l_max * 3 / 4;
    PLUNGE_TRY(plunge_mode_sum(&series, shorter.values, shorter.errors, error));
    for (int k = 0; k < TIMES; k++)
        sum->errors[k] += shorter.errors[k] + fabs(shorter.values[k] - sum->values[k]);
    return PLUNGE_OK;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double x[TIMES], mass[TIMES];
    curve field[ROW], accel[2] = {0};
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, FIRST_X, LAST_X, TIMES, x);
    for (int quantity = 0; quantity < ROW; quantity++)
        PLUNGE_TRY(regularize(task, quantity, x, &field[quantity], error));
    for (int k = 0; k < TIMES; k++) {
        double weights[2][ROW];
        plunge_force_weights(x[k], weights[0], weights[1]);
        for (int part = 0; part < 2; part++)
            for (int q = 0; q < ROW; q++) {
                accel[part].values[k] += weights[part][q] * field[q].values[k];
                accel[part].errors[k] += fabs(weights[part][q]) * field[q].errors[k];
            }
        mass[k] = -field[PLUNGE_PHI].values[k];
    }
    PLUNGE_TRY(plunge_give_times(task, "x_massive", PLUNGE_CLOCK_X, x, TIMES, error));
    const plunge_force force = {.name = "massive",
                                .order = 2,
                                .coupling = 1,
                                .axis = "x_massive",
                                .accel_t = accel[0].values,
                                .accel_r = accel[1].values,
                                .accel_t_error = accel[0].errors,
                                .accel_r_error = accel[1].errors};
    PLUNGE_TRY(plunge_give_force(task, &force, error));
    return plunge_give_mass(task, "massive", mass, field[PLUNGE_PHI].errors, error);
}

static const plunge_module massive = {.name = "massive",
                                      .summary = "The self-force of a massive scalar field",
                                      .options = OPTIONS,
                                      .gives = "force",
                                      .plan = plan,
                                      .compute = compute,
                                      .finish = finish};

PLUNGE_PLUGIN(&massive);
