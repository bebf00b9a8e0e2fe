/* Making and freeing a signal, and the public functions that make and use one in one call. */
#include "resolve.h"

#include <stdlib.h>

plunge_status plunge_signal_new(const plunge_model *model, const plunge_request *request,
                                plunge_purpose purpose, plunge_signal **signal, size_t *count,
                                plunge_error *error) {
    PLUNGE_TRY(allocate_signal(model, signal, error));
    const plunge_status status = resolve_request(model, request, purpose, *signal, error);
    if (status == PLUNGE_OK) {
        *count = (*signal)->count;
    } else {
        free(*signal);
        *signal = NULL;
    }
    return status;
}

const plunge_lm *plunge_signal_mode_list(const plunge_signal *signal, size_t *count) {
    const bool has_modes = signal->purpose != PLUNGE_FOR_TRAJECTORY;
    *count = has_modes ? signal->mode_count : 0;
    return has_modes ? signal->modes : NULL;
}

void plunge_signal_free(plunge_signal *signal) {
    free(signal);
}

static plunge_status free_and_return(plunge_signal *signal, plunge_status status) {
    plunge_signal_free(signal);
    return status;
}

plunge_status plunge_sample_count(const plunge_model *model, const plunge_request *request,
                                  plunge_purpose purpose, size_t *count, plunge_error *error) {
    plunge_signal *signal = NULL;
    PLUNGE_TRY(plunge_signal_new(model, request, purpose, &signal, count, error));
    return free_and_return(signal, PLUNGE_OK);
}

plunge_status plunge_earliest_start(const plunge_model *model, const plunge_request *request,
                                    double *start, plunge_error *error) {
    plunge_signal *signal = NULL;
    PLUNGE_TRY(allocate_signal(model, &signal, error));
    const plunge_status status = resolve_binary(model, request, signal, error);
    if (status == PLUNGE_OK)
        *start = signal->pair.earliest * signal->time_unit;
    return free_and_return(signal, status);
}

static plunge_status signal_of_length(const plunge_model *model, const plunge_request *request,
                                      plunge_purpose purpose, size_t count, plunge_signal **signal,
                                      plunge_error *error) {
    size_t needed = 0;
    PLUNGE_TRY(plunge_signal_new(model, request, purpose, signal, &needed, error));
    if (count == needed)
        return PLUNGE_OK;
    return free_and_return(
        *signal,
        PLUNGE_REFUSE(error, "the arrays must hold %zu samples, as plunge_sample_count says",
                      needed));
}

plunge_status plunge_modes(const plunge_model *model, const plunge_request *request, size_t count,
                           double *times, double *h, plunge_error *error) {
    plunge_signal *signal = NULL;
    PLUNGE_TRY(signal_of_length(model, request, PLUNGE_FOR_MODES, count, &signal, error));
    return free_and_return(signal, plunge_signal_modes(signal, times, h, error));
}

plunge_status plunge_polarizations(const plunge_model *model, const plunge_request *request,
                                   double inclination, double phase, size_t count, double *times,
                                   double *h_plus, double *h_cross, plunge_error *error) {
    plunge_signal *signal = NULL;
    PLUNGE_TRY(signal_of_length(model, request, PLUNGE_FOR_POLARIZATIONS, count, &signal, error));
    return free_and_return(signal, plunge_signal_polarizations(signal, inclination, phase, times,
                                                               h_plus, h_cross, error));
}

plunge_status plunge_trajectory(const plunge_model *model, const plunge_request *request,
                                size_t count, double *times, double *r, double *phi, double *rdot,
                                double *omega, plunge_error *error) {
    plunge_signal *signal = NULL;
    PLUNGE_TRY(signal_of_length(model, request, PLUNGE_FOR_TRAJECTORY, count, &signal, error));
    return free_and_return(signal,
                           plunge_signal_trajectory(signal, times, r, phi, rdot, omega, error));
}
