/* A mode's H at places on the orbit: the table's, with the stress and the factors of order nu. */
#include "imr_state.h"

#include "core/common/vector_math.h"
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
    const size_t first = cache->panel * STAGES;
    double radii[PANEL_POINTS];
    for (size_t j = 0; j < PANEL_POINTS; j++) {
        const double fallen = hole->isco / orbit->outline_r[first + j] - 1;
        radii[j] = plain->isco / (1 + fallen * (fallen > 0 ? plain->c / hole->c : 1));
    }
    profile_locate(&table_of(pair)->stress, PANEL_POINTS, orbit->outline_depth + first, radii,
                   &cache->stress_places);
}

static bool has_stress_in(const binary *pair, size_t mode) {
    return state_of(pair)->stress_strength != 0 && mode < pair->model->stress.mode_count;
}

/* A table without spin has its ringing at the orbit's nodes. Each is paired with the one before, so
 * the first needs the panel before. */
ALSO_WITH_AVX2 static void correct_mirror(binary *pair, size_t panel, size_t mode,
                                          point_values *restrict H) {
    const imr_state *state = state_of(pair);
    const forced_orbit *orbit = &state->orbit;
    const size_t first = light_ring_node(orbit) + (panel - orbit->outline.light_ring) * STAGES;
    const double *u = orbit->u + first, *phi = orbit->phi + first;
    const double m = table_of(pair)->modes[mode].m, u_then = orbit->u[light_ring_node(orbit)];
    const double complex omega = state->qnms[mode][0];
    const mirror_frequencies mirror = mirror_of(state, mode);
    point_values before;
    table_of(pair)->form->amplitude(pair, panel - 1, mode, &before);
    before.re[0] = before.re[STAGES - 1];
    before.im[0] = before.im[STAGES - 1];
    memcpy(before.re + 1, H->re, STAGES * sizeof(double));
    memcpy(before.im + 1, H->im, STAGES * sizeof(double));
    for (int j = 0; j < PANEL_POINTS; j++) {
        const double step = u[j] - u[j - 1], turning = m * (phi[j] - phi[j - 1]) / step;
        const double complex carried =
            plain_product(CMPLX(before.re[j], before.im[j]), ringing_after(omega - turning, step));
        const double complex part =
            plain_product(CMPLX(H->re[j], H->im[j]) - carried, mirror_per_excess(mirror, step));
        const double complex correction = mirror_correction(mirror, u[j] - u_then, part);
        H->re[j] += creal(correction);
        H->im[j] += cimag(correction);
    }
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
    if (state->has_remnant && !table->spinning && panel >= clock->light_ring)
        correct_mirror(pair, panel, mode, &cache->H[mode]);
    if (has_stress_in(pair, mode)) {
        profile_values(&cache->stress_places, 2 * mode, cache->stress[mode].re);
        profile_values(&cache->stress_places, 2 * mode + 1, cache->stress[mode].im);
    }
    cache->is_known[mode] = true;
    return cache;
}

static int first_node_in(const orbit_places *places, size_t panel) {
    int node = 0;
    while (node < NODES && (size_t)places->panel[node] < panel)
        node++;
    return node;
}

/* This follows v until that nears LAST_FACTOR_V, and there comes smoothly to rest. */
INLINE double held_v(double v_squared) {
    const double share = v_squared / (LAST_FACTOR_V * LAST_FACTOR_V);
    const double fourth = share * share * share * share,
                 sixteenth = fourth * fourth * fourth * fourth;
    return sqrt(v_squared / sqrt(sqrt(sqrt(sqrt(1 + sixteenth)))));
}

INLINE void describe_nodes(const binary *pair, orbit_nodes *nodes) {
    const imr_table *table = table_of(pair);
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const plunge_hole *hole = orbit->clock.hole;
    const orbit_places *places = &nodes->places;
    nodes->on_outline = orbit->cuts == 1 ? places : &nodes->converted;
    if (orbit->cuts > 1)
        outline_places(orbit, places, &nodes->converted);
    nodes->first_inside = first_node_in(places, orbit->clock.isco);
    nodes->first_ringing = table->spinning ? first_node_in(places, orbit->clock.light_ring) : NODES;
    double r[NODES];
    orbit_values(places, orbit->r, r);
    orbit_values(places, orbit->azimuth_shift, nodes->azimuth_shift);
    orbit_values(places, orbit->late_time, nodes->late_time);
    const double u_then = orbit->u[light_ring_node(orbit)];
    const double phi_then = orbit->phi[light_ring_node(orbit)];
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        const double per_r = 1 / r[j], x2 = (hole->isco * per_r - 1) / hole->c;
        const double since = nodes->u[j] - u_then, turn = nodes->phi[j] - phi_then;
        nodes->per_r[j] = per_r;
        nodes->factor_v[j] = held_v(hole->isco * per_r);
        nodes->x2[j] = j < nodes->first_inside ? 0 : x2;
        nodes->since[j] = j < nodes->first_ringing ? 0 : since;
        nodes->turn[j] = j < nodes->first_ringing ? 0 : turn;
    }
    if (nodes->first_ringing < NODES)
        spin_table_find_times(table, nodes->since, &nodes->stencils);
    nodes->is_described = true;
}

/* Multiplies a node by exp(i angle). */
INLINE void turn_by(double angle, int node, complex_panel *H) {
    double cosine = 0, sine = 0;
    phasor(-angle, &cosine, &sine);
    const double re = H->re[node], im = H->im[node];
    H->re[node] = re * cosine - im * sine;
    H->im[node] = re * sine + im * cosine;
}

/* From the points of each panel that holds a node. */
INLINE void interpolate_points(binary *pair, size_t mode, complex_panel *H, complex_panel *stress) {
    const orbit_nodes *nodes = &state_of(pair)->nodes;
    const orbit_places *places = nodes->on_outline;
    const bool has_stress = has_stress_in(pair, mode);
    for (int j = 0; j < (has_stress ? NODES : nodes->first_ringing); j++) {
        const int panel = places->panel[j];
        if (j > 0 && panel == places->panel[j - 1])
            continue;
        const amplitude_cache *cache = cached(pair, (size_t)panel, mode);
        if (j < nodes->first_ringing) {
            orbit_values_in_panel(places, panel, cache->H[mode].re, H->re);
            orbit_values_in_panel(places, panel, cache->H[mode].im, H->im);
        }
        if (has_stress) {
            orbit_values_in_panel(places, panel, cache->stress[mode].re, stress->re);
            orbit_values_in_panel(places, panel, cache->stress[mode].im, stress->im);
        }
    }
}

INLINE void read_ringing(binary *pair, size_t mode, complex_panel *restrict H) {
    const orbit_nodes *nodes = &state_of(pair)->nodes;
    const double m = table_of(pair)->modes[mode].m, omega = creal(state_of(pair)->qnms[mode][0]);
    spin_table_ringing(pair, mode, &nodes->stencils, nodes->first_ringing, H);
#pragma omp simd
    for (int j = 0; j < NODES; j++)
        turn_by(m * nodes->turn[j] - omega * nodes->since[j], j, H);
}

/* The stress goes with the ingoing azimuth, which comes to rest as Schwarzschild's does. What it
 * leaves for ever sets in with x^2, and goes into `lasting`, since it does not ring. */
INLINE void add_stress(const binary *pair, size_t mode, const complex_panel *stress,
                       complex_panel *restrict H, complex_panel *restrict lasting) {
    const imr_state *state = state_of(pair);
    const orbit_nodes *nodes = &state->nodes;
    const double m = table_of(pair)->modes[mode].m, strength = state->stress_strength;
    const double complex offset = pair->model->stress.offsets[mode];
    const double offset_re = creal(offset), offset_im = cimag(offset);
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        double re = 0, im = 0;
        phasor(m * nodes->azimuth_shift[j], &re, &im);
        re *= strength;
        im *= strength;
        lasting->re[j] = nodes->x2[j] * (offset_re * re - offset_im * im);
        lasting->im[j] = nodes->x2[j] * (offset_re * im + offset_im * re);
        H->re[j] += stress->re[j] * re - stress->im[j] * im - lasting->re[j];
        H->im[j] += stress->re[j] * im + stress->im[j] * re - lasting->im[j];
    }
}

/* Multiplies by exp(nu K), whose series is summed by Clenshaw's recurrence. */
INLINE void apply_factor(const binary *pair, size_t mode, complex_panel *restrict H) {
    const imr_state *state = state_of(pair);
    const plunge_lm own = table_of(pair)->modes[mode];
    const double *series = state->factor_series[mode], *v = state->nodes.factor_v;
    const double evenness = factor_power(own.l, own.m) - 1;
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        const double chi = 2 * v[j] / LAST_FACTOR_V - 1;
        double next = 0, last = 0;
#pragma GCC unroll 16
        for (int n = FACTOR_TERMS - 1; n > 0; n--) {
            const double sum = 2 * chi * next - last + series[n];
            last = next;
            next = sum;
        }
        const double falloff = v[j] * (1 + evenness * (v[j] - 1));
        const double factor = vector_exp(falloff * (chi * next - last + series[0]));
        H->re[j] *= factor;
        H->im[j] *= factor;
    }
}

/* For a mode that has no series, K is its post-Newtonian first term. */
INLINE void apply_first_term(const binary *pair, size_t mode, complex_panel *restrict H) {
    const imr_state *state = state_of(pair);
    const double slope = state->orbit.nu * post_newtonian_slope(table_of(pair)->modes[mode]);
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        H->re[j] *= 1 + slope * state->nodes.per_r[j];
        H->im[j] *= 1 + slope * state->nodes.per_r[j];
    }
}

/* The first hole's ringing becomes the remnant's, as x^2 rises from 0 to 1. */
INLINE void ring_as_remnant(const binary *pair, size_t mode, complex_panel *restrict H) {
    const imr_state *state = state_of(pair);
    const orbit_nodes *nodes = &state->nodes;
    const double growth = cimag(state->qnm_changes[mode][0]),
                 speed_up = creal(state->qnm_changes[mode][0]);
    if (nodes->first_inside == NODES)
        return;
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        const double factor = vector_exp(growth * nodes->late_time[j]);
        turn_by(-speed_up * nodes->late_time[j], j, H);
        H->re[j] *= factor;
        H->im[j] *= factor;
    }
}

ALSO_WITH_AVX2 static void find_amplitude(binary *pair, size_t mode,
                                          complex_panel *restrict result) {
    imr_state *state = state_of(pair);
    if (!state->nodes.is_described)
        describe_nodes(pair, &state->nodes);
    complex_panel H = {0}, stress = {0}, lasting = {0};
    interpolate_points(pair, mode, &H, &stress);
    if (state->nodes.first_ringing < NODES)
        read_ringing(pair, mode, &H);
    if (has_stress_in(pair, mode))
        add_stress(pair, mode, &stress, &H, &lasting);
    if (state->has_remnant) {
        if (table_of(pair)->factors[mode])
            apply_factor(pair, mode, &H);
        else
            apply_first_term(pair, mode, &H);
        ring_as_remnant(pair, mode, &H);
    }
    const double factor = state->mode_factors[mode];
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        result->re[j] = factor * (H.re[j] + lasting.re[j]);
        result->im[j] = factor * (H.im[j] + lasting.im[j]);
    }
}

complex_panel imr_amplitude(binary *pair, size_t mode) {
    complex_panel H;
    find_amplitude(pair, mode, &H);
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
