#include "flux.h"

#include <plunge/circular.h>
#include <plunge/inspiral.h>

#include <math.h>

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
