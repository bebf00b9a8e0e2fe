#include "flux.h"

#include <plunge/complex.h>

#include <math.h>

enum { STAND_IN_L = 8 };

plunge_status flux_load(const plunge_results *inputs, circular_flux *flux, plunge_error *error) {
    PLUNGE_TRY(
        plunge_results_circular_curve(inputs, "circular_gw_flux_infinity", &flux->infinity, error));
    return plunge_results_circular_curve(inputs, "circular_gw_flux_horizon", &flux->horizon, error);
}

plunge_estimate flux_at(const circular_flux *flux, double r) {
    const plunge_estimate out = plunge_circular_curve_at(&flux->infinity, r);
    const plunge_estimate in = plunge_circular_curve_at(&flux->horizon, r);
    return (plunge_estimate){out.re + in.re, .error = out.error + in.error};
}

/* g = -u^t Edot/Omega. */
plunge_estimate flux_torque(const circular_flux *flux, double r) {
    const plunge_particle p = plunge_circular_orbit(r);
    const plunge_estimate power = flux_at(flux, r);
    const double factor = p.E / (p.f * p.omega);
    return (plunge_estimate){-factor * power.re, .error = factor * power.error};
}

static double complex value_at(const plunge_curve *H1, double T) {
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    return CMPLX(plunge_curve_real(H1, point), plunge_curve_imag(H1, point));
}

/* -u^t m Im(h conj(dh/du))/8 pi, with h = H1 exp(-i m phi_p). */
static void add_mode(const plunge_curve *H1, int m, double T, plunge_estimate *g) {
    const double step = 1e-5;
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    const plunge_particle p = plunge_geodesic(point);
    const double complex H = value_at(H1, T);
    const double complex slope = (value_at(H1, T + step) - value_at(H1, T - step)) / (2 * step);
    const double turning = m * p.omega * creal(conj(H) * H) - cimag(conj(H) * slope) / p.dt_dT;
    const double part = -p.E / p.f * m * turning / (8 * PLUNGE_PI * (1 - p.beta));
    g->re += part;
    g->error += 2 * fabs(part) * plunge_curve_error(H1, point) / (cabs(H) + 1e-300);
}

plunge_status torque_on_plunge(const plunge_results *inputs, plunge_estimate at_isco,
                               const double *T, size_t count, plunge_estimate *g,
                               plunge_error *error) {
    for (int l = 2; l <= STAND_IN_L; l++)
        for (int m = 1; m <= l; m++) {
            const plunge_name name = plunge_format_name("H1_%d_%d", l, m);
            plunge_curve H1;
            if (l > 2 && !plunge_results_find(inputs, name.text))
                break;
            PLUNGE_TRY(plunge_results_curve(inputs, name.text, &H1, error));
            for (size_t k = 0; k < count; k++)
                add_mode(&H1, m, T[k], &g[k]);
        }
    const double scale = at_isco.re / g[0].re;
    for (size_t k = 0; k < count; k++)
        g[k] = (plunge_estimate){scale * g[k].re, .error = scale * g[k].error + at_isco.error};
    return PLUNGE_OK;
}
