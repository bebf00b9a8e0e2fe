/* Each mode's peak and ringdown. They are given per epsilon, and their shifts per epsilon delta,
 * so they hold for every binary. */
#ifndef MODULES_WAVEFORM_MODE_RESULTS_H
#define MODULES_WAVEFORM_MODE_RESULTS_H

#include <plunge/complex.h>
#include <plunge/module.h>
#include <plunge/waveform.h>

/* The axis of these results. It lists the modes with m >= 0, in the order of plunge/modes.h. */
#define MODE_AXIS "mode"

/* The first time that the deck asks for, in m1. */
double deck_start(const plunge_task *task);

/* Gives each mode's QNM frequencies, as omega[mode][overtone]. */
enum { OVERTONES = 3 };
plunge_status give_qnm_frequencies(plunge_task *task, const double complex *omega,
                                   plunge_error *error);

/* These go through the waveform library, and hold only without spin. See kerr.h for the rest. */
plunge_status give_peaks(plunge_task *task, const plunge_model *model, plunge_error *error);
plunge_status give_ringdown(plunge_task *task, const plunge_model *model, plunge_error *error);

#endif
