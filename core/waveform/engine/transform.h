/* The Fourier transform F(omega), the integral of G exp(i omega u - i m phi_p) over u. G is a sum
 * of the amplitudes of one m. A band is a span of frequency, on which F is a polynomial times
 * exp(i phase), as a panel is a span of time. */
#ifndef CORE_WAVEFORM_ENGINE_TRANSFORM_H
#define CORE_WAVEFORM_ENGINE_TRANSFORM_H

#include "orbit_samples.h"

/* Two G are transformed at once, for h_plus and h_cross. */
enum { CHANNELS = 2 };

typedef struct {
    complex_panel G[CHANNELS];
    complex_panel weighted[CHANNELS]; /* times exp(-i m phi_p) and Clenshaw and Curtis's weights */
} channel_panel;

typedef struct {
    const orbit_samples *samples;
    int m;
    int sign;              /* of omega */
    channel_panel *panels; /* one for each of the samples' panels */
    int highest_l;
    /* By l: the QNM that carries on past the last panel, and that l's part of G there. */
    double complex qnm[HIGHEST_INSPIRAL_L + 1];
    double complex last[HIGHEST_INSPIRAL_L + 1][CHANNELS];
} integrand;

/* Fills `weighted` from G. */
void integrand_prepare(const integrand *of);

/* Its frequencies are |omega|. */
typedef struct {
    double omega[NODES], phase[NODES];
    complex_panel values[CHANNELS];
} band;

/* The frequencies of one panel, by stationary phase with its first correction. */
band band_by_stationary_phase(const integrand *of, size_t panel);

/* Any frequencies, by quadrature. They are strongest near the time given. */
band band_by_quadrature(const integrand *of, double lowest, double highest, double time);

/* What stationary phase leaves out: the merger's own part of a band that the inspiral has passed
 * by the time `passed`. */
band band_of_merger(const integrand *of, double lowest, double highest, double passed);

#endif
