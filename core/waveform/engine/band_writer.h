/* Adds bands to the outputs, at the frequencies that were asked for. */
#ifndef CORE_WAVEFORM_ENGINE_BAND_WRITER_H
#define CORE_WAVEFORM_ENGINE_BAND_WRITER_H

#include "output.h"
#include "transform.h"

/* The middle of the merger and ringdown, about which a band's phase changes least. */
static const double MERGER_TIME = 30;

/* There are two outputs for h_plus and h_cross, and otherwise one. */
enum { MOST_OUTPUTS = 2 };

typedef struct {
    integrand of;
    sampler cursor;
    const late_ringing *endings; /* of all the model's modes */
    const strain_output *outputs;
    size_t output_count;
    double complex factors[MOST_OUTPUTS][MOST_MODES_OF_M]; /* of each mode's F in each output */
} band_writer;

/* A band's values, summed over the modes. */
typedef struct {
    complex_panel by_output[MOST_OUTPUTS];
} band_sums;

bool has_samples_below(const sampler *cursor, double omega);
void skip_samples_to(sampler *cursor, double omega);

/* A band is written from the cursor on. The first of these is the other two in turn. */
void add_band(band_writer *self, const band *made);
void sum_modes(const band_writer *self, const band *made, band_sums *restrict sums);
void write_sums(band_writer *self, const band *made, const band_sums *sums);

/* Once all bands are in, this moves the origin of time back to the peak. */
void restore_origin(const band_writer *self);

#endif
