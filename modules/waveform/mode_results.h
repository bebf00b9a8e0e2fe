/* Each mode's peak and ringdown. They are given per epsilon, and their shifts per epsilon delta,
 * so they hold for every binary. */
#ifndef MODULES_WAVEFORM_MODE_RESULTS_H
#define MODULES_WAVEFORM_MODE_RESULTS_H

#include <plunge/complex.h>
#include <plunge/module.h>
#include <plunge/waveform.h>

/* The axis of these results. It lists the modes with m >= 0, in the order of plunge/modes.h. */
#define MODE_AXIS "mode"

plunge_status give_peaks(plunge_task *task, const plunge_model *model, plunge_error *error);
plunge_status give_ringdown(plunge_task *task, const plunge_model *model, plunge_error *error);

#endif
