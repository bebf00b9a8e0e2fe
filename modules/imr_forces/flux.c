#include "flux.h"

#include <plunge/complex.h>

#include <math.h>

/* The stand-in sums the modes up to this l, or as many as the run has. */
enum { STAND_IN_L_MAX = 8 };

plunge_status flux_load(const plunge_task *task, circular_flux *flux, plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    flux->hole = plunge_task_hole(task);
    PLUNGE_TRY(
        plunge_results_circular_curve(inputs, "circular_gw_flux_infinity", &flux->infinity, error));
    return plunge_results_circular_curve(inputs, "circular_gw_flux_horizon", &flux->horizon, error);
}

plunge_estimate flux_at(const circular_flux *flux, double r) {
    const plunge_estimate out = plunge_circular_curve_at(&flux->infinity, r);
    const plunge_estimate in = plunge_circular_curve_at(&flux->horizon, r);
    return (plunge_estimate){.re = out.re + in.re, .error = out.error + in.error};
}

/* g = -u^t Edot/Omega. Without spin, u^t = E/f. */
plunge_estimate flux_torque(const circular_flux *flux, double r) {
    const plunge_particle p = plunge_hole_circular_orbit(flux->hole, r);
    const plunge_estimate power = flux_at(flux, r);
    const double factor = p.E / (p.f * p.omega);
    return (plunge_estimate){.re = -factor * power.re, .error = factor * power.error};
}

static double complex value_at(const plunge_curve *H1, double T) {
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    return CMPLX(plunge_curve_real(H1, point), plunge_curve_imag(H1, point));
}

/* Adds -u^t m Im(h conj(dh/du))/8 pi, with h = H1 exp(-i m phi_p). That is the angular momentum
 * that the mode and its mirror carry off. */
static void add_mode(const plunge_hole *hole, const plunge_curve *H1, int m, double T,
                     plunge_estimate *g) {
    const double step = 1e-5; /* of a central difference in T */
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    const plunge_particle p = plunge_hole_geodesic(hole, point);
    const double complex H = value_at(H1, T);
    const double complex slope = (value_at(H1, T + step) - value_at(H1, T - step)) / (2 * step);
    const double power_times_frequency =
        m * p.omega * creal(conj(H) * H) - cimag(conj(H) * slope) / p.dt_dT;
    const double part = -p.E / p.f * m * power_times_frequency / (8 * PLUNGE_PI * (1 - p.beta));
    g->re += part;
    g->error += 2 * fabs(part) * plunge_curve_error(H1, point) / (cabs(H) + 1e-300);
}

plunge_status torque_on_plunge(const plunge_task *task, plunge_estimate at_isco, const double *T,
                               size_t count, plunge_estimate *g, plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    for (int l = 2; l <= STAND_IN_L_MAX; l++)
        for (int m = 1; m <= l; m++) {
            const plunge_name name = plunge_format_name("H1_%d_%d", l, m);
            plunge_curve H1;
            if (l > 2 && !plunge_results_find(inputs, name.text))
                break;
            PLUNGE_TRY(plunge_results_curve(inputs, name.text, &H1, error));
            for (size_t k = 0; k < count; k++)
                add_mode(plunge_task_hole(task), &H1, m, T[k], &g[k]);
        }
    const double scale = at_isco.re / g[0].re;
    for (size_t k = 0; k < count; k++)
        g[k] =
            (plunge_estimate){.re = scale * g[k].re, .error = scale * g[k].error + at_isco.error};
    return PLUNGE_OK;
}
