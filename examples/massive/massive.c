/* A plugin that regularizes its own mode sum: the self-force of a massive scalar field.
 *
 * The mass leaves the leading singularity as it is, and changes the higher orders. So the massless
 * parameters take out most of each multipole, and a fit from order 2 on finds the rest.
 * The formulas hold only without spin. */
#include <plunge/force.h>
#include <plunge/regularization.h>

#include <math.h>

/* A row holds the field and its gradient at one time. */
enum { TIMES = 97, ROW = PLUNGE_SCALAR_QUANTITIES, MOST_L = 60 };

/* The force is sampled between these two x. The evolution starts a little before the first. */
static const double FIRST_X = 0.01, LAST_X = 0.999, START_X = 0.002;

static const plunge_option OPTIONS[] = {{.name = "mass",
                                         .type = PLUNGE_REAL,
                                         .fallback = "0.02",
                                         .min = 0,
                                         .max = 0.2,
                                         .help = "the field's mass, in 1/m1"},
                                        {.name = "l_max",
                                         .type = PLUNGE_INTEGER,
                                         .fallback = "32",
                                         .min = 32,
                                         .max = MOST_L,
                                         .keeps_work = true,
                                         .help = "the highest multipole"},
                                        PLUNGE_RESOLUTION_OPTIONS(2),
                                        {0}};

/* U gains (mass r)^2, with r = 2/sigma. That is infinite at null infinity, which the causal mesh
 * stops short of. */
static double potential(int l, double sigma, const void *context) {
    const double *mass = context;
    return l * (l + 1) + sigma + pow(2 * *mass / sigma, 2);
}

static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        plunge_add_scalar_mode(&reading, plunge_slice_particle(slice), row);
    }
}

/* It solves only the plunge, so a deck with an inspiral can be refused before any work. */
static plunge_status check(plunge_task *task, plunge_error *error) {
    return plunge_announce_plunge_only(task, "massive", error);
}

/* An item is one l. Its result is a row for each time, and then for each time a row of changes
 * from a coarser run. The cost only sets the order of the work. */
static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (int l = 0; l <= plunge_option_integer(task, "l_max"); l++) {
        const plunge_name key = plunge_format_name("l=%d", l);
        const plunge_item_plan item = {.key = key.text,
                                       .result_size = 2 * TIMES * ROW,
                                       .cost = l + 10,
                                       .data = &l,
                                       .data_size = sizeof l};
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
    /* The low l need more outer cells than the rest. */
    const plunge_resolution automatic = {
        .outer_cells = l < 8 ? 32 : 8, .inner_cells = 4, .nodes = 12, .steps = 120};
    plunge_problem problem = {.field = &field,
                              .l = l,
                              .resolution = plunge_deck_resolution(task, automatic),
                              .solver = plunge_deck_solver(task),
                              .row_size = ROW,
                              .observe = observe};
    problem.solver.method = PLUNGE_STIFF5;
    double x[TIMES], *rows = plunge_item_result(item);
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, FIRST_X, LAST_X, TIMES, x);
    const plunge_evolution evolution = {.mesh = PLUNGE_MESH_CAUSAL,
                                        .step_rule = PLUNGE_STEPS_CROWDED,
                                        .start = START_X,
                                        .times = x,
                                        .time_count = TIMES};
    return plunge_evolve(&problem, &evolution, item, rows, rows + TIMES * ROW, error);
}

typedef struct {
    double values[TIMES], errors[TIMES];
} curve;

/* Subtracts the singular field from each l of one quantity, and sums over l. */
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
    plunge_multipoles series = {.l_max = l_max,
                                .time_count = TIMES,
                                .modes = modes[0],
                                .changes = changes[0],
                                .order = 2,
                                .fits_tail = true};
    PLUNGE_TRY(plunge_mode_sum(&series, sum->values, sum->errors, error));

    /* Fits of one tail can agree with each other more than with the truth. So the difference from a
     * shorter sum counts as an error too. */
    curve shorter;
    series.l_max = l_max * 3 / 4;
    PLUNGE_TRY(plunge_mode_sum(&series, shorter.values, shorter.errors, error));
    for (int k = 0; k < TIMES; k++)
        sum->errors[k] += shorter.errors[k] + fabs(shorter.values[k] - sum->values[k]);
    return PLUNGE_OK;
}

/* One component of the force at time k, as a weighted sum of the field's quantities. */
static void combine(const double weights[ROW], const curve field[ROW], int k, curve *accel) {
    for (int quantity = 0; quantity < ROW; quantity++) {
        accel->values[k] += weights[quantity] * field[quantity].values[k];
        accel->errors[k] += fabs(weights[quantity]) * field[quantity].errors[k];
    }
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double x[TIMES], mass[TIMES];
    curve field[ROW], accel_t = {0}, accel_r = {0};
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, FIRST_X, LAST_X, TIMES, x);
    for (int quantity = 0; quantity < ROW; quantity++)
        PLUNGE_TRY(regularize(task, quantity, x, &field[quantity], error));
    for (int k = 0; k < TIMES; k++) {
        double for_t[ROW], for_r[ROW];
        plunge_force_weights(x[k], for_t, for_r);
        combine(for_t, field, k, &accel_t);
        combine(for_r, field, k, &accel_r);
        mass[k] = -field[PLUNGE_PHI].values[k]; /* the change of the particle's own mass */
    }
    PLUNGE_TRY(plunge_give_times(task, "x_massive", PLUNGE_CLOCK_X, x, TIMES, error));
    const plunge_force force = {.name = "massive",
                                .order = 2,
                                .coupling = 1,
                                .axis = "x_massive",
                                .accel_t = accel_t.values,
                                .accel_r = accel_r.values,
                                .accel_t_error = accel_t.errors,
                                .accel_r_error = accel_r.errors};
    PLUNGE_TRY(plunge_give_force(task, &force, error));
    return plunge_give_mass(task, "massive", mass, field[PLUNGE_PHI].errors, error);
}

static const plunge_module massive = {.name = "massive",
                                      .summary = "The self-force of a massive scalar field",
                                      .options = OPTIONS,
                                      .gives = "force",
                                      .check = check,
                                      .plan = plan,
                                      .compute = compute,
                                      .finish = finish};

PLUNGE_PLUGIN(&massive);
