/* One binary, as a model fills the panels for it. Time counts from the peak of |h22|. */
#ifndef CORE_WAVEFORM_BINARY_H
#define CORE_WAVEFORM_BINARY_H

#include "model.h"

typedef struct binary binary;

/* The orbit at the nodes of a panel. */
typedef struct {
    size_t panel;
    double u[NODES], phi[NODES], r[NODES], rdot[NODES], omega[NODES];
} orbit_panel;

/* A model is one file that exports one of these. */
typedef struct {
    double default_start; /* in m1 */
    /* Completes a binary whose first five members are set. */
    plunge_status (*align)(binary *pair, plunge_error *error);
    orbit_panel (*orbit)(binary *pair, size_t panel);
    /* H of a mode with m >= 0, on the panel whose orbit was asked for last. */
    complex_panel (*amplitude)(binary *pair, size_t panel, plunge_lm mode);
} model_kind;

extern const model_kind paper_model;

struct binary {
    const model_kind *kind;
    const plunge_model *model;
    double mass_ratio, charge;
    const double *strengths; /* of the force terms, or NULL */

    double mass_unit;    /* of the model's lengths and times, in m1 */
    double strain_scale; /* r h/m1 over H */
    double earliest, earliest_radius;
    const char *before_earliest; /* why there is no signal */
    size_t first_panel, panel_count;
    double u[MOST_PANELS + 1], phi[MOST_PANELS + 1]; /* at each panel's start */
};

#endif
