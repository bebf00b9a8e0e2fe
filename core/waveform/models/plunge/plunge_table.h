/* What the plunge model needs of the results, at the Chebyshev nodes of panels a few m1 long. */
#ifndef CORE_WAVEFORM_MODELS_PLUNGE_PLUNGE_TABLE_H
#define CORE_WAVEFORM_MODELS_PLUNGE_PLUNGE_TABLE_H

#include "core/waveform/engine/model_kind.h"

/* Rates are per unit of the panel's coordinate chi, on the geodesic. */
typedef struct {
    double r[NODES], rdot[NODES], omega[NODES], t_rate[NODES], r_star_rate[NODES];
} geodesic_panel;

/* F_1/F_0 and Omega_1/Omega_0 of one force term. */
typedef struct {
    double rdot[NODES], omega[NODES];
} term_panel;

typedef struct {
    size_t panel_count, term_count, mode_count;
    size_t first_near_peak, last_near_peak; /* panels */
    double edges[MOST_PANELS + 1];          /* in T */
    int l_max;
    plunge_lm modes[PLUNGE_MAX_MODES];
    double complex qnm[HIGHEST_L + 1]; /* by l alone, as the hole has no spin */
    const panel_rule *rule;
    plunge_term *terms;        /* without their names */
    geodesic_panel *geodesic;  /* [panel] */
    term_panel *corrections;   /* [panel][term] */
    complex_panel *amplitudes; /* [mode][panel][H1, then H2 of each term] */
    complex_panel *stress;     /* [mode of the stress][panel] */
} plunge_table;

plunge_status load_plunge_table(loaded_model *model, const plunge_results *results, arena *memory,
                                plunge_error *error);

#endif
