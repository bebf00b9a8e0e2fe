/* The IMR model at the Chebyshev nodes of its panels, as the frequency domain needs it. */
#ifndef CORE_WAVEFORM_ENGINE_TRACK_H
#define CORE_WAVEFORM_ENGINE_TRACK_H

#include "binary.h"

/* Omega is dphi_p/du, and each `rate` one more derivative along u. */
typedef struct {
    double length, u[NODES], phi[NODES], Omega[NODES], rates[3][NODES];
    complex_panel *H; /* by imr_mode_index, for the modes wanted */
} track_panel;

typedef struct {
    const plunge_table *rule; /* for its Chebyshev matrices */
    size_t count;
    size_t plunging; /* the panel that begins about 40 M before the peak; Omega rises until then */
    size_t ringing;  /* the one that begins at the peak; from there they are of one length */
    track_panel *panels;
    arena memory;
} track;

/* A track goes back until the orbit is slower than `Omega` and has a larger chirp, or has run out.
 */
typedef struct {
    double Omega, chirp;
    bool rings; /* or else it ends in the plunge */
} track_reach;

/* Free its memory even if this fails. */
plunge_status track_init(track *self, binary *pair, const bool *is_wanted, track_reach reach,
                         plunge_error *error);

/* The lowest Omega that a track can reach. */
double track_limit(binary *pair);

/* Omega' u^2 at a panel's start. Stationary phase errs by the inverse of m times that. */
static inline double chirp_of(const track_panel *panel) {
    return panel->rates[0][0] * panel->u[0] * panel->u[0];
}

/* The derivative along u. */
void track_differentiate(const track *self, const track_panel *panel, const double *values,
                         double *rates);

#endif
