/* The waves from Teukolsky's equation. It gives no H2, so they are those of the geodesic plunge. */
#include "waveform.h"

#include <plunge/qnm.h>

#include <string.h>

/* An end that misses a sample or the last time by this share of dt is taken to meet it. */
static const double ROUNDING = 1e-6;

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
                                const plunge_lm *modes, size_t mode_count, plunge_error *error) {
    const double start = deck_start(task), dt = plunge_option_real(task, "dt");
    const double mass_ratio = plunge_option_real(task, "mass_ratio");
    const size_t count = (size_t)((plunge_option_real(task, "end") - start) / dt + ROUNDING) + 1;
    double *times = plunge_task_alloc(task, count, sizeof *times);
    double *errors = plunge_task_alloc(task, count, sizeof *errors);
    emission *emissions = plunge_task_alloc(task, count, sizeof *emissions);
    double complex *h = plunge_task_alloc(task, count, sizeof *h);
    if (!times || !errors || !emissions || !h)
        return PLUNGE_NO_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        times[i] = start + dt * (double)i;
        emissions[i] = emission_for(waves, times[i]);
    }
    PLUNGE_TRY(give_times(task, "after the light ring", times, count, error));
    for (const plunge_lm *mode = modes; mode < modes + mode_count; mode++) {
        const size_t k = plunge_mode_index(PLUNGE_WITH_M0, mode->l, mode->m);
        if (k >= waves->mode_count) {
            plunge_error_set(error, "the amplitudes lack the mode (%d,%d)", mode->l, mode->m);
            return plunge_blame_option(task, "modes", error);
        }
        for (size_t i = 0; i < count; i++) {
            h[i] = mass_ratio * strain_of(waves, k, emissions[i]);
            errors[i] = mass_ratio * error_at(&waves->H1[k], emissions[i].T);
        }
        PLUNGE_TRY(
            give_mode_amplitude(task, "h", "r h_lm", "time", mode->l, mode->m, h, errors, error));
    }
    return warn_of_aliasing(task, waves->hole->a, modes, mode_count, dt, error);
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
    PLUNGE_TRY(check_times(task, waves->first_time, waves->last_time, error));
    plunge_lm listed[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(plunge_option_text(task, "modes"), listed, &count, error));
    return count ? give_modes(task, waves, listed, count, error)
                 : give_modes(task, waves, waves->modes, waves->mode_count, error);
}

const waveform_equation waveform_by_teukolsky = {check, finish};
