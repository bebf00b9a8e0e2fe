/* Checks a request, and fills in its defaults. */
#ifndef MODULES_WAVEFORM_REQUEST_H
#define MODULES_WAVEFORM_REQUEST_H

#include "binary.h"

typedef struct {
    binary pair;
    bool is_physical;
    double time_unit, length_unit; /* m1 in the user's units */
    double strain_unit;            /* m2 over the distance */
    const plunge_lm *modes;
    size_t mode_count;
    double origin, dt, first_step; /* time k is origin + (first_step + k) dt; dt is NaN if given */
    size_t count;
} resolved_request;

/* The masses and the charge alone. */
plunge_status resolve_binary(const plunge_model *model, const plunge_request *request,
                             resolved_request *resolved, plunge_error *error);

plunge_status resolve_request(const plunge_model *model, const plunge_request *request,
                              plunge_purpose purpose, resolved_request *resolved,
                              plunge_error *error);

/* Refuses a sample rate too low for the ringdown of the modes. */
plunge_status check_nyquist(const resolved_request *resolved, plunge_error *error);

#endif
