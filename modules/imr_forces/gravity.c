/* The radiation reaction of GR: the torque g, and the second-order parts of g and f^r. */
#include "force_function.h"
#include "second_order.h"

#include <string.h>

/* A torque grows towards the horizon as u^t does. */
static const plunge_variable G = {.name = "imr_g",
                                  .units = "1",
                                  .description = "dL/dtau from gravitational waves, per nu",
                                  .horizon_power = -1};
static const plunge_variable G_SECOND = {.name = "imr_g_second",
                                         .units = "1",
                                         .description = "its part of second order, per nu^2",
                                         .horizon_power = -1};
static const plunge_variable F_R_SECOND = {
    .name = "imr_f_r_second", .units = "1/M", .description = "f^r of second order in GR, per nu"};

static bool is_frozen(const plunge_task *task, const char *key) {
    return strcmp(plunge_option_text(task, key), "frozen") == 0;
}

static double f_r_slope(const second_order *fits, double r) {
    const double step = 1e-3; /* of a central difference */
    return (second_order_f_r(fits, r + step) - second_order_f_r(fits, r - step)) / (2 * step);
}

plunge_status give_gravity(plunge_task *task, const sample_points *at, plunge_error *error) {
    circular_flux flux;
    second_order fits;
    PLUNGE_TRY(flux_load(task, &flux, error));
    PLUNGE_TRY(second_order_fit(&flux, &fits, error));
    force_function g = {0}, g_second = {0}, f_r = {0};
    for (size_t k = 0; k < RADII; k++) {
        const double r = at->radii[k];
        g.outside[k] = flux_torque(&flux, r);
        g_second.outside[k].re = g.outside[k].re * second_order_torque_ratio(&fits, &flux, r);
        f_r.outside[k].re = second_order_f_r(&fits, r);
    }

    /* Inside the ISCO the second order is a stand-in. f^r goes on as a straight line in r, since
     * the ISCO's shift needs its slope. The ratio of the two torques keeps its value. */
    PLUNGE_TRY(torque_on_plunge(task, g.outside[0], at->T, TIMES, g.inside, error));
    const double isco = at->hole->isco, ratio = g_second.outside[0].re / g.outside[0].re;
    const double slope = is_frozen(task, "radial_inside") ? 0 : f_r_slope(&fits, isco);
    const bool freezes_torque = is_frozen(task, "torque_inside");
    for (size_t k = 0; k < TIMES; k++) {
        if (freezes_torque)
            g.inside[k] = g.outside[0];
        const double r = plunge_hole_radius(at->hole, plunge_point_at(PLUNGE_CLOCK_T, at->T[k]));
        g_second.inside[k].re = g.inside[k].re * ratio;
        f_r.inside[k].re = f_r.outside[0].re + slope * (r - isco);
    }
    PLUNGE_TRY(give_function(task, G, &g, error));
    PLUNGE_TRY(give_function(task, G_SECOND, &g_second, error));
    return give_function(task, F_R_SECOND, &f_r, error);
}
