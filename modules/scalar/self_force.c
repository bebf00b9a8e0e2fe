/* Mode-sum regularization, and the force that follows from the regular field. */
#include "parameters.h"
#include "scalar.h"

#include <plunge/force.h>
#include <plunge/numerics.h>

#include <gsl/gsl_poly.h>
#include <gsl/gsl_sf_ellint.h>
#include <math.h>

/* The regularization series is asymptotic. Near the horizon its higher orders spoil a short sum. */
enum { SHORT_SUM = 24 };

typedef struct {
    double values[PLUNGE_SCALAR_QUANTITIES][SCALAR_TIMES];
    double errors[PLUNGE_SCALAR_QUANTITIES][SCALAR_TIMES];
} regular_field;

static double parameter_at(const parameter *c, double x) {
    const double W = 1 + x * x + x * x * x * x, k = (1 + 2 * x * x) / (2 * sqrt(W));
    const double numerator =
        gsl_poly_eval(c->P_E, PARAMETER_POWERS, x) * gsl_sf_ellint_Ecomp(k, GSL_PREC_DOUBLE) +
        gsl_poly_eval(c->P_K, PARAMETER_POWERS, x) * gsl_sf_ellint_Kcomp(k, GSL_PREC_DOUBLE);
    return sqrt(c->root) * numerator /
           (PLUNGE_PI * c->denominator * pow(1 + x * x * x, c->a) * pow(W, c->b + 0.5));
}

static void subtract_order(int quantity, int order, const double *times, int l_max, double *modes) {
    for (size_t k = 0; k < SCALAR_TIMES; k++) {
        const double c = parameter_at(&PARAMETERS[quantity][order / 2], times[k]);
        for (int l = 0; l <= l_max; l++)
            modes[(size_t)l * SCALAR_TIMES + k] -= c * plunge_regularization_term(order, l);
    }
}

static const double *rows_of(const plunge_task *task, int l) {
    return plunge_item_result(plunge_task_item(task, l));
}

static bool has_changes(const plunge_task *task, int l) {
    return rows_of(task, l)[(2 * SCALAR_TIMES - 1) * PLUNGE_SCALAR_QUANTITIES] != 0;
}

/* The nearest l with an estimate of its own: above if there is one, as errors grow with l. */
static int lender_of(const plunge_task *task, int l, int l_max) {
    int lender = l;
    while (lender < l_max && !has_changes(task, lender))
        lender++;
    while (lender > 0 && !has_changes(task, lender))
        lender--;
    return lender;
}

static void gather(const plunge_task *task, int quantity, int l_max, double *modes,
                   double *changes) {
    for (int l = 0; l <= l_max; l++) {
        const double *rows = rows_of(task, l) + quantity;
        const double *lent = rows_of(task, lender_of(task, l, l_max)) + quantity;
        for (size_t k = 0; k < SCALAR_TIMES; k++) {
            modes[(size_t)l * SCALAR_TIMES + k] = rows[k * PLUNGE_SCALAR_QUANTITIES];
            changes[(size_t)l * SCALAR_TIMES + k] =
                lent[(SCALAR_TIMES + k) * PLUNGE_SCALAR_QUANTITIES];
        }
    }
}

/* Below l = 40 the modes near the horizon have not settled into their tail, and fits can agree with
 * each other more than with the truth. This margin was measured against the precise deck. */
static double error_margin(int l_max, double x) {
    return pow(fmin(fmax(pow(40.0 / (l_max + 1), 4), 1), 40), sqrt(x));
}

/* Blends the sums by their errors, as plunge_mode_sum does with its fits. */
static plunge_status add_sum(const plunge_multipoles *series, double *total_weights, double *values,
                             double *errors, plunge_error *error) {
    double sums[SCALAR_TIMES], sum_errors[SCALAR_TIMES];
    PLUNGE_TRY(plunge_mode_sum(series, sums, sum_errors, error));
    for (int k = 0; k < SCALAR_TIMES; k++) {
        const double weight = pow(sum_errors[k], -4), share = weight / (total_weights[k] += weight);
        values[k] += share * (sums[k] - values[k]);
        errors[k] += share * (sum_errors[k] - errors[k]);
    }
    return PLUNGE_OK;
}

static plunge_status give_quantity(plunge_task *task, int quantity, const regular_field *field,
                                   const double *falloff, plunge_error *error) {
    static const char *const MEANINGS[] = {
        "the regular field at the particle", "its derivative along v, at fixed r and phi",
        "its derivative along r, at fixed v and phi", "its derivative along phi"};
    const plunge_variable sum = {SCALAR_NAMES[quantity],
                                 SCALAR_UNITS[quantity],
                                 MEANINGS[quantity],
                                 {SCALAR_AXIS},
                                 .values = field->values[quantity],
                                 .errors = field->errors[quantity]};
    PLUNGE_TRY(plunge_give(task, &sum, error));
    const plunge_name name = plunge_format_name("falloff_%s", SCALAR_NAMES[quantity]);
    const plunge_variable multipoles = {name.text,
                                        SCALAR_UNITS[quantity],
                                        "multipoles at the probe radius, as they are regularized",
                                        {"terms_subtracted", "l_scalar"},
                                        .values = falloff};
    return plunge_give(task, &multipoles, error);
}

static plunge_status regularize(plunge_task *task, int quantity, const double *times,
                                regular_field *field, plunge_error *error) {
    const int l_max = plunge_option_integer(task, "l_max");
    const int orders = plunge_option_integer(task, "regularization") + 1;
    const bool fits_tail = plunge_option_integer(task, "tail_fit");
    const bool tries_lower_orders = fits_tail && l_max < SHORT_SUM;
    const size_t l_count = l_max + 1;
    double *modes = plunge_task_alloc(task, l_count * SCALAR_TIMES, sizeof *modes);
    double *changes = plunge_task_alloc(task, l_count * SCALAR_TIMES, sizeof *changes);
    double *falloff = plunge_task_alloc(task, l_count * (orders + 1), sizeof *falloff);
    if (!modes || !changes || !falloff)
        return PLUNGE_NO_MEMORY(error);
    gather(task, quantity, l_max, modes, changes);
    const plunge_stencil probe = plunge_stencil_at(
        times, SCALAR_TIMES, plunge_point_at_radius(plunge_option_real(task, "probe_radius")).x);
    double total_weights[SCALAR_TIMES] = {0};
    for (int done = 0; done <= orders; done++) {
        if (done > 0)
            subtract_order(quantity, 2 * (done - 1), times, l_max, modes);
        for (size_t l = 0; l < l_count; l++)
            falloff[done * l_count + l] = plunge_stencil_apply(&probe, modes + l * SCALAR_TIMES, 1);
        const plunge_multipoles series = {l_max, SCALAR_TIMES, modes, changes, 2 * done, fits_tail};
        if (done == orders || (done > 0 && tries_lower_orders))
            PLUNGE_TRY(add_sum(&series, total_weights, field->values[quantity],
                               field->errors[quantity], error));
    }
    for (int k = 0; k < SCALAR_TIMES; k++)
        field->errors[quantity][k] *= error_margin(l_max, times[k]);
    return give_quantity(task, quantity, field, falloff, error);
}

/* f^alpha = (g^{alpha beta} + u^alpha u^beta) d_beta phi, as weights of the gradient. */
static void projector(double x, double *for_t, double *for_r) {
    const plunge_particle p = plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, x));
    const double u_t = p.E / p.f, u_r = p.E * p.beta;
    const double u[] = {0, u_t * p.one_plus_beta, u_r, p.L / (p.r * p.r)};
    for (int q = 0; q < PLUNGE_SCALAR_QUANTITIES; q++) {
        for_t[q] = u_t * u[q];
        for_r[q] = u_r * u[q];
    }
    for_t[PLUNGE_GRAD_V] -= 1 / p.f;
    for_r[PLUNGE_GRAD_V] += 1;
    for_r[PLUNGE_GRAD_R] += p.f;
}

static plunge_status give_force(plunge_task *task, const double *times, const regular_field *field,
                                plunge_error *error) {
    double accel[2][SCALAR_TIMES] = {{0}}, errors[2][SCALAR_TIMES] = {{0}}, mass[SCALAR_TIMES];
    for (int k = 0; k < SCALAR_TIMES; k++) {
        double weights[2][PLUNGE_SCALAR_QUANTITIES];
        projector(times[k], weights[0], weights[1]);
        for (int part = 0; part < 2; part++)
            for (int q = 0; q < PLUNGE_SCALAR_QUANTITIES; q++) {
                accel[part][k] += weights[part][q] * field->values[q][k];
                errors[part][k] += fabs(weights[part][q]) * field->errors[q][k];
            }
        mass[k] = -field->values[PLUNGE_PHI][k];
    }
    const plunge_force force = {"scalar", 2,         1,         SCALAR_AXIS, accel[0],
                                accel[1], errors[0], errors[1], mass};
    return plunge_give_force(task, &force, error);
}

plunge_status scalar_give_self_force(plunge_task *task, const double *times, plunge_error *error) {
    PLUNGE_TRY(plunge_give_index(task, "l_scalar", "multipole", 0,
                                 plunge_option_integer(task, "l_max"), error));
    PLUNGE_TRY(plunge_give_index(task, "terms_subtracted", "regularization terms subtracted", 0,
                                 plunge_option_integer(task, "regularization") + 1, error));
    const double probe = plunge_option_real(task, "probe_radius");
    const plunge_variable radius = {"probe_radius", "m1", "where the fall-off is recorded",
                                    .values = &probe};
    PLUNGE_TRY(plunge_give(task, &radius, error));
    if (plunge_option_integer(task, "l_max") < SHORT_SUM)
        plunge_note(task, "with l_max below %d the force near the horizon is rough", SHORT_SUM);
    regular_field field = {0};
    for (int quantity = 0; quantity < PLUNGE_SCALAR_QUANTITIES; quantity++)
        PLUNGE_TRY(regularize(task, quantity, times, &field, error));
    PLUNGE_TRY(give_force(task, times, &field, error));

    plunge_curve phi;
    PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), "field", &phi, error));
    const plunge_point light_ring = plunge_point_at_radius(3);
    return plunge_give_value(task, "field_at_light_ring", "q/m1", "the regular field at r_p = 3",
                             plunge_curve_real(&phi, light_ring),
                             plunge_curve_error(&phi, light_ring), error);
}
