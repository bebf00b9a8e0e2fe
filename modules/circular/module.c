/* A circular orbit on the same solver, for comparison with published values. */
#include <plunge/field.h>
#include <plunge/numerics.h>

#include <gsl/gsl_sf_ellint.h>
#include <math.h>

enum { HIGHEST_L = 100 };

static const plunge_option OPTIONS[] = {
    {"radius", PLUNGE_REAL, "10", 3.5, 10000, .keeps_work = true, .help = "of the orbit, in m1"},
    {"l_max", PLUNGE_INTEGER, "40", 0, HIGHEST_L, .keeps_work = true,
     .help = "the highest multipole of the scalar field"},
    {"gravity_l_max", PLUNGE_INTEGER, "8", 2, HIGHEST_L, .keeps_work = true,
     .help = "the highest multipole of the gravitational amplitudes"},
    {"cells", PLUNGE_INTEGER, "16", 4, 64,
     .help = "cells outside the particle; half as many lie inside"},
    {"nodes", PLUNGE_INTEGER, "22", 8, 112, .help = "Chebyshev polynomials in each cell"},
    {0}};

/* An item's result is a row, and then the same with two nodes fewer. */
typedef struct {
    const plunge_field *field;
    int l;
    size_t row_size;
} circular_item;

/* A scalar row. A gravitational one holds H for every m up to l, zero for the other parity. */
enum { FIELD, F_T, F_R, FLUX_INFINITY, FLUX_HORIZON, SCALAR_ROW };

static void observe_scalar(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    const plunge_particle *particle = plunge_slice_particle(slice);
    double sums[PLUNGE_SCALAR_QUANTITIES] = {0};
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        const double per_square =
            2 * pow(reading.harmonic.m * particle->omega, 2) / (4 * PLUNGE_PI);
        plunge_add_scalar_mode(&reading, particle, sums);
        row[FLUX_INFINITY] += per_square * pow(cabs(reading.at_infinity), 2);
        row[FLUX_HORIZON] += per_square * pow(cabs(reading.at_horizon), 2);
    }
    row[FIELD] = sums[PLUNGE_PHI];
    row[F_T] = -particle->omega * sums[PLUNGE_GRAD_PHI]; /* the field rotates rigidly */
    row[F_R] = sums[PLUNGE_GRAD_R] + sums[PLUNGE_GRAD_V] / particle->f;
}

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
    const int cells = plunge_option_integer(task, "cells");
    const double radius = plunge_option_real(task, "radius");
    plunge_problem problem = {
        .field = plan->field,
        .l = plan->l,
        .resolution = {cells, cells / 2, .nodes = plunge_option_integer(task, "nodes")},
        .solver = plunge_deck_solver(task),
        .row_size = plan->row_size,
        .observe = plan->field == &plunge_scalar_field ? observe_scalar : observe_gravity};
    PLUNGE_TRY(plunge_solve_circular(&problem, radius, plunge_item_result(item), error));
    problem.resolution.nodes -= 2;
    return plunge_solve_circular(&problem, radius, plunge_item_result(item) + plan->row_size,
                                 error);
}

/* The leading regularization parameter. The others sum to zero, and the tail fit takes them. */
static double leading_parameter(int column, const plunge_particle *p) {
    const double r = p->r, w = p->L * p->L + r * r, k = p->L / sqrt(w), Er2 = pow(p->E * r, 2);
    const double K = gsl_sf_ellint_Kcomp(k, GSL_PREC_DOUBLE);
    const double E = gsl_sf_ellint_Ecomp(k, GSL_PREC_DOUBLE);
    if (column == FIELD)
        return 2 * K / (PLUNGE_PI * sqrt(w));
    if (column == F_R)
        return ((2 * Er2 - p->f * w) * E - (Er2 + p->f * w) * K) /
               (PLUNGE_PI * r * p->f * w * sqrt(w));
    return 0;
}

static plunge_status give_sum(plunge_task *task, int column, const plunge_particle *particle,
                              plunge_error *error) {
    static const char *const LABELS[SCALAR_ROW][3] = {
        {"field", "q/m1", "the regular field at the particle"},
        {"F_t", "q^2/m1^2", "the covariant self-force along t"},
        {"F_r", "q^2/m1^2", "the covariant self-force along r"},
        {"flux_infinity", "q^2/m1^2", "scalar energy flux through infinity"},
        {"flux_horizon", "q^2/m1^2", "scalar energy flux through the horizon"}};
    const int l_max = plunge_option_integer(task, "l_max");
    const double c0 = leading_parameter(column, particle);
    double modes[HIGHEST_L + 1], changes[HIGHEST_L + 1], sum = 0, sum_error = 0;
    for (int l = 0; l <= l_max; l++) {
        const double *rows = plunge_item_result(plunge_task_item(task, l));
        modes[l] = rows[column] - c0;
        changes[l] = rows[column] - rows[SCALAR_ROW + column];
    }
    /* What needs no regularization falls exponentially with l, and has no tail to fit. */
    const plunge_multipoles series = {l_max, 1, modes, changes, .order = 2, .fits_tail = c0 != 0};
    PLUNGE_TRY(plunge_mode_sum(&series, &sum, &sum_error, error));
    return plunge_give_value(task, LABELS[column][0], LABELS[column][1], LABELS[column][2], sum,
                             sum_error, error);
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
        PLUNGE_TRY(give_sum(task, column, &particle, error));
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
    .gives = "circular_orbit",
    .excludes = "force",
    .plan = plan,
    .compute = compute,
    .finish = finish};
