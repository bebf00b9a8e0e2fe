/* The waveform of the deck's binary, and the peaks and ringdown of every binary. */
#include "kerr.h"
#include "mode_results.h"

#include <plunge/field.h>

#include <math.h>
#include <string.h>

#define DEFAULT_CHARGE "0.125"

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
static const double DEFAULT_START = -100; /* in m1, as in the waveform library */

double deck_start(const plunge_task *task) {
    return plunge_option_is_set(task, "start") ? plunge_option_real(task, "start") : DEFAULT_START;
}

static bool has_imr(const plunge_task *task) {
    return !isnan(plunge_announced(task, "has_imr"));
}

static bool is_as_in_imr(const plunge_task *task, const char *key) {
    return has_imr(task) && plunge_option_real(task, key) ==
                                plunge_option_real(task, plunge_format_name("imr.%s", key).text);
}

static bool has_binary_of_imr(const plunge_task *task) {
    return is_as_in_imr(task, "mass_ratio") && is_as_in_imr(task, "charge");
}

static void warn_of_second_binary(const plunge_task *task) {
    if (has_imr(task) && !has_binary_of_imr(task))
        plunge_warn(
            task,
            "these results hold two binaries: h_l_m is for the mass ratio %g and the charge "
            "%g, and the imr_ variables for %g and %g",
            plunge_option_real(task, "mass_ratio"), plunge_option_real(task, "charge"),
            plunge_option_real(task, "imr.mass_ratio"), plunge_option_real(task, "imr.charge"));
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
        return PLUNGE_OK;
    plunge_error_set(error, "start, end and dt give %.6g samples; the limits are 1 and %d",
                     fmax(0, floor(steps) + 1), MOST_STORED_SAMPLES);
    return plunge_blame_option(task, steps < 0 ? "end" : "dt", error);
}

static plunge_status give_mode_axis(plunge_task *task, const plunge_lm *modes, size_t count,
                                    plunge_error *error) {
    double l[PLUNGE_MAX_MODES], m[PLUNGE_MAX_MODES];
    for (size_t k = 0; k < count; k++) {
        l[k] = modes[k].l;
        m[k] = modes[k].m;
    }
    PLUNGE_TRY(plunge_give_index(task, MODE_AXIS, "mode, by rising l and falling m", 0,
                                 (int)count - 1, error));
    const plunge_variable all_l = {
        .name = "mode_l", .units = "1", .description = "l", .axes = {MODE_AXIS}, .values = l};
    const plunge_variable all_m = {
        .name = "mode_m", .units = "1", .description = "m", .axes = {MODE_AXIS}, .values = m};
    PLUNGE_TRY(plunge_give(task, &all_l, error));
    return plunge_give(task, &all_m, error);
}

static plunge_status give_modes(plunge_task *task, const plunge_model *model,
                                const plunge_request *request, size_t count, plunge_error *error) {
    double *times = plunge_task_alloc(task, count, sizeof *times);
    double *h = plunge_task_alloc(task, 2 * count * request->mode_count, sizeof *h);
    if (!times || !h)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(plunge_modes(model, request, count, times, h, error));
    const plunge_variable variables[] = {{.name = "mass_ratio",
                                          .units = "1",
                                          .description = "epsilon = m2/m1 of the stored waveform",
                                          .values = &request->mass_ratio},
                                         {.name = "charge",
                                          .units = "1",
                                          .description = "lambda = q/m2 of the stored waveform",
                                          .values = &request->charge},
                                         {.name = "time",
                                          .units = "m1",
                                          .description = "retarded time from the peak of |h22|",
                                          .axes = {"time"},
                                          .length = count,
                                          .values = times}};
    for (size_t k = 0; k < sizeof variables / sizeof *variables; k++)
        PLUNGE_TRY(plunge_give(task, &variables[k], error));
    for (size_t k = 0; k < request->mode_count; k++) {
        const plunge_name name =
            plunge_format_name("h_%d_%d", request->modes[k].l, request->modes[k].m);
        const plunge_variable mode = {.name = name.text,
                                      .units = "m1",
                                      .description = "r h_lm",
                                      .axes = {"time"},
                                      .is_complex = true,
                                      .values = h + 2 * k * count};
        PLUNGE_TRY(plunge_give(task, &mode, error));
    }
    return PLUNGE_OK;
}

/* The deck's charge, or 0 with a warning if no force depends on it. */
static double charge_in_effect(const plunge_task *task) {
    const double charge = plunge_option_real(task, "charge");
    if (charge == 0 || plunge_results_feel_charge(plunge_inputs(task)))
        return charge;
    plunge_warn(task, "the charge has no effect, as no force of this run depends on it");
    return 0;
}

static plunge_status note_start(const plunge_task *task, const plunge_model *model,
                                const plunge_request *request, double earliest,
                                plunge_error *error) {
    plunge_request first = PLUNGE_REQUEST_INIT;
    first.mass_ratio = request->mass_ratio;
    first.charge = request->charge;
    first.times = &earliest;
    first.time_count = 1;
    double u = 0, r = 0, phi = 0, rdot = 0, omega = 0;
    PLUNGE_TRY(plunge_trajectory(model, &first, 1, &u, &r, &phi, &rdot, &omega, error));
    plunge_note(
        task, "it starts at %.6g m1 from the peak; the expansion holds from %.1f m1 (r_p = %.3f)",
        plunge_results_find(plunge_inputs(task), "time")->values[0], ceil(10 * earliest) / 10, r);
    return PLUNGE_OK;
}

/* The IMR model takes binaries that are beyond the paper's expansion. */
static plunge_status handle_strong_force(const plunge_task *task, const plunge_request *request,
                                         plunge_error *error) {
    if (!has_binary_of_imr(task))
        return plunge_blame_option(task, request->charge != 0 ? "charge" : "mass_ratio", error);
    plunge_warn(task, "no h_l_m is stored for the binary of [imr]: %s", error->message);
    return PLUNGE_OK;
}

static plunge_status give_waveform(plunge_task *task, const plunge_model *model,
                                   plunge_error *error) {
    plunge_lm modes[PLUNGE_MAX_MODES];
    plunge_request request = PLUNGE_REQUEST_INIT;
    PLUNGE_TRY(
        plunge_parse_modes(plunge_option_text(task, "modes"), modes, &request.mode_count, error));
    request.modes = request.mode_count ? modes : plunge_model_modes(model, &request.mode_count);
    request.mass_ratio = plunge_option_real(task, "mass_ratio");
    request.charge = charge_in_effect(task);
    request.start = plunge_option_real(task, "start");
    request.end = plunge_option_real(task, "end");
    request.dt = plunge_option_real(task, "dt");
    request.allow_aliasing = true; /* too long a dt is only warned of, below */

    double earliest = 0;
    size_t count = 0;
    if (plunge_earliest_start(model, &request, &earliest, error) != PLUNGE_OK)
        return handle_strong_force(task, &request, error);
    if (plunge_sample_count(model, &request, PLUNGE_FOR_MODES, &count, error) != PLUNGE_OK)
        return plunge_blame_option(task, "start", error);
    PLUNGE_TRY(give_modes(task, model, &request, count, error));
    request.allow_aliasing = false;
    if (plunge_sample_count(model, &request, PLUNGE_FOR_MODES, &count, error) != PLUNGE_OK)
        plunge_warn(task, "%s", error->message);
    PLUNGE_TRY(note_start(task, model, &request, earliest, error));
    return plunge_give_value(task, "earliest_start", "m1", "from when the expansion holds",
                             earliest, 0, error);
}

static plunge_status give_all(plunge_task *task, const plunge_model *model, plunge_error *error) {
    size_t count = 0;
    const plunge_lm *modes = plunge_model_modes(model, &count);
    PLUNGE_TRY(give_mode_axis(task, modes, count, error));
    PLUNGE_TRY(give_peaks(task, model, error));
    PLUNGE_TRY(give_ringdown(task, model, error));
    return give_waveform(task, model, error);
}

/* Teukolsky's equation gives no H2, so no force reaches the waves. */
static plunge_status give_all_in_kerr(plunge_task *task, plunge_error *error) {
    plunge_note(task,
                "with Teukolsky's equation the waves are the geodesic's: no force shifts them, "
                "waveform.charge has no effect, and their time counts from the light ring");
    if (plunge_option_real(task, "charge") != 0 && !is_as_in_imr(task, "charge") &&
        strcmp(plunge_option_text(task, "charge"), DEFAULT_CHARGE) != 0)
        plunge_warn(task,
                    "waveform.charge has no effect with a spin, or with Teukolsky's equation");
    kerr_waves waves;
    PLUNGE_TRY(load_kerr_waves(task, &waves, error));
    PLUNGE_TRY(give_mode_axis(task, waves.modes, waves.mode_count, error));
    PLUNGE_TRY(give_kerr_peaks(task, &waves, error));
    PLUNGE_TRY(give_kerr_ringdown(task, &waves, error));
    return give_kerr_modes(task, &waves, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    warn_of_second_binary(task);
    if (plunge_deck_solves_teukolsky(task))
        return give_all_in_kerr(task, error);
    plunge_model *model = NULL;
    PLUNGE_TRY(plunge_model_new(plunge_inputs(task), &model, error));
    const plunge_status status = give_all(task, model, error);
    plunge_model_free(model);
    return status;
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
