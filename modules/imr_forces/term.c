/* One force term as f_phi, f^r and the mass, joined at the ISCO. */
#include "flux.h"
#include "force_function.h"

#include <plunge/force.h>
#include <plunge/geodesic.h>

#include <math.h>

/* A term's two parts may differ at the ISCO by this share of its size, plus this multiple of their
 * errors. */
static const double LARGEST_JUMP = 1e-2, ERROR_MARGIN = 10;

/* A jump below this is harmless. Gravity's own torque at the ISCO is about 0.02. */
static const double HARMLESS_JUMP = 1e-9;

/* An f^r that falls more slowly than this power of 1/r would outgrow the hole's own pull. */
static const double LEAST_RADIAL_FALLOFF = 2;

/* f_phi is read as f^t, and then converted. */
static const char *const INPUTS[TERM_PARTS] = {
    [TERM_F_PHI] = "accel_t", [TERM_F_R] = "accel_r", [TERM_MASS] = "mass_1"};
static const plunge_variable OUTPUTS[TERM_PARTS] = {
    [TERM_F_PHI] = {.name = "imr_f_phi", .units = "1", .description = "dL/dtau, per delta"},
    [TERM_F_R] = {.name = "imr_f_r", .units = "1/M", .description = "f^r, per delta"},
    [TERM_MASS] = {
        .name = "imr_mass", .units = "1", .description = "relative change of mass, per delta"}};

static const plunge_variable OMEGA_SHIFT = {.name = "imr_omega_shift",
                                            .units = "1",
                                            .description =
                                                "relative change of Omega at fixed r, per delta"};

/* Inside the ISCO it takes the smooth factor. A part that the term lacks stays zero. */
static plunge_status sample_variable(const plunge_results *inputs, const plunge_term *term,
                                     const char *stem, const sample_points *at, double last_radius,
                                     force_function *function, plunge_error *error) {
    const plunge_name name = plunge_term_variable(term, "%s", stem);
    const plunge_name outer_name = plunge_format_name("circular_%s", name.text);
    if (plunge_results_find(inputs, outer_name.text)) {
        plunge_circular_curve outside;
        PLUNGE_TRY(plunge_results_circular_curve(inputs, outer_name.text, &outside, error));
        for (size_t k = 0; k < at->radius_count; k++)
            function->outside[k] =
                plunge_circular_curve_at(&outside, fmin(at->radii[k], last_radius));
    }
    if (plunge_results_find(inputs, name.text)) {
        plunge_force_component inside;
        PLUNGE_TRY(plunge_force_component_load(inputs, name.text, &inside, error));
        for (size_t k = 0; k < TIMES; k++) {
            const double x = at->form->point_for(at->T[k]).x;
            function->inside[k] = (plunge_estimate){.re = plunge_force_at(&inside, x),
                                                    .error = plunge_force_error_at(&inside, x)};
        }
    }
    return PLUNGE_OK;
}

/* u.f = 0 gives f_phi = (S f^t - G r^2 u^r f^r/Delta)/L, where S is Delta u^t and G is g_phiphi.
 * The caller gives w f^t. */
static plunge_estimate torque(double a, plunge_particle p, double w, plunge_estimate w_f_t,
                              plunge_estimate f_r) {
    const double r2 = p.r * p.r, R2 = r2 + a * a, G = R2 + 2 * a * a / p.r;
    const double S = R2 * p.E - 2 * a * (p.L - a * p.E) / p.r;
    const double per_t = S / (p.L * w), per_r = -S * G * r2 * p.beta / (p.L * p.f * R2 * R2);
    return (plunge_estimate){.re = per_t * w_f_t.re + per_r * f_r.re,
                             .error = per_t * w_f_t.error + per_r * f_r.error};
}

/* Turns f^t into f_phi, in place. */
static void convert_to_torque(const sample_points *at, double last_radius,
                              const force_function *f_r, force_function *f_t) {
    for (size_t k = 0; k < at->radius_count; k++) {
        const plunge_particle p =
            plunge_hole_circular_orbit(at->hole, fmin(at->radii[k], last_radius));
        f_t->outside[k] = torque(at->hole->a, p, 1, f_t->outside[k], f_r->outside[k]);
    }
    for (size_t k = 0; k < TIMES; k++) {
        const plunge_point point = at->form->point_for(at->T[k]);
        const plunge_particle p = plunge_hole_geodesic(at->hole, point);
        f_t->inside[k] = torque(at->hole->a, p, point.w, f_t->inside[k], f_r->inside[k]);
    }
}

/* The circular value is the more accurate, so the plunge is shifted to meet it. */
static plunge_status join_at_isco(const plunge_hole *hole, const plunge_term *term,
                                  const char *what, force_function *function, plunge_error *error) {
    const plunge_estimate outside = function->outside[0], inside = function->inside[0];
    const double jump = outside.re - inside.re;
    double size = fabs(outside.re);
    for (size_t k = 0; k < TIMES / 4; k++) /* early on, before a torque grows */
        size = fmax(size, fabs(function->inside[k].re));
    if (fabs(jump) > LARGEST_JUMP * size + ERROR_MARGIN * (outside.error + inside.error) &&
        fabs(term->coupling * jump) > HARMLESS_JUMP)
        return PLUNGE_REFUSE(
            error,
            "at r_p = %g its %s is %.6g on circular orbits, but %.6g on the plunge; "
            "it must be continuous",
            hole->isco, what, outside.re, inside.re);
    for (size_t k = 0; k < TIMES; k++) {
        function->inside[k].re += jump;
        function->inside[k].error += fabs(jump);
    }
    return PLUNGE_OK;
}

static plunge_status give_part(plunge_task *task, const plunge_term *term, const sample_points *at,
                               plunge_variable variable, const force_function *function,
                               plunge_error *error) {
    const plunge_name name = plunge_term_variable(term, "%s", variable.name);
    variable.name = name.text;
    return give_function(task, at, variable, function, error);
}

/* Far away the scalar field's torque follows from its flux, if the run has solved for that. Its
 * other parts are lost in rounding there, and the forced orbit carries them on as their powers. */
static plunge_status extend_by_flux(const plunge_task *task, const sample_points *at,
                                    force_function *f_phi, plunge_error *error) {
    circular_flux flux;
    PLUNGE_TRY(flux_load(task, "flux", &flux, error));
    for (size_t k = at->near_count; k < at->radius_count; k++)
        f_phi->outside[k] = flux_torque(&flux, at->radii[k]);
    f_phi->reaches_far = true;
    return PLUNGE_OK;
}

/* Any other term goes on from its last sample as the powers that it declares. */
static plunge_status extend_by_powers(const plunge_force_traits *traits, const sample_points *at,
                                      double last_radius, force_function *parts,
                                      plunge_error *error) {
    if (traits->radial_falloff < LEAST_RADIAL_FALLOFF &&
        parts[TERM_F_R].outside[at->radius_count - 1].re != 0)
        return PLUNGE_REFUSE(error,
                             "it has an f^r far away, so it needs a radial_falloff of %g or more",
                             LEAST_RADIAL_FALLOFF);
    const double falloffs[TERM_PARTS] = {[TERM_F_PHI] = traits->torque_falloff,
                                         [TERM_F_R] = traits->radial_falloff,
                                         [TERM_MASS] = traits->mass_falloff};
    for (int part = 0; part < TERM_PARTS; part++) {
        for (size_t k = at->near_count; k < at->radius_count; k++)
            parts[part].outside[k].re *= pow(fmin(last_radius / at->radii[k], 1), falloffs[part]);
        parts[part].reaches_far = true;
    }
    return PLUNGE_OK;
}

plunge_status sample_term(const plunge_task *task, const plunge_term *term, const sample_points *at,
                          force_function parts[TERM_PARTS], plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    const plunge_force_traits traits = plunge_term_traits(inputs, term);
    plunge_circular_curve given;
    PLUNGE_TRY(plunge_results_circular_curve(
        inputs, plunge_term_variable(term, "circular_accel_t").text, &given, error));
    const double last_radius = given.radii[given.count - 1];
    for (int part = 0; part < TERM_PARTS; part++)
        PLUNGE_TRY(
            sample_variable(inputs, term, INPUTS[part], at, last_radius, &parts[part], error));
    convert_to_torque(at, last_radius, &parts[TERM_F_R], &parts[TERM_F_PHI]);
    if (at->radius_count > at->near_count)
        PLUNGE_TRY(is_solved_on_circles(inputs, term)
                       ? extend_by_flux(task, at, &parts[TERM_F_PHI], error)
                       : extend_by_powers(&traits, at, last_radius, parts, error));
    for (int part = 0; part < TERM_PARTS; part++)
        PLUNGE_TRY(join_at_isco(at->hole, term, part == TERM_F_PHI ? "torque f_phi" : INPUTS[part],
                                &parts[part], error));
    return PLUNGE_OK;
}

/* By the radial balance of a circular orbit. Inside the ISCO it keeps its value, as a stand-in. */
static plunge_status give_omega_shift(plunge_task *task, const plunge_term *term,
                                      const sample_points *at, const force_function *f_r,
                                      plunge_error *error) {
    const plunge_hole *hole = at->hole;
    force_function *shift = plunge_task_alloc(task, 1, sizeof *shift);
    if (!shift)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < at->radius_count; k++) {
        const double r = at->radii[k], Delta = (r - hole->horizon) * (r - hole->inner_horizon);
        shift->outside[k].re =
            -f_r->outside[k].re * pow(r, 2.5) /
            (2 * Delta * plunge_circular_omega(hole, r) * pow(plunge_circular_u_t(hole, r), 2));
    }
    hold_inside(shift);
    shift->reaches_far = f_r->reaches_far;
    return give_part(task, term, at, OMEGA_SHIFT, shift, error);
}

plunge_status give_term(plunge_task *task, const plunge_term *term, const sample_points *at,
                        plunge_error *error) {
    force_function *parts = plunge_task_alloc(task, TERM_PARTS, sizeof *parts);
    if (!parts)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(sample_term(task, term, at, parts, error));
    for (int part = 0; part < TERM_PARTS; part++) {
        plunge_variable variable = OUTPUTS[part];
        if (part == TERM_F_PHI)
            variable.horizon_power = at->form->torque_horizon_power;
        PLUNGE_TRY(give_part(task, term, at, variable, &parts[part], error));
    }
    if (plunge_term_traits(plunge_inputs(task), term).omits_omega_shift)
        return PLUNGE_OK;
    return give_omega_shift(task, term, at, &parts[TERM_F_R], error);
}
