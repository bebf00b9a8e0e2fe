#include "imr_state.h"

#include "core/waveform/engine/phasor.h"

#include <math.h>
#include <string.h>

enum { LAST_NODE = PLUNGE_LIGHT_RING_PANEL * STAGES };

/* X1 chi1 + X2 chi2 may miss the last spin by rounding. */
static const double ROUNDING = 1e-12;

/* A table for one spin serves the spins next to it. Its amplitudes are then off in proportion to
 * the distance in atanh(a), and its phase in proportion to the square of that over nu. */
static const double LARGEST_DISTANCE = 5e-3, LARGEST_SQUARE_PER_NU = 0.03;

/* A mode's main QNM and its mirror beat at a frequency of roughly l/2. Taking one time for all
 * spins keeps the waveform smooth in the spin. */
static const double HALF_BEAT_TIMES_L = 6;

struct spin_table {
    size_t spin_count;
    const double *spins;
    double rapidities[MOST_SPINS]; /* atanh(a), in which the table is interpolated */
    spin_forces forces;
    grid_array theta, H[MOST_INSPIRAL_MODES], ringing[MOST_INSPIRAL_MODES];
    double ringing_step;
    lagrange ringing_basis, far_basis;
    const double complex *far[MOST_INSPIRAL_MODES]; /* [spin][radius]; NULL if it is not known */
    const double *delays;                           /* [variant][nu][charge]; may be NULL */
};

static plunge_status weigh_spins(const struct spin_table *table, double a, double *weights,
                                 plunge_error *error) {
    const double lowest = table->spins[0], highest = table->spins[table->spin_count - 1];
    if (!(a >= lowest - ROUNDING && a <= highest + ROUNDING))
        return PLUNGE_REFUSE(
            error,
            "the hole's spin, (m1 spin1z + m2 spin2z)/(m1 + m2) = %.13g, is outside "
            "this table; the limits are %.13g and %.13g",
            a, lowest, highest);
    plunge_spin_weights(table->rapidities, table->spin_count, atanh(fmin(fmax(a, lowest), highest)),
                        weights);
    return PLUNGE_OK;
}

static plunge_status check_is_near(double table_spin, double a, double nu, plunge_error *error) {
    const double reach = fmin(LARGEST_DISTANCE, sqrt(LARGEST_SQUARE_PER_NU * nu));
    if (fabs(atanh(a) - atanh(table_spin)) <= reach)
        return PLUNGE_OK;
    return PLUNGE_REFUSE(error,
                         "the hole's spin, (m1 spin1z + m2 spin2z)/(m1 + m2) = %.13g, is outside "
                         "this table, which is for %g; at this mass ratio the limits are %.7g and "
                         "%.7g",
                         a, table_spin, tanh(atanh(table_spin) - reach),
                         tanh(atanh(table_spin) + reach));
}

static plunge_status set_forces(binary *pair, plunge_error *error) {
    const struct spin_table *table = table_of(pair)->spinning;
    imr_state *state = state_of(pair);
    spin_state *own = &state->spinning;
    if (pair->twin) {
        const imr_state *twin = state_of(pair->twin);
        memcpy(own->by_spin, twin->spinning.by_spin, sizeof own->by_spin);
        state->forces = twin->forces;
        /* The twin, which is GR's, has left the terms out. */
        state->forces.term_count = table->forces.blank.term_count;
        return PLUNGE_OK;
    }
    const double X1 = 1 / (1 + pair->request->mass_ratio);
    const double a = X1 * state->chi1 + (1 - X1) * state->chi2;
    plunge_hole hole = PLUNGE_HOLE_INIT;
    const double table_spin = table->forces.has_g_slope ? table->spins[0] : a;
    if (table->forces.has_g_slope)
        PLUNGE_TRY(check_is_near(table_spin, a, X1 * (1 - X1), error));
    PLUNGE_TRY(weigh_spins(table, table_spin, own->by_spin, error));
    PLUNGE_TRY(plunge_hole_with_spin(a, &hole, error));
    const binary_spins spins = {.hole = &hole,
                                .weights = own->by_spin,
                                .X1 = X1,
                                .chi1 = state->chi1,
                                .chi2 = state->chi2,
                                .beyond_table = a - table_spin};
    double *room = state->room + orbit_room_size(1, table_of(pair)->cuts);
    spin_forces_at(&table->forces, spins, room, &state->forces);
    return PLUNGE_OK;
}

void spin_table_interpolate(const binary *pair, const double *by_spin, size_t count,
                            double *values) {
    memset(values, 0, count * sizeof *values);
    for (size_t spin = 0; spin < table_of(pair)->spinning->spin_count; spin++)
        for (size_t k = 0; k < count; k++)
            values[k] += state_of(pair)->spinning.by_spin[spin] * by_spin[spin * count + k];
}

static void interpolate(const binary *pair, const grid_array *array, size_t count, grid_row *row) {
    const imr_state *state = state_of(pair);
    const double *const weights[] = {state->spinning.by_spin, state->by_nu, state->by_charge};
    grid_array_interpolate(array, weights, count, row);
}

ALSO_WITH_WIDE_VECTORS static void find_factors(const double *r, spin_state *own) {
    for (size_t node = 0; node <= LAST_NODE; node++) {
        phasor(-own->theta.re[node] / 2, &own->half_turn.re[node], &own->half_turn.im[node]);
        own->per_root_r[node] = 1 / sqrt(r[node]);
    }
}

void spin_table_follow_orbit(binary *pair) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    spin_state *own = &state_of(pair)->spinning;
    interpolate(pair, &table_of(pair)->spinning->theta, LAST_NODE + 1, &own->theta);
    find_factors(orbit->outline_r + orbit->clock.near * STAGES, own);
    memset(own->has_H, 0, sizeof own->has_H);
    memset(own->has_ringing, 0, sizeof own->has_ringing);
}

/* Puts back what the table left out: exp(i m theta/2), and the power of r. */
ALSO_WITH_WIDE_VECTORS static void restore(const spin_state *own, plunge_lm mode, size_t first,
                                           size_t end, grid_row *restrict H) {
    for (int k = 0; k < mode.m; k++)
        for (size_t node = first; node < end; node++) {
            const double re = H->re[node], im = H->im[node];
            H->re[node] = re * own->half_turn.re[node] - im * own->half_turn.im[node];
            H->im[node] = re * own->half_turn.im[node] + im * own->half_turn.re[node];
        }
    for (int k = 0; k < amplitude_power(mode); k++)
        for (size_t node = first; node < end; node++) {
            H->re[node] *= own->per_root_r[node];
            H->im[node] *= own->per_root_r[node];
        }
}

static void find_amplitudes(binary *pair, size_t mode) {
    const struct spin_table *table = table_of(pair)->spinning;
    spin_state *own = &state_of(pair)->spinning;
    if (own->has_H[mode])
        return;
    interpolate(pair, &table->H[mode], LAST_NODE + 1, &own->H[mode]);
    restore(own, table_of(pair)->modes[mode], 0, LAST_NODE + 1, &own->H[mode]);
    if (table->far[mode])
        spin_table_interpolate(pair, (const double *)table->far[mode], 2 * (size_t)PLUNGE_FAR_RADII,
                               (double *)own->far[mode]);
    own->has_H[mode] = true;
}

static void amplitude(binary *pair, size_t panel, size_t mode, point_values *H) {
    const imr_state *state = state_of(pair);
    const size_t first = (panel - state->orbit.clock.near) * STAGES;
    find_amplitudes(pair, mode);
    memcpy(H->re, state->spinning.H[mode].re + first, sizeof H->re);
    memcpy(H->im, state->spinning.H[mode].im + first, sizeof H->im);
}

static double complex far_amplitude(binary *pair, size_t mode, double v) {
    double weights[PLUNGE_FAR_RADII];
    lagrange_weights(&table_of(pair)->spinning->far_basis, PLUNGE_FAR_RADII, v, weights);
    find_amplitudes(pair, mode);
    double complex sum = 0;
    for (size_t k = 0; k < PLUNGE_FAR_RADII; k++)
        sum += weights[k] * state_of(pair)->spinning.far[mode][k];
    return sum;
}

static const table_form SPINNING = {
    .set_forces = set_forces, .amplitude = amplitude, .far_amplitude = far_amplitude};

double spin_table_phase(const binary *pair) {
    return state_of(pair)->spinning.theta.re[LAST_NODE];
}

double spin_table_delay(const binary *pair) {
    const imr_table *table = table_of(pair);
    const imr_state *state = state_of(pair);
    if (!table->spinning->delays)
        return NAN;
    const size_t variant = pair->with_stress + 2 * (size_t)state->has_remnant;
    const double *delays =
        table->spinning->delays + variant * table->nu_count * table->charge_count;
    double sum = 0;
    for (size_t k = 0; k < table->nu_count; k++)
        sum += state->by_nu[k] * weighted_sum((int)table->charge_count, state->by_charge,
                                              delays + k * table->charge_count);
    return sum;
}

static size_t ringing_count(const imr_table *table) {
    return table->spinning->ringing[0].lengths[GRID_AXES];
}

double spin_table_duration(const imr_table *table) {
    return (double)(ringing_count(table) - 1) * table->spinning->ringing_step;
}

ALSO_WITH_AVX2 static void find_times(const imr_table *table, const double *since_light_ring,
                                      ringing_stencils *restrict stencils) {
    const int last = (int)ringing_count(table) - RINGING_POINTS, before = RINGING_POINTS / 2 - 1;
    double past_first[NODES];
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        const double steps = since_light_ring[j] / table->spinning->ringing_step;
        const double first = steps > before ? steps - before : 0;
        stencils->first[j] = (int)(first < last ? first : last);
        past_first[j] = steps - stencils->first[j];
    }
    lagrange_weights_at_points(&table->spinning->ringing_basis, RINGING_POINTS, NODES, past_first,
                               stencils->weights);
}

void spin_table_find_times(const imr_table *table, const double *since_light_ring,
                           ringing_stencils *stencils) {
    find_times(table, since_light_ring, stencils);
}

/* The mirror's part of a sample is found from its excess over two others, one on each side. They
 * are half a beat away, since closer ones would magnify the table's rounding. The row is without
 * the turning of the main QNM, so that only its fading carries it on. */
INLINE void correct_mirror(const binary *pair, size_t mode, grid_row *restrict row) {
    const imr_table *table = table_of(pair);
    const double step = table->spinning->ringing_step;
    const int lag = (int)fmax(1, round(HALF_BEAT_TIMES_L / table->modes[mode].l / step));
    const double fading = vector_exp(cimag(state_of(pair)->qnms[mode][0]) * lag * step);
    const double per_fading = 1 / fading;
    const mirror_frequencies mirror = mirror_of(state_of(pair), mode);
    const double complex per_excess = plain_product(mirror_per_excess(mirror, lag * step),
                                                    mirror_per_excess(mirror, -lag * step));
    const int first = (int)(MIRROR_START / step) + 1, count = (int)ringing_count(table);
    const grid_row old = *row;
    /* The last few samples stay as they are, since the panels end before them. */
    for (int k = first; k < count - lag; k++) {
        const double complex excess =
            CMPLX(2 * old.re[k] - fading * old.re[k - lag] - per_fading * old.re[k + lag],
                  2 * old.im[k] - fading * old.im[k - lag] - per_fading * old.im[k + lag]);
        const double complex correction =
            mirror_correction(mirror, k * step, plain_product(excess, per_excess));
        row->re[k] += creal(correction);
        row->im[k] += cimag(correction);
    }
}

/* The samples that an orbit which ends early can need. */
static size_t early_ringing_count(const binary *pair) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const double time = orbit->u[orbit->node_count - 1] - orbit->u[light_ring_node(orbit)];
    return (size_t)fmin(time / table_of(pair)->spinning->ringing_step + RINGING_POINTS,
                        (double)ringing_count(table_of(pair)));
}

INLINE void find_ringing(binary *pair, size_t mode) {
    spin_state *own = &state_of(pair)->spinning;
    const size_t count = state_of(pair)->orbit.ends_early ? early_ringing_count(pair)
                                                          : ringing_count(table_of(pair));
    grid_row row, factor;
    interpolate(pair, &table_of(pair)->spinning->ringing[mode], count, &row);
    if (state_of(pair)->has_remnant)
        correct_mirror(pair, mode, &row);
    factor.re[LAST_NODE] = 1;
    factor.im[LAST_NODE] = 0;
    restore(own, table_of(pair)->modes[mode], LAST_NODE, LAST_NODE + 1, &factor);
    const double re = factor.re[LAST_NODE], im = factor.im[LAST_NODE];
    for (size_t k = 0; k < count; k++) {
        own->ringing[mode][k][0] = row.re[k] * re - row.im[k] * im;
        own->ringing[mode][k][1] = row.re[k] * im + row.im[k] * re;
    }
    own->has_ringing[mode] = true;
}

ALSO_WITH_AVX2 static void read_ringing(binary *pair, size_t mode, const ringing_stencils *stencils,
                                        int first, complex_panel *restrict h) {
    typedef double both_parts __attribute__((vector_size(16), aligned(8), may_alias));
    const spin_state *own = &state_of(pair)->spinning;
    if (!own->has_ringing[mode])
        find_ringing(pair, mode);
    for (int j = first; j < NODES; j++) {
        const both_parts *samples = (const both_parts *)own->ringing[mode][stencils->first[j]];
        both_parts sum = {0};
        for (int k = 0; k < RINGING_POINTS; k++)
            sum += stencils->weights[k][j] * samples[k];
        h->re[j] = sum[0];
        h->im[j] = sum[1];
    }
}

void spin_table_ringing(binary *pair, size_t mode, const ringing_stencils *stencils, int first,
                        complex_panel *h) {
    read_ringing(pair, mode, stencils, first, h);
}

static plunge_status load_mode(struct spin_table *own, size_t k, plunge_lm mode,
                               const plunge_results *results, arena *memory, plunge_error *error) {
    PLUNGE_TRY(grid_array_load(&own->H[k], results,
                               plunge_format_name("spins_H_%d_%d", mode.l, mode.m).text,
                               "spins_node", true, memory, error));
    PLUNGE_TRY(grid_array_load(&own->ringing[k], results,
                               plunge_format_name("spins_ringing_%d_%d", mode.l, mode.m).text,
                               "spins_time", true, memory, error));
    if (!own->forces.blank.reaches_far)
        return PLUNGE_OK;
    const plunge_name name = plunge_format_name("spins_far_H1_%d_%d", mode.l, mode.m);
    const size_t count = own->spin_count * PLUNGE_FAR_RADII;
    double complex *far = copy_array(results, name.text, count, true, memory);
    if (!far)
        return PLUNGE_REFUSE(error, "%s is missing, or has the wrong shape", name.text);
    for (size_t j = 0; j < count; j++)
        far[j] /= pow(own->far_basis.nodes[j % PLUNGE_FAR_RADII], amplitude_power(mode));
    own->far[k] = far;
    return PLUNGE_OK;
}

static plunge_status read_axes(struct spin_table *own, const plunge_results *results, arena *memory,
                               plunge_error *error) {
    const plunge_variable *spins = plunge_results_find(results, "spins_spin"),
                          *nodes = plunge_results_find(results, "spins_node"),
                          *times = plunge_results_find(results, "spins_time");
    if (spins->length < 1 || spins->length > MOST_SPINS || !nodes ||
        nodes->length != LAST_NODE + 1 || !times || times->length < RINGING_POINTS)
        return PLUNGE_REFUSE(error, "the IMR table does not have the axes that plunge gives it");
    own->spin_count = spins->length;
    own->ringing_step = times->values[1];
    if (!(own->spins = arena_copy(memory, spins->values, spins->length * sizeof(double))))
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < spins->length; k++)
        own->rapidities[k] = atanh(spins->values[k]);
    for (int k = 0; k < RINGING_POINTS; k++)
        own->ringing_basis.nodes[k] = k;
    lagrange_init(&own->ringing_basis, RINGING_POINTS);
    plunge_far_radii(own->far_basis.nodes);
    for (int k = 0; k < PLUNGE_FAR_RADII; k++)
        own->far_basis.nodes[k] = sqrt(PLUNGE_FARTHEST_RADIUS / own->far_basis.nodes[k]);
    lagrange_init(&own->far_basis, PLUNGE_FAR_RADII);
    return PLUNGE_OK;
}

plunge_status load_spin_table(imr_table *table, const plunge_results *results, int gr_order,
                              arena *memory, plunge_error *error) {
    struct spin_table *own = arena_alloc(memory, 1, sizeof *own);
    if (!own)
        return PLUNGE_NO_MEMORY(error);
    table->form = &SPINNING;
    table->spinning = own;
    PLUNGE_TRY(read_axes(own, results, memory, error));
    PLUNGE_TRY(spin_forces_load(&own->forces, results, gr_order, memory, error));
    table->force_value_count = own->forces.value_count;
    PLUNGE_TRY(
        grid_array_load(&own->theta, results, "spins_theta", "spins_node", false, memory, error));
    for (size_t k = 0; k < table->mode_count; k++)
        PLUNGE_TRY(load_mode(own, k, table->modes[k], results, memory, error));
    own->delays =
        copy_array(results, "spins_delay",
                   PLUNGE_DELAY_VARIANTS * table->nu_count * table->charge_count, false, memory);
    if (!own->delays && (own->spin_count > 1 || own->spins[0] != 0))
        return PLUNGE_REFUSE(error, "spins_delay is missing, or has the wrong shape");
    return PLUNGE_OK;
}
