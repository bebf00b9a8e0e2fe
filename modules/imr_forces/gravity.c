/* The radiation reaction of GR: the torque g, and the second-order parts of g and f^r.
 *
 * The whole torque is nu g (1 + nu b0) exp(nu (b - b0)), where b0 is b without spins at the same
 * r/isco. The functions are for two bodies with the hole's spin, and come with their slopes in the
 * bodies' own. */
#include "flux.h"
#include "force_function.h"
#include "second_order.h"

#include <string.h>

/* Those from EXPONENT on are given only for a table with spins. */
enum {
    G,
    G_SECOND,
    F_R,
    EXPONENT,
    F_R_PER_MIXED,
    EXPONENT_PER_MIXED,
    EXPONENT_PER_SUM,
    EXPONENT_PER_PRODUCT,
    FUNCTIONS
};

static const plunge_variable VARIABLES[FUNCTIONS] = {
    [G] = {.name = "imr_g",
           .units = "1",
           .description = "dL/dtau from gravitational waves, per nu"},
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
    [EXPONENT_PER_SUM] = {.name = "imr_exponent_per_spin_sum",
                          .units = "1",
                          .description = "the slope of b in chi1 + chi2"},
    [EXPONENT_PER_PRODUCT] = {.name = "imr_exponent_per_spin_product",
                              .units = "1",
                              .description = "the slope of b in chi1 chi2"}};

static bool is_frozen(const plunge_task *task, const char *key) {
    return strcmp(plunge_option_text(task, key), "frozen") == 0;
}

static body_spins equal_spins(double a) {
    return (body_spins){.mixed = a, .sum = 2 * a, .product = a * a};
}

static double f_r_function(const plunge_hole *hole, int function, double r) {
    if (function == F_R)
        return second_order_f_r(hole, equal_spins(hole->a), r);
    return second_order_f_r(hole, (body_spins){.mixed = 1}, r) -
           second_order_f_r(hole, (body_spins){0}, r);
}

/* `spinless` is NULL for the master equation, where b is b0. */
static void fill_orbit(const circular_flux *flux, const spinless_flux *spinless, double r, size_t k,
                       force_function *functions, double *b0_by_radius) {
    const plunge_hole *hole = flux->hole, *plain = plunge_schwarzschild();
    const double power = flux_torque_power(flux, r), r0 = r * plain->isco / hole->isco;
    const double b = second_order_torque(hole, equal_spins(hole->a), r, power);
    const double b0 = spinless ? second_order_torque(plain, (body_spins){0}, r0,
                                                     spinless_torque_power(spinless, r0))
                               : b;
    const double at_rest = second_order_torque(hole, (body_spins){0}, r, power);
    functions[G].outside[k] = flux_torque(flux, r);
    b0_by_radius[k] = b0;
    functions[EXPONENT].outside[k].re = b - b0;
    functions[F_R].outside[k].re = f_r_function(hole, F_R, r);
    functions[F_R_PER_MIXED].outside[k].re = f_r_function(hole, F_R_PER_MIXED, r);
    const body_spins units[] = {{.mixed = 1}, {.sum = 1}, {.product = 1}};
    for (int n = 0; n < 3; n++)
        functions[EXPONENT_PER_MIXED + n].outside[k].re =
            second_order_torque(hole, units[n], r, power) - at_rest;
}

/* f^r goes on as a straight line in r, since the ISCO's shift needs its slope. */
static void continue_f_r(const sample_points *at, int function, bool is_frozen,
                         force_function *f_r) {
    const double isco = at->hole->isco, step = 1e-3; /* of a central difference */
    const double rise = f_r_function(at->hole, function, isco + step) -
                        f_r_function(at->hole, function, isco - step);
    for (size_t k = 0; k < TIMES; k++) {
        const double r = plunge_hole_radius(at->hole, plunge_point_at(PLUNGE_CLOCK_T, at->T[k]));
        f_r->inside[k].re = f_r->outside[0].re + (is_frozen ? 0 : rise / (2 * step) * (r - isco));
    }
}

static plunge_status complete_torque(plunge_task *task, const plunge_term *self_force,
                                     const sample_points *at, force_function *g,
                                     plunge_error *error) {
    if (self_force)
        return plunge_in_context(take_self_force(task, self_force, at, g, error), error,
                                 "the force %s", self_force->name);
    if (!is_frozen(task, "torque_inside"))
        return at->form->fill_torque_inside(task, at, g, error);
    hold_inside(g);
    return PLUNGE_OK;
}

/* Inside the ISCO the second order is a stand-in, and b keeps its value. */
static void complete_second_order(const plunge_task *task, const sample_points *at,
                                  const double *b0, force_function *functions) {
    for (size_t k = 0; k < at->radius_count; k++)
        functions[G_SECOND].outside[k].re = functions[G].outside[k].re * b0[k];
    /* This is b0[0] but for rounding, on which the reuse of a release's saved items depends. */
    const double at_isco = functions[G_SECOND].outside[0].re / functions[G].outside[0].re;
    for (size_t k = 0; k < TIMES; k++)
        functions[G_SECOND].inside[k].re = functions[G].inside[k].re * at_isco;
    for (int function = F_R; function < FUNCTIONS; function++)
        if (function == F_R || function == F_R_PER_MIXED)
            continue_f_r(at, function, is_frozen(task, "radial_inside"), &functions[function]);
        else
            hold_inside(&functions[function]);
}

plunge_status give_gravity(plunge_task *task, const plunge_term *self_force,
                           const sample_points *at, plunge_error *error) {
    const bool has_spins = at->form->has_spins;
    circular_flux flux;
    spinless_flux spinless;
    force_function *functions = plunge_task_alloc(task, FUNCTIONS, sizeof *functions);
    double *b0 = plunge_task_alloc(task, MOST_RADII, sizeof *b0);
    if (!functions || !b0)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(flux_load(task, "gw_flux", &flux, error));
    if (has_spins)
        PLUNGE_TRY(spinless_flux_solve(&spinless, error));
    for (size_t k = 0; k < at->radius_count; k++)
        fill_orbit(&flux, has_spins ? &spinless : NULL, at->radii[k], k, functions, b0);
    PLUNGE_TRY(complete_torque(task, self_force, at, &functions[G], error));
    complete_second_order(task, at, b0, functions);
    for (int function = 0; function < (has_spins ? FUNCTIONS : EXPONENT); function++) {
        plunge_variable variable = VARIABLES[function];
        if (function <= G_SECOND)
            variable.horizon_power = at->form->torque_horizon_power;
        functions[function].reaches_far = at->radius_count > at->near_count;
        PLUNGE_TRY(give_function(task, at, variable, &functions[function], error));
    }
    return PLUNGE_OK;
}
