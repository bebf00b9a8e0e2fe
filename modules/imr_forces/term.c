/* One force term as f_phi, f^r and the mass, joined at the ISCO. */
#include "flux.h"
#include "force_function.h"

#include <plunge/force.h>
#include <plunge/geodesic.h>

#include <math.h>
#include <string.h>

/* A term's two parts may differ at the ISCO by this share of its size, plus this multiple of their
 * errors. */
static const double LARGEST_JUMP = 1e-2, ERROR_MARGIN = 10;

/* A jump below this is harmless. Gravity's own torque at the ISCO is about 0.02. */
static const double HARMLESS_JUMP = 1e-9;

enum { F_PHI, F_R, MASS, PARTS };

/* f_phi is read as f^t, and then converted. It may grow towards the horizon as u^t does. */
static const char *const INPUTS[PARTS] = {
    [F_PHI] = "accel_t", [F_R] = "accel_r", [MASS] = "mass_1"};
static const plunge_variable OUTPUTS[PARTS] = {
    [F_PHI] = {.name = "imr_f_phi",
               .units = "1",
               .description = "dL/dtau, per delta",
               .horizon_power = -1},
    [F_R] = {.name = "imr_f_r", .units = "1/M", .description = "f^r, per delta"},
    [MASS] = {
        .name = "imr_mass", .units = "1", .description = "relative change of mass, per delta"}};

static const plunge_variable OMEGA_SHIFT = {.name = "imr_omega_shift",
                                            .units = "1",
                                            .description =
                                                "relative change of Omega at fixed r, per delta"};

/* Teukolsky's source needs a worldline that is smooth at the horizon. So for it a force is taken at
 * x - x^n/n, which stops 4% short of there and leaves the plunge to the light ring as it is. */
static plunge_point point_for(const sample_points *at, size_t k) {
    const double n = 24;
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, at->T[k]);
    return at->is_for_teukolsky ? plunge_point_at(PLUNGE_CLOCK_X, point.x - pow(point.x, n) / n)
                                : point;
}

/* Inside the ISCO it takes the smooth factor. A part that the term lacks stays zero. */
static plunge_status sample_variable(const plunge_results *inputs, const plunge_term *term,
                                     const char *stem, const sample_points *at,
                                     force_function *function, plunge_error *error) {
    const plunge_name name = plunge_term_variable(term, "%s", stem);
    const plunge_name outer_name = plunge_format_name("circular_%s", name.text);
    if (plunge_results_find(inputs, outer_name.text)) {
        plunge_circular_curve outside;
        PLUNGE_TRY(plunge_results_circular_curve(inputs, outer_name.text, &outside, error));
        for (size_t k = 0; k < at->near_count; k++)
            function->outside[k] = plunge_circular_curve_at(&outside, at->radii[k]);
    }
    if (plunge_results_find(inputs, name.text)) {
        plunge_force_component inside;
        PLUNGE_TRY(plunge_force_component_load(inputs, name.text, &inside, error));
        for (size_t k = 0; k < TIMES; k++) {
            const double x = point_for(at, k).x;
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
static void convert_to_torque(const sample_points *at, const force_function *f_r,
                              force_function *f_t) {
    for (size_t k = 0; k < at->near_count; k++) {
        const plunge_particle p = plunge_hole_circular_orbit(at->hole, at->radii[k]);
        f_t->outside[k] = torque(at->hole->a, p, 1, f_t->outside[k], f_r->outside[k]);
    }
    for (size_t k = 0; k < TIMES; k++) {
        const plunge_point point = point_for(at, k);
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

/* Far away the scalar field's torque follows from its flux. */
static plunge_status extend_scalar_torque(const plunge_task *task, const sample_points *at,
                                          force_function *f_phi, plunge_error *error) {
    circular_flux flux;
    PLUNGE_TRY(flux_load(task, "flux", &flux, error));
    for (size_t k = at->near_count; k < at->radius_count; k++)
        f_phi->outside[k] = flux_torque(&flux, at->radii[k]);
    f_phi->reaches_far = true;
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
    for (size_t k = 0; k < at->near_count; k++) {
        const double r = at->radii[k], Delta = (r - hole->horizon) * (r - hole->inner_horizon);
        shift->outside[k].re =
            -f_r->outside[k].re * pow(r, 2.5) /
            (2 * Delta * plunge_circular_omega(hole, r) * pow(plunge_circular_u_t(hole, r), 2));
    }
    hold_inside(shift);
    return give_part(task, term, at, OMEGA_SHIFT, shift, error);
}

plunge_status give_term(plunge_task *task, const plunge_term *term, const sample_points *at,
                        plunge_error *error) {
    force_function *parts = plunge_task_alloc(task, PARTS, sizeof *parts);
    if (!parts)
        return PLUNGE_NO_MEMORY(error);
    for (int part = 0; part < PARTS; part++)
        PLUNGE_TRY(
            sample_variable(plunge_inputs(task), term, INPUTS[part], at, &parts[part], error));
    convert_to_torque(at, &parts[F_R], &parts[F_PHI]);
    const bool is_scalar = strcmp(term->name, "scalar") == 0;
    if (is_scalar && at->radius_count > at->near_count)
        PLUNGE_TRY(extend_scalar_torque(task, at, &parts[F_PHI], error));
    for (int part = 0; part < PARTS; part++) {
        const char *what = part == F_PHI ? "torque f_phi" : INPUTS[part];
        PLUNGE_TRY(join_at_isco(at->hole, term, what, &parts[part], error));
        plunge_variable variable = OUTPUTS[part];
        if (at->is_for_teukolsky)
            variable.horizon_power = 0;
        PLUNGE_TRY(give_part(task, term, at, variable, &parts[part], error));
    }
    /* The scalar field's stress radiates at the same order as its own f^r, and is left out. */
    return is_scalar ? PLUNGE_OK : give_omega_shift(task, term, at, &parts[F_R], error);
}
