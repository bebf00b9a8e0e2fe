/* What the second order does to a mode's peak and to its ringdown. */
#include "plunge.h"

#include <plunge/geodesic.h>
#include <plunge/qnm.h>
#include <plunge/ringdown.h>

#include <math.h>

/* For central differences, in epsilon and in the hole's spin. */
static const double SMALL = 1e-4;

/* In m1 from the peak. It is late, since the quadratic QNMs are too many to fit. */
static const plunge_ringdown_window WINDOW = {
    .size = sizeof WINDOW, .start = 52, .end = 110, .step = 0.5, .slide = 6};

static plunge_curve curve_of(const mode_waves *mode, const double complex *values) {
    return (plunge_curve){.clock = PLUNGE_CLOCK_T,
                          .count = WAVE_TIMES,
                          .times = mode->T,
                          .values = (const double *)values,
                          .is_complex = true};
}

/* The first order's highest sample. */
static size_t peak_sample(const mode_waves *mode) {
    size_t highest = 1;
    for (size_t k = 2; k + 1 < WAVE_TIMES; k++)
        highest = cabs(mode->first[k]) > cabs(mode->first[highest]) ? k : highest;
    return highest;
}

double delay_of_peak(const mode_waves *h22) {
    const plunge_curve H = curve_of(h22, h22->first);
    return plunge_delay_after_light_ring(crest_time(&H, peak_sample(h22)));
}

/* Both are taken at the mode's own peak, which moves. */
static void find_peak_shifts(const mode_waves *mode, plunge_estimate features[FEATURES]) {
    for (int sign = -1; sign <= 1; sign += 2) {
        double complex values[WAVE_TIMES];
        for (size_t k = 0; k < WAVE_TIMES; k++)
            values[k] = mode->first[k] + sign * SMALL * mode->second[k];
        const plunge_curve H = curve_of(mode, values);
        const double T = crest_time(&H, peak_sample(mode)), weight = sign / (2 * SMALL);
        features[PEAK_SHIFT].re +=
            weight * log(cabs(amplitude_at(&H, plunge_point_at(PLUNGE_CLOCK_T, T))));
        features[FREQUENCY_SHIFT].re +=
            weight * mode_frequency(plunge_schwarzschild(), &H, mode->lm.m, T);
    }
}

/* The remnant has gained the mass E and the angular momentum L, so each of its QNMs has changed by
 * -omega E + L d omega/da. The list begins with the fundamental and its mirror, and then the first
 * overtone and its mirror. */
enum { OWN_QNMS = 4 };
typedef struct {
    double complex omega[PLUNGE_RINGDOWN_MAX_FREQUENCIES];
    double complex change[2]; /* of the fundamental and its mirror */
    size_t count;
} qnm_list;

static plunge_status list_own_qnms(plunge_lm mode, qnm_list *list, plunge_error *error) {
    const plunge_hole *hole = plunge_schwarzschild();
    double complex *omega = list->omega, ahead = 0, behind = 0;
    for (int n = 0; n < OWN_QNMS / 2; n++) {
        PLUNGE_TRY(plunge_qnm_frequency(-2, mode.l, n, &omega[list->count], error));
        list->count += plunge_add_mirror_modes(&omega[list->count], 1);
    }
    PLUNGE_TRY(plunge_kerr_qnm_frequency(-2, mode.l, mode.m, 0, SMALL, &ahead, error));
    PLUNGE_TRY(plunge_kerr_qnm_frequency(-2, mode.l, mode.m, 0, -SMALL, &behind, error));
    const double complex by_spin = hole->isco_L * (ahead - behind) / (2 * SMALL);
    list->change[0] = -omega[0] * hole->isco_E + by_spin;
    list->change[1] = -omega[1] * hole->isco_E + conj(by_spin);
    return PLUNGE_OK;
}

/* The second order also has the offset, and the rate at which the memory settles on it. And the
 * remnant's spin mixes in the QNMs of the neighbouring l. */
static plunge_status list_further_frequencies(int l, qnm_list *list, plunge_error *error) {
    list->omega[list->count++] = 0;
    list->omega[list->count++] = 2 * I * cimag(list->omega[0]);
    for (int other = l > 2 ? l - 1 : l + 1; other <= l + 1; other += 2) {
        PLUNGE_TRY(plunge_qnm_frequency(-2, other, 0, &list->omega[list->count], error));
        list->count += plunge_add_mirror_modes(&list->omega[list->count], 1);
    }
    return PLUNGE_OK;
}

static double complex value_of(plunge_estimate estimate) {
    return CMPLX(estimate.re, estimate.im);
}

static plunge_estimate scaled_estimate(double complex offset, double complex factor,
                                       plunge_estimate x) {
    const double complex value = offset + factor * value_of(x);
    return (plunge_estimate){creal(value), cimag(value), cabs(factor) * x.error};
}

static void sample_strain(const mode_waves *mode, const double complex *values, double peak_delay,
                          const double *times, size_t count, double complex *h) {
    const plunge_curve H = curve_of(mode, values);
    for (size_t i = 0; i < count; i++) {
        const plunge_point point =
            plunge_point_at(PLUNGE_CLOCK_T, plunge_time_after_light_ring(peak_delay + times[i]));
        h[i] = amplitude_at(&H, point) * cexp(I * mode->lm.m * sqrt(6) / point.x);
    }
}

/* A change of a frequency is a term in t exp(-i omega t). The remnant's is taken out first. A
 * second fit then measures what is left of it, by one more frequency that is very near the
 * fundamental. */
static plunge_status fit_ringdown(const mode_waves *mode, double peak_delay,
                                  plunge_estimate features[FEATURES], plunge_error *error) {
    double times[PLUNGE_RINGDOWN_MAX_SAMPLES];
    double complex h[PLUNGE_RINGDOWN_MAX_SAMPLES];
    plunge_estimate first[OWN_QNMS], second[PLUNGE_RINGDOWN_MAX_FREQUENCIES];
    size_t count = 0;
    qnm_list list = {0};
    PLUNGE_TRY(plunge_ringdown_times(&WINDOW, times, &count, error));
    PLUNGE_TRY(list_own_qnms(mode->lm, &list, error));
    sample_strain(mode, mode->first, peak_delay, times, count, h);
    PLUNGE_TRY(plunge_fit_ringdown(&WINDOW, list.omega, list.count, h, NULL, first, error));
    sample_strain(mode, mode->second, peak_delay, times, count, h);
    for (size_t i = 0; i < count; i++)
        for (int n = 0; n < 2; n++)
            h[i] += I * times[i] * list.change[n] * value_of(first[n]) *
                    cexp(-I * list.omega[n] * times[i]);
    PLUNGE_TRY(list_further_frequencies(mode->lm.l, &list, error));
    PLUNGE_TRY(plunge_fit_ringdown(&WINDOW, list.omega, list.count, h, NULL, second, error));
    const double complex per_amplitude = 1 / value_of(first[0]);
    features[QNM_SHIFT] = scaled_estimate(0, per_amplitude, second[0]);
    features[OFFSET] = second[OWN_QNMS];
    list.omega[list.count] = list.omega[0] + SMALL;
    PLUNGE_TRY(plunge_fit_ringdown(&WINDOW, list.omega, list.count + 1, h, NULL, second, error));
    features[QNM_FREQUENCY_SHIFT] =
        scaled_estimate(list.change[0], SMALL * per_amplitude, second[list.count]);
    return PLUNGE_OK;
}

plunge_status find_features(const mode_waves *mode, double peak_delay,
                            plunge_estimate features[FEATURES], plunge_error *error) {
    features[PEAK_SHIFT] = features[FREQUENCY_SHIFT] = (plunge_estimate){0};
    find_peak_shifts(mode, features);
    return fit_ringdown(mode, peak_delay, features, error);
}
