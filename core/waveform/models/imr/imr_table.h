/* What the IMR model needs of the results: the forces, and the amplitudes of direct solves. */
#ifndef CORE_WAVEFORM_MODELS_IMR_IMR_TABLE_H
#define CORE_WAVEFORM_MODELS_IMR_IMR_TABLE_H

#include "core/physics/forced_orbit/orbit.h"

#include "core/waveform/engine/model_kind.h"

enum { MOST_TABLE_ORBITS = PLUNGE_STENCIL_SIZE * PLUNGE_STENCIL_SIZE };

/* H - H_0(r_p) at the points of one panel: the real parts, then the imaginary ones. It is smoother
 * in the parameters than H, and small enough for single precision. */
typedef float departure[2 * PANEL_POINTS];

typedef struct {
    size_t mode_count;
    plunge_lm modes[MOST_INSPIRAL_MODES];
    double complex qnm[HIGHEST_INSPIRAL_L + 1]; /* by l alone, as the hole has no spin */
    orbit_equations equations;
    profile base; /* H_0 of each mode: the circular amplitude, and H1 inside the ISCO */

    profile stress; /* H2_stress of each mode that has it */

    size_t nu_count, charge_count;
    double least_nu, largest_charge;
    double nu_roots[PLUNGE_STENCIL_SIZE], charge_shares[PLUNGE_STENCIL_SIZE];
    departure *departures; /* [mode][panel][nu][charge] */
    bool is_signed;        /* it has negative charges too, for a force of odd order */
} imr_table;

/* The table is interpolated in this function of the charge, and in nu^(1/5). */
double imr_charge_share(const imr_table *table, double charge);

plunge_status load_imr_table(loaded_model *model, const plunge_results *results, arena *memory,
                             plunge_error *error);

#endif
