#include "flux.h"

#include <plunge/circular.h>
#include <plunge/inspiral.h>

#include <math.h>

static const double LOG_STEP = 1e-4; /* of a central difference in ln r */

plunge_status flux_load(const plunge_task *task, const char *name, circular_flux *flux,
                        plunge_error *error) {
    static const char *const ENDS[] = {"infinity", "horizon"};
    const plunge_results *inputs = plunge_inputs(task);
    *flux = (circular_flux){.hole = plunge_task_hole(task)};
    for (int end = 0; end < 2; end++) {
        const plunge_name near = plunge_format_name("circular_%s_%s", name, ENDS[end]);
        const plunge_name far = plunge_format_name("far_%s_%s", name, ENDS[end]);
        PLUNGE_TRY(plunge_results_circular_curve(inputs, near.text, &flux->near[end], error));
        if (plunge_results_find(inputs, far.text))
            PLUNGE_TRY(plunge_results_circular_curve(inputs, far.text, &flux->far[end], error));
    }
    return PLUNGE_OK;
}

bool is_solved_on_circles(const plunge_results *inputs, const plunge_term *term) {
    return plunge_term_traits(inputs, term).self_force_of == PLUNGE_OF_SCALAR_FIELD &&
           plunge_results_find(inputs, "circular_flux_infinity");
}

/* Far away, the flux over its leading power of r is a polynomial in 1/sqrt(r). */
static double far_flux(const circular_flux *flux, double r) {
    const double power = round(plunge_circular_power(&flux->far[0]));
    double minus_v[PLUNGE_FAR_RADII], scaled[PLUNGE_FAR_RADII];
    for (size_t k = 0; k < PLUNGE_FAR_RADII; k++) {
        const double radius = flux->far[0].radii[k];
        minus_v[k] = -1 / sqrt(radius);
        scaled[k] = (flux->far[0].values[k] + flux->far[1].values[k]) * pow(r / radius, power);
    }
    const plunge_stencil stencil = plunge_stencil_at(minus_v, PLUNGE_FAR_RADII, -1 / sqrt(r));
    return plunge_stencil_apply(&stencil, scaled, 1);
}

static plunge_estimate flux_at(const circular_flux *flux, double r, bool is_far) {
    if (is_far)
        return (plunge_estimate){.re = far_flux(flux, r)};
    const plunge_estimate out = plunge_circular_curve_at(&flux->near[0], r);
    const plunge_estimate in = plunge_circular_curve_at(&flux->near[1], r);
    return (plunge_estimate){.re = out.re + in.re, .error = out.error + in.error};
}

static double torque_per_flux(const plunge_hole *hole, double r) {
    return plunge_circular_u_t(hole, r) / plunge_circular_omega(hole, r);
}

plunge_estimate flux_torque(const circular_flux *flux, double r) {
    const plunge_estimate power = flux_at(flux, r, r > PLUNGE_FARTHEST_RADIUS);
    const double factor = torque_per_flux(flux->hole, r);
    return (plunge_estimate){.re = -factor * power.re, .error = factor * power.error};
}

double flux_torque_power(const circular_flux *flux, double r) {
    double logs[2];
    for (int side = 0; side < 2; side++) {
        const double radius = r * exp(side ? LOG_STEP : -LOG_STEP);
        logs[side] = log(torque_per_flux(flux->hole, radius) *
                         flux_at(flux, radius, r > PLUNGE_FARTHEST_RADIUS).re);
    }
    return (logs[1] - logs[0]) / (2 * LOG_STEP);
}

static double quadrupole_flux(double r) {
    return 32 / (5 * pow(r, 5));
}

plunge_status spinless_flux_solve(spinless_flux *flux, plunge_error *error) {
    const plunge_hole *hole = plunge_schwarzschild();
    double logs[SPINLESS_TERMS] = {0};
    for (int k = 1; k < SPINLESS_TERMS; k++) {
        const double r = hole->isco / pow((plunge_chebyshev_node(SPINLESS_TERMS, k) + 1) / 2, 2);
        const plunge_circle circle = {.size = sizeof circle,
                                      .hole = hole,
                                      .radius = r,
                                      .field = PLUNGE_CIRCULAR_GRAVITY,
                                      .l_max = plunge_circular_flux_l_max(hole, r)};
        plunge_estimate sums[PLUNGE_CIRCULAR_COLUMNS];
        PLUNGE_TRY(plunge_circle_solve(&circle, sums, NULL, error));
        logs[k] =
            log((sums[PLUNGE_CIRCULAR_FLUX_INFINITY].re + sums[PLUNGE_CIRCULAR_FLUX_HORIZON].re) /
                quadrupole_flux(r));
    }
    plunge_chebyshev_coefficients(SPINLESS_TERMS, logs, flux->series);
    return PLUNGE_OK;
}

double spinless_torque_power(const spinless_flux *flux, double r) {
    const plunge_hole *hole = plunge_schwarzschild();
    double logs[2];
    for (int side = 0; side < 2; side++) {
        const double radius = r * exp(side ? LOG_STEP : -LOG_STEP);
        logs[side] =
            log(torque_per_flux(hole, radius) * quadrupole_flux(radius)) +
            plunge_chebyshev_sum(SPINLESS_TERMS, flux->series, 2 * sqrt(hole->isco / radius) - 1);
    }
    return (logs[1] - logs[0]) / (2 * LOG_STEP);
}
