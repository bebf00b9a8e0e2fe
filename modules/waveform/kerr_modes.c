/* The stored modes h_lm of the geodesic plunge, for the deck's mass ratio and times. */
#include "kerr.h"

#include <plunge/modes.h>
#include <plunge/qnm.h>

/* An end that misses a sample or the last time by this share of dt is taken to meet it. */
static const double ROUNDING = 1e-6;

typedef struct {
    size_t count;
    double mass_ratio, dt;
    double *times, *errors;
    emission *emissions;
    double complex *h;
} series;

static plunge_status make_series(plunge_task *task, const kerr_waves *waves, series *made,
                                 plunge_error *error) {
    const double start = deck_start(task), end = plunge_option_real(task, "end");
    const double dt = plunge_option_real(task, "dt");
    if (start < waves->first_time || end > waves->last_time + ROUNDING * dt) {
        plunge_error_set(error, "the waves are known from %.0f to %.6g m1 after the light ring",
                         ceil(waves->first_time), waves->last_time);
        return plunge_blame_option(task, start < waves->first_time ? "start" : "end", error);
    }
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

static plunge_status give_mode(plunge_task *task, const kerr_waves *waves, plunge_lm mode,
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
    const plunge_name name = plunge_format_name("h_%d_%d", mode.l, mode.m);
    const plunge_variable variable = {.name = name.text,
                                      .units = "m1",
                                      .description = "r h_lm of the geodesic plunge",
                                      .axes = {"time"},
                                      .is_complex = true,
                                      .values = (const double *)samples->h,
                                      .errors = samples->errors};
    return plunge_give(task, &variable, error);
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

plunge_status give_kerr_modes(plunge_task *task, const kerr_waves *waves, plunge_error *error) {
    series samples = {0};
    PLUNGE_TRY(make_series(task, waves, &samples, error));
    const plunge_variable mass_ratio = {.name = "mass_ratio",
                                        .units = "1",
                                        .description = "epsilon = m2/m1 of the stored waveform",
                                        .values = &samples.mass_ratio};
    const plunge_variable time = {.name = "time",
                                  .units = "m1",
                                  .description = "retarded time after the light ring",
                                  .axes = {"time"},
                                  .length = samples.count,
                                  .values = samples.times};
    PLUNGE_TRY(plunge_give(task, &mass_ratio, error));
    PLUNGE_TRY(plunge_give(task, &time, error));

    plunge_lm listed[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(plunge_option_text(task, "modes"), listed, &count, error));
    const plunge_lm *modes = count ? listed : waves->modes;
    count = count ? count : waves->mode_count;
    for (size_t k = 0; k < count; k++)
        PLUNGE_TRY(give_mode(task, waves, modes[k], &samples, error));
    return warn_of_aliasing(task, waves->hole->a, modes, count, samples.dt, error);
}
