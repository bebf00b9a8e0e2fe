/* What each output takes of the model's modes, in the user's units and LAL's signs. */
#ifndef CORE_WAVEFORM_ENGINE_PARTS_H
#define CORE_WAVEFORM_ENGINE_PARTS_H

#include "output.h"
#include "resolve.h"

strain_part part_for_mode(const plunge_signal *signal, plunge_lm mode);

/* Those of h_plus + i h_cross. */
plunge_status parts_for_polarizations(const plunge_signal *signal, double inclination, double phase,
                                      strain_part *parts, size_t *count, plunge_error *error);

#endif
