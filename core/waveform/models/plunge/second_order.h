/* Gravity's waves at second order, for gr_order = 2 (docs/waveforms.md).
 *
 * The results hold H_second, the change at a fixed time from the peak. Most of it is a change of
 * phase and of timing, which would spoil the amplitude if it were simply added. So those parts are
 * taken out of it, and put back where they belong. With eps the mass ratio,
 *
 *     u = u_0 + eps delay,   phi = phi_p + eps turn,
 *     H = (H1 + eps rest) exp[eps (gain - i splitting age)].
 *
 * `rest` is what is left, so the term in eps^2 is exact whatever is chosen for the others. */
#ifndef CORE_WAVEFORM_MODELS_PLUNGE_SECOND_ORDER_H
#define CORE_WAVEFORM_MODELS_PLUNGE_SECOND_ORDER_H

#include "plunge_table.h"

/* What the modes share. Rates are per unit of the panel's coordinate chi. */
typedef struct {
    double delay_rate[NODES], turn_rate[NODES];
    double age[NODES];     /* of the remnant: the time since the light ring, and 0 long before */
    double settled[NODES]; /* rises from 0 to 1 as the permanent offsets settle */
    /* These limit the start, and are per eps: the larger relative change of the size and the
     * frequency of h22, and the share of that frequency's rise which the term undoes. */
    double change[NODES], lost_chirp[NODES];
} second_order_panel;

typedef struct {
    double complex gain;      /* the mean relative change of H around the peak */
    double complex splitting; /* the change of the QNM's frequency by the remnant's spin */
    double complex offset;    /* the part of H_second at the end that stays for ever */
    complex_panel *rest;      /* [panel] */
} second_order_mode;

typedef struct second_order_table {
    const char *refusal;           /* why the results give no second order; NULL if they do */
    size_t first_panel, end_panel; /* those that H_second covers */
    size_t mode_count;
    plunge_lm modes[PLUNGE_MAX_MODES];
    second_order_mode of_mode[PLUNGE_MAX_MODES];
    second_order_panel *panels;
} second_order_table;

/* Adds it to a table that has its H1. Results that lack the term get only the refusal. */
plunge_status load_second_order(plunge_table *table, const plunge_results *results, arena *memory,
                                plunge_error *error);

/* Completes H on a panel. `permanent` is the part of the result that stays for ever. */
void add_second_order(const second_order_table *second, double eps, size_t panel, plunge_lm mode,
                      double complex permanent, complex_panel *H);

/* The frequency at which a mode then rings, from the first hole's. Here m may have either sign. */
double complex second_order_qnm(const second_order_table *second, double eps, plunge_lm mode,
                                double complex omega);

static inline const second_order_mode *second_order_of(const second_order_table *second,
                                                       plunge_lm mode) {
    return &second->of_mode[plunge_mode_index(PLUNGE_WITHOUT_M0, mode.l, mode.m)];
}

#endif
