/* Every force in the form that the forced orbit takes: f_phi, f^r and the mass, on circular orbits
 * outside the ISCO and on the geodesic plunge inside, continuous between them. */
#include "second_order.h"

#include <plunge/field.h>
#include <plunge/force.h>

#include <math.h>

#define INNER_AXIS "T_imr_forces"
#define OUTER_AXIS "r_circular_imr_forces"
enum { TIMES = 240, RADII = 128 };
static const double LAST_T = 14;

/* A force's two parts may differ at the ISCO by this share, beyond their errors. */
static const double LARGEST_JUMP = 1e-2;

static const plunge_option OPTIONS[] = {
    {.name = "torque_inside",
     .type = PLUNGE_CHOICE,
     .fallback = "waves",
     .choices = "waves frozen",
     .keeps_work = true,
     .help = "gravity's torque inside the ISCO: from the plunge's waves, or its value at r = 6"},
    {.name = "radial_inside",
     .type = PLUNGE_CHOICE,
     .fallback = "linear",
     .choices = "linear frozen",
     .keeps_work = true,
     .help = "the second-order f^r inside the ISCO: linear in r, or its value at r = 6"},
    {0}};

typedef struct {
    double radii[RADII], T[TIMES];
} places;

typedef struct {
    plunge_estimate outside[RADII], inside[TIMES];
} force_function;

static plunge_status give_part(plunge_task *task, plunge_variable variable,
                               const plunge_estimate *estimates, size_t count,
                               plunge_error *error) {
    double values[TIMES], errors[TIMES];
    for (size_t k = 0; k < count; k++) {
        values[k] = estimates[k].re;
        errors[k] = estimates[k].error;
    }
    variable.values = values;
    variable.errors = errors;
    return plunge_give(task, &variable, error);
}

/* A torque grows as u^t does, towards the horizon. */
static plunge_status give_function(plunge_task *task, plunge_variable form,
                                   const force_function *function, plunge_error *error) {
    form.axes[0] = INNER_AXIS;
    PLUNGE_TRY(give_part(task, form, function->inside, TIMES, error));
    const plunge_name name = plunge_format_name("circular_%s", form.name);
    const plunge_variable outside = {name.text, form.units, form.description, {OUTER_AXIS}};
    return give_part(task, outside, function->outside, RADII, error);
}

/* Inside the ISCO the second order is a stand-in. f^r goes on as a straight line in r, since the
 * ISCO's shift needs its slope, and the bracket keeps its value. */
static plunge_status give_gravity(plunge_task *task, const places *at, plunge_error *error) {
    circular_flux flux;
    second_order fits;
    PLUNGE_TRY(flux_load(plunge_inputs(task), &flux, error));
    PLUNGE_TRY(second_order_fit(&flux, &fits, error));
    force_function g = {0}, g_second = {0}, f_r = {0};
    for (size_t k = 0; k < RADII; k++) {
        const double r = at->radii[k];
        g.outside[k] = flux_torque(&flux, r);
        g_second.outside[k].re = g.outside[k].re * second_order_bracket(&fits, &flux, r);
        f_r.outside[k].re = second_order_f_r(&fits, r);
    }
    PLUNGE_TRY(torque_on_plunge(plunge_inputs(task), g.outside[0], at->T, TIMES, g.inside, error));
    const double step = 1e-3, bracket = g_second.outside[0].re / g.outside[0].re;
    const double slope =
        (second_order_f_r(&fits, 6 + step) - second_order_f_r(&fits, 6 - step)) / (2 * step);
    const bool freezes_g = plunge_option_integer(task, "torque_inside");
    const bool freezes_f_r = plunge_option_integer(task, "radial_inside");
    for (size_t k = 0; k < TIMES; k++) {
        g.inside[k] = freezes_g ? g.outside[0] : g.inside[k];
        const double r = plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_T, at->T[k])).r;
        g_second.inside[k].re = g.inside[k].re * bracket;
        f_r.inside[k].re = f_r.outside[0].re + (freezes_f_r ? 0 : slope * (r - 6));
    }
    const plunge_variable forms[] = {
        {"imr_g", "1", "dL/dtau from gravitational waves, per nu", .horizon_power = -1},
        {"imr_g_second", "1", "its part of second order, per nu^2", .horizon_power = -1},
        {"imr_f_r_second", "1/M", "f^r of second order in GR, per nu"}};
    PLUNGE_TRY(give_function(task, forms[0], &g, error));
    PLUNGE_TRY(give_function(task, forms[1], &g_second, error));
    return give_function(task, forms[2], &f_r, error);
}

/* The smooth factor inside, and zero if the term lacks that variable. */
static plunge_status sample_variable(const plunge_results *inputs, const plunge_term *term,
                                     const char *stem, const places *at, force_function *function,
                                     plunge_error *error) {
    const plunge_name name = plunge_term_variable(term, "%s", stem);
    const plunge_name outer_name = plunge_format_name("circular_%s", name.text);
    plunge_circular_curve outside;
    plunge_force_component inside;
    if (plunge_results_find(inputs, outer_name.text)) {
        PLUNGE_TRY(plunge_results_circular_curve(inputs, outer_name.text, &outside, error));
        for (size_t k = 0; k < RADII; k++)
            function->outside[k] = plunge_circular_curve_at(&outside, at->radii[k]);
    }
    if (!plunge_results_find(inputs, name.text))
        return PLUNGE_OK;
    PLUNGE_TRY(plunge_force_component_load(inputs, name.text, &inside, error));
    for (size_t k = 0; k < TIMES; k++)
        function->inside[k] =
            (plunge_estimate){plunge_force_at(&inside, tanh(at->T[k])),
                              .error = plunge_force_error_at(&inside, tanh(at->T[k]))};
    return PLUNGE_OK;
}

/* u.f = 0 gives f_phi = r^2 E (f^t - beta f^r/f)/L. It takes the place of f^t times `w`. */
static void to_torque(plunge_particle p, double w, plunge_estimate f_r, plunge_estimate *f_t) {
    const double per_t = p.r * p.r * p.E / (p.L * w), per_r = -per_t * w * p.beta / p.f;
    *f_t = (plunge_estimate){per_t * f_t->re + per_r * f_r.re,
                             .error = per_t * f_t->error + per_r * f_r.error};
}

/* Samples that are too few, or that jump, leave the interpolation uncertain. */
static plunge_status check_smoothness(const places *at, const force_function *f_phi,
                                      plunge_error *error) {
    for (size_t k = 0; k < RADII; k++) {
        double size = 0; /* from neighbours too, as the torque may pass through zero */
        for (size_t j = k < 4 ? 0 : k - 4; j < RADII && j <= k + 4; j++)
            size = fmax(size, fabs(f_phi->outside[j].re));
        if (f_phi->outside[k].error > LARGEST_JUMP * size + 1e-6 * pow(at->radii[k], -3.5))
            return PLUNGE_REFUSE(
                error,
                "on circular orbits it is too coarse or rough near r_p = %.4g; give "
                "more radii there, and meet the plunge's value at r_p = 6",
                at->radii[k]);
    }
    return PLUNGE_OK;
}

/* The circular value is the better one, so the plunge is shifted to meet it. */
static plunge_status join_at_isco(const char *what, force_function *function, plunge_error *error) {
    const plunge_estimate outside = function->outside[0], inside = function->inside[0];
    const double jump = outside.re - inside.re;
    double size = fabs(outside.re);
    for (size_t k = 0; k < TIMES / 4; k++)
        size = fmax(size, fabs(function->inside[k].re));
    if (fabs(jump) > LARGEST_JUMP * size + 10 * (outside.error + inside.error))
        return PLUNGE_REFUSE(
            error,
            "at r_p = 6 its %s is %.6g on circular orbits, but %.6g on the plunge; "
            "it must be continuous",
            what, outside.re, inside.re);
    for (size_t k = 0; k < TIMES; k++) {
        function->inside[k].re += jump;
        function->inside[k].error += fabs(jump);
    }
    return PLUNGE_OK;
}

static plunge_status give_term(plunge_task *task, const plunge_term *term, const places *at,
                               plunge_error *error) {
    enum { F_PHI, F_R, MASS, PARTS };
    static const char *const STEMS[PARTS] = {"accel_t", "accel_r", "mass_1"};
    static const plunge_variable FORMS[PARTS] = {
        {"imr_f_phi", "1", "dL/dtau, per delta", .horizon_power = -1},
        {"imr_f_r", "1/M", "f^r, per delta"},
        {"imr_mass", "1", "relative change of mass, per delta"}};
    force_function parts[PARTS] = {0};
    for (int part = 0; part < PARTS; part++)
        PLUNGE_TRY(
            sample_variable(plunge_inputs(task), term, STEMS[part], at, &parts[part], error));
    for (size_t k = 0; k < RADII; k++)
        to_torque(plunge_circular_orbit(at->radii[k]), 1, parts[F_R].outside[k],
                  &parts[F_PHI].outside[k]);
    for (size_t k = 0; k < TIMES; k++) {
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, at->T[k]);
        to_torque(plunge_geodesic(point), point.w, parts[F_R].inside[k], &parts[F_PHI].inside[k]);
    }
    PLUNGE_TRY(check_smoothness(at, &parts[F_PHI], error));
    for (int part = 0; part < PARTS; part++) {
        const plunge_name name = plunge_term_variable(term, "%s", FORMS[part].name);
        plunge_variable form = FORMS[part];
        form.name = name.text;
        PLUNGE_TRY(join_at_isco(part == F_PHI ? "torque f_phi" : STEMS[part], &parts[part], error));
        PLUNGE_TRY(give_function(task, form, &parts[part], error));
    }
    return PLUNGE_OK;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    places at;
    plunge_circular_radii(RADII, at.radii);
    plunge_spaced_times(PLUNGE_STEPS_RINGDOWN, 0, LAST_T, TIMES, at.T);
    PLUNGE_TRY(plunge_give_radii(task, OUTER_AXIS, at.radii, RADII, error));
    PLUNGE_TRY(plunge_give_times(task, INNER_AXIS, PLUNGE_CLOCK_T, at.T, TIMES, error));
    PLUNGE_TRY(give_gravity(task, &at, error));
    plunge_term term;
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++)
        PLUNGE_TRY(plunge_in_context(give_term(task, &term, &at, error), error, "the force %s",
                                     term.name));
    return PLUNGE_OK;
}

const plunge_module imr_forces_module = {
    .name = "imr_forces",
    .summary = "Gravity's radiation reaction and each force term, from r = 200 to the horizon",
    .revision = 1,
    .options = OPTIONS,
    .needs = "force amplitudes circular_orbits",
    .gives = "imr_forces",
    .finish = finish};
