/* One binary, as a model fills the panels for it. Time counts from the peak of |h22|. */
#ifndef CORE_WAVEFORM_ENGINE_BINARY_H
#define CORE_WAVEFORM_ENGINE_BINARY_H

#include "model.h"

typedef struct binary binary;

/* The orbit at the nodes of a panel. */
typedef struct {
    size_t panel;
    double u[NODES], phi[NODES];
} orbit_panel;

typedef struct {
    double r[NODES], rdot[NODES], omega[NODES];
} motion_panel;

/* A model is one file that exports one of these. */
typedef struct {
    double default_start; /* in m1 */
    bool has_long_panels; /* which may hold many cycles */
    /* Completes a binary whose members up to `feels_forces` are set. */
    plunge_status (*align)(binary *pair, plunge_error *error);
    orbit_panel (*orbit)(binary *pair, size_t panel);
    /* These two are for the panel whose orbit was asked for last. The mode has m >= 0. */
    motion_panel (*motion)(const binary *pair, size_t panel);
    complex_panel (*amplitude)(binary *pair, size_t panel, plunge_lm mode);
} model_kind;

extern const model_kind paper_model, imr_model;

/* The IMR model's `orbit` for any span of time. The inner nodes may miss Chebyshev's by that share
 * of it. */
orbit_panel imr_orbit_between(binary *pair, double start, double end, double tolerance);

/* The amplitudes on one of the forced orbit's panels, worked out as they are needed. */
typedef struct {
    size_t panel;
    profile_place base[PANEL_POINTS], stress[PANEL_POINTS];
    bool is_known[MOST_IMR_MODES];
    double H[MOST_IMR_MODES][2 * PANEL_POINTS];
} imr_memo;

enum { MEMOS = 3 };

typedef struct {
    forced_orbit orbit;
    orbit_equations gravity_alone;
    double weights[MOST_TABLE_ORBITS]; /* of the table's orbits */
    orbit_place places[NODES];         /* of the last panel's nodes */
    imr_memo memos[MEMOS];
} imr_binary;

struct binary {
    const model_kind *kind;
    const plunge_model *model;
    double mass_ratio, charge;
    const double *strengths; /* of the force terms, or NULL */
    bool with_stress, feels_forces;

    double stress_strength; /* its delta, or 0 */
    double odd_m_factor;
    double mass_unit;    /* of the model's lengths and times, in m1 */
    double strain_scale; /* r h/m1 over H */
    double earliest, earliest_radius;
    double earliest_default; /* a default start is no earlier: the first node after `earliest` */
    const char *before_earliest; /* why there is no signal */
    size_t first_panel, panel_count;
    double u[MOST_PANELS + 1],
        phi[MOST_PANELS + 1]; /* at each panel's start; phi for the plunge alone */
    imr_binary imr;
};

/* h22 = H exp(-2 i phi_p) is real and positive for two phi_p. This is the one nearer -pi/2. */
static inline double phase_at_peak(double complex H22) {
    return carg(-H22) / 2 - PLUNGE_PI / 2;
}

#endif
