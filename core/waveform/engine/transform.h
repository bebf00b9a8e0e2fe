/* The Fourier transform F(omega), the integral of H exp(i omega u - i m phi_p) over u, for the
 * modes of one m. A band is a span of frequency, on which F is a polynomial times exp(i phase), as
 * a panel is a span of time. */
#ifndef CORE_WAVEFORM_ENGINE_TRANSFORM_H
#define CORE_WAVEFORM_ENGINE_TRANSFORM_H

#include "orbit_samples.h"
#include "ringdown.h"

/* A panel's nodes lie in pairs about its middle. */
enum { NODE_PAIRS = NODES / 2, MOST_MODES_OF_M = HIGHEST_INSPIRAL_L - 1 };

/* H exp(-i m phi_p) times Clenshaw and Curtis's weights: the sum over each pair of nodes, and the
 * later node less the earlier. */
typedef struct {
    double even_re[NODE_PAIRS], even_im[NODE_PAIRS], odd_re[NODE_PAIRS], odd_im[NODE_PAIRS];
    double complex start[3]; /* H, H' and H'' there, times exp(-i m phi_p); before the peak only */
} weighted_panel;

typedef struct {
    const orbit_samples *samples;
    int m;
    int sign; /* of omega */
    int mode_count;
    plunge_lm modes[MOST_MODES_OF_M];
    late_ringing endings[MOST_MODES_OF_M]; /* these carry on past the last panel */
    weighted_panel *weighted;              /* [panel][mode] */
} integrand;

/* spectrum_samples.c: the samples to the last panel's end, and how each wanted mode goes on from
 * there. Free their memory even if this fails. */
plunge_status sample_for_spectrum(orbit_samples *samples, late_ringing *endings, binary *pair,
                                  const bool *is_wanted, sample_range range, plunge_error *error);

/* Fills `weighted`. */
void integrand_prepare(const integrand *of);

/* Its frequencies are |omega|. It has values for each of the integrand's modes. */
typedef struct {
    double omega[NODES], phase[NODES];
    complex_panel values[MOST_MODES_OF_M];
} band;

/* stationary_phase.c: the frequencies of one panel, with the first correction to that method. */
void band_by_stationary_phase(const integrand *of, size_t panel, band *made);

/* quadrature.c: any frequencies. They are strongest near the time given. */
void band_by_quadrature(const integrand *of, double lowest, double highest, double time,
                        band *made);

/* The same band without its values. */
void band_set_frequencies(const integrand *of, double lowest, double highest, double time,
                          band *made);

/* What stationary phase leaves out: the merger's own part of the frequencies that the inspiral
 * passes between the starts of two panels. */
void band_of_merger(const integrand *of, size_t first, size_t end, band *made);

#endif
