/* Each mode's QNM amplitudes: h_lm is the sum of A_n exp(-i omega_ln (u - u_peak)) and of the
 * mirror modes. The fit is linear, so the fit of dh/ddelta gives the amplitudes' shifts. */
#include "waveform.h"

#include <plunge/geodesic.h>
#include <plunge/numerics.h>
#include <plunge/ringdown.h>

static const plunge_ringdown_window WINDOW = PLUNGE_RINGDOWN_WINDOW_INIT;

/* dh/ddelta is a central difference, in which the orbit and the amplitude change by this share.
 * Its square, the difference's own error, is then far below that of H2. */
static const double RELATIVE_CHANGE = 1e-4;

typedef struct {
    const plunge_model *model;
    const geodesic_waves *waves;
    size_t time_count;
    double *strengths; /* delta of each force term */
    double times[PLUNGE_RINGDOWN_MAX_SAMPLES];
    plunge_point points[PLUNGE_RINGDOWN_MAX_SAMPLES]; /* the particle's place at those times */
    double complex *h, *h_opposite;                   /* [mode][time]; the second is at -delta */
} ringdown;

/* Every mode per epsilon, with one force term at strength delta and the others off. */
static plunge_status sample_modes(const ringdown *self, size_t term, double delta,
                                  double complex *h, plunge_error *error) {
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = 1;
    request.times = self->times;
    request.time_count = self->time_count;
    request.strengths = self->strengths;
    request.modes = self->waves->modes;
    request.mode_count = self->waves->mode_count;
    double times[PLUNGE_RINGDOWN_MAX_SAMPLES];
    self->strengths[term] = delta;
    const plunge_status status =
        plunge_modes(self->model, &request, self->time_count, times, (double *)h, error);
    self->strengths[term] = 0;
    return status;
}

/* The strength at which the term changes rdot, Omega or H22 by RELATIVE_CHANGE around the peak. */
static plunge_status choose_delta(const plunge_results *inputs, const plunge_term *term,
                                  double *delta, plunge_error *error) {
    static const char *const NAMES[] = {"rdot_1", "omega_1", "H2_2_2"};
    double largest = 1e-100; /* not zero, since a term may have no effect */
    for (int which = 0; which < 3; which++) {
        plunge_curve curve;
        PLUNGE_TRY(plunge_results_curve(inputs, plunge_term_variable(term, "%s", NAMES[which]).text,
                                        &curve, error));
        for (int delay = -16; delay <= 12; delay += 4) { /* in m1 from the light ring */
            const plunge_point point =
                plunge_point_at(PLUNGE_CLOCK_T, plunge_time_after_light_ring(delay));
            const plunge_particle p = plunge_geodesic(point);
            const double sizes_in_gr[] = {-p.f * p.beta, p.omega, 1};
            largest = fmax(largest, cabs(amplitude_at(&curve, point)) / sizes_in_gr[which]);
        }
    }
    *delta = RELATIVE_CHANGE / largest;
    return PLUNGE_OK;
}

/* Fills h with dh/ddelta. */
static plunge_status sample_shifts(const ringdown *self, size_t term, double delta,
                                   plunge_error *error) {
    PLUNGE_TRY(sample_modes(self, term, delta, self->h, error));
    PLUNGE_TRY(sample_modes(self, term, -delta, self->h_opposite, error));
    for (size_t k = 0; k < self->waves->mode_count * self->time_count; k++)
        self->h[k] = (self->h[k] - self->h_opposite[k]) / (2 * delta);
    return PLUNGE_OK;
}

/* The errors of the samples of h are those of its amplitude H. */
static plunge_status fit_mode(const ringdown *self, size_t mode, const plunge_curve *H,
                              double complex *values, double *errors, plunge_error *error) {
    double h_errors[PLUNGE_RINGDOWN_MAX_SAMPLES];
    for (size_t i = 0; i < self->time_count; i++)
        h_errors[i] = plunge_curve_error(H, self->points[i]);
    double complex omega[2 * OVERTONES];
    for (int n = 0; n < OVERTONES; n++)
        omega[n] = self->waves->qnm[mode][n];
    plunge_estimate amplitudes[2 * OVERTONES];
    PLUNGE_TRY(plunge_fit_ringdown(&WINDOW, omega, plunge_add_mirror_modes(omega, OVERTONES),
                                   self->h + mode * self->time_count, h_errors, amplitudes, error));
    for (int n = 0; n < OVERTONES; n++) {
        values[n] = CMPLX(amplitudes[n].re, amplitudes[n].im);
        errors[n] = amplitudes[n].error;
    }
    return PLUNGE_OK;
}

/* Gives the amplitudes in GR if `term` is NULL, and otherwise their shifts by that term. */
static plunge_status give_amplitudes(plunge_task *task, const ringdown *self,
                                     const plunge_term *term, plunge_error *error) {
    double complex values[PLUNGE_MAX_MODES][OVERTONES];
    double errors[PLUNGE_MAX_MODES][OVERTONES];
    for (size_t k = 0; k < self->waves->mode_count; k++) {
        const plunge_lm mode = self->waves->modes[k];
        const plunge_name name = term ? plunge_term_variable(term, "H2_%d_%d", mode.l, mode.m)
                                      : plunge_format_name("H1_%d_%d", mode.l, mode.m);
        plunge_curve H;
        PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), name.text, &H, error));
        PLUNGE_TRY(fit_mode(self, k, &H, values[k], errors[k], error));
    }
    const plunge_name all = term ? plunge_term_variable(term, "qnm_amplitude_shift")
                                 : plunge_format_name("qnm_amplitude");
    plunge_variable variable = {.name = all.text,
                                .units = "m1",
                                .description =
                                    term ? "shift of the QNM amplitude, per epsilon delta"
                                         : "QNM amplitude at the peak of |h22|, per epsilon",
                                .axes = {MODE_AXIS, "overtone"},
                                .is_complex = true,
                                .values = (double *)values,
                                .errors = (double *)errors};
    PLUNGE_TRY(plunge_give(task, &variable, error));

    /* The first of them, the fundamental of (2,2), is also a headline number. */
    const plunge_name first =
        term ? plunge_term_variable(term, "A220_shift") : plunge_format_name("A220");
    variable.name = first.text;
    variable.axes[0] = variable.axes[1] = NULL;
    variable.is_headline = true;
    return plunge_give(task, &variable, error);
}

static plunge_status prepare(plunge_task *task, ringdown *self, plunge_error *error) {
    PLUNGE_TRY(plunge_ringdown_times(&WINDOW, self->times, &self->time_count, error));
    /* These points serve only to look up errors, so the light ring may stand for the peak. */
    for (size_t i = 0; i < self->time_count; i++)
        self->points[i] =
            plunge_point_at(PLUNGE_CLOCK_T, plunge_time_after_light_ring(self->times[i]));
    plunge_term term;
    size_t term_count = 0;
    while (plunge_results_term(plunge_inputs(task), term_count, &term))
        term_count++;
    const size_t samples = self->waves->mode_count * self->time_count;
    self->strengths = plunge_task_alloc(task, term_count + 1, sizeof *self->strengths);
    self->h = plunge_task_alloc(task, samples, sizeof *self->h);
    self->h_opposite = plunge_task_alloc(task, samples, sizeof *self->h_opposite);
    if (!self->strengths || !self->h || !self->h_opposite)
        return PLUNGE_NO_MEMORY(error);
    return PLUNGE_OK;
}

plunge_status give_ringdown(plunge_task *task, const geodesic_waves *waves,
                            const plunge_model *model, plunge_error *error) {
    ringdown self = {.model = model, .waves = waves};
    PLUNGE_TRY(prepare(task, &self, error));
    PLUNGE_TRY(sample_modes(&self, 0, 0, self.h, error));
    PLUNGE_TRY(give_amplitudes(task, &self, NULL, error));
    plunge_term term;
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++) {
        if (is_in_second_order(plunge_inputs(task), &term))
            continue;
        double delta = 0;
        PLUNGE_TRY(choose_delta(plunge_inputs(task), &term, &delta, error));
        PLUNGE_TRY(sample_shifts(&self, k, delta, error));
        PLUNGE_TRY(give_amplitudes(task, &self, &term, error));
    }
    return PLUNGE_OK;
}
