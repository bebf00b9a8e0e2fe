/* The whole signal: the forced orbit, with amplitudes from the table. Its unit is the total mass.
 */
#include "core/waveform/engine/binary.h"

#include "core/common/clones.h"

#include <string.h>

/* Before the peak, each panel is this many times as long as the next, and after it they are even.
 * The phase is then a polynomial to rounding, and a mode rings for less than a cycle. */
static const double GROWTH = 1.22, SHORTEST_PANEL = 4, LAST_TIME = 100;

static plunge_status check_parameters(const binary *pair, double nu, plunge_error *error) {
    const imr_table *table = &pair->model->imr;
    if (table->mode_count == 0)
        return PLUNGE_REFUSE(error, "these results have no table for the model imr: they are older "
                                    "than it, or their deck lacks [imr]. Run a deck such as "
                                    "inputs/imr.ini, or use the shipped table");
    if (pair->strengths)
        return PLUNGE_REFUSE(error,
                             "the model imr takes the strengths of its forces from the table");
    if (nu < table->least_nu * (1 - 1e-12))
        return PLUNGE_REFUSE(error,
                             "mass_ratio = %g is too small for the model imr; the limit is %.3g",
                             pair->mass_ratio, table->least_nu);
    if (fabs(pair->charge) > table->largest_charge)
        return PLUNGE_REFUSE(error, "charge = %g is too large for the model imr; the limit is %g",
                             pair->charge, table->largest_charge);
    return PLUNGE_OK;
}

static void weigh_orbits(binary *pair) {
    const imr_table *table = &pair->model->imr;
    const plunge_stencil by_nu =
        plunge_stencil_at(table->nu_roots, table->nu_count, pow(pair->imr.orbit.nu, 0.2));
    const plunge_stencil by_charge = plunge_stencil_at(table->charge_shares, table->charge_count,
                                                       imr_charge_share(table, pair->charge));
    for (size_t i = 0; i < table->nu_count; i++)
        for (size_t j = 0; j < table->charge_count; j++)
            pair->imr.weights[i * table->charge_count + j] =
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
    const imr_table *table = &pair->model->imr;
    imr_memo *memo = &pair->imr.memos[panel % MEMOS];
    if (memo->panel != panel) {
        memo->panel = panel;
        memset(memo->is_known, 0, sizeof memo->is_known);
        for (size_t j = 0; j < PANEL_POINTS; j++) {
            memo->base[j] = profile_at(&table->base, pair->imr.orbit.depth[panel * STAGES + j]);
            memo->stress[j] = profile_at_same(&pair->model->stress.by_depth, &memo->base[j]);
        }
    }
    double *H = memo->H[mode];
    if (memo->is_known[mode])
        return H;
    const size_t orbits = table->nu_count * table->charge_count;
    sum_orbits(table->departures + (mode * PLUNGE_ORBIT_PANELS + panel) * orbits, pair->imr.weights,
               orbits, H);
    const double delta = mode < pair->model->stress.mode_count ? pair->stress_strength : 0;
    for (size_t part = 0; part < 2; part++)
        for (size_t j = 0; j < PANEL_POINTS; j++)
            H[part * PANEL_POINTS + j] +=
                profile_value(&memo->base[j], 2 * mode + part) +
                (delta != 0 ? delta * profile_value(&memo->stress[j], 2 * mode + part) : 0);
    memo->is_known[mode] = true;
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

/* The same times for every binary, so that they do not move with its parameters. */
static void cut_panels(binary *pair) {
    const forced_orbit *orbit = &pair->imr.orbit;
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

static plunge_status align(binary *pair, plunge_error *error) {
    const double q = pair->mass_ratio, nu = q / ((1 + q) * (1 + q));
    PLUNGE_TRY(check_parameters(pair, nu, error));
    forced_orbit *orbit = &pair->imr.orbit;
    orbit->equations = &pair->model->imr.equations;
    if (!pair->feels_forces) {
        pair->imr.gravity_alone = *orbit->equations;
        pair->imr.gravity_alone.forces.term_count = 0;
        orbit->equations = &pair->imr.gravity_alone;
    }
    orbit->nu = nu;
    orbit->charge = pair->charge;
    PLUNGE_TRY(orbit_solve(orbit, 1, error));
    weigh_orbits(pair);
    const plunge_term *scalar = &pair->model->plunge.terms[pair->model->stress.term];
    pair->stress_strength = pair->with_stress ? plunge_term_strength(scalar, nu, pair->charge) : 0;
    pair->odd_m_factor = (1 - q) / (1 + q); /* sqrt(1 - 4 nu): they vanish at equal masses */
    for (size_t k = 0; k < MEMOS; k++)
        pair->imr.memos[k].panel = PLUNGE_ORBIT_PANELS;

    orbit_place peak;
    PLUNGE_TRY(orbit_find_peak(orbit, power_of_22, pair, &peak, error));
    const double phi_peak = phase_at_peak(amplitude_at(pair, &peak, 0));
    shift(orbit->node_count, -orbit_value(&peak, orbit->u), orbit->u);
    shift(orbit->node_count, phi_peak - orbit_value(&peak, orbit->phi), orbit->phi);
    cut_panels(pair);
    pair->mass_unit = 1 + q;
    pair->strain_scale = nu * pair->mass_unit;
    pair->earliest_radius = PLUNGE_FARTHEST_RADIUS;
    pair->before_earliest = "the model has no data";
    return PLUNGE_OK;
}

orbit_panel imr_orbit_between(binary *pair, double start, double end, double tolerance) {
    const forced_orbit *orbit = &pair->imr.orbit;
    orbit_panel nodes = {0};
    for (int j = 0; j < NODES; j++) {
        const double share = (pair->model->plunge.chi[j] + 1) / 2;
        const double u = (1 - share) * start + share * end;
        const bool is_end = j == 0 || j == NODES - 1;
        pair->imr.places[j] = orbit_find_near(orbit, orbit->u, orbit->node_count, u,
                                              is_end ? 0 : tolerance * (end - start));
        nodes.u[j] = orbit_value(&pair->imr.places[j], orbit->u);
        nodes.phi[j] = orbit_value(&pair->imr.places[j], orbit->phi);
    }
    return nodes;
}

/* The sampler takes the nodes wherever they are, so they need not be found exactly. */
static orbit_panel orbit_on(binary *pair, size_t panel) {
    orbit_panel nodes = imr_orbit_between(pair, pair->u[panel], pair->u[panel + 1], 1e-3);
    nodes.panel = panel;
    return nodes;
}

static motion_panel motion_on(const binary *pair, size_t panel) {
    (void)panel;
    const forced_orbit *orbit = &pair->imr.orbit;
    motion_panel motion;
    for (int j = 0; j < NODES; j++) {
        const orbit_place *place = &pair->imr.places[j];
        const clock_reading at = clock_read(&orbit->clock, place->panel, place->share);
        const plunge_particle p =
            orbit_event(&at, orbit_value(place, orbit->q), orbit_value(place, orbit->ell)).particle;
        motion.r[j] = p.r;
        motion.rdot[j] = p.f * p.beta;
        motion.omega[j] = p.omega;
    }
    return motion;
}

static complex_panel amplitude_on(binary *pair, size_t panel, plunge_lm mode) {
    (void)panel;
    const double factor = mode.m % 2 ? pair->odd_m_factor : 1;
    complex_panel H;
    const double *points = NULL;
    for (int j = 0; j < NODES; j++) {
        const orbit_place *place = &pair->imr.places[j];
        if (j == 0 || place->panel != place[-1].panel)
            points = amplitude_points(pair, place->panel, imr_mode_index(mode));
        H.re[j] = factor * weighted_sum(PANEL_POINTS, place->weights, points);
        H.im[j] = factor * weighted_sum(PANEL_POINTS, place->weights, points + PANEL_POINTS);
    }
    return H;
}

const model_kind imr_model = {.default_start = -1000,
                              .has_long_panels = true,
                              .align = align,
                              .orbit = orbit_on,
                              .motion = motion_on,
                              .amplitude = amplitude_on};
