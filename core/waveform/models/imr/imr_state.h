/* What the IMR model keeps for one binary. */
#ifndef CORE_WAVEFORM_MODELS_IMR_IMR_STATE_H
#define CORE_WAVEFORM_MODELS_IMR_IMR_STATE_H

#include "imr_table.h"
#include "mirror.h"
#include "remnant.h"
#include "spin_table.h"

/* The amplitudes on one of the outline's panels, worked out as they are needed. */
typedef struct {
    size_t panel;
    profile_places stress_places;
    bool is_known[MOST_INSPIRAL_MODES];
    point_values H[MOST_INSPIRAL_MODES], stress[MOST_INSPIRAL_MODES];
} amplitude_cache;

enum { CACHED_PANELS = 3 };

/* The places on the orbit that were asked for last, and what all modes need to know of them. */
typedef struct {
    orbit_places places;
    double u[NODES], phi[NODES];
    bool is_described;              /* the members below are up to date */
    const orbit_places *on_outline; /* the same places, where the table has its amplitudes */
    orbit_places converted;
    int first_inside, first_ringing; /* the first inside the ISCO, and in the table's ringing */
    double per_r[NODES], late_time[NODES], x2[NODES]; /* the last two are 0 outside the ISCO */
    double factor_v[NODES];           /* the v at which each mode's factor is read */
    double azimuth_shift[NODES];      /* phi_in - phi */
    double since[NODES], turn[NODES]; /* u and phi since the light ring; 0 before the ringing */
    ringing_stencils stencils;
} orbit_nodes;

typedef struct {
    forced_orbit orbit;
    force_model forces;
    double chi1, chi2; /* the bodies' spins */
    /* The weights of the table's orbits. */
    double by_nu[PLUNGE_MOST_TABLE_NODES], by_charge[PLUNGE_MOST_TABLE_NODES];
    double stress_strength; /* the stress's delta, or 0 without it */
    bool has_remnant;
    double complex qnms[MOST_INSPIRAL_MODES][2];        /* the first hole's, of m and of -m */
    double complex qnm_changes[MOST_INSPIRAL_MODES][2]; /* the remnant's less those */
    double mode_factors[MOST_INSPIRAL_MODES];
    double factor_series[MOST_INSPIRAL_MODES][FACTOR_TERMS]; /* of nu K */
    orbit_nodes nodes;
    amplitude_cache caches[CACHED_PANELS];
    spin_state spinning;
    double room[]; /* for the orbit's arrays, and then the table's `force_value_count` */
} imr_state;

static inline const imr_table *table_of(const binary *pair) {
    return pair->model->table;
}

static inline imr_state *state_of(const binary *pair) {
    return pair->state;
}

static inline size_t light_ring_node(const forced_orbit *orbit) {
    return orbit->clock.light_ring * STAGES;
}

static inline mirror_frequencies mirror_of(const imr_state *state, size_t mode) {
    return (mirror_frequencies){.beat = state->qnms[mode][0] + conj(state->qnms[mode][1]),
                                .change = -conj(state->qnm_changes[mode][1]) -
                                          state->qnm_changes[mode][0]};
}

/* amplitudes.c: H of a mode at the state's nodes, and the part of it at the last that stays. */
complex_panel imr_amplitude(binary *pair, size_t mode);
double complex imr_permanent_part(const binary *pair, size_t mode);

/* imr_orbit.c. The first puts all the state's nodes at one place. */
void imr_move_nodes_to(binary *pair, const orbit_place *place);
orbit_panel imr_orbit_on(binary *pair, size_t panel);
motion_panel imr_motion_on(const binary *pair, size_t panel);
extern const inspiral_operations imr_inspiral;

#endif
