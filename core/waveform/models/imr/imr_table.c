/* What both forms of the table have: a grid of binaries, modes, and perhaps the stress. */
#include "imr_table.h"

#include "grid_array.h"

#include <math.h>

/* Far away the stress falls faster than its mode's H, by this power of v. */
enum { STRESS_POWER = 3 };

double imr_charge_share(const imr_table *table, double charge) {
    return (table->is_signed ? plunge_signed_charge_share
                             : plunge_charge_share)(charge, table->largest_charge);
}

static plunge_status read_grid(imr_table *table, const plunge_variable *nu,
                               const plunge_variable *charge, plunge_error *error) {
    table->nu_count = nu->length;
    table->charge_count = charge->length;
    if (nu->length < 2 || nu->length > PLUNGE_MOST_TABLE_NODES || charge->length < 1 ||
        charge->length > PLUNGE_MOST_TABLE_NODES || nu->values[nu->length - 1] != 0.25)
        return PLUNGE_REFUSE(error, "the IMR table does not have the axes that plunge gives it");
    table->least_nu = nu->values[0];
    table->largest_charge = charge->values[charge->length - 1];
    table->is_signed = charge->values[0] < 0;
    for (size_t k = 0; k < nu->length; k++)
        table->nu_roots[k] = pow(nu->values[k], 0.2);
    for (size_t k = 0; k < charge->length; k++)
        table->charge_shares[k] = imr_charge_share(table, charge->values[k]);
    double weights[PLUNGE_MOST_TABLE_NODES];
    if (!plunge_polynomial_weights(table->nu_roots, nu->length, table->nu_roots[0], weights) ||
        !plunge_polynomial_weights(table->charge_shares, charge->length, table->charge_shares[0],
                                   weights))
        return PLUNGE_REFUSE(error, "the axes of the IMR table do not rise");
    return PLUNGE_OK;
}

static bool has_multipole(const plunge_results *results, bool has_spins, int l) {
    if (has_spins)
        return plunge_results_find_array(results, plunge_format_name("spins_H_%d_%d", l, l).text);
    return plunge_results_find(results, plunge_format_name("imr_table_%d_%d", l, l).text);
}

static plunge_status list_modes(imr_table *table, const plunge_results *results, bool has_spins,
                                plunge_error *error) {
    int l_max = 2;
    while (l_max < HIGHEST_INSPIRAL_L && has_multipole(results, has_spins, l_max + 1))
        l_max++;
    table->mode_count = plunge_mode_count(PLUNGE_WITHOUT_M0, l_max);
    for (size_t k = 0; k < table->mode_count; k++) {
        table->modes[k] = plunge_mode_at(PLUNGE_WITHOUT_M0, k);
        PLUNGE_TRY(qnm_series_init(&table->qnms[k], table->modes[k], error));
    }
    return PLUNGE_OK;
}

/* Some numbers of imr_forces, spin after spin. They stay NULL if the table lacks them. */
static plunge_status load_by_spin(const plunge_results *results, const char *name, size_t count,
                                  const double **values, arena *memory, plunge_error *error) {
    const plunge_variable *spins = plunge_results_find(results, "spins_spin");
    const plunge_name stacked = plunge_format_name("spins_%s", name);
    const plunge_variable *plain = spins ? NULL : plunge_results_find(results, name);
    if (spins && plunge_results_find_array(results, stacked.text))
        *values = copy_array(results, stacked.text, spins->length * count, false, memory);
    else if (!plain)
        return PLUNGE_OK;
    else if (plunge_results_size(results, plain) == count)
        *values = arena_copy(memory, plain->values, count * sizeof(double));
    return *values ? PLUNGE_OK : PLUNGE_REFUSE(error, "%s has the wrong shape", name);
}

/* These belong to the orbit of second order. Tables before release 1.4 have none of them. */
static plunge_status load_second_order(imr_table *table, const plunge_results *results,
                                       arena *memory, plunge_error *error) {
    for (size_t k = 0; k < table->mode_count; k++) {
        const plunge_name name =
            plunge_format_name(MODE_FACTOR_STEM "_%d_%d", table->modes[k].l, table->modes[k].m);
        PLUNGE_TRY(
            load_by_spin(results, name.text, FACTOR_NUMBERS, &table->factors[k], memory, error));
    }
    return load_by_spin(results, LATE_LOSS_VARIABLE, LATE_LOSSES, &table->late_losses, memory,
                        error);
}

static plunge_status fill_table(imr_table *table, const plunge_results *results, arena *memory,
                                plunge_error *error) {
    PLUNGE_TRY(plunge_results_check_gauge(results, "give a waveform", error));
    const bool has_spins = plunge_results_find(results, "spins_spin") != NULL;
    const plunge_variable *nu =
        plunge_results_find(results, has_spins ? "spins_nu" : "imr_table_nu");
    const plunge_variable *charge =
        plunge_results_find(results, has_spins ? "spins_charge" : "imr_table_charge");
    const plunge_variable *order = plunge_results_find(results, "imr_gr_order");
    if (!order && plunge_results_are_gathered(results))
        return PLUNGE_REFUSE(error,
                             "their sweep lacks [spins]. Run a deck such as inputs/spins.ini");
    if (order && !nu)
        return PLUNGE_REFUSE(error, "their run had imr.table = no, and so solved only its own "
                                    "binary. Run it again with imr.table = yes");
    if (!nu || !charge || !order)
        return PLUNGE_REFUSE(
            error, "they are older than it, or their deck lacks [imr]. Run a deck such as "
                   "inputs/imr.ini, or use the shipped table");
    PLUNGE_TRY(read_grid(table, nu, charge, error));
    PLUNGE_TRY(list_modes(table, results, has_spins, error));
    table->gr_order = (int)order->values[0];
    if (table->gr_order == 2)
        PLUNGE_TRY(load_second_order(table, results, memory, error));
    radau_init(&table->rule);
    const plunge_variable *cuts = plunge_results_find(results, "imr_table_cuts");
    table->cuts = cuts ? (size_t)fmin(fmax(cuts->values[0], 1), MOST_CUTS) : 1;
    return (has_spins ? load_spin_table : load_spinless_table)(table, results, table->gr_order,
                                                               memory, error);
}

plunge_status load_imr_table(loaded_model *model, const plunge_results *results, arena *memory,
                             plunge_error *error) {
    imr_table *table = arena_alloc(memory, 1, sizeof *table);
    if (!table)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(fill_table(table, results, memory, error));
    model->table = table;
    model->modes = table->modes;
    model->mode_count = table->mode_count;
    model->largest_charge = table->largest_charge;
    model->extra_state_size =
        (orbit_room_size(1, table->cuts) + table->force_value_count) * sizeof(double);

    scalar_stress *stress = &model->stress;
    PLUNGE_TRY(find_stress(stress, results, table->modes[table->mode_count - 1].l, error));
    PLUNGE_TRY(profile_init_around(&table->stress, plunge_schwarzschild(), FINE_CELLS,
                                   2 * stress->mode_count, memory, error));
    for (size_t k = 0; k < stress->mode_count; k++) {
        const plunge_name name = stress_variable(stress->modes[k]);
        const profile_source source = {.name = name.text,
                                       .is_complex = true,
                                       .power = amplitude_power(stress->modes[k]) + STRESS_POWER};
        PLUNGE_TRY(profile_fill(&table->stress, 2 * k, results, source, error));
    }
    return PLUNGE_OK;
}
