/* The radiation reaction of GR: the torque g, and what the higher orders in nu add to it and to
 * f^r.
 *
 * The whole torque is nu g (1 + nu b0) exp(nu (b - b0) + nu^2 c), where b0 is b without spins at
 * the same r/isco. The functions are for two bodies with the hole's spin, and come with their
 * slopes in the mixed spin X1 chi2 + X2 chi1. */
#include "flux.h"
#include "force_function.h"

#include <math.h>
#include <string.h>

/* Those from F_R_PER_MIXED on are given only for a table with spins. */
enum {
    G,
    G_MENDED,
    G_SECOND,
    F_R,
    F_R_THIRD,
    EXPONENT_THIRD,
    EXPONENT,
    F_R_PER_MIXED,
    EXPONENT_PER_MIXED,
    F_R_THIRD_PER_MIXED,
    THIRD_PER_MIXED,
    F_R_THIRD_PER_SQUARE,
    THIRD_PER_SQUARE,
    /* Programs may read these two, which earlier releases had. They are now 0. */
    EXPONENT_PER_SUM,
    EXPONENT_PER_PRODUCT,
    FUNCTIONS
};

static const plunge_variable VARIABLES[FUNCTIONS] = {
    [G] = {.name = "imr_g",
           .units = "1",
           .description = "dL/dtau from gravitational waves, per nu"},
    [G_MENDED] = {.name = "imr_g_mended",
                  .units = "1",
                  .description =
                      "the same for the second order, which has its own stand-in on the plunge"},
    [G_SECOND] = {.name = "imr_g_second",
                  .units = "1",
                  .description = "its part of second order, per nu^2"},
    [F_R] = {.name = "imr_f_r_second",
             .units = "1/M",
             .description = "f^r of second order in GR, per nu"},
    [EXPONENT] = {.name = "imr_spin_exponent",
                  .units = "1",
                  .description = "b - b0, the spins' part of the second-order torque"},
    [F_R_PER_MIXED] = {.name = "imr_f_r_per_mixed_spin",
                       .units = "1/M",
                       .description = "the slope of that f^r in X1 chi2 + X2 chi1"},
    [EXPONENT_PER_MIXED] = {.name = "imr_exponent_per_mixed_spin",
                            .units = "1",
                            .description = "the slope of b in X1 chi2 + X2 chi1"},
    [F_R_THIRD] = {.name = "imr_f_r_third", .units = "1/M", .description = "f^r per nu^2"},
    [EXPONENT_THIRD] = {.name = "imr_exponent_third",
                        .units = "1",
                        .description = "c, the torque's exponent per nu^2"},
    [F_R_THIRD_PER_MIXED] = {.name = "imr_f_r_third_per_mixed_spin",
                             .units = "1/M",
                             .description = "the slope of f^r per nu^2 in X1 chi2 + X2 chi1"},
    [THIRD_PER_MIXED] = {.name = "imr_exponent_third_per_mixed_spin",
                         .units = "1",
                         .description = "the slope of c in it"},
    [F_R_THIRD_PER_SQUARE] = {.name = "imr_f_r_third_per_mixed_square",
                              .units = "1/M",
                              .description = "the term of that f^r in its square"},
    [THIRD_PER_SQUARE] = {.name = "imr_exponent_third_per_mixed_square",
                          .units = "1",
                          .description = "the term of c in its square"},
    [EXPONENT_PER_SUM] = {.name = "imr_exponent_per_spin_sum",
                          .units = "1",
                          .description = "the slope of b in chi1 + chi2"},
    [EXPONENT_PER_PRODUCT] = {.name = "imr_exponent_per_spin_product",
                              .units = "1",
                              .description = "the slope of b in chi1 chi2"}};

static bool is_frozen(const plunge_task *task, const char *key) {
    return strcmp(plunge_option_text(task, key), "frozen") == 0;
}

/* The function that holds each term of the series. */
static const int OF_F_R[SERIES_TERMS] = {F_R, F_R_PER_MIXED, F_R_THIRD, F_R_THIRD_PER_MIXED,
                                         F_R_THIRD_PER_SQUARE};
static const int OF_TORQUE[SERIES_TERMS] = {EXPONENT, EXPONENT_PER_MIXED, EXPONENT_THIRD,
                                            THIRD_PER_MIXED, THIRD_PER_SQUARE};

/* Returns b0. */
static double fill_orbit(const second_order_inputs *inputs, double r, size_t k,
                         force_function *functions) {
    const double r0 = r * inputs->spinless.z1.hole.isco / inputs->own.z1.hole.isco;
    const double b0 = binary_forces(&inputs->spinless, r0).log_torque[PER_NU];
    force_series series = binary_forces(&inputs->own, r);
    series.log_torque[PER_NU] -= b0;
    series.log_torque[PER_NU_NU] += b0 * b0 / 2;
    for (int term = 0; term < SERIES_TERMS; term++) {
        functions[OF_F_R[term]].outside[k].re = series.f_r[term];
        functions[OF_TORQUE[term]].outside[k].re = series.log_torque[term];
    }
    return b0;
}

/* Each term goes on as a straight line in r, since the ISCO's shift needs its slope. The plunge at
 * second order then asks for one more f^r. That is known only at first order in nu and without
 * spin, and is scaled as the curvature of f^r at the ISCO. */
static void continue_inside(const plunge_task *task, const sample_points *at,
                            const second_order_inputs *inputs, force_function *functions) {
    const isco_shape own = binary_shape_at_isco(&inputs->own);
    const double per_curvature =
        inputs->quartic_f_r / binary_shape_at_isco(&inputs->spinless).f_r_curvatures[PER_NU];
    const bool moves_f_r = !is_frozen(task, "radial_inside"),
               moves_torque = !is_frozen(task, "torque_inside");
    for (size_t k = 0; k < TIMES; k++) {
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, at->T[k]);
        const double fallen = plunge_hole_radius(at->hole, point) / at->hole->isco - 1;
        const double quartic = per_curvature * quartic_shape(at->hole, point.x);
        for (int term = 0; moves_torque && term < SERIES_TERMS; term++)
            functions[OF_TORQUE[term]].inside[k].re += own.slopes.log_torque[term] * fallen;
        for (int term = 0; moves_f_r && term < SERIES_TERMS; term++)
            functions[OF_F_R[term]].inside[k].re +=
                own.slopes.f_r[term] * fallen +
                (term < FIRST_TERMS ? own.f_r_curvatures[term] * quartic : 0);
    }
}

/* The torque inside the ISCO, at first order in GR and at second. A self-force, or a frozen torque,
 * serves both. */
static plunge_status complete_torque(plunge_task *task, const plunge_term *self_force,
                                     const sample_points *at, double slope,
                                     force_function *functions, plunge_error *error) {
    force_function *g = &functions[G], *mended = &functions[G_MENDED];
    const bool has_stand_in = !self_force && !is_frozen(task, "torque_inside");
    if (self_force)
        PLUNGE_TRY(plunge_in_context(take_self_force(task, self_force, at, g, error), error,
                                     "the force %s", self_force->name));
    else if (has_stand_in)
        PLUNGE_TRY(at->form->fill_torque_inside(task, at, g, error));
    else
        hold_inside(g);
    *mended = *g;
    for (size_t k = 0; has_stand_in && k < TIMES; k++) {
        const double x = held_x(at->hole, tanh(at->T[k]));
        const double growth = plunge_torque_growth(x) + slope * x * x;
        mended->inside[k] = (plunge_estimate){.re = growth * g->outside[0].re,
                                              .error = growth * g->outside[0].error};
    }
    return PLUNGE_OK;
}

static void complete_second_order(const plunge_task *task, const sample_points *at,
                                  const second_order_inputs *inputs, const double *b0,
                                  force_function *functions) {
    for (size_t k = 0; k < at->radius_count; k++)
        functions[G_SECOND].outside[k].re = functions[G].outside[k].re * b0[k];
    for (size_t k = 0; k < TIMES; k++)
        functions[G_SECOND].inside[k].re = functions[G_MENDED].inside[k].re * b0[0];
    for (int function = F_R; function < FUNCTIONS; function++)
        hold_inside(&functions[function]);
    continue_inside(task, at, inputs, functions);
}

plunge_status give_gravity(plunge_task *task, const plunge_term *self_force,
                           const sample_points *at, const second_order_inputs *inputs,
                           plunge_error *error) {
    circular_flux flux;
    force_function *functions = plunge_task_alloc(task, FUNCTIONS, sizeof *functions);
    double *b0 = plunge_task_alloc(task, MOST_RADII, sizeof *b0);
    if (!functions || !b0)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(flux_load(task, "gw_flux", &flux, error));
    for (size_t k = 0; k < at->radius_count; k++) {
        functions[G].outside[k] = flux_torque(&flux, at->radii[k]);
        b0[k] = fill_orbit(inputs, at->radii[k], k, functions);
    }
    PLUNGE_TRY(complete_torque(task, self_force, at, inputs->torque_slope, functions, error));
    PLUNGE_TRY(give_late_losses(task, at, &functions[G_MENDED], &functions[F_R], error));
    complete_second_order(task, at, inputs, b0, functions);
    for (int function = 0; function < (at->form->has_spins ? FUNCTIONS : F_R_PER_MIXED);
         function++) {
        plunge_variable variable = VARIABLES[function];
        if (function == G || (self_force && function <= G_SECOND))
            variable.horizon_power = at->form->torque_horizon_power;
        functions[function].reaches_far = at->radius_count > at->near_count;
        PLUNGE_TRY(give_function(task, at, variable, &functions[function], error));
    }
    return PLUNGE_OK;
}
