/* The complete shifts of each mode's peak and ringdown: the particle's, plus the stress's. */
#include "stress.h"

#include <plunge/numerics.h>
#include <plunge/ringdown.h>

#include <math.h>

#define AXIS "stress_mode"

/* The stress's ringdown is fitted with the frequencies up to CONSTANT, in the same window as the
 * particle's. */
static const plunge_ringdown_window WINDOW = PLUNGE_RINGDOWN_WINDOW_INIT;

/* The stress's part of h is the difference of two waveforms at this delta. It balances the terms
 * of order delta^2 against rounding. */
static const double SMALL_DELTA = 1e-6;

/* In m1 after the peak. By then only the permanent offset is left. */
static const double LONG_AFTER_RINGDOWN = 1e4;

enum { PEAK_SHIFT, QNM_SHIFT, SUM_FREQUENCY, SUM_AMPLITUDE, OFFSET, RESULT_COUNT };

/* Each result lies along AXIS, and its value in (2,2) may be a headline number too. */
static const struct {
    const char *name, *headline, *units, *description;
    bool is_complex;
} RESULTS[RESULT_COUNT] = {
    [PEAK_SHIFT] = {.name = "complete_peak_shift",
                    .headline = "complete_h22_peak_shift",
                    .units = "m1",
                    .description = "shift of each mode's peak with the stress, per epsilon delta"},
    [QNM_SHIFT] = {.name = "complete_qnm_amplitude_shift",
                   .headline = "complete_A220_shift",
                   .units = "m1",
                   .description = "shift of the fundamental QNM's amplitude, likewise",
                   .is_complex = true},
    [SUM_FREQUENCY] = {.name = "sum_frequency",
                       .units = "1/m1",
                       .description = "the leading sum of two scalar QNM frequencies",
                       .is_complex = true},
    [SUM_AMPLITUDE] = {.name = "sum_amplitude",
                       .headline = "h22_sum_amplitude",
                       .units = "m1",
                       .description = "its amplitude at the peak of |h22|, per epsilon delta",
                       .is_complex = true},
    [OFFSET] = {.name = "stress_offset",
                .headline = "h22_offset",
                .units = "m1",
                .description = "what is left of h_lm for ever, per epsilon delta",
                .is_complex = true}};

typedef struct {
    const plunge_results *inputs;
    plunge_term scalar;
    const mode_sums *sums;
    plunge_model *model;
    double *strengths; /* of each force term: SMALL_DELTA for the scalar's, and zero otherwise */
    size_t mode_count;
    plunge_estimate results[MOST_MODES][RESULT_COUNT];
} complete_shifts;

static plunge_estimate estimate(double complex value, double error) {
    return (plunge_estimate){.re = creal(value), .im = cimag(value), .error = error};
}

static plunge_point point_after_light_ring(double delay) {
    return plunge_point_at(PLUNGE_CLOCK_T, plunge_time_after_light_ring(delay));
}

/* The particle's part of a shift, as the waveform module gave it. Its modes include m = 0. Where
 * it has overtones too, this is the fundamental's. */
static plunge_estimate particle_shift(const complete_shifts *self, const char *name,
                                      plunge_lm mode) {
    const plunge_variable *shifts =
        plunge_results_find(self->inputs, plunge_term_variable(&self->scalar, "%s", name).text);
    const size_t per_mode =
        shifts->axes[1] ? plunge_results_find(self->inputs, shifts->axes[1])->length : 1;
    const size_t k = plunge_mode_index(PLUNGE_WITH_M0, mode.l, mode.m) * per_mode;
    return estimate(shifts->is_complex ? CMPLX(shifts->values[2 * k], shifts->values[2 * k + 1])
                                       : shifts->values[k],
                    shifts->errors[k]);
}

static plunge_status shift_peak(const complete_shifts *self, plunge_lm mode,
                                const plunge_curve *stress, plunge_estimate *results,
                                plunge_error *error) {
    plunge_curve H1;
    PLUNGE_TRY(plunge_results_curve(
        self->inputs, plunge_format_name("H1_%d_%d", mode.l, mode.m).text, &H1, error));
    const double *delays = plunge_results_find(self->inputs, "peak_delay")->values;
    const plunge_point peak =
        point_after_light_ring(delays[plunge_mode_index(PLUNGE_WITH_M0, mode.l, mode.m)]);
    const double rise = rise_of_peak(amplitude_at(&H1, peak), amplitude_at(stress, peak));
    const plunge_estimate particle = particle_shift(self, "peak_shift", mode);
    results[PEAK_SHIFT] =
        estimate(particle.re + rise, particle.error + plunge_curve_error(stress, peak));
    return PLUNGE_OK;
}

/* What the stress adds to h_lm, per epsilon delta. That includes what it does to the time and
 * phase of the peak. */
static plunge_status sample_stress(const complete_shifts *self, plunge_lm mode, double *times,
                                   size_t count, double complex *h, plunge_error *error) {
    double complex without[PLUNGE_RINGDOWN_MAX_SAMPLES + 1];
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = 1;
    request.strengths = self->strengths;
    request.times = times;
    request.time_count = count;
    request.modes = &mode;
    request.mode_count = 1;
    request.allow_aliasing = true;
    PLUNGE_TRY(plunge_modes(self->model, &request, count, times, (double *)without, error));
    request.stress = PLUNGE_WITH_STRESS;
    PLUNGE_TRY(plunge_modes(self->model, &request, count, times, (double *)h, error));
    for (size_t i = 0; i < count; i++)
        h[i] = (h[i] - without[i]) / SMALL_DELTA;
    return PLUNGE_OK;
}

static plunge_status shift_ringdown(const complete_shifts *self, plunge_lm mode,
                                    const plunge_curve *stress, mode_frequencies known,
                                    plunge_estimate *results, plunge_error *error) {
    /* One more sample than the fit needs gives the offset. */
    double times[PLUNGE_RINGDOWN_MAX_SAMPLES + 1], h_errors[PLUNGE_RINGDOWN_MAX_SAMPLES];
    double complex h[PLUNGE_RINGDOWN_MAX_SAMPLES + 1];
    size_t count = 0;
    PLUNGE_TRY(plunge_ringdown_times(&WINDOW, times, &count, error));
    times[count] = LONG_AFTER_RINGDOWN;
    PLUNGE_TRY(sample_stress(self, mode, times, count + 1, h, error));
    for (size_t i = 0; i < count; i++)
        h_errors[i] = plunge_curve_error(stress, point_after_light_ring(times[i]));

    plunge_estimate amplitudes[2 * FREQUENCIES];
    const size_t fitted = plunge_add_mirror_modes(known.omega, CONSTANT + 1);
    PLUNGE_TRY(plunge_fit_ringdown(&WINDOW, known.omega, fitted, h, h_errors, amplitudes, error));
    const plunge_estimate particle = particle_shift(self, "qnm_amplitude_shift", mode);
    results[QNM_SHIFT] = (plunge_estimate){.re = particle.re + amplitudes[0].re,
                                           .im = particle.im + amplitudes[0].im,
                                           .error = particle.error + amplitudes[0].error};
    results[OFFSET] = estimate(h[count], stress->errors[stress->count - 1]);
    return PLUNGE_OK;
}

static plunge_status find_results(const plunge_task *task, complete_shifts *self, size_t index,
                                  plunge_error *error) {
    const plunge_lm mode = plunge_mode_at(PLUNGE_WITHOUT_M0, index);
    plunge_estimate *results = self->results[index];
    plunge_curve stress;
    PLUNGE_TRY(plunge_results_curve(
        self->inputs, plunge_format_name("H2_stress_%d_%d", mode.l, mode.m).text, &stress, error));
    mode_frequencies frequencies;
    PLUNGE_TRY(find_frequencies(plunge_task_hole(task), mode, &frequencies, error));
    results[SUM_FREQUENCY] = estimate(frequencies.omega[SUM], 0);
    PLUNGE_TRY(shift_peak(self, mode, &stress, results, error));
    PLUNGE_TRY(shift_ringdown(self, mode, &stress, frequencies, results, error));
    return fit_sum_amplitude(self->inputs, self->model, mode.m, frequencies, &self->sums[index],
                             &results[SUM_AMPLITUDE], error);
}

static plunge_status give_result(plunge_task *task, const complete_shifts *self, int which,
                                 plunge_error *error) {
    double values[2 * MOST_MODES], errors[MOST_MODES], *next = values;
    for (size_t k = 0; k < self->mode_count; k++) {
        *next++ = self->results[k][which].re;
        if (RESULTS[which].is_complex)
            *next++ = self->results[k][which].im;
        errors[k] = self->results[k][which].error;
    }
    plunge_variable variable = {.name = RESULTS[which].name,
                                .units = RESULTS[which].units,
                                .description = RESULTS[which].description,
                                .axes = {AXIS},
                                .is_complex = RESULTS[which].is_complex,
                                .values = values,
                                .errors = errors};
    PLUNGE_TRY(plunge_give(task, &variable, error));
    if (!RESULTS[which].headline)
        return PLUNGE_OK;
    variable.name = RESULTS[which].headline; /* the first mode is (2,2) */
    variable.axes[0] = NULL;
    variable.is_headline = true;
    return plunge_give(task, &variable, error);
}

static plunge_status give_all(plunge_task *task, complete_shifts *self, plunge_error *error) {
    /* A complete shift needs both parts, and the particle's may end at a lower l. */
    const plunge_variable *particle_l = plunge_results_find(self->inputs, "mode_l");
    const size_t particle_count = plunge_results_size(self->inputs, particle_l);
    const double l_max =
        fmin(plunge_option_integer(task, "l_max"), particle_l->values[particle_count - 1]);
    self->mode_count = plunge_mode_count(PLUNGE_WITHOUT_M0, (int)l_max);
    for (size_t k = 0; k < self->mode_count; k++)
        PLUNGE_TRY(find_results(task, self, k, error));
    PLUNGE_TRY(give_mode_axis(task, AXIS, PLUNGE_WITHOUT_M0, self->mode_count, error));
    for (int which = 0; which < RESULT_COUNT; which++)
        PLUNGE_TRY(give_result(task, self, which, error));
    return PLUNGE_OK;
}

plunge_status give_complete_shifts(plunge_task *task, size_t scalar_term, const mode_sums *sums,
                                   plunge_error *error) {
    complete_shifts self = {.inputs = plunge_inputs(task), .sums = sums};
    plunge_term term;
    size_t term_count = 0;
    while (plunge_results_term(self.inputs, term_count, &term))
        term_count++;
    self.strengths = plunge_task_alloc(task, term_count, sizeof *self.strengths);
    if (!self.strengths)
        return PLUNGE_NO_MEMORY(error);
    self.strengths[scalar_term] = SMALL_DELTA;
    plunge_results_term(self.inputs, scalar_term, &self.scalar);
    PLUNGE_TRY(plunge_model_new(self.inputs, &self.model, error));
    const plunge_status status = give_all(task, &self, error);
    plunge_model_free(self.model);
    return status;
}
