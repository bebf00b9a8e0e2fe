/* From a request to a signal: one binary, with its units, modes and times. */
#ifndef CORE_WAVEFORM_ENGINE_RESOLVE_H
#define CORE_WAVEFORM_ENGINE_RESOLVE_H

#include "model.h"

struct plunge_signal {
    plunge_purpose purpose;
    plunge_request request; /* with every member, whichever release's header the caller had */
    binary pair;
    double lowest_frequency; /* of the samples of a spectrum; 0 for any other signal */
    bool is_physical;
    double time_unit, length_unit; /* the model's, in the user's units */
    double m1;                     /* in the user's unit of time */
    double strain_unit;            /* the user's strain over the model's H */
    const plunge_lm *modes;
    size_t mode_count;
    double origin, dt, first_step; /* time k is origin + (first_step + k) dt; dt is NaN if given */
    size_t count;
    max_align_t model_state[];
};

static inline const char *time_unit_name(const plunge_signal *signal) {
    return signal->is_physical ? "s" : "m1";
}

static inline const char *frequency_unit_name(const plunge_signal *signal) {
    return signal->is_physical ? "Hz" : "per m1";
}

/* A blank signal, with room for any model's state. plunge_signal_free frees it. */
plunge_status allocate_signal(const plunge_model *model, plunge_signal **signal,
                              plunge_error *error);

/* Several in one block, which freeing the first frees. The C library would hand separate blocks
 * back to the system, and the next call would pay for each page again. */
plunge_status allocate_signals(const plunge_model *model, size_t count, plunge_signal **signals,
                               plunge_error *error);

/* Each of these three fills a signal. The first takes the binary and its units alone, the second
 * all but the times, and the third everything. */
plunge_status resolve_binary(const plunge_model *model, const plunge_request *request,
                             plunge_signal *signal, plunge_error *error);
plunge_status resolve_for_spectrum(const plunge_model *model, const plunge_request *request,
                                   plunge_signal *signal, plunge_error *error);
plunge_status resolve_request(const plunge_model *model, const plunge_request *request,
                              plunge_purpose purpose, plunge_signal *signal, plunge_error *error);

plunge_status check_start(const plunge_signal *signal, double start, plunge_error *error);
plunge_status check_rising(const char *name, const double *points, size_t count,
                           plunge_error *error);

/* request.c: from the request of any release to that of this one. */
plunge_status copy_request(const plunge_request *given, plunge_request *whole, plunge_error *error);

/* Checks the range of each parameter of a group, and refuses one that is set but that the model
 * does not take. */
plunge_status check_parameters(const plunge_request *request, plunge_parameter_group group,
                               const model_kind *kind, plunge_error *error);

/* parameters.c: the words of a switch, as a parameter's `word` gives them. */
const char *no_or_yes(size_t value);

/* frequencies.c. The first is 0 if no frequency is positive. */
double first_positive(const double *frequencies, size_t count);
plunge_status resolve_sample_rate(plunge_signal *signal, plunge_error *error);
plunge_status count_zero_frequencies(const double *frequencies, size_t count, size_t *zeros,
                                     plunge_error *error);
plunge_status check_lowest_frequency(plunge_signal *signal, int m, double frequency,
                                     plunge_error *error);

/* start_and_phase.c: the first is plunge_times_of_frequencies, for a binary that is resolved. */
plunge_status find_times(const plunge_signal *signal, const double *frequencies, size_t count,
                         double *times, plunge_error *error);
plunge_status resolve_start_and_phase(plunge_signal *signal, plunge_error *error);

#endif
