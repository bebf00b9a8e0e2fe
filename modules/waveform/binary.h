/* One binary: the model's orbit for given strengths of the force terms, aligned at the peak. */
#ifndef MODULES_WAVEFORM_BINARY_H
#define MODULES_WAVEFORM_BINARY_H

#include "model.h"

/* The expansion is taken to hold while it changes dr/dt and dphi/dt by no more than this share. */
#define LARGEST_CORRECTION 0.25

typedef struct {
    const plunge_model *model;
    double mass_ratio, charge;
    size_t probed_term; /* with a probe, that term has this strength and the others none */
    double probe;

    size_t first_panel;
    double earliest, earliest_radius;
    double u[MOST_PANELS + 1], phi[MOST_PANELS + 1]; /* at each panel's start; u is 0 at the peak */
} binary;

/* The orbit at the nodes of a panel. */
typedef struct {
    size_t panel;
    double u[NODES], phi[NODES], rdot[NODES], omega[NODES];
} orbit_panel;

/* Completes a binary whose first five members are set. */
plunge_status binary_align(binary *pair, plunge_error *error);

orbit_panel binary_orbit(const binary *pair, size_t panel);

/* H1 plus each term's strength times its H2. */
complex_panel binary_amplitude(const binary *pair, size_t mode, size_t panel);

#endif
