/* Each mode's peak, if it has one. At a high spin some modes only fade from the ISCO on. */
#include "kerr.h"

#include <stdio.h>
#include <string.h>

/* A peak of |h22| that rises by less than this share of its size at the ISCO is called flat. */
static const double FLAT_RISE = 0.02;

/* A mode without a peak has zeros. */
typedef struct {
    double has_peak[PLUNGE_MAX_MODES];
    double heights[PLUNGE_MAX_MODES], height_errors[PLUNGE_MAX_MODES];
    double times[PLUNGE_MAX_MODES], time_errors[PLUNGE_MAX_MODES];
    double frequencies[PLUNGE_MAX_MODES], frequency_errors[PLUNGE_MAX_MODES];
} peak_list;

/* One local maximum of |H1|. A mode whose QNMs beat has several. */
typedef struct {
    size_t sample;
    double T, height, error;
} crest;

static bool find_crest(const plunge_curve *H1, size_t sample, crest *found) {
    const double complex *near = (const double complex *)H1->values + sample;
    if (cabs(near[0]) <= cabs(near[-1]) || cabs(near[0]) < cabs(near[1]))
        return false;
    const double T = time_of_peak_near(H1, sample);
    *found = (crest){
        .sample = sample, .T = T, .height = cabs(value_at(H1, T)), .error = error_at(H1, T)};
    return true;
}

/* The highest crest is a peak only if it rises above the start by more than the errors of both. */
static bool find_peak(const plunge_curve *H1, crest *peak) {
    *peak = (crest){0};
    crest next;
    for (size_t k = 1; k + 1 < H1->count; k++)
        if (find_crest(H1, k, &next) && next.height > peak->height)
            *peak = next;
    const double first = H1->times[0];
    return peak->height - peak->error > cabs(value_at(H1, first)) + error_at(H1, first);
}

/* The error of H1 may change its sign from one sample to the next. That tilts |H1|, and so moves
 * the peak by the tilt over the curvature. It also changes the rate of the phase. */
static void note_peak(const kerr_waves *waves, size_t mode, crest peak, peak_list *all) {
    const plunge_curve *H1 = &waves->H1[mode];
    const int m = waves->modes[mode].m;
    const double step = (H1->times[peak.sample + 1] - H1->times[peak.sample - 1]) / 2;
    const double before = peak.T - step, after = peak.T + step;
    const double spacing = (arrival_time(waves, after) - arrival_time(waves, before)) / 2;
    const double drop = 2 * peak.height - cabs(value_at(H1, before)) - cabs(value_at(H1, after));
    const double tilt = 2 * peak.error / spacing, curvature = drop / (spacing * spacing);
    const double chirp =
        (frequency_at(waves->hole, H1, m, after) - frequency_at(waves->hole, H1, m, before)) /
        (2 * spacing);
    all->has_peak[mode] = 1;
    all->heights[mode] = peak.height;
    all->height_errors[mode] = peak.error;
    all->times[mode] = arrival_time(waves, peak.T);
    all->time_errors[mode] = tilt / fabs(curvature);
    all->frequencies[mode] = frequency_at(waves->hole, H1, m, peak.T);
    all->frequency_errors[mode] = tilt / peak.height + fabs(chirp) * all->time_errors[mode];
}

/* Another crest may be the true peak, if it is as high within the errors. */
static void allow_for_rivals(const kerr_waves *waves, size_t mode, crest peak, peak_list *all) {
    const plunge_curve *H1 = &waves->H1[mode];
    crest rival;
    for (size_t k = 1; k + 1 < H1->count; k++) {
        if (!find_crest(H1, k, &rival) || rival.height + rival.error < peak.height - peak.error)
            continue;
        const double frequency = frequency_at(waves->hole, H1, waves->modes[mode].m, rival.T);
        all->time_errors[mode] += fabs(arrival_time(waves, rival.T) - all->times[mode]);
        all->frequency_errors[mode] += fabs(frequency - all->frequencies[mode]);
    }
}

static void note_missing_peaks(const plunge_task *task, const kerr_waves *waves,
                               const peak_list *all) {
    char list[PLUNGE_MAX_MODES * sizeof " (16,16)"] = "";
    for (size_t k = 0; k < waves->mode_count; k++)
        if (all->has_peak[k] == 0)
            snprintf(list + strlen(list), sizeof list - strlen(list), " (%d,%d)", waves->modes[k].l,
                     waves->modes[k].m);
    if (*list)
        plunge_note(task,
                    "has_peak is 0 for the modes that never rise above their size at the ISCO by "
                    "more than their error:%s",
                    list);
}

static plunge_status give_list(plunge_task *task, const peak_list *all, plunge_error *error) {
    const plunge_variable variables[] = {
        {.name = "has_peak",
         .units = "1",
         .description = "1 if the mode has a peak, and 0 if not",
         .axes = {MODE_AXIS},
         .values = all->has_peak},
        {.name = "peak",
         .units = "m1",
         .description = "each mode's peak of |h|, per epsilon; 0 without a peak",
         .axes = {MODE_AXIS},
         .values = all->heights,
         .errors = all->height_errors},
        {.name = "peak_delay",
         .units = "m1",
         .description = "its retarded time after the light ring; 0 without a peak",
         .axes = {MODE_AXIS},
         .values = all->times,
         .errors = all->time_errors},
        {.name = "peak_frequency",
         .units = "1/m1",
         .description = "the mode's angular frequency there; 0 without a peak",
         .axes = {MODE_AXIS},
         .values = all->frequencies,
         .errors = all->frequency_errors}};
    for (size_t k = 0; k < sizeof variables / sizeof *variables; k++)
        PLUNGE_TRY(plunge_give(task, &variables[k], error));
    return PLUNGE_OK;
}

plunge_status give_kerr_peaks(plunge_task *task, const kerr_waves *waves, plunge_error *error) {
    peak_list all = {0};
    for (size_t k = 0; k < waves->mode_count; k++) {
        crest peak;
        if (!find_peak(&waves->H1[k], &peak))
            continue;
        note_peak(waves, k, peak, &all);
        allow_for_rivals(waves, k, peak, &all);
    }
    note_missing_peaks(task, waves, &all);
    PLUNGE_TRY(give_list(task, &all, error));
    if (all.has_peak[0] == 0)
        return PLUNGE_OK;
    const double rise = all.heights[0] / cabs(value_at(waves->H1, waves->H1->times[0])) - 1;
    if (rise < FLAT_RISE)
        plunge_note(task,
                    "the peak of |h22| is flat, only %.2g%% above its size at the ISCO, and so "
                    "does not mark the merger",
                    100 * rise);
    PLUNGE_TRY(plunge_give_value(task, "h22_peak", "m1", "peak of |h22|, per epsilon",
                                 all.heights[0], all.height_errors[0], error));
    return plunge_give_value(task, "h22_peak_delay", "m1", "its retarded time after the light ring",
                             all.times[0], all.time_errors[0], error);
}
