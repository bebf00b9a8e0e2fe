/* The whole signal: the forced orbit, with amplitudes from the table (docs/inspiral.md). Its unit
 * is the total mass, and it holds only without spin. */
#include "imr_state.h"

#include "core/common/clones.h"

#include <string.h>

/* Before the peak, each panel is this many times as long as the next, and after it they are even.
 * The phase is then a polynomial to rounding, and a mode rings for less than a cycle. */
static const double GROWTH = 1.22, SHORTEST_PANEL = 4, LAST_TIME = 100;

static plunge_status check_limits(const binary *pair, double nu, plunge_error *error) {
    const imr_table *table = table_of(pair);
    if (nu < table->least_nu * (1 - 1e-12))
        return PLUNGE_REFUSE(error,
                             "mass_ratio = %g is too small for the model imr; the limit is %.3g",
                             pair->request->mass_ratio, table->least_nu);
    if (fabs(pair->request->charge) > table->largest_charge)
        return PLUNGE_REFUSE(error, "charge = %g is too large for the model imr; the limit is %g",
                             pair->request->charge, table->largest_charge);
    return PLUNGE_OK;
}

/* The weights with which the table's orbits interpolate to this binary. */
static void weigh_orbits(binary *pair) {
    const imr_table *table = table_of(pair);
    const plunge_stencil by_nu =
        plunge_stencil_at(table->nu_roots, table->nu_count, pow(state_of(pair)->orbit.nu, 0.2));
    const plunge_stencil by_charge = plunge_stencil_at(
        table->charge_shares, table->charge_count, imr_charge_share(table, pair->request->charge));
    for (size_t i = 0; i < table->nu_count; i++)
        for (size_t j = 0; j < table->charge_count; j++)
            state_of(pair)->weights[i * table->charge_count + j] =
                by_nu.weights[i] * by_charge.weights[j];
}

ALSO_WITH_FMA static void sum_orbits(const departure *departures, const double *weights,
                                     size_t count, double *restrict sums) {
    for (int j = 0; j < 2 * PANEL_POINTS; j++)
        sums[j] = 0;
    for (size_t k = 0; k < count; k++)
        for (int j = 0; j < 2 * PANEL_POINTS; j++)
            sums[j] += weights[k] * departures[k][j];
}

/* H at the points of one of the orbit's panels: the real parts, then the imaginary ones. */
static const double *amplitude_points(binary *pair, size_t panel, size_t mode) {
    const imr_table *table = table_of(pair);
    amplitude_cache *cache = &state_of(pair)->caches[panel % CACHED_PANELS];
    if (cache->panel != panel) {
        cache->panel = panel;
        memset(cache->is_known, 0, sizeof cache->is_known);
        for (size_t j = 0; j < PANEL_POINTS; j++) {
            cache->base[j] =
                profile_at(&table->base, state_of(pair)->orbit.depth[panel * STAGES + j]);
            cache->stress[j] = profile_at_same(&table->stress, &cache->base[j]);
        }
    }
    double *H = cache->H[mode];
    if (cache->is_known[mode])
        return H;
    const size_t orbits = table->nu_count * table->charge_count;
    sum_orbits(table->departures + (mode * PLUNGE_ORBIT_PANELS + panel) * orbits,
               state_of(pair)->weights, orbits, H);
    const double delta =
        mode < pair->model->stress.mode_count ? state_of(pair)->stress_strength : 0;
    for (size_t part = 0; part < 2; part++)
        for (size_t j = 0; j < PANEL_POINTS; j++)
            H[part * PANEL_POINTS + j] +=
                profile_value(&cache->base[j], 2 * mode + part) +
                (delta != 0 ? delta * profile_value(&cache->stress[j], 2 * mode + part) : 0);
    cache->is_known[mode] = true;
    return H;
}

static double complex amplitude_at(binary *pair, const orbit_place *place, size_t mode) {
    const double *H = amplitude_points(pair, place->panel, mode);
    return CMPLX(weighted_sum(PANEL_POINTS, place->weights, H),
                 weighted_sum(PANEL_POINTS, place->weights, H + PANEL_POINTS));
}

static double power_of_22(const orbit_place *place, void *pair) {
    const double complex H = amplitude_at(pair, place, 0);
    return creal(H) * creal(H) + cimag(H) * cimag(H);
}

/* The panels begin at the same times for every binary, so that they do not move with its
 * parameters. */
static void cut_panels(binary *pair) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const double last = fmin(LAST_TIME, orbit->u[orbit->node_count - 1]);
    const size_t after = (size_t)(LAST_TIME / SHORTEST_PANEL);
    pair->panel_count = MOST_PANELS;
    for (size_t k = 0; k <= after; k++)
        pair->u[MOST_PANELS - after + k] = last * (double)k / (double)after;
    size_t first = MOST_PANELS - after;
    for (double length = SHORTEST_PANEL; first > 0 && pair->u[first] > orbit->u[0]; first--) {
        const double start = pair->u[first] - length;
        pair->u[first - 1] = start - length / 8 > orbit->u[0] ? start : orbit->u[0];
        length *= GROWTH;
    }
    pair->first_panel = first;
    pair->earliest = pair->earliest_default = pair->u[first];
}

static void shift(size_t count, double by, double *values) {
    for (size_t k = 0; k < count; k++)
        values[k] += by;
}

static plunge_status prepare(binary *pair, plunge_error *error) {
    const double q = pair->request->mass_ratio, nu = q / ((1 + q) * (1 + q));
    PLUNGE_TRY(check_limits(pair, nu, error));
    forced_orbit *orbit = &state_of(pair)->orbit;
    orbit->equations = &table_of(pair)->equations;
    if (!pair->feels_forces) {
        state_of(pair)->gravity_alone = *orbit->equations;
        state_of(pair)->gravity_alone.forces.term_count = 0;
        orbit->equations = &state_of(pair)->gravity_alone;
    }
    orbit->nu = nu;
    orbit->charge = pair->request->charge;
    PLUNGE_TRY(orbit_solve(orbit, 1, error));
    weigh_orbits(pair);
    const plunge_term *scalar = &pair->model->stress.term;
    state_of(pair)->stress_strength =
        pair->with_stress ? plunge_term_strength(scalar, nu, pair->request->charge) : 0;
    /* This is sqrt(1 - 4 nu), since the modes of odd m vanish at equal masses. */
    state_of(pair)->odd_m_factor = pair->is_for_ratio ? 1 : (1 - q) / (1 + q);
    for (size_t k = 0; k < CACHED_PANELS; k++)
        state_of(pair)->caches[k].panel = PLUNGE_ORBIT_PANELS;

    orbit_place peak;
    PLUNGE_TRY(orbit_find_peak(orbit, power_of_22, pair, &peak, error));
    const double phi_peak = phase_at_peak(amplitude_at(pair, &peak, 0));
    shift(orbit->node_count, -orbit_value(&peak, orbit->u), orbit->u);
    shift(orbit->node_count, phi_peak - orbit_value(&peak, orbit->phi), orbit->phi);
    cut_panels(pair);
    pair->hole = &pair->model->hole;
    pair->end = end_on_horizon(pair->hole);
    pair->mass_unit = 1 + q;
    pair->strain_scale = nu * pair->mass_unit;
    pair->earliest_radius = PLUNGE_FARTHEST_RADIUS;
    pair->before_earliest = "the model has no data";
    return PLUNGE_OK;
}

static double mode_factor(const binary *pair, plunge_lm mode) {
    return mode.m % 2 ? state_of(pair)->odd_m_factor : 1;
}

static complex_panel amplitude_on(binary *pair, size_t panel, plunge_lm mode) {
    (void)panel;
    const double factor = mode_factor(pair, mode);
    const size_t index = plunge_mode_index(PLUNGE_WITHOUT_M0, mode.l, mode.m);
    const orbit_place *places = state_of(pair)->places;
    complex_panel H;
    for (int j = 0; j < NODES;) {
        const size_t orbits_panel = places[j].panel;
        const double *points = amplitude_points(pair, orbits_panel, index);
        for (; j < NODES && places[j].panel == orbits_panel; j++) {
            H.re[j] = factor * weighted_sum(PANEL_POINTS, places[j].weights, points);
            H.im[j] = factor * weighted_sum(PANEL_POINTS, places[j].weights, points + PANEL_POINTS);
        }
    }
    return H;
}

static double complex qnm(const binary *pair, plunge_lm mode) {
    return table_of(pair)->qnm[mode.l];
}

static double complex permanent_part(const binary *pair, plunge_lm mode) {
    return state_of(pair)->stress_strength * mode_factor(pair, mode) *
           stress_offset(&pair->model->stress, mode);
}

const model_kind imr_model = {.name = "imr",
                              .parameters = "start_radius start_frequency reference_frequency",
                              .has_stress_by_default = true,
                              .default_start = -1000,
                              .state_size = sizeof(imr_state),
                              .load = load_imr_table,
                              .prepare = prepare,
                              .orbit = imr_orbit_on,
                              .motion = imr_motion_on,
                              .amplitude = amplitude_on,
                              .qnm = qnm,
                              .permanent_part = permanent_part,
                              .inspiral = &imr_inspiral};
