/* Gravity's torque inside the ISCO is not known. At first order in GR its stand-in is the torque
 * that the waves of the geodesic plunge carry off, without spin, scaled to meet the circular value.
 */
#include "force_function.h"

#include <internal/binary.h>

#include <math.h>

/* A run with fewer multipoles misses their torque. The fit has them all, so its difference from the
 * run's torque is an error, and is doubled to make a bound. Past LAST_TORQUE_X there is no fit, and
 * the relative error keeps its last value. */
static void count_missing_multipoles(const double *T, plunge_estimate *g) {
    double share = 0;
    for (size_t k = 0; k < TIMES; k++) {
        if (tanh(T[k]) <= LAST_TORQUE_X)
            share = fabs(plunge_torque_growth(tanh(T[k])) * g[0].re / g[k].re - 1);
        g[k].error += 2 * share * fabs(g[k].re);
    }
}

plunge_status fill_torque_from_waves(const plunge_task *task, const sample_points *at,
                                     force_function *torque, plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    const plunge_estimate at_isco = torque->outside[0];
    plunge_estimate *g = torque->inside;
    wave_losses waves[TIMES];
    PLUNGE_TRY(sum_wave_losses(task, at, waves, error));
    for (size_t k = 0; k < TIMES; k++)
        g[k] = waves[k].torque;
    const double scale = at_isco.re / g[0].re;
    for (size_t k = 0; k < TIMES; k++)
        g[k] =
            (plunge_estimate){.re = scale * g[k].re, .error = scale * g[k].error + at_isco.error};
    if (!plunge_results_find(inputs, plunge_format_name("H1_%d_1", LOSSES_L_MAX).text))
        count_missing_multipoles(at->T, g);
    return PLUNGE_OK;
}

/* With a spin the fit is read at an x of the plunge without spin, which is chosen in two steps.
 *
 * Near the ISCO r = isco (1 - c x^2), and the torque has grown by x^2 h(0). Equal c x^2 in the two
 * plunges then means an equal share of the radius, so the torque's slope in r nearly meets that of
 * the circular orbits. Scaling sinh(T) does that, and still takes the horizon to the horizon.
 *
 * The torque would diverge there, but Teukolsky's source needs a smooth worldline. So the fit is
 * read at x - x^6/6, which comes to rest at LAST_TORQUE_X. */
static double x_without_spin(const plunge_hole *hole, double T) {
    const double x = tanh(asinh(sqrt(hole->c / plunge_schwarzschild()->c) * sinh(T)));
    return x - pow(x, 6) / 6;
}

plunge_status fill_torque_from_fit(const plunge_task *task, const sample_points *at,
                                   force_function *g, plunge_error *error) {
    (void)task;
    (void)error;
    const plunge_estimate at_isco = g->outside[0];
    for (size_t k = 0; k < TIMES; k++) {
        const double growth = plunge_torque_growth(x_without_spin(at->hole, at->T[k]));
        g->inside[k] =
            (plunge_estimate){.re = growth * at_isco.re, .error = growth * at_isco.error};
    }
    return PLUNGE_OK;
}
