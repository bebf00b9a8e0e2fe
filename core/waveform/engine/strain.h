/* The strain, in time and in frequency: modes or sums of them, on into the ringdown. */
#ifndef CORE_WAVEFORM_ENGINE_STRAIN_H
#define CORE_WAVEFORM_ENGINE_STRAIN_H

#include "output.h"

/* parts.c: what a mode takes of the model's modes, and what h_plus + i h_cross does. */
strain_part part_for_mode(const plunge_signal *signal, plunge_lm mode);
plunge_status parts_for_polarizations(const plunge_signal *signal, double inclination, double phase,
                                      strain_part *parts, size_t *count, plunge_error *error);

/* `even_step` is the spacing of the times, or NaN if they are not evenly spaced. */
void strain_generate(sampler cursor, double even_step, const strain_output *outputs, size_t count);

/* long_panels.c: writes the samples of the current panel, for modes with m > 0. */
void write_long_panel(const sampler *cursor, const output_list *list);

/* ringdown.c: writes the samples that lie past the last panel. */
void write_ringdown(const sampler *cursor, double even_step, const output_list *list);

/* spectrum.c: writes the integral of each output times exp(-2 pi i f u), for one or two outputs
 * that hold zeros. The model must have an inspiral. The cursor's times are the frequencies f, all
 * positive, and its unit is f over the model's omega. */
plunge_status spectrum_add(sampler cursor, const strain_output *outputs, size_t count,
                           plunge_error *error);

#endif
