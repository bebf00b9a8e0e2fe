/* The waves from Teukolsky's equation. It gives no H2, so they are those of the geodesic plunge. */
#include "waveform.h"

#include <plunge/qnm.h>

#include <string.h>

/* An end that misses a sample or the last time by this share of dt is taken to meet it. */
static const double ROUNDING = 1e-6;

typedef struct {
    size_t count;
    double mass_ratio, dt;
    double *times, *errors;
    emission *emissions;
    double complex *h;
} series;

static plunge_status check_times(const plunge_task *task, double first, double last,
                                 plunge_error *error) {
    const bool is_early = deck_start(task) < first;
    const bool is_late =
        plunge_option_real(task, "end") > last + ROUNDING * plunge_option_real(task, "dt");
    if (!is_early && !is_late)
        return PLUNGE_OK;
    plunge_error_set(error, "the waves are known from %.0f to %.6g m1 after the light ring",
                     ceil(first), last);
    return plunge_blame_option(task, is_early ? "start" : "end", error);
}

/* A plugin that gives the amplitudes may announce nothing. The NaNs then pass, and the times are
 * checked when the amplitudes are there. */
static plunge_status check(const plunge_task *task, plunge_error *error) {
    return check_times(task, plunge_announced(task, "gravity_first_delay"),
                       plunge_announced(task, "gravity_last_delay"), error);
}

static plunge_status make_series(plunge_task *task, const geodesic_waves *waves, series *made,
                                 plunge_error *error) {
    PLUNGE_TRY(check_times(task, waves->first_time, waves->last_time, error));
    const double start = deck_start(task), end = plunge_option_real(task, "end");
    const double dt = plunge_option_real(task, "dt");
    const size_t count = (size_t)((end - start) / dt + ROUNDING) + 1;
    *made = (series){.count = count,
                     .mass_ratio = plunge_option_real(task, "mass_ratio"),
                     .dt = dt,
                     .times = plunge_task_alloc(task, count, sizeof(double)),
                     .errors = plunge_task_alloc(task, count, sizeof(double)),
                     .emissions = plunge_task_alloc(task, count, sizeof(emission)),
                     .h = plunge_task_alloc(task, count, sizeof(double complex))};
    if (!made->times || !made->errors || !made->emissions || !made->h)
        return PLUNGE_NO_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        made->times[i] = start + dt * (double)i;
        made->emissions[i] = emission_for(waves, made->times[i]);
    }
    return PLUNGE_OK;
}

static plunge_status give_mode(plunge_task *task, const geodesic_waves *waves, plunge_lm mode,
                               const series *samples, plunge_error *error) {
    const size_t k = plunge_mode_index(PLUNGE_WITH_M0, mode.l, mode.m);
    if (k >= waves->mode_count) {
        plunge_error_set(error, "the amplitudes lack the mode (%d,%d)", mode.l, mode.m);
        return plunge_blame_option(task, "modes", error);
    }
    for (size_t i = 0; i < samples->count; i++) {
        samples->h[i] = samples->mass_ratio * strain_of(waves, k, samples->emissions[i]);
        samples->errors[i] = samples->mass_ratio * error_at(&waves->H1[k], samples->emissions[i].T);
    }
    return give_strain(task, mode, samples->h, samples->errors, error);
}

/* A mode is fastest in its ringdown, in the QNM that turns with the hole. */
static plunge_status warn_of_aliasing(const plunge_task *task, double a, const plunge_lm *modes,
                                      size_t count, double dt, plunge_error *error) {
    double fastest = 0;
    for (size_t k = 0; k < count; k++) {
        double complex omega = 0;
        PLUNGE_TRY(
            plunge_kerr_qnm_frequency(-2, modes[k].l, modes[k].m, 0, fabs(a), &omega, error));
        fastest = fmax(fastest, creal(omega));
    }
    if (dt > PLUNGE_PI / fastest)
        plunge_warn(task, "dt = %g m1 aliases the ringdown, which needs dt < %.4g m1", dt,
                    PLUNGE_PI / fastest);
    return PLUNGE_OK;
}

static plunge_status give_modes(plunge_task *task, const geodesic_waves *waves,
                                plunge_error *error) {
    series samples = {0};
    PLUNGE_TRY(make_series(task, waves, &samples, error));
    PLUNGE_TRY(give_times(task, "after the light ring", samples.times, samples.count, error));

    plunge_lm listed[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(plunge_option_text(task, "modes"), listed, &count, error));
    const plunge_lm *modes = count ? listed : waves->modes;
    count = count ? count : waves->mode_count;
    for (size_t k = 0; k < count; k++)
        PLUNGE_TRY(give_mode(task, waves, modes[k], &samples, error));
    return warn_of_aliasing(task, waves->hole->a, modes, count, samples.dt, error);
}

static plunge_status finish(plunge_task *task, const geodesic_waves *waves, plunge_error *error) {
    plunge_note(task,
                "with Teukolsky's equation the waves are the geodesic's: no force shifts them, "
                "waveform.charge has no effect, and their time counts from the light ring");
    if (plunge_option_real(task, "charge") != 0 && !is_as_in_imr(task, "charge") &&
        strcmp(plunge_option_text(task, "charge"), DEFAULT_CHARGE) != 0)
        plunge_warn(task,
                    "waveform.charge has no effect with a spin, or with Teukolsky's equation");
    PLUNGE_TRY(give_peaks_if_any(task, waves, error));
    PLUNGE_TRY(give_kerr_ringdown(task, waves, error));
    return give_modes(task, waves, error);
}

const waveform_equation waveform_by_teukolsky = {check, finish};
