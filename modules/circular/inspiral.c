/* The circular orbits that an inspiral passes through: their amplitudes, fluxes and scalar force.
 */
#include "multipoles.h"

#include <plunge/force.h>
#include <plunge/inspiral.h>
#include <plunge/numerics.h>

#include <math.h>
#include <string.h>

#define AXIS "r_circular"
enum { MOST_RADII = 200, AMPLITUDE_L = 8, AMPLITUDES = AMPLITUDE_L * (AMPLITUDE_L + 1) / 2 - 1 };

static const plunge_option OPTIONS[] = {
    {"radii", PLUNGE_INTEGER, "64", 12, MOST_RADII, .keeps_work = true,
     .help = "how many orbits from r = 6 to 200, at Chebyshev nodes in ln r"},
    {"l_max", PLUNGE_INTEGER, "40", 16, HIGHEST_L,
     .help = "the highest multipole of the scalar field"},
    {"gravity_l_max", PLUNGE_INTEGER, "24", AMPLITUDE_L, HIGHEST_L,
     .help = "the highest multipole of the gravitational flux"},
    CIRCULAR_MESH_OPTIONS,
    {0}};

/* An item is one radius of one field. Its result is these estimates. */
typedef struct {
    double radius;
    bool is_scalar;
} radius_item;

enum { TO_INFINITY, TO_HORIZON, FIRST_AMPLITUDE, GRAVITY_RESULTS = FIRST_AMPLITUDE + AMPLITUDES };

static size_t place_of(int l, int m) {
    return (size_t)(FIRST_AMPLITUDE + l * (l + 1) / 2 - 1 - m);
}

/* Each term's part on circular orbits comes from its own module, but for the scalar force's. */
static plunge_status check_terms(const plunge_results *inputs, bool *has_scalar,
                                 plunge_error *error) {
    plunge_term term;
    for (size_t k = 0; plunge_results_term_name(inputs, k, &term); k++) {
        const plunge_name name = plunge_term_variable(&term, "circular_accel_t");
        plunge_circular_curve curve;
        if (plunge_results_circular_curve(inputs, name.text, &curve, NULL) == PLUNGE_OK) {
            if (curve.radii[curve.count - 1] < PLUNGE_FARTHEST_RADIUS)
                return PLUNGE_REFUSE(
                    error, "the force %s ends at r_p = %.9g, but an inspiral needs it out to %g",
                    term.name, curve.radii[curve.count - 1], PLUNGE_FARTHEST_RADIUS);
        } else if (strcmp(term.name, "scalar") == 0) {
            *has_scalar = true;
        } else {
            return PLUNGE_REFUSE(error,
                                 "the force %s is not given on circular orbits, so it cannot drive "
                                 "an inspiral. A table needs %d or more rows from r_p = 6 out to "
                                 "%g, and a plugin calls plunge_give_circular_force",
                                 term.name, PLUNGE_FEWEST_CIRCULAR_RADII, PLUNGE_FARTHEST_RADIUS);
        }
    }
    return PLUNGE_OK;
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    bool has_scalar = false;
    PLUNGE_TRY(check_terms(plunge_inputs(task), &has_scalar, error));
    const int count = plunge_option_integer(task, "radii");
    double radii[MOST_RADII];
    plunge_circular_radii(count, radii);
    for (int is_scalar = 0; is_scalar <= has_scalar; is_scalar++)
        for (int k = 0; k < count; k++) {
            const radius_item item = {radii[k], is_scalar};
            const plunge_name key =
                plunge_format_name("r=%.12g %s", radii[k], is_scalar ? "scalar" : "gravity");
            const size_t estimates = is_scalar ? SCALAR_ROW : GRAVITY_RESULTS;
            const plunge_item_plan plan = {.key = key.text,
                                           .result_size =
                                               estimates * sizeof(plunge_estimate) / sizeof(double),
                                           .reads = "",
                                           .data = &item,
                                           .data_size = sizeof item};
            PLUNGE_TRY(plunge_add_item(task, &plan, error));
        }
    return PLUNGE_OK;
}

/* A complex number for each result. The flux is the sum over m > 0 of (m Omega)^2 |H|^2/8 pi. */
static void observe_gravity(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    double complex *results = (double complex *)row;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        plunge_reading reading = plunge_slice_read(slice, mode);
        const int l = reading.harmonic.l, m = reading.harmonic.m;
        const double per_square = pow(m * plunge_slice_particle(slice)->omega, 2) / (8 * PLUNGE_PI);
        const double complex H = plunge_strain_amplitude(&reading);
        reading.at_infinity = reading.at_horizon;
        results[TO_INFINITY] += per_square * pow(cabs(H), 2);
        results[TO_HORIZON] += per_square * pow(cabs(plunge_strain_amplitude(&reading)), 2);
        if (m > 0 && l <= AMPLITUDE_L)
            results[place_of(l, m)] = H;
    }
}

static plunge_status compute_gravity(const plunge_task *task, double radius,
                                     plunge_estimate *results, plunge_error *error) {
    const int l_max = plunge_option_integer(task, "gravity_l_max");
    for (int l = 2; l <= l_max; l++)
        for (plunge_parity parity = PLUNGE_EVEN; parity <= PLUNGE_ODD; parity++) {
            double complex rows[2][GRAVITY_RESULTS];
            const plunge_problem problem = {.field = plunge_gravity_field(parity),
                                            .l = l,
                                            .row_size = (size_t)2 * GRAVITY_RESULTS,
                                            .observe = observe_gravity};
            PLUNGE_TRY(solve_twice(task, problem, radius, (double *)rows, error));
            for (size_t k = 0; k < GRAVITY_RESULTS; k++) {
                /* Each l has under half the flux of the one before, so the last bounds the rest. */
                const double tail = l == l_max && k < FIRST_AMPLITUDE ? creal(rows[0][k]) : 0;
                results[k].re += creal(rows[0][k]);
                results[k].im += cimag(rows[0][k]);
                results[k].error += cabs(rows[0][k] - rows[1][k]) + tail;
            }
        }
    return PLUNGE_OK;
}

static plunge_status compute_scalar(const plunge_task *task, double radius,
                                    plunge_estimate *results, plunge_error *error) {
    const int l_max = plunge_option_integer(task, "l_max");
    double rows[HIGHEST_L + 1][2 * SCALAR_ROW];
    const double *by_l[HIGHEST_L + 1];
    for (int l = 0; l <= l_max; l++) {
        PLUNGE_TRY(solve_twice(task, scalar_multipole(l), radius, rows[l], error));
        by_l[l] = rows[l];
    }
    for (int column = 0; column < SCALAR_ROW; column++)
        PLUNGE_TRY(sum_scalar_column(column, radius, l_max, by_l, &results[column], error));
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const radius_item *plan = plunge_item_data(item);
    return (plan->is_scalar ? compute_scalar : compute_gravity)(
        task, plan->radius, (plunge_estimate *)plunge_item_result(item), error);
}

static const plunge_estimate *results_of(const plunge_task *task, bool is_scalar, size_t radius) {
    const size_t first = is_scalar ? plunge_option_integer(task, "radii") : 0;
    return (plunge_estimate *)plunge_item_result(plunge_task_item(task, first + radius));
}

static plunge_status give_column(plunge_task *task, plunge_variable variable, bool is_scalar,
                                 size_t column, plunge_error *error) {
    double values[2 * MOST_RADII], errors[MOST_RADII], *next = values;
    for (int k = 0; k < plunge_option_integer(task, "radii"); k++) {
        const plunge_estimate result = results_of(task, is_scalar, k)[column];
        *next++ = result.re;
        if (variable.is_complex)
            *next++ = result.im;
        errors[k] = result.error;
    }
    const plunge_name name = plunge_format_name("circular_%s", variable.name);
    variable.name = name.text;
    variable.axes[0] = AXIS;
    variable.values = values;
    variable.errors = errors;
    return plunge_give(task, &variable, error);
}

/* The gradient is orthogonal to u, so f^t = -F_t/f and f^r = f F_r. */
static plunge_status give_scalar_force(plunge_task *task, const double *radii, size_t count,
                                       plunge_error *error) {
    double accel[2][MOST_RADII], errors[2][MOST_RADII], mass[MOST_RADII];
    for (size_t k = 0; k < count; k++) {
        const plunge_estimate *sums = results_of(task, true, k);
        const double f = 1 - 2 / radii[k], factors[] = {-1 / f, f};
        for (int part = 0; part < 2; part++) {
            accel[part][k] = factors[part] * sums[F_T + part].re;
            errors[part][k] = fabs(factors[part]) * sums[F_T + part].error;
        }
        mass[k] = -sums[FIELD].re;
    }
    for (int column = 0; column < SCALAR_ROW; column++)
        PLUNGE_TRY(give_column(task, SCALAR_SUMS[column], true, column, error));
    const plunge_circular_force force = {.name = "scalar",
                                         .count = count,
                                         .radii = radii,
                                         .accel_t = accel[0],
                                         .accel_r = accel[1],
                                         .accel_t_error = errors[0],
                                         .accel_r_error = errors[1],
                                         .mass = mass};
    return plunge_give_circular_force(task, &force, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    static const plunge_variable FLUXES[] = {
        {"gw_flux_infinity", "1", "gravitational energy flux through infinity, per epsilon^2"},
        {"gw_flux_horizon", "1", "gravitational energy flux through the horizon, per epsilon^2"}};
    const size_t count = plunge_option_integer(task, "radii");
    double radii[MOST_RADII];
    plunge_circular_radii(count, radii);
    PLUNGE_TRY(plunge_give_radii(task, AXIS, radii, count, error));
    for (size_t k = TO_INFINITY; k <= TO_HORIZON; k++)
        PLUNGE_TRY(give_column(task, FLUXES[k], false, k, error));
    for (int l = 2; l <= AMPLITUDE_L; l++)
        for (int m = l; m > 0; m--) {
            const plunge_name name = plunge_format_name("H1_%d_%d", l, m);
            const plunge_variable H1 = {
                name.text, "m1", "amplitude on circular orbits, per epsilon", .is_complex = true};
            PLUNGE_TRY(give_column(task, H1, false, place_of(l, m), error));
        }
    return plunge_task_item(task, count) ? give_scalar_force(task, radii, count, error) : PLUNGE_OK;
}

const plunge_module inspiral_module = {
    .name = "inspiral",
    .summary = "Amplitudes, fluxes and the scalar force on circular orbits from r = 6 to 200",
    .revision = 1,
    .options = OPTIONS,
    .needs = "force",
    .gives = "circular_orbits",
    .plan = plan,
    .compute = compute,
    .finish = finish};
