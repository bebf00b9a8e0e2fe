/* Two ringing scalar modes drive a gravitational one at the sum of their frequencies. The fit is to
 * their pair alone, which has few other frequencies and none of the regularization's noise. */
#include "stress.h"

#include <plunge/numerics.h>

#include <math.h>

/* Three overtones; the pair's sum and difference; the sum with an overtone; the particle's
 * redshift at the horizon; and a constant. */
enum { OVERTONES = 3, SUM = OVERTONES, DIFFERENCE, SUM_WITH_OVERTONE, REDSHIFT, CONSTANT, TERMS };
enum { WINDOW = 101, SLIDE = 8, SAMPLES = WINDOW + 2 * SLIDE };
static const double FIRST_TIME = 16, STEP = 0.5;

static plunge_status find_frequencies(plunge_lm mode, double complex *omega, plunge_error *error) {
    for (int n = 0; n < OVERTONES; n++)
        PLUNGE_TRY(plunge_qnm_frequency(-2, mode.l, n, &omega[n], error));
    double complex one = 0, two = 0, overtone = 0;
    PLUNGE_TRY(plunge_qnm_frequency(0, leading_l1(mode.l, mode.m), 0, &one, error));
    PLUNGE_TRY(plunge_qnm_frequency(0, leading_l1(mode.l, mode.m), 1, &overtone, error));
    PLUNGE_TRY(plunge_qnm_frequency(0, leading_l2(mode.l, mode.m), 0, &two, error));
    omega[SUM] = one + two;
    omega[DIFFERENCE] = two - conj(one);
    omega[SUM_WITH_OVERTONE] = overtone + two;
    omega[REDSHIFT] = -I / 4;
    omega[CONSTANT] = 0;
    return PLUNGE_OK;
}

plunge_status sum_frequency(plunge_lm mode, double complex *omega, plunge_error *error) {
    double complex all[TERMS];
    PLUNGE_TRY(find_frequencies(mode, all, error));
    *omega = all[SUM];
    return PLUNGE_OK;
}

/* The pair's h and its change with the resolution, in the time and phase of the GR waveform. */
static plunge_status sample(const plunge_results *inputs, const plunge_model *model, int m,
                            const target_sums *sums, double *times, double complex h[2][SAMPLES],
                            plunge_error *error) {
    double r[SAMPLES], phi[SAMPLES], rdot[SAMPLES], omega[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++)
        times[i] = FIRST_TIME + STEP * (double)i;
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = 1e-30; /* no force acts */
    request.times = times;
    request.time_count = SAMPLES;
    PLUNGE_TRY(plunge_trajectory(model, &request, SAMPLES, times, r, phi, rdot, omega, error));
    const plunge_variable *axis = plunge_results_find(inputs, PLUNGE_AXIS);
    const double peak_delay = plunge_results_find(inputs, "peak_delay")->values[0];
    const double *const curves[] = {(double *)sums->pair.values, (double *)sums->pair_changes};
    for (size_t i = 0; i < SAMPLES; i++) {
        const plunge_stencil at = plunge_stencil_at(
            axis->values, axis->length, plunge_time_after_light_ring(peak_delay + times[i]));
        for (size_t k = 0; k < 2; k++)
            h[k][i] = cexp(-I * m * phi[i]) * CMPLX(plunge_stencil_apply(&at, curves[k], 2),
                                                    plunge_stencil_apply(&at, curves[k] + 1, 2));
    }
    return PLUNGE_OK;
}

/* From 20 to 70 m1 after the peak, before the tails show. Fits 4 m1 earlier and later show its
 * error. */
plunge_status fit_sum_amplitude(const plunge_results *inputs, const plunge_model *model,
                                plunge_lm mode, const target_sums *sums, plunge_estimate *amplitude,
                                plunge_error *error) {
    double times[SAMPLES];
    double complex h[2][SAMPLES], omega[TERMS], weights[TERMS][WINDOW], fits[3] = {0}, change = 0;
    PLUNGE_TRY(sample(inputs, model, mode.m, sums, times, h, error));
    PLUNGE_TRY(find_frequencies(mode, omega, error));
    for (size_t window = 0; window < 3; window++) {
        const size_t first = window * SLIDE;
        PLUNGE_TRY(plunge_ringdown_weights(omega, TERMS, times + first, WINDOW, weights[0], error));
        for (size_t i = 0; i < WINDOW; i++) {
            fits[window] += weights[SUM][i] * h[0][first + i];
            change += window == 1 ? weights[SUM][i] * h[1][first + i] : 0;
        }
    }
    *amplitude =
        (plunge_estimate){creal(fits[1]), cimag(fits[1]),
                          cabs(change) + cabs(fits[0] - fits[1]) + cabs(fits[2] - fits[1])};
    return PLUNGE_OK;
}
