/* Each mode's own peak, and how each force term shifts it. */
#include "amplitude.h"
#include "mode_results.h"

static double time_of_peak(const plunge_curve *H1) {
    const double complex *samples = (const double complex *)H1->values;
    size_t highest = 1;
    for (size_t k = 2; k + 1 < H1->count; k++)
        highest = cabs(samples[k]) > cabs(samples[highest]) ? k : highest;
    return time_of_peak_near(H1, highest);
}

/* To first order, a peak rises by the part of H2 that is in phase with H1 there. That the peak also
 * moves changes its height only at second order. */
static plunge_status give_shifts(plunge_task *task, const plunge_model *model,
                                 const plunge_term *term, const double *times,
                                 const double complex *peaks, plunge_error *error) {
    size_t count = 0;
    const plunge_lm *modes = plunge_model_modes(model, &count);
    double shifts[PLUNGE_MAX_MODES] = {0}, errors[PLUNGE_MAX_MODES] = {0};
    for (size_t k = 0; k < count; k++) {
        const plunge_name name = plunge_term_variable(term, "H2_%d_%d", modes[k].l, modes[k].m);
        plunge_curve H2;
        PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), name.text, &H2, error));
        const double T = fmax(times[k], H2.times[0]); /* H2 starts later than H1 */
        shifts[k] = creal(conj(peaks[k]) * value_at(&H2, T)) / cabs(peaks[k]);
        errors[k] = error_at(&H2, T);
    }
    const plunge_name name = plunge_term_variable(term, "peak_shift");
    const plunge_variable all = {.name = name.text,
                                 .units = "m1",
                                 .description = "shift of each mode's peak, per epsilon delta",
                                 .axes = {MODE_AXIS},
                                 .values = shifts,
                                 .errors = errors};
    PLUNGE_TRY(plunge_give(task, &all, error));
    return plunge_give_value(task, plunge_term_variable(term, "h22_peak_shift").text, "m1",
                             "shift of the peak of |h22|, per epsilon delta", shifts[0], errors[0],
                             error);
}

plunge_status give_peaks(plunge_task *task, const plunge_model *model, plunge_error *error) {
    size_t count = 0;
    const plunge_lm *modes = plunge_model_modes(model, &count);
    double times[PLUNGE_MAX_MODES] = {0}, heights[PLUNGE_MAX_MODES] = {0},
           errors[PLUNGE_MAX_MODES] = {0};
    double delays[PLUNGE_MAX_MODES], frequencies[PLUNGE_MAX_MODES];
    double complex peaks[PLUNGE_MAX_MODES];
    for (size_t k = 0; k < count; k++) {
        const plunge_lm mode = modes[k];
        plunge_curve H1;
        PLUNGE_TRY(plunge_results_curve(
            plunge_inputs(task), plunge_format_name("H1_%d_%d", mode.l, mode.m).text, &H1, error));
        times[k] = time_of_peak(&H1);
        peaks[k] = value_at(&H1, times[k]);
        heights[k] = cabs(peaks[k]);
        errors[k] = error_at(&H1, times[k]);
        delays[k] = plunge_delay_after_light_ring(times[k]);
        frequencies[k] = frequency_at(plunge_schwarzschild(), &H1, mode.m, times[k]);
    }
    const plunge_variable variables[] = {{.name = "peak",
                                          .units = "m1",
                                          .description = "each mode's peak of |h|, per epsilon",
                                          .axes = {MODE_AXIS},
                                          .values = heights,
                                          .errors = errors},
                                         {.name = "peak_delay",
                                          .units = "m1",
                                          .description = "its retarded time after the light ring",
                                          .axes = {MODE_AXIS},
                                          .values = delays},
                                         {.name = "peak_frequency",
                                          .units = "1/m1",
                                          .description = "the mode's angular frequency there",
                                          .axes = {MODE_AXIS},
                                          .values = frequencies}};
    for (size_t k = 0; k < sizeof variables / sizeof *variables; k++)
        PLUNGE_TRY(plunge_give(task, &variables[k], error));
    PLUNGE_TRY(plunge_give_value(task, "h22_peak", "m1", "peak of |h22|, per epsilon", heights[0],
                                 errors[0], error));
    plunge_term term;
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++)
        PLUNGE_TRY(give_shifts(task, model, &term, times, peaks, error));
    return PLUNGE_OK;
}
