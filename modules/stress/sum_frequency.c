/* Two ringing scalar modes drive a gravitational one at the sum of their frequencies. The fit is to
 * their pair alone, which has few other frequencies and none of the regularization's noise. */
#include "stress.h"

#include <plunge/numerics.h>
#include <plunge/ringdown.h>

#include <math.h>

/* The sum frequency decays twice as fast as a QNM, so its window is earlier, before tails show. */
static const plunge_ringdown_window WINDOW = {
    .size = sizeof WINDOW, .start = 20, .end = 70, .step = 0.5, .slide = 4};

/* So small that no force moves the orbit off the geodesic. */
static const double TEST_MASS_RATIO = 1e-30;

plunge_status find_frequencies(const plunge_hole *hole, plunge_lm mode, mode_frequencies *found,
                               plunge_error *error) {
    for (int n = 0; n < OVERTONES; n++)
        PLUNGE_TRY(plunge_qnm_frequency(-2, mode.l, n, &found->omega[n], error));
    double complex one = 0, two = 0, overtone = 0;
    PLUNGE_TRY(plunge_qnm_frequency(0, leading_l1(mode.l, mode.m), 0, &one, error));
    PLUNGE_TRY(plunge_qnm_frequency(0, leading_l1(mode.l, mode.m), 1, &overtone, error));
    PLUNGE_TRY(plunge_qnm_frequency(0, leading_l2(mode.l, mode.m), 0, &two, error));
    found->omega[SUM] = one + two;
    found->omega[CONSTANT] = 0;
    found->omega[DIFFERENCE] = two - conj(one);
    found->omega[SUM_WITH_OVERTONE] = overtone + two;
    found->omega[REDSHIFT] = -I * hole->surface_gravity;
    return PLUNGE_OK;
}

/* The pair's part of h_lm, in the time and phase of the waveform in GR. */
typedef struct {
    double complex h[PLUNGE_RINGDOWN_MAX_SAMPLES];
    double complex change[PLUNGE_RINGDOWN_MAX_SAMPLES]; /* from the coarse items to the fine ones */
} pair_samples;

static double complex interpolate(const plunge_stencil *stencil, const double complex *values) {
    const double *parts = (const double *)values;
    return CMPLX(plunge_stencil_apply(stencil, parts, 2),
                 plunge_stencil_apply(stencil, parts + 1, 2));
}

static plunge_status sample_pair(const plunge_results *inputs, const plunge_model *model, int m,
                                 const mode_sums *sums, pair_samples *samples,
                                 plunge_error *error) {
    enum { MOST = PLUNGE_RINGDOWN_MAX_SAMPLES };
    double times[MOST], r[MOST], phi[MOST], rdot[MOST], omega[MOST];
    size_t count = 0;
    PLUNGE_TRY(plunge_ringdown_times(&WINDOW, times, &count, error));
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = TEST_MASS_RATIO;
    request.times = times;
    request.time_count = count;
    PLUNGE_TRY(plunge_trajectory(model, &request, count, times, r, phi, rdot, omega, error));
    const plunge_variable *axis = plunge_results_find(inputs, TIME_AXIS);
    const double h22_peak_delay = plunge_results_find(inputs, "peak_delay")->values[0];
    for (size_t i = 0; i < count; i++) {
        const plunge_stencil stencil = plunge_stencil_at(
            axis->values, axis->length, plunge_time_after_light_ring(h22_peak_delay + times[i]));
        const double complex rotation = cexp(-I * m * phi[i]);
        samples->h[i] = rotation * interpolate(&stencil, sums->pair.values);
        samples->change[i] = rotation * interpolate(&stencil, sums->pair_changes);
    }
    return PLUNGE_OK;
}

plunge_status fit_sum_amplitude(const plunge_results *inputs, const plunge_model *model, int m,
                                mode_frequencies known, const mode_sums *sums,
                                plunge_estimate *amplitude, plunge_error *error) {
    pair_samples samples;
    PLUNGE_TRY(sample_pair(inputs, model, m, sums, &samples, error));
    double complex *omega = known.omega;
    const size_t count = plunge_add_mirror_modes(omega, FREQUENCIES);
    plunge_estimate of_h[2 * FREQUENCIES], of_change[2 * FREQUENCIES];
    PLUNGE_TRY(plunge_fit_ringdown(&WINDOW, omega, count, samples.h, NULL, of_h, error));
    PLUNGE_TRY(plunge_fit_ringdown(&WINDOW, omega, count, samples.change, NULL, of_change, error));
    /* The fit is linear, so the second is how far the resolution moves the amplitude. */
    *amplitude = of_h[SUM];
    amplitude->error += hypot(of_change[SUM].re, of_change[SUM].im);
    return PLUNGE_OK;
}
