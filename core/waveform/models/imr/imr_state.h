/* What the IMR model keeps for one binary. */
#ifndef CORE_WAVEFORM_MODELS_IMR_IMR_STATE_H
#define CORE_WAVEFORM_MODELS_IMR_IMR_STATE_H

#include "imr_table.h"

/* The amplitudes on one of the forced orbit's panels, worked out as they are needed. */
typedef struct {
    size_t panel;
    profile_place base[PANEL_POINTS], stress[PANEL_POINTS];
    bool is_known[MOST_INSPIRAL_MODES];
    double H[MOST_INSPIRAL_MODES][2 * PANEL_POINTS];
} amplitude_cache;

enum { CACHED_PANELS = 3 };

typedef struct {
    forced_orbit orbit;
    orbit_equations gravity_alone;
    double weights[MOST_TABLE_ORBITS]; /* of the table's orbits */
    double stress_strength;            /* the stress's delta, or 0 without it */
    double odd_m_factor;
    orbit_place places[NODES]; /* where the nodes that were asked for last lie on the orbit */
    amplitude_cache caches[CACHED_PANELS];
} imr_state;

static inline const imr_table *table_of(const binary *pair) {
    return pair->model->table;
}

static inline imr_state *state_of(const binary *pair) {
    return pair->state;
}

/* imr_orbit.c */
orbit_panel imr_orbit_on(binary *pair, size_t panel);
motion_panel imr_motion_on(const binary *pair, size_t panel);
extern const inspiral_operations imr_inspiral;

#endif
