/* The direct solves have the waves of one particle. A binary's are larger or smaller by exp(nu K),
 * beyond the Newtonian factor of its masses. Outside the ISCO K follows from A_lm, and inside it
 * rises as the plunge's factor does. One smooth series is fitted through both. */
#include "force_function.h"

#include <internal/amplitudes.h>
#include <plunge/fits.h>

#include <math.h>

enum { OUTSIDE = 7, INSIDE = 7, SAMPLES = OUTSIDE + INSIDE, L_COUNT = HIGHEST_FACTOR_L + 1 };

/* The samples are even in v = sqrt(isco/r) on each side. The two sides meet at JOINT_V, a little
 * inside the ISCO, where both are known. */
static const double JOINT_V = 1.04;

static double v_of(int sample) {
    const int inside = sample + 1 - OUTSIDE;
    return inside <= 0 ? JOINT_V * (sample + 1) / OUTSIDE
                       : JOINT_V + (LAST_FACTOR_V - JOINT_V) * inside / INSIDE;
}

static double radius_of(const plunge_hole *hole, int sample) {
    return hole->isco / pow(v_of(sample), 2);
}

/* The plunge's factor is known only without spin, and is taken at the same v. */
static double plunge_factor_at(const plunge_curve *factor, double v) {
    const plunge_hole *hole = plunge_schwarzschild();
    return plunge_curve_real(factor, plunge_hole_point(hole, hole->isco / (v * v)));
}

static plunge_status sample_mode(const plunge_task *task, const second_order_inputs *inputs,
                                 plunge_lm mode, double (*own)[L_COUNT][FIRST_TERMS],
                                 double (*K)[SAMPLES], plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    circular_function A;
    plunge_curve factor;
    PLUNGE_TRY(load_own_or_shipped(plunge_inputs(task), inputs->shipped,
                                   circular_A_of(mode.l, mode.m), hole, &A, error));
    PLUNGE_TRY(plunge_results_curve(
        inputs->plunge_factors,
        plunge_format_name(PLUNGE_FACTOR_STEM "_%d_%d", mode.l, mode.m).text, &factor, error));
    for (int k = 0; k < OUTSIDE; k++) {
        /* A_lm is for a small body without spin, and K for one with the hole's. */
        const double r = radius_of(hole, k), by_spin = small_spin_amplitude(hole, r, mode);
        K[PER_NU][k] = circular_function_at(&A, r).re - newtonian_A(mode) + hole->a * by_spin -
                       own[k][mode.l][PER_NU];
        K[PER_MU][k] = by_spin - own[k][mode.l][PER_MU];
    }
    for (int k = OUTSIDE; k < SAMPLES; k++) {
        K[PER_NU][k] = K[PER_NU][OUTSIDE - 1] + plunge_factor_at(&factor, v_of(k)) -
                       plunge_factor_at(&factor, JOINT_V);
        K[PER_MU][k] = K[PER_MU][OUTSIDE - 1];
    }
    return PLUNGE_OK;
}

static plunge_status give_series(plunge_task *task, plunge_lm mode, double (*K)[SAMPLES],
                                 plunge_error *error) {
    double design[SAMPLES][FACTOR_TERMS], inverse[FACTOR_TERMS][SAMPLES];
    double series[FIRST_TERMS][FACTOR_TERMS] = {{0}};
    for (int k = 0; k < SAMPLES; k++)
        for (int n = 0; n < FACTOR_TERMS; n++)
            design[k][n] = cos(n * acos(fmin(2 * v_of(k) / LAST_FACTOR_V - 1, 1)));
    PLUNGE_TRY(plunge_pseudo_inverse(design[0], SAMPLES, FACTOR_TERMS, inverse[0], error));
    for (int term = 0; term < FIRST_TERMS; term++)
        for (int n = 0; n < FACTOR_TERMS; n++)
            for (int k = 0; k < SAMPLES; k++)
                series[term][n] +=
                    inverse[n][k] * K[term][k] / pow(v_of(k), factor_power(mode.l, mode.m));
    return give_reals(task, plunge_format_name(MODE_FACTOR_STEM "_%d_%d", mode.l, mode.m).text, "1",
                      "the series of K, in the mode's factor exp(nu K)", MODE_FACTOR_AXIS,
                      series[0], NULL, error);
}

plunge_status give_mode_factors(plunge_task *task, const second_order_inputs *inputs,
                                plunge_error *error) {
    PLUNGE_TRY(plunge_give_index(task, MODE_FACTOR_AXIS, "term of a mode's factor", 0,
                                 FACTOR_NUMBERS - 1, error));
    for (int m = 1; m <= HIGHEST_FACTOR_L; m++) {
        double own_changes[OUTSIDE][L_COUNT][FIRST_TERMS], K[FIRST_TERMS][SAMPLES];
        for (int k = 0; k < OUTSIDE; k++)
            PLUNGE_TRY(binary_amplitude_changes(&inputs->own, radius_of(plunge_task_hole(task), k),
                                                m, HIGHEST_FACTOR_L, own_changes[k], error));
        for (int l = m > 2 ? m : 2; l <= HIGHEST_FACTOR_L && m >= lowest_factor_m(l); l++) {
            PLUNGE_TRY(sample_mode(task, inputs, (plunge_lm){l, m}, own_changes, K, error));
            PLUNGE_TRY(give_series(task, (plunge_lm){l, m}, K, error));
        }
    }
    return PLUNGE_OK;
}
