/* The waveform of the deck's binary, and the peaks and ringdown of every binary. */
#include "waveform.h"

#include <plunge/field.h>

#include <math.h>

static const plunge_option OPTIONS[] = {
    {.name = "mass_ratio",
     .type = PLUNGE_REAL,
     .fallback = "0.2",
     .min = 1e-12,
     .max = 1,
     .keeps_work = true,
     .help = "epsilon = m2/m1; beside [imr], the default is that section's"},
    {.name = "charge",
     .type = PLUNGE_REAL,
     .fallback = DEFAULT_CHARGE,
     .min = -1e6,
     .max = 1e6,
     .keeps_work = true,
     .help = "lambda = q/m2; likewise. No effect with spin"},
    {.name = "modes",
     .type = PLUNGE_MODES,
     .fallback = "",
     .keeps_work = true,
     .help = "the modes to store, as in `2,2 3,3`; all with m >= 0 if empty"},
    {.name = "start",
     .type = PLUNGE_REAL,
     .fallback = "auto",
     .min = -1e6,
     .max = 1e6,
     .keeps_work = true,
     .help = "the first time, in m1 from the peak, or with spin from the light ring; auto is -100, "
             "or later if the expansion holds only later"},
    {.name = "end",
     .type = PLUNGE_REAL,
     .fallback = "100",
     .min = -1e6,
     .max = 1e6,
     .keeps_work = true,
     .help = "the last time"},
    {.name = "dt",
     .type = PLUNGE_REAL,
     .fallback = "0.5",
     .min = 1e-4,
     .max = 100,
     .keeps_work = true,
     .help = "the time between samples"},
    {0}};

enum { MOST_STORED_SAMPLES = 1000000 };

static const waveform_equation *equation_of(const plunge_task *task) {
    return plunge_deck_solves_teukolsky(task) ? &waveform_by_teukolsky : &waveform_by_master;
}

static plunge_status check_modes(const plunge_task *task, plunge_error *error) {
    plunge_lm modes[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(plunge_option_text(task, "modes"), modes, &count, error));
    /* If a plugin gives the amplitudes and announces nothing, the model checks l later. */
    const double announced = plunge_announced(task, "gravity_l_max");
    const double l_max = isnan(announced) ? INFINITY : announced;
    for (size_t k = 0; k < count; k++) {
        bool is_repeated = false;
        for (size_t j = 0; j < k; j++)
            is_repeated |= modes[j].l == modes[k].l && modes[j].m == modes[k].m;
        if (is_repeated || modes[k].l < 2 || modes[k].l > l_max || modes[k].m < 0)
            return PLUNGE_REFUSE(error,
                                 "mode %zu of the list: name each once, as l,m with m >= 0 "
                                 "and 2 <= l <= gravity.l_max = %g",
                                 k + 1, l_max);
    }
    return PLUNGE_OK;
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    if (check_modes(task, error) != PLUNGE_OK)
        return plunge_blame_option(task, "modes", error);
    const double start = deck_start(task);
    const double steps = (plunge_option_real(task, "end") - start) / plunge_option_real(task, "dt");
    if (steps >= 0 && steps < MOST_STORED_SAMPLES)
        return equation_of(task)->check(task, error);
    plunge_error_set(error, "start, end and dt give %.6g samples; the limits are 1 and %d",
                     fmax(0, floor(steps) + 1), MOST_STORED_SAMPLES);
    return plunge_blame_option(task, steps < 0 ? "end" : "dt", error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    warn_of_second_binary(task);
    geodesic_waves waves;
    PLUNGE_TRY(load_waves(task, &waves, error));
    PLUNGE_TRY(give_mode_axis(task, MODE_AXIS, PLUNGE_WITH_M0, waves.mode_count, error));
    PLUNGE_TRY(plunge_give_index(task, "overtone", "QNM overtone n", 0, OVERTONES - 1, error));
    const plunge_variable frequencies = {.name = "qnm_frequency",
                                         .units = "1/m1",
                                         .description = "QNM frequency, by Leaver's method",
                                         .axes = {MODE_AXIS, "overtone"},
                                         .is_complex = true,
                                         .values = (const double *)waves.qnm};
    PLUNGE_TRY(plunge_give(task, &frequencies, error));
    return equation_of(task)->finish(task, &waves, error);
}

const plunge_module waveform_module = {
    .name = "waveform",
    .summary = "The modes h_lm aligned at the peak, their peaks and their ringdown",
    .revision = 1,
    .options = OPTIONS,
    .needs = "orbit amplitudes",
    .gives = "waveform particle_waves",
    .check = check,
    .finish = finish};
