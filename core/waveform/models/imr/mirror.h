/* The remnant's factor multiplies a whole mode, and is made for its main QNM. The mirror QNM needs
 * another change of frequency, so it is picked out of the table's ringing and turned by the
 * difference (docs/inspiral.md). */
#ifndef CORE_WAVEFORM_MODELS_IMR_MIRROR_H
#define CORE_WAVEFORM_MODELS_IMR_MIRROR_H

#include "core/waveform/engine/phasor.h"

/* The difference sets in over these times since the light ring. By the first |h22| has peaked. */
static const double MIRROR_START = 15, MIRROR_END = 35;

/* As h_lm sees them, so that the mirror's real part is negative. */
typedef struct {
    double complex beat;   /* the first hole's main QNM less its mirror */
    double complex change; /* what the mirror lacks after the remnant's factor */
} mirror_frequencies;

/* The mirror's part of a sample is this times the sample's excess: what it has beyond the main QNM,
 * carried on from the sample one `step` earlier. */
INLINE double complex mirror_per_excess(mirror_frequencies mirror, double step) {
    const double complex z = ringing_after(mirror.beat, step);
    const double re = 1 - creal(z), im = cimag(z), scale = 1 / (re * re + im * im);
    return CMPLX(scale * re, scale * im);
}

/* What to add to a sample that holds this much of the mirror. */
INLINE double complex mirror_correction(mirror_frequencies mirror, double since_light_ring,
                                        double complex part) {
    const double span = MIRROR_END - MIRROR_START;
    const double elapsed = since_light_ring > MIRROR_START ? since_light_ring - MIRROR_START : 0;
    const double rise = elapsed < span ? elapsed / span : 1;
    /* The integral of a smooth step. */
    const double time = elapsed - span * rise * (1 - rise * rise * (1 - rise / 2));
    return plain_product(part, ringing_after(mirror.change, time) - 1);
}

#endif
