/* What the IMR model needs of the results: the forces, and the amplitudes of direct solves. */
#ifndef CORE_WAVEFORM_MODELS_IMR_IMR_TABLE_H
#define CORE_WAVEFORM_MODELS_IMR_IMR_TABLE_H

#include "core/physics/forced_orbit/orbit.h"

#include <plunge/text.h>

enum {
    IMR_HIGHEST_L = 8,
    MOST_IMR_MODES = IMR_HIGHEST_L * (IMR_HIGHEST_L + 1) / 2 - 1,
    MOST_TABLE_ORBITS = PLUNGE_STENCIL_SIZE * PLUNGE_STENCIL_SIZE
};

/* H - H_0(r_p) at the points of one panel: the real parts, then the imaginary ones. It is smoother
 * in the parameters than H, and small enough for single precision. */
typedef float departure[2 * PANEL_POINTS];

typedef struct {
    size_t mode_count; /* 0 if the results have no such table */
    plunge_lm modes[MOST_IMR_MODES];
    orbit_equations equations;
    profile base; /* H_0 of each mode: the circular amplitude, and H1 inside the ISCO */

    size_t nu_count, charge_count;
    double least_nu, largest_charge;
    double nu_roots[PLUNGE_STENCIL_SIZE], charge_shares[PLUNGE_STENCIL_SIZE];
    departure *departures; /* [mode][panel][nu][charge] */
    bool is_signed;        /* it has negative charges too, for a force of odd order */
} imr_table;

/* What the table is interpolated in. */
double imr_charge_share(const imr_table *table, double charge);

plunge_status fill_imr_table(imr_table *table, const plunge_results *results, arena *memory,
                             plunge_error *error);

/* The place of (l, m) among its modes, for m > 0. */
static inline size_t imr_mode_index(plunge_lm mode) {
    return (size_t)(mode.l * (mode.l + 1) / 2 - 1 - mode.m);
}

#endif
