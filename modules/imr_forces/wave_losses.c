/* What the waves of the geodesic plunge carry off. */
#include "force_function.h"

#include <internal/amplitudes.h>

#include <math.h>

static double complex value_at(const plunge_curve *H1, double T) {
    return amplitude_at(H1, plunge_point_at(PLUNGE_CLOCK_T, T));
}

static double u_t_of(double a, plunge_particle p) {
    const double sum = p.r * p.r + a * a;
    return (p.E + 2 * a * (a * p.E - p.L) / (p.r * sum)) / p.f;
}

/* With h = H1 exp(-i m phi_p), a mode and its mirror carry off m Im(h conj(dh/du))/8 pi of angular
 * momentum, and |dh/du|^2/8 pi of energy. */
static void add_mode(const plunge_hole *hole, const plunge_curve *H1, int m, double T,
                     wave_losses *waves) {
    const double step = 1e-5; /* of a central difference in T */
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    const plunge_particle p = plunge_hole_geodesic(hole, point);
    const double complex H = value_at(H1, T);
    const double complex slope = (value_at(H1, T + step) - value_at(H1, T - step)) / (2 * step);
    const double complex rate = (slope / p.dt_dT - I * m * p.omega * H) / (1 - p.beta);
    const double part = -u_t_of(hole->a, p) * m * cimag(H * conj(rate)) / (8 * PLUNGE_PI);
    waves->torque.re += part;
    waves->torque.error += 2 * fabs(part) * plunge_curve_error(H1, point) / (cabs(H) + 1e-300);
    waves->power += pow(cabs(rate), 2) / (8 * PLUNGE_PI);
}

plunge_status sum_wave_losses(const plunge_task *task, const sample_points *at, wave_losses *waves,
                              plunge_error *error) {
    for (size_t k = 0; k < TIMES; k++)
        waves[k] = (wave_losses){0};
    for (int l = 2; l <= LOSSES_L_MAX; l++)
        for (int m = 1; m <= l; m++) {
            const plunge_name name = plunge_format_name("H1_%d_%d", l, m);
            plunge_curve H1;
            if (l > 2 && !plunge_results_find(plunge_inputs(task), name.text))
                break;
            PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), name.text, &H1, error));
            /* With a spin the last times lie beyond the curve, where the waves have faded. */
            for (size_t k = 0; k < TIMES && at->T[k] <= H1.times[H1.count - 1]; k++)
                add_mode(at->hole, &H1, m, at->T[k], &waves[k]);
        }
    return PLUNGE_OK;
}

/* On the way to the ISCO gravity's f^r takes this from the particle's E, per nu. No wave carries
 * it. */
static double work_outside(const sample_points *at, const force_function *f_r) {
    double work = 0;
    for (size_t k = 0; k + 1 < at->near_count; k++) {
        const double a = at->hole->a, r = (at->radii[k] + at->radii[k + 1]) / 2;
        const double mean = (f_r->outside[k].re + f_r->outside[k + 1].re) / 2;
        work += mean * r * r / ((r * r - 2 * r + a * a) * plunge_circular_u_t(at->hole, r)) *
                (at->radii[k + 1] - at->radii[k]);
    }
    return work;
}

/* The torque acts in the particle's time, and stops when it crosses the horizon. The waves go on
 * for longer, in u. They are scaled to meet it at the ISCO, where both sums diverge but their
 * difference does not. */
plunge_status give_late_losses(plunge_task *task, const sample_points *at, const force_function *g,
                               const force_function *f_r, plunge_error *error) {
    wave_losses waves[TIMES];
    PLUNGE_TRY(sum_wave_losses(task, at, waves, error));
    const double scale = g->inside[0].re / waves[0].torque.re;
    double losses[LATE_LOSSES] = {[LATE_E] = -work_outside(at, f_r)};
    for (size_t k = 1; k + 1 < TIMES; k++) {
        const plunge_particle p =
            plunge_hole_geodesic(at->hole, plunge_point_at(PLUNGE_CLOCK_T, at->T[k]));
        const double dt = p.dt_dT * (at->T[k + 1] - at->T[k - 1]) / 2, du = (1 - p.beta) * dt;
        const double u_t = u_t_of(at->hole->a, p), orbit_loss = -g->inside[k].re * dt / u_t;
        losses[LATE_L] += -scale * waves[k].torque.re * du / u_t - orbit_loss;
        losses[LATE_E] += scale * waves[k].power * du - p.omega * orbit_loss;
    }
    PLUNGE_TRY(plunge_give_index(task, LATE_LOSS_AXIS,
                                 "0 is the energy, and 1 the angular momentum", 0, LATE_LOSSES - 1,
                                 error));
    return give_reals(task, LATE_LOSS_VARIABLE, "1",
                      "what the merger's waves carry off beyond the orbit's losses, per nu^2",
                      LATE_LOSS_AXIS, losses, NULL, error);
}
