/* The regular field, its gradient, and the force that follows from them. */
#include "regular_sum.h"

#include <internal/amplitudes.h>
#include <plunge/force.h>
#include <plunge/regularization.h>

#include <math.h>

enum { LOWEST_L_FOR_SIGNED_ERRORS = 10 };

/* Signed errors show how the force's errors cancel in the orbit. They can be trusted only with
 * enough multipoles, whose errors vary smoothly with l. */
static bool trusts_signed_errors(const plunge_task *task) {
    const int l_max = plunge_option_integer(task, "l_max");
    return scalar_has_default_scheme(task) && !plunge_option_is_set(task, "tolerance") &&
           l_max >= LOWEST_L_FOR_SIGNED_ERRORS && l_max <= LAST_L_OF_SMALL_MESH;
}

static plunge_status give_quantity(plunge_task *task, int quantity, const double *times,
                                   regular_sum *sum, plunge_error *error) {
    const size_t l_count = plunge_option_integer(task, "l_max") + 1;
    const size_t rows = scalar_order_count(task) + 1;
    double *falloff = plunge_task_alloc(task, l_count * rows, sizeof *falloff);
    if (!falloff)
        return PLUNGE_NO_MEMORY(error);
    combination alone = {0};
    for (int k = 0; k < SCALAR_TIMES; k++)
        alone.of[k][quantity] = 1;
    PLUNGE_TRY(sum_multipoles(task, times, &alone, sum, falloff, error));
    plunge_variable curve = SCALAR_VARIABLES[quantity];
    curve.axes[0] = SCALAR_AXIS;
    curve.values = sum->values;
    curve.errors = sum->errors;
    PLUNGE_TRY(plunge_give(task, &curve, error));
    const plunge_name name = plunge_format_name("falloff_%s", curve.name);
    const plunge_variable multipoles = {
        .name = name.text,
        .units = curve.units,
        .description = "multipoles at the probe radius, as they are regularized",
        .axes = {"terms_subtracted", "l_scalar"},
        .values = falloff};
    return plunge_give(task, &multipoles, error);
}

/* One component of the force, from the gradient. The gradient's errors largely cancel in it. A sum
 * over l of the force's own multipoles shows by how much. */
static plunge_status project(plunge_task *task, const double *times, const combination *weights,
                             const regular_sum *field, regular_sum *accel, plunge_error *error) {
    regular_sum direct;
    PLUNGE_TRY(sum_multipoles(task, times, weights, &direct, NULL, error));
    for (int k = 0; k < SCALAR_TIMES; k++) {
        double value = 0, bound = 0, signed_errors[VARIANTS] = {0};
        for (int j = 0; j < PLUNGE_SCALAR_QUANTITIES; j++) {
            value += weights->of[k][j] * field[j].values[k];
            bound += fabs(weights->of[k][j]) * field[j].errors[k];
            for (int variant = 0; variant < VARIANTS; variant++)
                signed_errors[variant] += weights->of[k][j] * field[j].signed_errors[variant][k];
        }
        for (int variant = 0; variant < VARIANTS; variant++)
            accel->signed_errors[variant][k] = signed_errors[variant];
        accel->values[k] = value;
        accel->errors[k] = fmin(bound, direct.errors[k] + fabs(direct.values[k] - value));
    }
    return PLUNGE_OK;
}

static plunge_status give_force(plunge_task *task, const double *times, const regular_sum *field,
                                plunge_error *error) {
    combination for_t, for_r;
    regular_sum t, r;
    double mass[SCALAR_TIMES];
    for (int k = 0; k < SCALAR_TIMES; k++) {
        equation_of(task)->force_weights(task, times[k], for_t.of[k], for_r.of[k]);
        mass[k] = -field[PLUNGE_PHI].values[k];
    }
    PLUNGE_TRY(project(task, times, &for_t, field, &t, error));
    PLUNGE_TRY(project(task, times, &for_r, field, &r, error));
    const plunge_force force = {.name = "scalar",
                                .order = 2,
                                .coupling = 1,
                                .axis = SCALAR_AXIS,
                                .accel_t = t.values,
                                .accel_r = r.values,
                                .accel_t_error = t.errors,
                                .accel_r_error = r.errors};
    PLUNGE_TRY(plunge_give_force(task, &force, error));
    const plunge_force_traits traits = PLUNGE_SCALAR_FORCE_TRAITS;
    PLUNGE_TRY(plunge_give_force_traits(task, "scalar", &traits, error));
    PLUNGE_TRY(plunge_give_mass(task, "scalar", mass, field[PLUNGE_PHI].errors, error));
    for (int variant = 0; trusts_signed_errors(task) && variant < VARIANTS; variant++)
        PLUNGE_TRY(plunge_give_signed_error(task, "scalar", t.signed_errors[variant],
                                            r.signed_errors[variant], error));
    return PLUNGE_OK;
}

/* Says from where on the gradient has less than one digit, as on a retrograde plunge. */
static void note_roughness(const plunge_task *task, const double *times, const regular_sum *field) {
    const double roughest = 0.1;
    for (int k = 0; k < SCALAR_TIMES; k++) {
        const double size = hypot(field[PLUNGE_GRAD_R].values[k], field[PLUNGE_GRAD_PHI].values[k]);
        if (hypot(field[PLUNGE_GRAD_R].errors[k], field[PLUNGE_GRAD_PHI].errors[k]) >
            roughest * size) {
            plunge_note(task,
                        "inside r_p = %.3g the force's stated error passes %g%%; a higher l_max "
                        "moves that inwards",
                        scalar_particle(task, times[k]).r, 100 * roughest);
            return;
        }
    }
}

plunge_status scalar_give_self_force(plunge_task *task, const double *times, plunge_error *error) {
    PLUNGE_TRY(plunge_give_index(task, "l_scalar", "multipole", 0,
                                 plunge_option_integer(task, "l_max"), error));
    PLUNGE_TRY(plunge_give_index(task, "terms_subtracted", "regularization terms subtracted", 0,
                                 scalar_order_count(task), error));
    const double probe = scalar_probe_radius(task);
    PLUNGE_TRY(give_reals(task, "probe_radius", "m1", "where the fall-off is recorded", NULL,
                          &probe, NULL, error));
    if (plunge_option_integer(task, "l_max") < SHORT_SUM)
        plunge_note(task, "with l_max below %d the force near the horizon is rough", SHORT_SUM);
    regular_sum field[PLUNGE_SCALAR_QUANTITIES];
    for (int quantity = 0; quantity < PLUNGE_SCALAR_QUANTITIES; quantity++)
        PLUNGE_TRY(give_quantity(task, quantity, times, &field[quantity], error));
    PLUNGE_TRY(give_force(task, times, field, error));
    if (equation_of(task)->highest_order == 0) /* such a sum converges slowly */
        note_roughness(task, times, field);

    plunge_curve phi;
    PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), "field", &phi, error));
    const plunge_hole *hole = plunge_task_hole(task);
    const plunge_point light_ring = plunge_hole_point(hole, hole->light_ring);
    const plunge_name description =
        plunge_format_name("the regular field at r_p = %g", hole->light_ring);
    return plunge_give_value(task, "field_at_light_ring", "q/m1", description.text,
                             plunge_curve_real(&phi, light_ring),
                             plunge_curve_error(&phi, light_ring), error);
}
