/* The regular field, its gradient, and the force that follows from them. */
#include "regular_sum.h"

#include <plunge/force.h>
#include <plunge/regularization.h>

#include <math.h>

enum { LOWEST_SIGNED_L = 10 };

/* Whether the sum's variants show how its errors cancel in the orbit. That takes enough multipoles,
 * with errors that vary smoothly with l. */
static bool has_telling_signs(const plunge_task *task) {
    const int l_max = plunge_option_integer(task, "l_max");
    return has_own_scheme(task) && !plunge_option_is_set(task, "tolerance") &&
           l_max >= LOWEST_SIGNED_L && l_max <= LAST_L_OF_SMALL_MESH;
}

static plunge_status give_quantity(plunge_task *task, int quantity, const double *times,
                                   regular_sum *sum, plunge_error *error) {
    static const char *const MEANINGS[] = {
        "the regular field at the particle", "its derivative along v, at fixed r and phi",
        "its derivative along r, at fixed v and phi", "its derivative along phi"};
    const size_t l_count = plunge_option_integer(task, "l_max") + 1;
    const size_t rows = plunge_option_integer(task, "regularization") + 2;
    double *falloff = plunge_task_alloc(task, l_count * rows, sizeof *falloff);
    if (!falloff)
        return PLUNGE_NO_MEMORY(error);
    combination alone = {0};
    for (int k = 0; k < SCALAR_TIMES; k++)
        alone.of[k][quantity] = 1;
    PLUNGE_TRY(sum_multipoles(task, times, &alone, sum, falloff, error));
    const plunge_variable curve = {SCALAR_NAMES[quantity], SCALAR_UNITS[quantity],
                                   MEANINGS[quantity],     {SCALAR_AXIS},
                                   .values = sum->values,  .errors = sum->errors};
    PLUNGE_TRY(plunge_give(task, &curve, error));
    const plunge_name name = plunge_format_name("falloff_%s", SCALAR_NAMES[quantity]);
    const plunge_variable multipoles = {name.text,
                                        SCALAR_UNITS[quantity],
                                        "multipoles at the probe radius, as they are regularized",
                                        {"terms_subtracted", "l_scalar"},
                                        .values = falloff};
    return plunge_give(task, &multipoles, error);
}

/* The gradient's errors largely cancel in the force. Its own sum over l shows by how much. */
static plunge_status project(plunge_task *task, const double *times, const combination *weights,
                             const regular_sum *field, regular_sum *accel, plunge_error *error) {
    regular_sum direct;
    PLUNGE_TRY(sum_multipoles(task, times, weights, &direct, NULL, error));
    for (int k = 0; k < SCALAR_TIMES; k++) {
        double value = 0, bound = 0, moves[VARIANTS] = {0};
        for (int q = 0; q < PLUNGE_SCALAR_QUANTITIES; q++) {
            value += weights->of[k][q] * field[q].values[k];
            bound += fabs(weights->of[k][q]) * field[q].errors[k];
            for (int variant = 0; variant < VARIANTS; variant++)
                moves[variant] += weights->of[k][q] * field[q].moves[variant][k];
        }
        for (int variant = 0; variant < VARIANTS; variant++)
            accel->moves[variant][k] = moves[variant];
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
        plunge_force_weights(times[k], for_t.of[k], for_r.of[k]);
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
    PLUNGE_TRY(plunge_give_mass(task, "scalar", mass, field[PLUNGE_PHI].errors, error));
    for (int variant = 0; has_telling_signs(task) && variant < VARIANTS; variant++)
        PLUNGE_TRY(
            plunge_give_force_doubt(task, "scalar", t.moves[variant], r.moves[variant], error));
    return PLUNGE_OK;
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
    regular_sum field[PLUNGE_SCALAR_QUANTITIES];
    for (int quantity = 0; quantity < PLUNGE_SCALAR_QUANTITIES; quantity++)
        PLUNGE_TRY(give_quantity(task, quantity, times, &field[quantity], error));
    PLUNGE_TRY(give_force(task, times, field, error));

    plunge_curve phi;
    PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), "field", &phi, error));
    const plunge_point light_ring = plunge_point_at_radius(3);
    return plunge_give_value(task, "field_at_light_ring", "q/m1", "the regular field at r_p = 3",
                             plunge_curve_real(&phi, light_ring),
                             plunge_curve_error(&phi, light_ring), error);
}
