/* What the plunge model needs of the results, at the Chebyshev nodes of panels a few m1 long. */
#ifndef CORE_WAVEFORM_MODELS_PLUNGE_PLUNGE_TABLE_H
#define CORE_WAVEFORM_MODELS_PLUNGE_PLUNGE_TABLE_H

#include "core/waveform/engine/model_kind.h"

/* Times T on the geodesic, which enclose the merger. Every amplitude must span them. */
static const double BEFORE_MERGER_T = 0.3, AFTER_MERGER_T = 5;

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
    plunge_term *terms; /* without their names; one that makes no waves has only zeros below */
    geodesic_panel *geodesic;  /* [panel] */
    term_panel *corrections;   /* [panel][term] */
    complex_panel *amplitudes; /* [mode][panel][H1, then H2 of each term] */
    complex_panel *stress;     /* [mode of the stress][panel] */
    struct second_order_table *second_order;
} plunge_table;

static inline plunge_point node_point(const plunge_table *table, size_t panel, int node) {
    const double share = (table->rule->chi[node] + 1) / 2;
    return plunge_point_at(PLUNGE_CLOCK_T,
                           (1 - share) * table->edges[panel] + share * table->edges[panel + 1]);
}

/* A mode's H1 on a panel, which each term's H2 follows. */
static inline complex_panel *layers_on(const plunge_table *table, size_t panel, plunge_lm mode) {
    const size_t index = plunge_mode_index(PLUNGE_WITH_M0, mode.l, mode.m);
    return &table->amplitudes[(index * table->panel_count + panel) * (table->term_count + 1)];
}

static inline double dot(const double *a, const double *b) {
    double sum = 0;
    for (int j = 0; j < NODES; j++)
        sum += a[j] * b[j];
    return sum;
}

/* Applies one of the matrices of a panel_rule. */
static inline void apply_rule(const double *matrix, const double *values, double *result) {
    for (size_t i = 0; i < NODES; i++)
        result[i] = dot(matrix + i * NODES, values);
}

/* Refuses a variable that is no complex function of T. */
plunge_status read_amplitude(const plunge_results *results, const char *name, plunge_curve *curve,
                             plunge_error *error);
complex_panel sample_amplitude(const plunge_table *table, const plunge_curve *H, size_t panel);

/* Fills all but the second order, in a table that began as zero. */
plunge_status load_plunge_table(plunge_table *table, loaded_model *model,
                                const plunge_results *results, arena *memory, plunge_error *error);

#endif
