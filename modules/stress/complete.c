/* The complete shifts of each mode's peak and ringdown: the particle's, plus the stress's. */
#include "stress.h"

#include <plunge/numerics.h>

#include <math.h>

#define AXIS "stress_mode"

/* The fit has three overtones, the sum frequency and a constant. Its window is that of the partial
 * shifts, a sample every m1/2 from 30 m1; fits 6 m1 earlier and later show its error. */
enum { OVERTONES = 3, SUM = OVERTONES, CONSTANT, TERMS };
enum { WINDOW = 101, SLIDE = 12, SAMPLES = WINDOW + 2 * SLIDE };
static const double FIRST_TIME = 24, STEP = 0.5, SMALL_DELTA = 1e-6;

enum { PEAK, QNM, SUM_FREQUENCY, SUM_AMPLITUDE, OFFSET, RESULTS };

static const plunge_variable FORMS[RESULTS] = {
    {"complete_peak_shift", "m1", "shift of each mode's peak with the stress, per epsilon delta"},
    {"complete_qnm_amplitude_shift", "m1", "shift of the fundamental QNM's amplitude, likewise",
     .is_complex = true},
    {"sum_frequency", "1/m1", "the leading sum of two scalar QNM frequencies", .is_complex = true},
    {"sum_amplitude", "m1", "its amplitude at the peak of |h22|, per epsilon delta",
     .is_complex = true},
    {"stress_offset", "m1", "what is left of h_lm for ever, per epsilon delta",
     .is_complex = true}};

typedef struct {
    const plunge_results *inputs;
    const plunge_term *scalar;
    const target_sums *sums;
    plunge_model *model;
    double *strengths; /* by term: the scalar's is small, and the others zero */
    size_t count;
    double l[MOST_TARGETS], m[MOST_TARGETS];
    plunge_estimate results[RESULTS][MOST_TARGETS];
} shifts;

static plunge_estimate estimate(double complex value, double error) {
    return (plunge_estimate){creal(value), cimag(value), error};
}

static double complex value_at(const plunge_curve *curve, plunge_point point) {
    return CMPLX(plunge_curve_real(curve, point), plunge_curve_imag(curve, point));
}

static plunge_point point_after_light_ring(double delay) {
    return plunge_point_at(PLUNGE_CLOCK_T, plunge_time_after_light_ring(delay));
}

/* The waveform module's modes include m = 0. */
static plunge_estimate partial(const shifts *self, const char *stem, plunge_lm mode,
                               size_t stride) {
    const plunge_variable *all =
        plunge_results_find(self->inputs, plunge_term_variable(self->scalar, "%s", stem).text);
    const size_t k = (target_index(mode.l, mode.m) + mode.l - 2) * stride;
    return all->is_complex
               ? (plunge_estimate){all->values[2 * k], all->values[2 * k + 1], all->errors[k]}
               : (plunge_estimate){all->values[k], 0, all->errors[k]};
}

static plunge_status shift_peak(shifts *self, plunge_lm mode, const plunge_curve *stress,
                                plunge_error *error) {
    plunge_curve H1;
    PLUNGE_TRY(plunge_results_curve(
        self->inputs, plunge_format_name("H1_%d_%d", mode.l, mode.m).text, &H1, error));
    const double *delays = plunge_results_find(self->inputs, "peak_delay")->values;
    const plunge_point peak = point_after_light_ring(delays[self->count + mode.l - 2]);
    const double complex H = value_at(&H1, peak);
    const plunge_estimate particle = partial(self, "peak_shift", mode, 1);
    self->results[PEAK][self->count] =
        estimate(particle.re + creal(conj(H) * value_at(stress, peak)) / cabs(H),
                 particle.error + plunge_curve_error(stress, peak));
    return PLUNGE_OK;
}

/* What the stress adds to h_lm, with what it does to the time and phase of the peak. The last
 * sample lies long after the ringdown. */
static plunge_status sample_stress(const shifts *self, plunge_lm mode, double *times,
                                   double complex *h, plunge_error *error) {
    double complex without[SAMPLES + 1];
    for (size_t i = 0; i <= SAMPLES; i++)
        times[i] = i < SAMPLES ? FIRST_TIME + STEP * (double)i : 1e4;
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = 1;
    request.strengths = self->strengths;
    request.times = times;
    request.time_count = SAMPLES + 1;
    request.modes = &mode;
    request.mode_count = 1;
    request.allow_aliasing = true;
    PLUNGE_TRY(plunge_modes(self->model, &request, SAMPLES + 1, times, (double *)without, error));
    request.stress = PLUNGE_WITH_STRESS;
    PLUNGE_TRY(plunge_modes(self->model, &request, SAMPLES + 1, times, (double *)h, error));
    for (size_t i = 0; i <= SAMPLES; i++)
        h[i] = (h[i] - without[i]) / SMALL_DELTA;
    return PLUNGE_OK;
}

static plunge_status fit_ringdown(shifts *self, plunge_lm mode, const plunge_curve *stress,
                                  plunge_error *error) {
    double times[SAMPLES + 1], noise = 0;
    double complex h[SAMPLES + 1], omega[TERMS], weights[TERMS][WINDOW], fits[3] = {0};
    PLUNGE_TRY(sample_stress(self, mode, times, h, error));
    for (int n = 0; n < OVERTONES; n++)
        PLUNGE_TRY(plunge_qnm_frequency(-2, mode.l, n, &omega[n], error));
    PLUNGE_TRY(sum_frequency(mode, &omega[SUM], error));
    omega[CONSTANT] = 0;
    for (size_t window = 0; window < 3; window++) {
        const size_t first = window * SLIDE;
        PLUNGE_TRY(plunge_ringdown_weights(omega, TERMS, times + first, WINDOW, weights[0], error));
        for (size_t i = 0; i < WINDOW; i++) {
            const double off = plunge_curve_error(stress, point_after_light_ring(times[first + i]));
            fits[window] += weights[0][i] * h[first + i];
            noise += window == 1 ? cabs(weights[0][i]) * off : 0;
        }
    }
    const plunge_estimate particle = partial(self, "qnm_amplitude_shift", mode, OVERTONES);
    self->results[QNM][self->count] =
        estimate(CMPLX(particle.re, particle.im) + fits[1],
                 particle.error + noise + cabs(fits[0] - fits[1]) + cabs(fits[2] - fits[1]));
    self->results[SUM_FREQUENCY][self->count] = estimate(omega[SUM], 0);
    self->results[OFFSET][self->count] = estimate(h[SAMPLES], stress->errors[stress->count - 1]);
    return PLUNGE_OK;
}

static plunge_status give_result(plunge_task *task, const shifts *self, int which,
                                 const char *headline, plunge_error *error) {
    double values[2 * MOST_TARGETS], errors[MOST_TARGETS], *next = values;
    plunge_variable variable = FORMS[which];
    for (size_t k = 0; k < self->count; k++) {
        *next++ = self->results[which][k].re;
        if (variable.is_complex)
            *next++ = self->results[which][k].im;
        errors[k] = self->results[which][k].error;
    }
    variable.values = values;
    variable.errors = errors;
    variable.axes[0] = AXIS;
    PLUNGE_TRY(plunge_give(task, &variable, error));
    variable.name = headline; /* the first mode is (2,2) */
    variable.axes[0] = NULL;
    variable.is_headline = true;
    return headline ? plunge_give(task, &variable, error) : PLUNGE_OK;
}

static plunge_status give_all(plunge_task *task, shifts *self, plunge_error *error) {
    const int l_max = (int)fmin(plunge_option_integer(task, "l_max"),
                                plunge_option_integer(task, "gravity.l_max"));
    for (int l = 2; l <= l_max; l++)
        for (int m = l; m > 0; m--, self->count++) {
            plunge_curve stress;
            PLUNGE_TRY(plunge_results_curve(
                self->inputs, plunge_format_name("H2_stress_%d_%d", l, m).text, &stress, error));
            PLUNGE_TRY(shift_peak(self, (plunge_lm){l, m}, &stress, error));
            PLUNGE_TRY(fit_ringdown(self, (plunge_lm){l, m}, &stress, error));
            PLUNGE_TRY(fit_sum_amplitude(self->inputs, self->model, (plunge_lm){l, m},
                                         &self->sums[self->count],
                                         &self->results[SUM_AMPLITUDE][self->count], error));
            self->l[self->count] = l;
            self->m[self->count] = m;
        }
    PLUNGE_TRY(plunge_give_index(task, AXIS, "mode with m > 0, by rising l and falling m", 0,
                                 (int)self->count - 1, error));
    PLUNGE_TRY(plunge_give(task, &(plunge_variable){AXIS "_l", "1", "l", {AXIS}, .values = self->l},
                           error));
    PLUNGE_TRY(plunge_give(task, &(plunge_variable){AXIS "_m", "1", "m", {AXIS}, .values = self->m},
                           error));
    static const char *const HEADLINES[RESULTS] = {[PEAK] = "complete_h22_peak_shift",
                                                   [QNM] = "complete_A220_shift",
                                                   [SUM_AMPLITUDE] = "h22_sum_amplitude",
                                                   [OFFSET] = "h22_offset"};
    for (int which = 0; which < RESULTS; which++)
        PLUNGE_TRY(give_result(task, self, which, HEADLINES[which], error));
    return PLUNGE_OK;
}

plunge_status give_complete_shifts(plunge_task *task, const plunge_term *scalar,
                                   const target_sums *sums, plunge_error *error) {
    shifts self = {plunge_inputs(task), scalar, sums};
    size_t terms = 0, own = 0;
    for (plunge_term term; plunge_results_term(self.inputs, terms, &term); terms++)
        own = term.name == scalar->name ? terms : own;
    if (!(self.strengths = plunge_task_alloc(task, terms, sizeof(double))))
        return PLUNGE_NO_MEMORY(error);
    self.strengths[own] = SMALL_DELTA;
    PLUNGE_TRY(plunge_model_new(self.inputs, &self.model, error));
    const plunge_status status = give_all(task, &self, error);
    plunge_model_free(self.model);
    return status;
}
