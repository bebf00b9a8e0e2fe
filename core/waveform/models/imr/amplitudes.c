/* A mode's H at places on the orbit: the table's, with the stress and the factors of order nu. */
#include "imr_state.h"

#include "core/waveform/engine/phasor.h"

#include <math.h>
#include <string.h>

/* Beyond the table H is that of circular orbits. What the table adds to that at its edge is of
 * order nu/r, and fades so. */
static void amplitude_far_away(binary *pair, size_t panel, size_t mode, point_values *H) {
    const imr_table *table = table_of(pair);
    const forced_orbit *orbit = &state_of(pair)->orbit;
    table->form->amplitude(pair, orbit->clock.near, mode, H);
    const double complex excess =
        CMPLX(H->re[0], H->im[0]) - table->form->far_amplitude(pair, mode, 1);
    for (size_t j = 0; j < PANEL_POINTS; j++) {
        const double v = sqrt(PLUNGE_FARTHEST_RADIUS / orbit->outline_r[panel * STAGES + j]);
        const double complex value = (table->form->far_amplitude(pair, mode, v) + excess * v * v) *
                                     pow(v, amplitude_power(table->modes[mode]));
        H->re[j] = creal(value);
        H->im[j] = cimag(value);
    }
}

/* The stress is known only without spin. It is taken at the same r/isco, and inside at the same x.
 */
static void place_stress(const binary *pair, amplitude_cache *cache) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const plunge_hole *hole = orbit->clock.hole, *plain = plunge_schwarzschild();
    for (size_t j = 0, node = cache->panel * STAGES; j < PANEL_POINTS; j++, node++) {
        const double fallen = hole->isco / orbit->outline_r[node] - 1;
        const double r = plain->isco / (1 + fallen * (fallen > 0 ? plain->c / hole->c : 1));
        cache->stress_places[j] =
            profile_at(&table_of(pair)->stress, orbit->outline_depth[node], r);
    }
}

static bool has_stress_in(const binary *pair, size_t mode) {
    return state_of(pair)->stress_strength != 0 && mode < pair->model->stress.mode_count;
}

static const amplitude_cache *cached(binary *pair, size_t panel, size_t mode) {
    const imr_table *table = table_of(pair);
    imr_state *state = state_of(pair);
    const orbit_clock *clock = &state->orbit.outline;
    amplitude_cache *cache = &state->caches[panel % CACHED_PANELS];
    if (cache->panel != panel) {
        cache->panel = panel;
        memset(cache->is_known, 0, sizeof cache->is_known);
        if (state->stress_strength != 0)
            place_stress(pair, cache);
    }
    if (cache->is_known[mode])
        return cache;
    if (panel < clock->near)
        amplitude_far_away(pair, panel, mode, &cache->H[mode]);
    else if (panel < clock->light_ring || !table->spinning)
        table->form->amplitude(pair, panel, mode, &cache->H[mode]);
    for (size_t j = 0; has_stress_in(pair, mode) && j < PANEL_POINTS; j++) {
        cache->stress[mode].re[j] = profile_value(&cache->stress_places[j], 2 * mode);
        cache->stress[mode].im[j] = profile_value(&cache->stress_places[j], 2 * mode + 1);
    }
    cache->is_known[mode] = true;
    return cache;
}

/* The height falls as exp(-2 T), and so comes from the depth rather than from r. */
static double azimuth_shift_at(const forced_orbit *orbit, const orbit_place *place, double r) {
    const plunge_hole *hole = orbit->clock.hole;
    const double height = place->panel < orbit->clock.light_ring
                              ? r - hole->horizon
                              : clock_read(&orbit->clock, place->panel, place->share).height;
    return plunge_kerr_azimuth_shift(hole, r, height);
}

static void describe_nodes(const binary *pair, orbit_nodes *nodes) {
    const imr_table *table = table_of(pair);
    const imr_state *state = state_of(pair);
    const forced_orbit *orbit = &state->orbit;
    const plunge_hole *hole = orbit->clock.hole;
    const bool turns_stress = state->stress_strength != 0 && hole->a != 0;
    nodes->on_outline = orbit->cuts == 1 ? nodes->places : nodes->converted;
    for (int j = 0; orbit->cuts > 1 && j < nodes->count; j++)
        nodes->converted[j] = outline_place(orbit, &nodes->places[j]);
    nodes->first_inside = nodes->first_ringing = nodes->count;
    for (int j = nodes->count - 1; j >= 0; j--) {
        const orbit_place *place = &nodes->places[j];
        const double r = orbit_value(place, orbit->r);
        nodes->per_r[j] = 1 / r;
        nodes->azimuth_shift[j] = turns_stress ? azimuth_shift_at(orbit, place, r) : 0;
        nodes->late_time[j] = nodes->x2[j] = nodes->since[j] = nodes->turn[j] = 0;
        if (place->panel < orbit->clock.isco)
            continue;
        nodes->first_inside = j;
        nodes->late_time[j] = orbit_value(place, orbit->late_time);
        nodes->x2[j] = (hole->isco * nodes->per_r[j] - 1) / hole->c;
        if (place->panel < orbit->clock.light_ring || !table->spinning)
            continue;
        nodes->first_ringing = j;
        nodes->since[j] = orbit_value(place, orbit->u) - orbit->u[light_ring_node(orbit)];
        nodes->turn[j] = orbit_value(place, orbit->phi) - orbit->phi[light_ring_node(orbit)];
        spin_table_find_time(table, nodes->since[j], &nodes->stencils[j]);
    }
    nodes->is_described = true;
}

/* Multiplies each node by exp(i angle). */
ALSO_WITH_FMA static void turn_by(const double *angles, complex_panel *restrict H) {
    for (int j = 0; j < NODES; j++) {
        double cosine = 0, sine = 0;
        phasor(-angles[j], &cosine, &sine);
        const double re = H->re[j], im = H->im[j];
        H->re[j] = re * cosine - im * sine;
        H->im[j] = re * sine + im * cosine;
    }
}

ALSO_WITH_FMA static void interpolate_points(binary *pair, size_t mode, complex_panel *H,
                                             complex_panel *stress) {
    const orbit_nodes *nodes = &state_of(pair)->nodes;
    const bool has_stress = has_stress_in(pair, mode);
    const int end = has_stress ? nodes->count : nodes->first_ringing;
    for (int j = 0; j < end;) {
        const size_t panel = nodes->on_outline[j].panel;
        const amplitude_cache *cache = cached(pair, panel, mode);
        for (; j < end && nodes->on_outline[j].panel == panel; j++) {
            const double *weights = nodes->on_outline[j].weights;
            if (j < nodes->first_ringing) {
                H->re[j] = weighted_sum(PANEL_POINTS, weights, cache->H[mode].re);
                H->im[j] = weighted_sum(PANEL_POINTS, weights, cache->H[mode].im);
            }
            if (has_stress) {
                stress->re[j] = weighted_sum(PANEL_POINTS, weights, cache->stress[mode].re);
                stress->im[j] = weighted_sum(PANEL_POINTS, weights, cache->stress[mode].im);
            }
        }
    }
}

static void read_ringing(binary *pair, size_t mode, complex_panel *H) {
    const imr_state *state = state_of(pair);
    const orbit_nodes *nodes = &state->nodes;
    double angles[NODES] = {0};
    spin_table_ringing(pair, mode, nodes->stencils, nodes->first_ringing, nodes->count, H);
    for (int j = nodes->first_ringing; j < nodes->count; j++)
        angles[j] = table_of(pair)->modes[mode].m * nodes->turn[j] -
                    creal(state->qnms[mode][0]) * nodes->since[j];
    turn_by(angles, H);
}

/* The stress goes with the ingoing azimuth, which comes to rest as Schwarzschild's does. */
static void add_stress(const binary *pair, size_t mode, complex_panel *stress, complex_panel *H) {
    const imr_state *state = state_of(pair);
    double angles[NODES] = {0};
    for (int j = 0; j < state->nodes.count; j++)
        angles[j] = -table_of(pair)->modes[mode].m * state->nodes.azimuth_shift[j];
    if (state->orbit.clock.hole->a != 0)
        turn_by(angles, stress);
    for (int j = 0; j < NODES; j++) {
        H->re[j] += state->stress_strength * stress->re[j];
        H->im[j] += state->stress_strength * stress->im[j];
    }
}

/* The first hole's ringing becomes the remnant's, as x^2 rises from 0 to 1. */
static void ring_as_remnant(const binary *pair, size_t mode, complex_panel *H) {
    const imr_state *state = state_of(pair);
    const orbit_nodes *nodes = &state->nodes;
    const double slope = state->orbit.nu * post_newtonian_slope(table_of(pair)->modes[mode]);
    const double complex change = state->qnm_changes[mode];
    double angles[NODES] = {0};
    for (int j = 0; j < nodes->count; j++) {
        double factor = 1 + slope * nodes->per_r[j];
        if (j >= nodes->first_inside)
            factor *= exp(cimag(change) * nodes->late_time[j]);
        H->re[j] *= factor;
        H->im[j] *= factor;
        angles[j] = -creal(change) * nodes->late_time[j];
    }
    if (nodes->first_inside < nodes->count)
        turn_by(angles, H);
}

/* What the stress leaves for ever does not ring. It sets in with x^2 too. */
static complex_panel offset_at_nodes(const binary *pair, size_t mode) {
    const orbit_nodes *nodes = &state_of(pair)->nodes;
    const double complex offset = pair->model->stress.offsets[mode];
    complex_panel rising = {0}, turned = {0};
    for (int j = nodes->first_inside; j < nodes->count; j++) {
        rising.re[j] = creal(offset) * nodes->x2[j];
        rising.im[j] = cimag(offset) * nodes->x2[j];
    }
    add_stress(pair, mode, &rising, &turned);
    return turned;
}

complex_panel imr_amplitude(binary *pair, size_t mode) {
    imr_state *state = state_of(pair);
    orbit_nodes *nodes = &state->nodes;
    if (!nodes->is_described)
        describe_nodes(pair, nodes);
    complex_panel H = {0}, stress = {0}, offset = {0};
    interpolate_points(pair, mode, &H, &stress);
    if (nodes->first_ringing < nodes->count)
        read_ringing(pair, mode, &H);
    if (has_stress_in(pair, mode))
        add_stress(pair, mode, &stress, &H);
    if (state->has_remnant) {
        if (has_stress_in(pair, mode) && nodes->first_inside < nodes->count &&
            pair->model->stress.offsets[mode] != 0)
            offset = offset_at_nodes(pair, mode);
        for (int j = 0; j < NODES; j++) {
            H.re[j] -= offset.re[j];
            H.im[j] -= offset.im[j];
        }
        ring_as_remnant(pair, mode, &H);
    }
    for (int j = 0; j < NODES; j++) {
        H.re[j] = state->mode_factors[mode] * (H.re[j] + offset.re[j]);
        H.im[j] = state->mode_factors[mode] * (H.im[j] + offset.im[j]);
    }
    return H;
}

double complex imr_permanent_part(const binary *pair, size_t mode) {
    const imr_state *state = state_of(pair);
    if (!has_stress_in(pair, mode))
        return 0;
    const double angle = -table_of(pair)->modes[mode].m * state->nodes.azimuth_shift[NODES - 1];
    return state->stress_strength * state->mode_factors[mode] * pair->model->stress.offsets[mode] *
           cexp(I * angle);
}
