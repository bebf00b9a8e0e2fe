/* What the IMR model needs of the results: the forces, and the amplitudes of direct solves. A table
 * has one of two forms, for one hole without spin or for a range of spins. */
#ifndef CORE_WAVEFORM_MODELS_IMR_IMR_TABLE_H
#define CORE_WAVEFORM_MODELS_IMR_IMR_TABLE_H

#include "core/physics/forced_orbit/orbit.h"
#include "core/waveform/engine/model_kind.h"
#include "qnm_series.h"

#include <internal/forced_orbit.h>

/* Values at the points of one of the outline's panels. */
typedef struct {
    double re[PANEL_POINTS], im[PANEL_POINTS];
} point_values;

typedef struct {
    /* Gives the orbit its forces. It may refuse the binary's spins. */
    plunge_status (*set_forces)(binary *pair, plunge_error *error);
    /* H on any panel but the far ones. A table with spins has it only up to the light ring. */
    void (*amplitude)(binary *pair, size_t panel, size_t mode, point_values *H);
    /* H on the circular orbit at a radius in the far panels, over v^(2 plunge_amplitude_falloff).
     */
    double complex (*far_amplitude)(binary *pair, size_t mode, double v);
} table_form;

typedef struct {
    const table_form *form;
    const struct spinless_table *spinless; /* one of these two is NULL */
    const struct spin_table *spinning;

    int gr_order;
    size_t mode_count;
    plunge_lm modes[MOST_INSPIRAL_MODES];
    qnm_series qnms[MOST_INSPIRAL_MODES];
    radau rule;
    size_t cuts;              /* that the forces need in every orbit of the table */
    size_t force_value_count; /* that a binary needs for forces of its own */
    profile stress;           /* H2_stress without spin, of each mode that has it */
    /* Each mode's series for K, spin after spin. It is NULL where only K's first term is known. */
    const double *factors[MOST_INSPIRAL_MODES];
    const double *late_losses; /* the same way; may be NULL */

    size_t nu_count, charge_count;
    double least_nu, largest_charge;
    double nu_roots[PLUNGE_MOST_TABLE_NODES], charge_shares[PLUNGE_MOST_TABLE_NODES];
    bool is_signed; /* it has negative charges too, for a force of odd order */
} imr_table;

/* The table is interpolated in this function of the charge, and in nu^(1/5). */
double imr_charge_share(const imr_table *table, double charge);

/* The power of v of a mode's H, as profile.h has it. */
static inline int amplitude_power(plunge_lm mode) {
    return (int)(2 * plunge_amplitude_falloff(mode.l, mode.m));
}

plunge_status load_imr_table(loaded_model *model, const plunge_results *results, arena *memory,
                             plunge_error *error);

/* These complete a table whose grid, modes and rule are set. */
plunge_status load_spinless_table(imr_table *table, const plunge_results *results, int gr_order,
                                  arena *memory, plunge_error *error);
plunge_status load_spin_table(imr_table *table, const plunge_results *results, int gr_order,
                              arena *memory, plunge_error *error);

#endif
