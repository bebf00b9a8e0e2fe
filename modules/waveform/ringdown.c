/* Fits h_lm = sum of A_n z_n + B_n conj(z_n), with z_n = exp(-i omega_ln (u - u_peak)): the QNMs
 * and their mirrors. The fit is linear, so the fit of dh/ddelta gives the amplitudes' shifts. */
#include "landmarks.h"

#include <plunge/numerics.h>

/* A sample every m1/2 from 30 m1 after the peak. A second fit, 6 m1 later, shows the error. */
enum { OVERTONES = 3, WINDOW = 101, LATER = 12, SAMPLES = WINDOW + LATER };
static const double FIRST_TIME = 30, STEP = 0.5;

/* A_n is the sum of weights times the samples in a window. */
typedef struct {
    double complex omega[OVERTONES];
    double complex weights[2][OVERTONES][WINDOW];
} multipole_fit;

typedef struct {
    const plunge_model *model;
    const plunge_lm *modes;
    size_t mode_count;
    double *strengths; /* by term */
    double times[SAMPLES];
    plunge_point points[WINDOW];
    multipole_fit *fits;       /* by l */
    double complex *h, *spare; /* [mode][sample] */
} fitting;

static plunge_status prepare_fit(const double *times, int l, multipole_fit *fit,
                                 plunge_error *error) {
    for (int n = 0; n < OVERTONES; n++)
        PLUNGE_TRY(plunge_qnm_frequency(-2, l, n, &fit->omega[n], error));
    for (int window = 0; window < 2; window++)
        PLUNGE_TRY(plunge_ringdown_weights(fit->omega, OVERTONES, times + (size_t)window * LATER,
                                           WINDOW, fit->weights[window][0], error));
    return PLUNGE_OK;
}

/* Every mode per epsilon, with one term at strength delta and the others off. */
static plunge_status sample_modes(const fitting *work, size_t term, double delta, double complex *h,
                                  plunge_error *error) {
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = 1;
    request.times = work->times;
    request.time_count = SAMPLES;
    request.strengths = work->strengths;
    double times[SAMPLES];
    work->strengths[term] = delta;
    const plunge_status status =
        plunge_modes(work->model, &request, SAMPLES, times, (double *)h, error);
    work->strengths[term] = 0;
    return status;
}

/* A strength that changes the orbit and the amplitude by about 1e-4 around the peak. */
static plunge_status choose_delta(const plunge_results *inputs, const plunge_term *term,
                                  double *delta, plunge_error *error) {
    static const char *const NAMES[] = {"rdot_1", "omega_1", "H2_2_2"};
    double largest = 1e-100;
    for (int which = 0; which < 3; which++) {
        plunge_curve curve;
        PLUNGE_TRY(plunge_results_curve(inputs, plunge_term_variable(term, "%s", NAMES[which]).text,
                                        &curve, error));
        for (int delay = -16; delay <= 12; delay += 4) {
            const plunge_point point =
                plunge_point_at(PLUNGE_CLOCK_T, plunge_time_after_light_ring(delay));
            const plunge_particle p = plunge_geodesic(point);
            const double sizes[] = {-p.f * p.beta, p.omega, 1};
            const double change =
                hypot(plunge_curve_real(&curve, point), plunge_curve_imag(&curve, point));
            largest = fmax(largest, change / sizes[which]);
        }
    }
    *delta = 1e-4 / largest;
    return PLUNGE_OK;
}

static plunge_status sample_shifts(const fitting *work, size_t term, double delta,
                                   plunge_error *error) {
    PLUNGE_TRY(sample_modes(work, term, delta, work->h, error));
    PLUNGE_TRY(sample_modes(work, term, -delta, work->spare, error));
    for (size_t k = 0; k < work->mode_count * SAMPLES; k++)
        work->h[k] = (work->h[k] - work->spare[k]) / (2 * delta);
    return PLUNGE_OK;
}

static double complex fit_amplitude(const fitting *work, size_t mode, int n, const plunge_curve *H,
                                    double *amplitude_error) {
    const multipole_fit *fit = &work->fits[work->modes[mode].l];
    const double complex *h = work->h + mode * SAMPLES;
    double complex A = 0, later = 0;
    double noise = 0;
    for (int i = 0; i < WINDOW; i++) {
        A += fit->weights[0][n][i] * h[i];
        later += fit->weights[1][n][i] * h[i + LATER];
        noise += cabs(fit->weights[0][n][i]) * plunge_curve_error(H, work->points[i]);
    }
    *amplitude_error = 2 * cabs(A - later) + noise;
    return A;
}

/* Of the waveform in GR, or with a term, of its shift. */
static plunge_status give_amplitudes(plunge_task *task, const fitting *work,
                                     const plunge_term *term, plunge_error *error) {
    double complex values[PLUNGE_MAX_MODES][OVERTONES];
    double errors[PLUNGE_MAX_MODES][OVERTONES];
    for (size_t k = 0; k < work->mode_count; k++) {
        const plunge_lm mode = work->modes[k];
        const plunge_name name = term ? plunge_term_variable(term, "H2_%d_%d", mode.l, mode.m)
                                      : plunge_format_name("H1_%d_%d", mode.l, mode.m);
        plunge_curve H;
        PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), name.text, &H, error));
        for (int n = 0; n < OVERTONES; n++)
            values[k][n] = fit_amplitude(work, k, n, &H, &errors[k][n]);
    }
    const plunge_name all = term ? plunge_term_variable(term, "qnm_amplitude_shift")
                                 : plunge_format_name("qnm_amplitude");
    const plunge_name first =
        term ? plunge_term_variable(term, "A220_shift") : plunge_format_name("A220");
    plunge_variable variable = {all.text,
                                "m1",
                                term ? "shift of the QNM amplitude, per epsilon delta"
                                     : "QNM amplitude at the peak of |h22|, per epsilon",
                                {MODE_AXIS, "overtone"},
                                .is_complex = true,
                                .values = (double *)values,
                                .errors = (double *)errors};
    PLUNGE_TRY(plunge_give(task, &variable, error));
    variable.name = first.text;
    variable.axes[0] = variable.axes[1] = NULL;
    variable.is_headline = true;
    return plunge_give(task, &variable, error);
}

static plunge_status give_frequencies(plunge_task *task, const fitting *work, plunge_error *error) {
    double complex omega[PLUNGE_MAX_MODES][OVERTONES];
    for (size_t k = 0; k < work->mode_count; k++)
        for (int n = 0; n < OVERTONES; n++)
            omega[k][n] = work->fits[work->modes[k].l].omega[n];
    PLUNGE_TRY(plunge_give_index(task, "overtone", "QNM overtone n", 0, OVERTONES - 1, error));
    const plunge_variable frequencies = {"qnm_frequency",
                                         "1/m1",
                                         "QNM frequency, by Leaver's method",
                                         {MODE_AXIS, "overtone"},
                                         .is_complex = true,
                                         .values = (double *)omega};
    return plunge_give(task, &frequencies, error);
}

plunge_status give_ringdown(plunge_task *task, const plunge_model *model, plunge_error *error) {
    fitting work = {.model = model};
    work.modes = plunge_model_modes(model, &work.mode_count);
    const int l_max = work.modes[work.mode_count - 1].l;
    plunge_term term;
    size_t term_count = 0;
    while (plunge_results_term(plunge_inputs(task), term_count, &term))
        term_count++;
    work.strengths = plunge_task_alloc(task, term_count + 1, sizeof(double));
    work.fits = plunge_task_alloc(task, l_max + 1, sizeof(multipole_fit));
    work.h = plunge_task_alloc(task, work.mode_count * SAMPLES, sizeof(double complex));
    work.spare = plunge_task_alloc(task, work.mode_count * SAMPLES, sizeof(double complex));
    if (!work.strengths || !work.fits || !work.h || !work.spare)
        return PLUNGE_NO_MEMORY(error);
    for (int i = 0; i < SAMPLES; i++)
        work.times[i] = FIRST_TIME + i * STEP;
    for (int i = 0; i < WINDOW; i++) /* for errors, the light ring may stand for the peak */
        work.points[i] =
            plunge_point_at(PLUNGE_CLOCK_T, plunge_time_after_light_ring(work.times[i]));
    for (int l = 2; l <= l_max; l++)
        PLUNGE_TRY(prepare_fit(work.times, l, &work.fits[l], error));
    PLUNGE_TRY(give_frequencies(task, &work, error));

    PLUNGE_TRY(sample_modes(&work, 0, 0, work.h, error));
    PLUNGE_TRY(give_amplitudes(task, &work, NULL, error));
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++) {
        double delta = 0;
        PLUNGE_TRY(choose_delta(plunge_inputs(task), &term, &delta, error));
        PLUNGE_TRY(sample_shifts(&work, k, delta, error));
        PLUNGE_TRY(give_amplitudes(task, &work, &term, error));
    }
    return PLUNGE_OK;
}
