/* The table for one hole without spin: H at every node of each orbit, by the master equation. */
#include "imr_state.h"

#include "core/common/clones.h"

#include <math.h>

enum { TABLE_NODES = PLUNGE_ORBIT_PANELS * STAGES + 1 };

/* H - H_0(r_p) at the points of one panel: the real parts, then the imaginary ones. It is smoother
 * in the parameters than H, and small enough for single precision. */
typedef float departure[2 * PANEL_POINTS];

struct spinless_table {
    force_model forces;
    profile base;          /* H_0 of each mode: the circular amplitude, and H1 inside the ISCO */
    departure *departures; /* [mode][panel][nu][charge] */
};

static plunge_status set_forces(binary *pair, plunge_error *error) {
    (void)error;
    state_of(pair)->forces = table_of(pair)->spinless->forces;
    return PLUNGE_OK;
}

ALSO_WITH_FMA static void sum_orbits(const imr_table *table, const imr_state *state,
                                     const departure *departures, double *restrict sums) {
    for (int j = 0; j < 2 * PANEL_POINTS; j++)
        sums[j] = 0;
    for (size_t i = 0; i < table->nu_count; i++)
        for (size_t k = 0; k < table->charge_count; k++, departures++) {
            const double weight = state->by_nu[i] * state->by_charge[k];
            for (int j = 0; j < 2 * PANEL_POINTS; j++)
                sums[j] += weight * (*departures)[j];
        }
}

static void amplitude(binary *pair, size_t panel, size_t mode, point_values *H) {
    const imr_table *table = table_of(pair);
    const imr_state *state = state_of(pair);
    const forced_orbit *orbit = &state->orbit;
    const size_t first = (mode * PLUNGE_ORBIT_PANELS + panel - orbit->clock.near) *
                         table->nu_count * table->charge_count;
    double sums[2 * PANEL_POINTS];
    sum_orbits(table, state, table->spinless->departures + first, sums);
    profile_places base;
    profile_locate(&table->spinless->base, PANEL_POINTS, orbit->outline_depth + panel * STAGES,
                   orbit->outline_r + panel * STAGES, &base);
    profile_values(&base, 2 * mode, H->re);
    profile_values(&base, 2 * mode + 1, H->im);
    for (size_t j = 0; j < PANEL_POINTS; j++) {
        H->re[j] += sums[j];
        H->im[j] += sums[PANEL_POINTS + j];
    }
}

static double complex far_amplitude(binary *pair, size_t mode, double v) {
    const profile *base = &table_of(pair)->spinless->base;
    const double r = PLUNGE_FARTHEST_RADIUS / (v * v), depth = depth_at_radius(&base->hole, r);
    profile_places place;
    profile_locate(base, 1, &depth, &r, &place);
    return CMPLX(profile_value(&place, 0, 2 * mode), profile_value(&place, 0, 2 * mode + 1)) /
           place.v_to_the[base->powers[2 * mode]][0];
}

static const table_form SPINLESS = {
    .set_forces = set_forces, .amplitude = amplitude, .far_amplitude = far_amplitude};

static void subtract_base(const imr_table *table, struct spinless_table *own,
                          const double *const *amplitudes, size_t orbit, const orbit_clock *clock) {
    const size_t orbits = table->nu_count * table->charge_count;
    for (size_t panel = 0; panel < PLUNGE_ORBIT_PANELS; panel++)
        for (size_t j = 0; j < PANEL_POINTS; j++) {
            const clock_reading at = clock_read(clock, panel, table->rule.dense.nodes[j]);
            profile_places base;
            profile_locate(&own->base, 1, &at.depth, &at.r, &base);
            const size_t node = orbit * TABLE_NODES + panel * STAGES + j;
            for (size_t mode = 0; mode < table->mode_count; mode++) {
                float *left =
                    own->departures[(mode * PLUNGE_ORBIT_PANELS + panel) * orbits + orbit];
                for (size_t part = 0; part < 2; part++)
                    left[part * PANEL_POINTS + j] =
                        (float)(amplitudes[mode][2 * node + part] -
                                profile_value(&base, 0, 2 * mode + part));
            }
        }
}

static plunge_status find_amplitudes(const imr_table *table, const plunge_results *results,
                                     profile *base, const double **amplitudes,
                                     plunge_error *error) {
    for (size_t k = 0; k < table->mode_count; k++) {
        const plunge_lm mode = table->modes[k];
        const plunge_name name = plunge_format_name("imr_table_%d_%d", mode.l, mode.m);
        const plunge_variable *H = plunge_results_find(results, name.text);
        if (!H || !H->is_complex ||
            plunge_results_size(results, H) != table->nu_count * table->charge_count * TABLE_NODES)
            return PLUNGE_REFUSE(error, "%s is missing, or has the wrong shape", name.text);
        amplitudes[k] = H->values;
        const plunge_name H1 = plunge_format_name("H1_%d_%d", mode.l, mode.m);
        const profile_source source = {
            .name = H1.text, .is_complex = true, .power = amplitude_power(mode)};
        PLUNGE_TRY(profile_fill(base, 2 * k, results, source, error));
    }
    return PLUNGE_OK;
}

plunge_status load_spinless_table(imr_table *table, const plunge_results *results, int gr_order,
                                  arena *memory, plunge_error *error) {
    const size_t orbits = table->nu_count * table->charge_count;
    struct spinless_table *own = arena_alloc(memory, 1, sizeof *own);
    departure *departures =
        arena_alloc(memory, table->mode_count * PLUNGE_ORBIT_PANELS * orbits, sizeof(departure));
    if (!own || !departures)
        return PLUNGE_NO_MEMORY(error);
    own->departures = departures;
    table->form = &SPINLESS;
    table->spinless = own;
    PLUNGE_TRY(forces_init(&own->forces, results, gr_order, false, memory, error));
    PLUNGE_TRY(profile_init_around(&own->base, forces_hole(&own->forces), FINE_CELLS,
                                   2 * table->mode_count, memory, error));
    const double *amplitudes[MOST_INSPIRAL_MODES] = {NULL};
    PLUNGE_TRY(find_amplitudes(table, results, &own->base, amplitudes, error));
    const double *nu = plunge_results_find(results, "imr_table_nu")->values,
                 *charges = plunge_results_find(results, "imr_table_charge")->values;
    for (size_t k = 0; k < orbits; k++) {
        forced_orbit orbit = {.forces = &own->forces,
                              .nu = nu[k / table->charge_count],
                              .charge = charges[k % table->charge_count]};
        PLUNGE_TRY(orbit_set_outline(&orbit, 1, error));
        subtract_base(table, own, amplitudes, k, &orbit.outline);
    }
    return PLUNGE_OK;
}
