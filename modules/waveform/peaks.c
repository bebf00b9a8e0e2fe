/* Each mode's peak: its height, time and frequency, and how each force term shifts it. */
#include "waveform.h"

#include <stdio.h>
#include <string.h>

/* A peak of |h22| that rises by less than this share of its size at the ISCO is called flat. */
static const double FLAT_RISE = 0.02;

typedef struct {
    double heights[PLUNGE_MAX_MODES], height_errors[PLUNGE_MAX_MODES];
    double times[PLUNGE_MAX_MODES], time_errors[PLUNGE_MAX_MODES];
    double frequencies[PLUNGE_MAX_MODES], frequency_errors[PLUNGE_MAX_MODES];
} peak_list;

/* One local maximum of |H1|. A mode whose QNMs beat has several. */
typedef struct {
    size_t sample;
    double T, height, error;
} crest;

/* The crest between the two neighbours of a sample. */
static crest crest_near(const plunge_curve *H1, size_t sample) {
    const double T = crest_time(H1, sample);
    return (crest){
        .sample = sample, .T = T, .height = cabs(value_at(H1, T)), .error = error_at(H1, T)};
}

/* Whether a crest near this sample may be as high as `peak`, within the errors. No crest is twice
 * as high as its sample, which spares the search for the many low ones of the ringdown. */
static bool may_rival(const plunge_curve *H1, size_t sample, crest peak) {
    const double complex *near = (const double complex *)H1->values + sample;
    const double size = cabs(near[0]);
    return size > cabs(near[-1]) && size >= cabs(near[1]) &&
           2 * (size + error_at(H1, H1->times[sample])) >= peak.height - peak.error;
}

/* If the mode has no crest at all, this is its start. */
static crest highest_crest(const plunge_curve *H1) {
    crest peak = crest_near(H1, 1);
    for (size_t k = 2; k + 1 < H1->count; k++)
        if (may_rival(H1, k, peak)) {
            const crest next = crest_near(H1, k);
            peak = next.height > peak.height ? next : peak;
        }
    return peak;
}

/* The error of H1 may change its sign from one sample to the next. That tilts |H1|, and so moves
 * the peak by the tilt over the curvature. It also changes the rate of the phase. */
static void note_peak(const geodesic_waves *waves, size_t mode, crest peak, peak_list *all) {
    const plunge_curve *H1 = &waves->H1[mode];
    const int m = waves->modes[mode].m;
    const double step = (H1->times[peak.sample + 1] - H1->times[peak.sample - 1]) / 2;
    const double before = peak.T - step, after = peak.T + step;
    const double spacing = (arrival_time(waves, after) - arrival_time(waves, before)) / 2;
    const double drop = 2 * peak.height - cabs(value_at(H1, before)) - cabs(value_at(H1, after));
    const double tilt = 2 * peak.error / spacing, curvature = drop / (spacing * spacing);
    const double chirp =
        (mode_frequency(waves->hole, H1, m, after) - mode_frequency(waves->hole, H1, m, before)) /
        (2 * spacing);
    all->heights[mode] = peak.height;
    all->height_errors[mode] = peak.error;
    all->times[mode] = arrival_time(waves, peak.T);
    all->time_errors[mode] = tilt / fabs(curvature);
    all->frequencies[mode] = mode_frequency(waves->hole, H1, m, peak.T);
    all->frequency_errors[mode] = tilt / peak.height + fabs(chirp) * all->time_errors[mode];
}

/* Another crest may be the true peak, if it is as high within the errors. */
static void allow_for_rivals(const geodesic_waves *waves, size_t mode, crest peak, peak_list *all) {
    const plunge_curve *H1 = &waves->H1[mode];
    for (size_t k = 1; k + 1 < H1->count; k++) {
        if (!may_rival(H1, k, peak))
            continue;
        const crest rival = crest_near(H1, k);
        if (rival.height + rival.error < peak.height - peak.error)
            continue;
        const double frequency = mode_frequency(waves->hole, H1, waves->modes[mode].m, rival.T);
        all->time_errors[mode] += fabs(arrival_time(waves, rival.T) - all->times[mode]);
        all->frequency_errors[mode] += fabs(frequency - all->frequencies[mode]);
    }
}

static void note_missing_peaks(const plunge_task *task, const geodesic_waves *waves,
                               const double *has_peak) {
    char list[PLUNGE_MAX_MODES * sizeof " (16,16)"] = "";
    for (size_t k = 0; k < waves->mode_count; k++)
        if (has_peak[k] == 0)
            snprintf(list + strlen(list), sizeof list - strlen(list), " (%d,%d)", waves->modes[k].l,
                     waves->modes[k].m);
    if (*list)
        plunge_note(task,
                    "has_peak is 0 for the modes that never rise above their size at the ISCO by "
                    "more than their error:%s",
                    list);
}

static plunge_status give_list(plunge_task *task, const peak_list *all, bool with_all_errors,
                               plunge_error *error) {
    PLUNGE_TRY(give_reals(task, "peak", "m1", "each mode's peak of |h|, per epsilon", MODE_AXIS,
                          all->heights, all->height_errors, error));
    PLUNGE_TRY(give_reals(task, "peak_delay", "m1", "its retarded time after the light ring",
                          MODE_AXIS, all->times, with_all_errors ? all->time_errors : NULL, error));
    PLUNGE_TRY(give_reals(task, "peak_frequency", "1/m1", "the mode's angular frequency there",
                          MODE_AXIS, all->frequencies,
                          with_all_errors ? all->frequency_errors : NULL, error));
    if (all->heights[0] == 0)
        return PLUNGE_OK;
    return plunge_give_value(task, "h22_peak", "m1", "peak of |h22|, per epsilon", all->heights[0],
                             all->height_errors[0], error);
}

plunge_status give_peaks_if_any(plunge_task *task, const geodesic_waves *waves,
                                plunge_error *error) {
    peak_list all = {0};
    double has_peak[PLUNGE_MAX_MODES] = {0};
    for (size_t k = 0; k < waves->mode_count; k++) {
        const plunge_curve *H1 = &waves->H1[k];
        const crest peak = highest_crest(H1);
        const double at_isco = cabs(value_at(H1, H1->times[0])) + error_at(H1, H1->times[0]);
        if (peak.height - peak.error <= at_isco)
            continue;
        has_peak[k] = 1;
        note_peak(waves, k, peak, &all);
        allow_for_rivals(waves, k, peak, &all);
    }
    note_missing_peaks(task, waves, has_peak);
    PLUNGE_TRY(give_reals(task, "has_peak", "1",
                          "1 if the mode has a peak; if not, this and the peak's numbers are 0",
                          MODE_AXIS, has_peak, NULL, error));
    PLUNGE_TRY(give_list(task, &all, true, error));
    if (has_peak[0] == 0)
        return PLUNGE_OK;
    const double rise = all.heights[0] / cabs(value_at(waves->H1, waves->H1->times[0])) - 1;
    if (rise < FLAT_RISE)
        plunge_note(task,
                    "the peak of |h22| is flat, only %.2g%% above its size at the ISCO, and so "
                    "does not mark the merger",
                    100 * rise);
    return plunge_give_value(task, "h22_peak_delay", "m1", "its retarded time after the light ring",
                             all.times[0], all.time_errors[0], error);
}

static plunge_status give_shifts(plunge_task *task, const geodesic_waves *waves,
                                 const plunge_term *term, const crest *peaks, plunge_error *error) {
    double shifts[PLUNGE_MAX_MODES] = {0}, errors[PLUNGE_MAX_MODES] = {0};
    for (size_t k = 0; k < waves->mode_count; k++) {
        const plunge_name name =
            plunge_term_variable(term, "H2_%d_%d", waves->modes[k].l, waves->modes[k].m);
        plunge_curve H2;
        PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), name.text, &H2, error));
        const double T = fmax(peaks[k].T, H2.times[0]); /* H2 starts later than H1 */
        shifts[k] = rise_of_peak(value_at(&waves->H1[k], peaks[k].T), value_at(&H2, T));
        errors[k] = error_at(&H2, T);
    }
    PLUNGE_TRY(give_reals(task, plunge_term_variable(term, "peak_shift").text, "m1",
                          "shift of each mode's peak, per epsilon delta", MODE_AXIS, shifts, errors,
                          error));
    return plunge_give_value(task, plunge_term_variable(term, "h22_peak_shift").text, "m1",
                             "shift of the peak of |h22|, per epsilon delta", shifts[0], errors[0],
                             error);
}

plunge_status give_peaks_and_shifts(plunge_task *task, const geodesic_waves *waves,
                                    plunge_error *error) {
    peak_list all = {0};
    crest peaks[PLUNGE_MAX_MODES];
    for (size_t k = 0; k < waves->mode_count; k++) {
        peaks[k] = highest_crest(&waves->H1[k]);
        note_peak(waves, k, peaks[k], &all);
    }
    PLUNGE_TRY(give_list(task, &all, false, error));
    plunge_term term;
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++)
        if (!is_in_second_order(plunge_inputs(task), &term))
            PLUNGE_TRY(give_shifts(task, waves, &term, peaks, error));
    return PLUNGE_OK;
}
