/* The strain in time: modes or sums of them, on the panels and on into the ringdown. */
#ifndef CORE_WAVEFORM_ENGINE_STRAIN_H
#define CORE_WAVEFORM_ENGINE_STRAIN_H

#include "output.h"

/* `even_step` is the spacing of the times, or NaN if they are not evenly spaced. */
void strain_generate(sampler cursor, double even_step, const strain_output *outputs, size_t count);

/* long_panels.c: writes the samples of the current panel, for modes with m > 0. */
void write_long_panel(const sampler *cursor, const output_list *list);

/* ringdown.c: writes the samples that lie past the last panel. */
void write_ringdown(const sampler *cursor, double even_step, const output_list *list);

#endif
