/* Gravity's torque inside the ISCO is not known. Its stand-in is the torque that the waves of the
 * geodesic plunge carry off, without spin, scaled to meet the circular value. */
#include "force_function.h"

#include <plunge/complex.h>
#include <plunge/geodesic.h>

#include <math.h>

/* The stand-in sums the modes up to this l, or as many as the run has. */
enum { STAND_IN_L_MAX = 8 };

/* With all those modes the torque is 1 + x^2 h(x) times the ISCO's, where h is this Chebyshev
 * series from x = 0 to LAST_X. It is a fit to the shipped table's imr_g, which
 * tests/modules/imr_forces repeats. It serves a run with a spin, which has no waves without one. */
static const double LAST_X = 5.0 / 6;
static const double H_SERIES[] = {15.26374029, 8.59318217, 2.89888914,  0.53821466,
                                  0.30584708,  0.14101284, 0.03170626,  0.02321359,
                                  -0.00038222, 0.00674729, -0.00127455, 0.00123045};

static double fitted_growth(double x) {
    return 1 + x * x *
                   plunge_chebyshev_sum(sizeof H_SERIES / sizeof *H_SERIES, H_SERIES,
                                        2 * x / LAST_X - 1);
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

/* A run with fewer multipoles misses their torque. The fit has them all, so its difference from the
 * run's torque is an error, and is doubled to make a bound. Past LAST_X there is no fit, and the
 * relative error keeps its last value. */
static void count_missing_multipoles(const double *T, plunge_estimate *g) {
    double share = 0;
    for (size_t k = 0; k < TIMES; k++) {
        if (tanh(T[k]) <= LAST_X)
            share = fabs(fitted_growth(tanh(T[k])) * g[0].re / g[k].re - 1);
        g[k].error += 2 * share * fabs(g[k].re);
    }
}

plunge_status fill_torque_from_waves(const plunge_task *task, const sample_points *at,
                                     force_function *torque, plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    const plunge_estimate at_isco = torque->outside[0];
    plunge_estimate *g = torque->inside;
    for (int l = 2; l <= STAND_IN_L_MAX; l++)
        for (int m = 1; m <= l; m++) {
            const plunge_name name = plunge_format_name("H1_%d_%d", l, m);
            plunge_curve H1;
            if (l > 2 && !plunge_results_find(inputs, name.text))
                break;
            PLUNGE_TRY(plunge_results_curve(inputs, name.text, &H1, error));
            for (size_t k = 0; k < TIMES; k++)
                add_mode(plunge_task_hole(task), &H1, m, at->T[k], &g[k]);
        }
    const double scale = at_isco.re / g[0].re;
    for (size_t k = 0; k < TIMES; k++)
        g[k] =
            (plunge_estimate){.re = scale * g[k].re, .error = scale * g[k].error + at_isco.error};
    if (!plunge_results_find(inputs, plunge_format_name("H1_%d_1", STAND_IN_L_MAX).text))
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
 * read at x - x^6/6, which comes to rest at LAST_X. */
static double torque_with_spin(const plunge_hole *hole, double T) {
    const double x_without_spin = tanh(asinh(sqrt(hole->c / plunge_schwarzschild()->c) * sinh(T)));
    return fitted_growth(x_without_spin - pow(x_without_spin, 6) / 6);
}

plunge_status fill_torque_from_fit(const plunge_task *task, const sample_points *at,
                                   force_function *g, plunge_error *error) {
    (void)task;
    (void)error;
    const plunge_estimate at_isco = g->outside[0];
    for (size_t k = 0; k < TIMES; k++) {
        const double growth = torque_with_spin(at->hole, at->T[k]);
        g->inside[k] =
            (plunge_estimate){.re = growth * at_isco.re, .error = growth * at_isco.error};
    }
    return PLUNGE_OK;
}
