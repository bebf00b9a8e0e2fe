/* The whole signal: the forced orbit, with amplitudes from the table (docs/inspiral.md). Its unit
 * is the total mass. */
#include "imr_state.h"

#include "core/common/plain_text.h"
#include "core/physics/curves/strength.h"

#include <string.h>

/* Before the peak, each panel is this many times as long as the next, and after it they are even.
 * The phase is then a polynomial to rounding, and a mode rings for less than a cycle. */
static const double GROWTH = 1.22, SHORTEST_PANEL = 4;

/* Those resolve forces up to this fineness. Beyond it they are shorter in proportion, down to the
 * time of a few orbits, within which no feature of a force can show. */
static const double USUAL_FINENESS = 8, FEW_ORBITS = 500;

/* The panels end this long after the peak, and later by up to the second with a spin, whose QNM or
 * mirror fades slowly. */
static const double LAST_TIME = 100, LONGER_WITH_SPIN = 40;

/* A signal starts no earlier than this phase, where rounding is worth 0.1 rad. Nor may the powers
 * of a time overflow in the user's unit, which is at most seconds. */
static const double EARLIEST_PHASE = -1e15, EARLIEST_TIME = -1e27;

/* Above the orbital frequency of r = 100, a signal needs no panels beyond r = 200. */
static const double NEAR_OMEGA = 1e-3;

/* The table's amplitudes are extrapolated to a negative charge^2, as far as this share of its
 * largest. */
static const double LEAST_SQUARE = -1.0 / 16;

static plunge_status check(const binary *pair, plunge_error *error) {
    const plunge_request *request = pair->request;
    if (request->forces == PLUNGE_WITHOUT_FORCES && request->charge != 0)
        return PLUNGE_REFUSE(error,
                             "without the forces a charge would have no effect; set it to 0");
    if (request->gr_order != 0 && request->gr_order != table_of(pair)->gr_order)
        return PLUNGE_REFUSE(error,
                             "gr_order = %d is not the order of this table of the model imr, which "
                             "is %d; leave it out, or make a table with that imr.gr_order",
                             (int)request->gr_order, table_of(pair)->gr_order);
    if (table_of(pair)->spinning || (request->spin1z == 0 && request->spin2z == 0))
        return PLUNGE_OK;
    return PLUNGE_REFUSE(error,
                         "%s = %g needs a table with spin, and these results have none; use the "
                         "shipped table, or run a deck such as inputs/spins.ini",
                         request->spin1z != 0 ? "spin1z" : "spin2z",
                         request->spin1z != 0 ? request->spin1z : request->spin2z);
}

static plunge_status check_limits(const binary *pair, double nu, plunge_error *error) {
    const imr_table *table = table_of(pair);
    if (nu < table->least_nu * (1 - 1e-12))
        return PLUNGE_REFUSE(error,
                             "mass_ratio = %s is too small for the model imr; the limit is %.3g",
                             all_digits(pair->request->mass_ratio).text, table->least_nu);
    const double square = pair->request->charge * pair->request->charge;
    const double least = LEAST_SQUARE * table->largest_charge * table->largest_charge;
    if (pair->is_imaginary && -square < least * (1 + 1e-12))
        return PLUNGE_REFUSE(
            error, "charge_squared = %.13g is too negative for the model imr; the limit is %g",
            -square, least);
    if (fabs(pair->request->charge) > table->largest_charge * (1 + 1e-11))
        return PLUNGE_REFUSE(error,
                             "charge = %s is too large for the model imr; the limit is %.12g",
                             all_digits(pair->request->charge).text, table->largest_charge);
    return PLUNGE_OK;
}

/* The polynomial through all the nodes, which may lie beyond them. */
static void weigh_nodes(const double *nodes, size_t count, double point, double *weights) {
    lagrange basis;
    memcpy(basis.nodes, nodes, count * sizeof *nodes);
    lagrange_init(&basis, (int)count);
    lagrange_weights(&basis, (int)count, point, weights);
}

static double charge_share(const binary *pair) {
    const double share = imr_charge_share(table_of(pair), pair->request->charge);
    return pair->is_imaginary ? -share / (1 - 2 * share) : share;
}

/* Interpolates numbers that the table has at each of its spins. */
static void at_own_spin(const binary *pair, const double *by_spin, size_t count, double *values) {
    if (table_of(pair)->spinning)
        spin_table_interpolate(pair, by_spin, count, values);
    else
        memcpy(values, by_spin, count * sizeof *values);
}

/* The orbit soon forgets where it started. But under a force that may push outwards its start is
 * also a limit, which must stay the same. */
static bool may_start_near(const binary *pair) {
    return pair->lowest_omega > NEAR_OMEGA && !pair->is_imaginary &&
           !state_of(pair)->forces.may_be_rough;
}

static plunge_status solve_orbit(binary *pair, plunge_error *error) {
    const imr_table *table = table_of(pair);
    const plunge_request *request = pair->request;
    imr_state *state = state_of(pair);
    forced_orbit *orbit = &state->orbit;
    const double q = request->mass_ratio, nu = q / ((1 + q) * (1 + q));
    PLUNGE_TRY(check_limits(pair, nu, error));
    state->chi1 = request->spin1z;
    state->chi2 = request->spin2z;
    state->has_remnant = request->remnant == PLUNGE_DEFAULT_REMNANT
                             ? !pair->is_for_ratio
                             : request->remnant == PLUNGE_WITH_REMNANT;
    PLUNGE_TRY(table->form->set_forces(pair, error));
    if (!pair->feels_forces || request->forces == PLUNGE_WITHOUT_FORCES)
        state->forces.term_count = 0;
    orbit->forces = &state->forces;
    orbit->rule = &table->rule;
    orbit->nu = nu;
    orbit->charge = request->charge;
    orbit->is_imaginary = pair->is_imaginary;
    orbit->starts_far = state->forces.reaches_far && !may_start_near(pair);
    orbit->ends_early = pair->ends_early && !state->has_remnant;
    PLUNGE_TRY(orbit_solve(orbit, 1, table->cuts, state->room, error));
    weigh_nodes(table->nu_roots, table->nu_count, pow(nu, 0.2), state->by_nu);
    weigh_nodes(table->charge_shares, table->charge_count, charge_share(pair), state->by_charge);
    return PLUNGE_OK;
}

static remnant find_remnant(const binary *pair) {
    const imr_state *state = state_of(pair);
    const double *by_spin = table_of(pair)->late_losses;
    double late[LATE_LOSSES];
    if (by_spin)
        at_own_spin(pair, by_spin, LATE_LOSSES, late);
    return remnant_of(&state->orbit, by_spin ? late : NULL, 1 / (1 + pair->request->mass_ratio),
                      state->chi1, state->chi2);
}

static void weigh_factor(const binary *pair, size_t mode) {
    imr_state *state = state_of(pair);
    const double q = pair->request->mass_ratio;
    const double mixed =
        (1 - q) / (1 + q) * (state->chi2 - state->chi1); /* X1 chi2 + X2 chi1 - a */
    double stored[FACTOR_NUMBERS];
    at_own_spin(pair, table_of(pair)->factors[mode], FACTOR_NUMBERS, stored);
    for (int n = 0; n < FACTOR_TERMS; n++)
        state->factor_series[mode][n] =
            state->orbit.nu * (stored[n] + mixed * stored[FACTOR_TERMS + n]);
}

/* A ratio leaves out the factors of the masses, since it cancels them and they may be 0. */
static plunge_status prepare_modes(binary *pair, plunge_error *error) {
    const imr_table *table = table_of(pair);
    imr_state *state = state_of(pair);
    const double q = pair->request->mass_ratio;
    const remnant final = state->has_remnant ? find_remnant(pair) : (remnant){0};
    if (state->has_remnant && !(fabs(final.spin) <= LARGEST_RINGING_SPIN))
        return PLUNGE_REFUSE(error,
                             "the remnant's spin would be %.4g, and its ringing is known up to %g; "
                             "leave the remnant out",
                             final.spin, LARGEST_RINGING_SPIN);
    const double first = qnm_series_argument(pair->hole->a);
    const double last = state->has_remnant ? qnm_series_argument(final.spin) : 0;
    for (size_t k = 0; k < table->mode_count; k++) {
        const qnm_series *series = &table->qnms[k];
        state->qnms[k][0] = qnm_series_at(series, first);
        state->qnms[k][1] = first == 0 ? state->qnms[k][0] : qnm_series_at(series, -first);
        for (int side = 0; side < 2; side++)
            state->qnm_changes[k][side] =
                state->has_remnant
                    ? qnm_series_at(series, side ? -last : last) / final.mass - state->qnms[k][side]
                    : 0;
        const double plain = table->modes[k].m % 2 ? (1 - q) / (1 + q) : 1;
        state->mode_factors[k] = pair->is_for_ratio   ? 1
                                 : state->has_remnant ? mass_factor(table->modes[k], 1 / (1 + q))
                                                      : plain;
        if (state->has_remnant && table->factors[k])
            weigh_factor(pair, k);
    }
    state->stress_strength = pair->with_stress
                                 ? term_strength(&pair->model->stress.term, state->orbit.nu,
                                                 pair->request->charge, pair->is_imaginary)
                                 : 0;
    for (size_t k = 0; k < CACHED_PANELS; k++)
        state->caches[k].panel = state->orbit.outline.panel_count;
    if (table->spinning)
        spin_table_follow_orbit(pair);
    return PLUNGE_OK;
}

static double complex H22_at(binary *pair, const orbit_place *place) {
    imr_move_nodes_to(pair, place);
    const complex_panel H = imr_amplitude(pair, 0);
    return node_value(&H, 0);
}

static double power_of_22(const orbit_place *place, void *pair) {
    const double complex H = H22_at(pair, place);
    return creal(H) * creal(H) + cimag(H) * cimag(H);
}

static void shift(size_t count, double by, double *values) {
    for (size_t k = 0; k < count; k++)
        values[k] += by;
}

/* Without spin, time counts from the peak of |h22|. With spin that peak may be flat and early, so
 * the origin keeps its delay from the light ring. There h22 is real and positive. Two phi_p make it
 * so, and the one that follows on from the inspiral is smooth in the spin. */
static plunge_status set_origin(binary *pair, plunge_error *error) {
    const bool has_spins = table_of(pair)->spinning != NULL;
    imr_state *state = state_of(pair);
    forced_orbit *orbit = &state->orbit;
    const double delay = has_spins ? spin_table_delay(pair) : NAN;
    orbit_place origin;
    if (isnan(delay))
        PLUNGE_TRY(orbit_find_peak(orbit, power_of_22, pair, &origin, error));
    else
        origin = orbit_find(orbit, orbit->u, orbit->node_count,
                            orbit->u[light_ring_node(orbit)] + delay);
    const double near = (has_spins ? spin_table_phase(pair) : 0) -
                        creal(state->qnm_changes[0][0]) * orbit_value(&origin, orbit->late_time);
    const double phi = near / 2 + phase_at_peak(H22_at(pair, &origin) * cexp(-I * near));
    shift(orbit->node_count, -orbit_value(&origin, orbit->u), orbit->u);
    shift(orbit->node_count, phi - orbit_value(&origin, orbit->phi), orbit->phi);
    return PLUNGE_OK;
}

static size_t first_usable_node(const binary *pair) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const double seconds = pair->request->primary_mass_msun * PLUNGE_SOLAR_MASS_SECONDS;
    size_t node = orbit->first_panel * STAGES;
    while (orbit->phi[node] < EARLIEST_PHASE || orbit->u[node] * seconds < EARLIEST_TIME)
        node++;
    return node;
}

static double last_time(const binary *pair) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const double a = pair->hole->a;
    const double last = fmin(LAST_TIME + LONGER_WITH_SPIN * a * a, orbit->u[orbit->node_count - 1]);
    if (!table_of(pair)->spinning)
        return last;
    return fmin(last, orbit->u[light_ring_node(orbit)] + spin_table_duration(table_of(pair)));
}

/* The panels begin at the same times for every binary, so that they do not move with its
 * parameters. */
static void cut_panels(binary *pair) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const size_t first_node = first_usable_node(pair), after = (size_t)(LAST_TIME / SHORTEST_PANEL);
    const double earliest = orbit->u[first_node], last = last_time(pair);
    pair->panel_count = MOST_PANELS;
    for (size_t k = 0; k <= after; k++)
        pair->u[MOST_PANELS - after + k] = last * (double)k / (double)after;
    size_t first = MOST_PANELS - after;
    const double shortening = fmin(1, USUAL_FINENESS / (double)orbit->forces->fineness);
    for (double length = SHORTEST_PANEL; first > 0 && pair->u[first] > earliest; first--) {
        const double start = pair->u[first] - length;
        pair->u[first - 1] = start - length / 8 > earliest ? start : earliest;
        length *= length > FEW_ORBITS ? 1 + shortening * (GROWTH - 1) : GROWTH;
    }
    pair->first_panel = first;
    pair->earliest = pair->earliest_default = pair->u[first];
    const double farthest = orbit->starts_far ? VERY_FAR_RADIUS : orbit->forces->start_radius;
    pair->earliest_radius = first_node > 0 ? orbit->r[first_node] : farthest;
    pair->before_earliest = "the model has no data";
    if (first_node > orbit->first_panel * STAGES)
        pair->before_earliest = "rounding spoils the phase";
    else if (first_node > 0)
        pair->before_earliest = pair->is_imaginary ? "a negative charge_squared stalls the inspiral"
                                                   : "a force outgrows gravity's torque";
    else if (farthest < PLUNGE_FARTHEST_RADIUS)
        pair->before_earliest = "the table has no data: see its imr_start_radius";
}

static plunge_status prepare(binary *pair, plunge_error *error) {
    PLUNGE_TRY(solve_orbit(pair, error));
    pair->hole = forces_hole(&state_of(pair)->forces);
    PLUNGE_TRY(prepare_modes(pair, error));
    PLUNGE_TRY(set_origin(pair, error));
    cut_panels(pair);
    pair->end = end_on_horizon(pair->hole);
    pair->mass_unit = 1 + pair->request->mass_ratio;
    pair->strain_scale = state_of(pair)->orbit.nu * pair->mass_unit;
    return PLUNGE_OK;
}

static size_t index_of(plunge_lm mode) {
    return plunge_mode_index(PLUNGE_WITHOUT_M0, mode.l, mode.m < 0 ? -mode.m : mode.m);
}

static complex_panel amplitude_on(binary *pair, size_t panel, plunge_lm mode) {
    (void)panel;
    return imr_amplitude(pair, index_of(mode));
}

static double complex qnm(const binary *pair, plunge_lm mode) {
    const imr_state *state = state_of(pair);
    const size_t k = index_of(mode);
    return state->qnms[k][mode.m < 0] + state->qnm_changes[k][mode.m < 0];
}

static double complex permanent_part(const binary *pair, plunge_lm mode) {
    return imr_permanent_part(pair, index_of(mode));
}

static void final_hole(const binary *pair, double *mass, double *spin) {
    const remnant final = find_remnant(pair);
    *mass = final.mass;
    *spin = final.spin;
}

const model_kind imr_model = {
    .name = "imr",
    .parameters =
        "start_radius start_frequency reference_frequency spin1z spin2z remnant forces gr_order",
    .understands_spin = true,
    .has_stress_by_default = true,
    .default_start = -1000,
    .state_size = sizeof(imr_state),
    .load = load_imr_table,
    .check = check,
    .prepare = prepare,
    .orbit = imr_orbit_on,
    .motion = imr_motion_on,
    .amplitude = amplitude_on,
    .qnm = qnm,
    .permanent_part = permanent_part,
    .remnant = final_hole,
    .inspiral = &imr_inspiral};
