/* The orbit and amplitudes of a model with an inspiral, at the Chebyshev nodes of its panels. The
 * spectra and the dressing in frequency are made from these. */
#ifndef CORE_WAVEFORM_ENGINE_ORBIT_SAMPLES_H
#define CORE_WAVEFORM_ENGINE_ORBIT_SAMPLES_H

#include "core/numerics/interpolation/lagrange.h"
#include "model_kind.h"

/* Omega is dphi_p/du, and `rates` are its first three derivatives along u. */
typedef struct {
    double length, u[NODES], phi[NODES], Omega[NODES], rates[3][NODES];
    complex_panel *H; /* of the modes wanted; see sampled_amplitude */
} sampled_panel;

typedef struct {
    const panel_rule *rule;
    double derivative_columns[NODES][MOST_POINTS]; /* the rule's, in a form that vectorises */
    size_t place_of_mode[MOST_INSPIRAL_MODES];     /* in each panel's H */
    size_t wanted_count, count;                    /* of modes, and of panels */
    size_t first_plunge_panel;   /* begins about 40 M before the peak; Omega rises until then */
    size_t first_ringdown_panel; /* begins at the peak; from there all are of one length */
    sampled_panel *panels;
    arena memory;
} orbit_samples;

/* The samples go back in time until the orbit is slower than `Omega` and has a larger `chirp`, or
 * until it begins. */
typedef struct {
    double Omega, chirp;
    bool reaches_peak; /* or else they end in the plunge */
} sample_range;

/* Free its memory even if this fails. */
plunge_status sample_orbit(orbit_samples *self, binary *pair, const bool *is_wanted,
                           sample_range range, plunge_error *error);

double lowest_sampled_omega(binary *pair);

INLINE size_t inspiral_mode_index(plunge_lm mode) {
    return plunge_mode_index(PLUNGE_WITHOUT_M0, mode.l, mode.m);
}

INLINE const complex_panel *sampled_amplitude(const orbit_samples *self, const sampled_panel *panel,
                                              plunge_lm mode) {
    return &panel->H[self->place_of_mode[inspiral_mode_index(mode)]];
}

/* Omega' u^2 at a panel's start. The error of stationary phase goes as 1/(m times that). */
static inline double chirp_of(const sampled_panel *panel) {
    return panel->rates[0][0] * panel->u[0] * panel->u[0];
}

/* The derivative along u. */
void differentiate_on_panel(const orbit_samples *self, const sampled_panel *panel,
                            const double *values, double *rates);

#endif
