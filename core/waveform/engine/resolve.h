/* Checks a request, and fills in its defaults. */
#ifndef CORE_WAVEFORM_ENGINE_RESOLVE_H
#define CORE_WAVEFORM_ENGINE_RESOLVE_H

#include "binary.h"
#include "request.h"

struct plunge_signal {
    plunge_purpose purpose;
    plunge_request request; /* with every member, whichever release's header the caller had */
    binary pair;
    bool is_physical;
    double time_unit, length_unit; /* the model's, in the user's units */
    double m1;                     /* in the user's unit of time */
    double strain_unit;            /* m2 over the distance */
    const plunge_lm *modes;
    size_t mode_count;
    double origin, dt, first_step; /* time k is origin + (first_step + k) dt; dt is NaN if given */
    size_t count;
};

plunge_status check_start(const plunge_signal *signal, double start, plunge_error *error);
plunge_status check_rising(const char *name, const double *points, size_t count,
                           plunge_error *error);
const char *unit_name(const plunge_signal *signal);

/* The masses and the charge alone. */
plunge_status resolve_binary(const plunge_model *model, const plunge_request *request,
                             plunge_signal *signal, plunge_error *error);

plunge_status resolve_request(const plunge_model *model, const plunge_request *request,
                              plunge_purpose purpose, plunge_signal *signal, plunge_error *error);

/* The IMR binary with none of the table's forces, even those that need no charge. */
plunge_status resolve_in_gr(const plunge_model *model, const plunge_request *request,
                            plunge_signal *signal, plunge_error *error);

/* All but the times. */
plunge_status resolve_for_spectrum(const plunge_model *model, const plunge_request *request,
                                   plunge_signal *signal, plunge_error *error);

/* frequencies.c */
plunge_status resolve_sample_rate(plunge_signal *signal, plunge_error *error);
plunge_status count_zero_frequencies(const double *frequencies, size_t count, size_t *zeros,
                                     plunge_error *error);
plunge_status check_lowest_frequency(plunge_signal *signal, int m, double frequency,
                                     plunge_error *error);

/* landmarks.c: turns a start in radius or frequency into a time, and refers the phase. */
plunge_status resolve_landmarks(plunge_signal *signal, plunge_error *error);

/* The orbital frequency at one of the user's times; NaN unless that lies in an inspiral. */
double inspiral_frequency(const plunge_signal *signal, double time);

#endif
