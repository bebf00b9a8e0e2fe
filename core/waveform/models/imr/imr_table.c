#include "imr_table.h"

#include <plunge/numerics.h>

#include <math.h>

enum { TABLE_NODES = PLUNGE_ORBIT_PANELS * STAGES + 1 };

double imr_charge_share(const imr_table *table, double charge) {
    return (table->is_signed ? plunge_signed_charge_share
                             : plunge_charge_share)(charge, table->largest_charge);
}

static plunge_status read_grid(imr_table *table, const plunge_variable *nu,
                               const plunge_variable *charge, plunge_error *error) {
    table->nu_count = nu->length;
    table->charge_count = charge->length;
    if (nu->length < 2 || nu->length > PLUNGE_STENCIL_SIZE || charge->length < 1 ||
        charge->length > PLUNGE_STENCIL_SIZE || nu->values[nu->length - 1] != 0.25)
        return PLUNGE_REFUSE(error, "the IMR table does not have the axes that plunge gives it");
    table->least_nu = nu->values[0];
    table->largest_charge = charge->values[charge->length - 1];
    table->is_signed = charge->values[0] < 0;
    for (size_t k = 0; k < nu->length; k++)
        table->nu_roots[k] = pow(nu->values[k], 0.2);
    for (size_t k = 0; k < charge->length; k++)
        table->charge_shares[k] = imr_charge_share(table, charge->values[k]);
    return PLUNGE_OK;
}

static plunge_status list_modes(imr_table *table, const plunge_results *results,
                                const double **amplitudes, plunge_error *error) {
    for (int l = 2; l <= HIGHEST_INSPIRAL_L; l++)
        for (int m = l; m > 0; m--) {
            const plunge_name name = plunge_format_name("imr_table_%d_%d", l, m);
            const plunge_variable *H = plunge_results_find(results, name.text);
            if (!H && m == l && l > 2)
                return PLUNGE_OK;
            if (!H || !H->is_complex ||
                plunge_results_size(results, H) !=
                    table->nu_count * table->charge_count * TABLE_NODES)
                return PLUNGE_REFUSE(error, "%s is missing, or has the wrong shape", name.text);
            amplitudes[table->mode_count] = H->values;
            table->modes[table->mode_count++] = (plunge_lm){l, m};
        }
    return PLUNGE_OK;
}

static void subtract_base(imr_table *table, const double *const *amplitudes, size_t orbit,
                          const orbit_clock *clock) {
    const size_t orbits = table->nu_count * table->charge_count;
    for (size_t panel = 0; panel < PLUNGE_ORBIT_PANELS; panel++)
        for (size_t j = 0; j < PANEL_POINTS; j++) {
            const double share = table->equations.rule.dense.nodes[j];
            const profile_place base =
                profile_at(&table->base, clock_read(clock, panel, share).depth);
            const size_t node = orbit * TABLE_NODES + panel * STAGES + j;
            for (size_t mode = 0; mode < table->mode_count; mode++) {
                float *left =
                    table->departures[(mode * PLUNGE_ORBIT_PANELS + panel) * orbits + orbit];
                for (size_t part = 0; part < 2; part++)
                    left[part * PANEL_POINTS + j] = (float)(amplitudes[mode][2 * node + part] -
                                                            profile_value(&base, 2 * mode + part));
            }
        }
}

static plunge_status fill_table(imr_table *table, const plunge_results *results, arena *memory,
                                plunge_error *error) {
    const plunge_variable *nu = plunge_results_find(results, "imr_table_nu");
    const plunge_variable *charge = plunge_results_find(results, "imr_table_charge");
    const plunge_variable *order = plunge_results_find(results, "imr_gr_order");
    if (!nu || !charge || !order)
        return PLUNGE_REFUSE(
            error, "they are older than it, or their deck lacks [imr]. Run a deck such as "
                   "inputs/imr.ini, or use the shipped table");
    const double *amplitudes[MOST_INSPIRAL_MODES] = {NULL};
    PLUNGE_TRY(read_grid(table, nu, charge, error));
    PLUNGE_TRY(list_modes(table, results, amplitudes, error));
    radau_init(&table->equations.rule);
    PLUNGE_TRY(forces_init(&table->equations.forces, results, (int)order->values[0], false, memory,
                           error));
    PLUNGE_TRY(profile_init_around(&table->base, forces_hole(&table->equations.forces),
                                   2 * table->mode_count, memory, error));
    for (size_t k = 0; k < table->mode_count; k++) {
        const plunge_name name =
            plunge_format_name("H1_%d_%d", table->modes[k].l, table->modes[k].m);
        PLUNGE_TRY(profile_fill(&table->base, 2 * k, results, name.text, true, 0, error));
    }

    const size_t orbits = nu->length * charge->length;
    table->departures =
        arena_alloc(memory, table->mode_count * PLUNGE_ORBIT_PANELS * orbits, sizeof(departure));
    if (!table->departures)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < orbits; k++) {
        forced_orbit orbit = {.equations = &table->equations,
                              .nu = nu->values[k / charge->length],
                              .charge = charge->values[k % charge->length]};
        PLUNGE_TRY(orbit_set_clock(&orbit, 1, error));
        subtract_base(table, amplitudes, k, &orbit.clock);
    }
    return PLUNGE_OK;
}

plunge_status load_imr_table(loaded_model *model, const plunge_results *results, arena *memory,
                             plunge_error *error) {
    imr_table *table = arena_alloc(memory, 1, sizeof *table);
    if (!table)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(fill_table(table, results, memory, error));
    const int l_max = table->modes[table->mode_count - 1].l;
    for (int l = 2; l <= l_max; l++)
        PLUNGE_TRY(plunge_qnm_frequency(-2, l, 0, &table->qnm[l], error));
    model->table = table;
    model->modes = table->modes;
    model->mode_count = table->mode_count;
    model->largest_charge = table->largest_charge;

    scalar_stress *stress = &model->stress;
    PLUNGE_TRY(find_stress(stress, results, l_max, error));
    PLUNGE_TRY(
        profile_init_around(&table->stress, &model->hole, 2 * stress->mode_count, memory, error));
    for (size_t k = 0; k < stress->mode_count; k++)
        PLUNGE_TRY(profile_fill(&table->stress, 2 * k, results,
                                stress_variable(stress->modes[k]).text, true, 0, error));
    return PLUNGE_OK;
}
