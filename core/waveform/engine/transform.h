/* F(omega), the integral of G exp(i omega u - i m phi_p) over u, for a few amplitudes G at once.
 * A band holds it at the nodes of a span of frequency, as values times exp(i phase). */
#ifndef CORE_WAVEFORM_ENGINE_TRANSFORM_H
#define CORE_WAVEFORM_ENGINE_TRANSFORM_H

#include "track.h"

enum { CHANNELS = 2 };

typedef struct {
    complex_panel G[CHANNELS];
    complex_panel weighted[CHANNELS]; /* times exp(-i m phi_p) and Clenshaw and Curtis's weights */
} channel_panel;

typedef struct {
    const track *path;
    int m;
    int sign;              /* of omega */
    channel_panel *panels; /* by panel of the track */
    int highest_l;
    /* By l: the QNM that carries on past the last panel, and that l's part of G there. */
    const double complex *ringing;
    double complex last[IMR_HIGHEST_L + 1][CHANNELS];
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

#endif
