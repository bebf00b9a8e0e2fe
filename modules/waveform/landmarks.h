/* The landmarks of the waveform that hold for every binary, per epsilon. Their shifts are per
 * delta. Each lies along the axis MODE_AXIS. */
#ifndef MODULES_WAVEFORM_LANDMARKS_H
#define MODULES_WAVEFORM_LANDMARKS_H

#include <plunge/complex.h>
#include <plunge/module.h>
#include <plunge/waveform.h>

#define MODE_AXIS "mode"

plunge_status give_peaks(plunge_task *task, const plunge_model *model, plunge_error *error);
plunge_status give_ringdown(plunge_task *task, const plunge_model *model, plunge_error *error);

#endif
