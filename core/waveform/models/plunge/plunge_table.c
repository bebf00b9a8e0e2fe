/* Samples the stored curves on the panels. */
#include "plunge_table.h"

#include <internal/wave_terms.h>
#include <plunge/numerics.h>

#include <math.h>

/* The panels begin no earlier than this time on the geodesic, about 350 m1 before the peak. */
static const double EARLIEST_T = 0.08;

/* The peak of |h22| is sought within this many m1 of the light ring. */
static const double PEAK_WINDOW = 12;

/* In m1, at a delay after the light ring. Twelve nodes must resolve the fastest mode, whose
 * frequency grows with l and triples from the ISCO to the ringdown. */
static double panel_length(const plunge_table *table, double delay) {
    return fmin(9, 3.5 + fmax(0, -delay - 10) / 8) * fmin(1, 8.0 / table->l_max);
}

static void cut_panels(plunge_table *table, double first_T, double last_T) {
    const double first = plunge_delay_after_light_ring(first_T);
    double delays[MOST_PANELS + 1] = {plunge_delay_after_light_ring(last_T)};
    size_t count = 0;
    for (; count < MOST_PANELS; count++)
        if ((delays[count + 1] = delays[count] - panel_length(table, delays[count])) < first)
            break;
    table->panel_count = count;
    for (size_t k = 0; k <= count; k++) {
        table->edges[k] = plunge_time_after_light_ring(delays[count - k]);
        if (delays[count - k] < -PEAK_WINDOW)
            table->first_near_peak = k;
        if (delays[count - k] < PEAK_WINDOW)
            table->last_near_peak = k;
    }
}

static void sample_geodesic(plunge_table *table) {
    for (size_t panel = 0; panel < table->panel_count; panel++)
        for (int j = 0; j < NODES; j++) {
            const plunge_particle p = plunge_geodesic(node_point(table, panel, j));
            geodesic_panel *nodes = &table->geodesic[panel];
            nodes->r[j] = p.r;
            nodes->rdot[j] = p.f * p.beta;
            nodes->omega[j] = p.omega;
            nodes->t_rate[j] = p.dt_dT * (table->edges[panel + 1] - table->edges[panel]) / 2;
            nodes->r_star_rate[j] = p.beta * nodes->t_rate[j];
        }
}

static plunge_status sample_corrections(plunge_table *table, const plunge_results *results,
                                        size_t index, plunge_error *error) {
    const plunge_term *term = &table->terms[index];
    plunge_curve rdot, omega;
    PLUNGE_TRY(
        plunge_results_curve(results, plunge_term_variable(term, "rdot_1").text, &rdot, error));
    PLUNGE_TRY(
        plunge_results_curve(results, plunge_term_variable(term, "omega_1").text, &omega, error));
    for (size_t panel = 0; panel < table->panel_count; panel++)
        for (int j = 0; j < NODES; j++) {
            const plunge_point point = node_point(table, panel, j);
            term_panel *nodes = &table->corrections[panel * table->term_count + index];
            nodes->rdot[j] = plunge_curve_real(&rdot, point) / table->geodesic[panel].rdot[j];
            nodes->omega[j] = plunge_curve_real(&omega, point) / table->geodesic[panel].omega[j];
        }
    return PLUNGE_OK;
}

plunge_status read_amplitude(const plunge_results *results, const char *name, plunge_curve *curve,
                             plunge_error *error) {
    PLUNGE_TRY(plunge_results_curve(results, name, curve, error));
    if (!curve->is_complex || curve->clock != PLUNGE_CLOCK_T)
        return PLUNGE_REFUSE(error, "%s is not a complex function of T", name);
    return PLUNGE_OK;
}

complex_panel sample_amplitude(const plunge_table *table, const plunge_curve *H, size_t panel) {
    complex_panel nodes;
    for (int j = 0; j < NODES; j++) {
        const plunge_point point = node_point(table, panel, j);
        const plunge_stencil stencil = plunge_curve_stencil(H, point);
        const double prefactor = plunge_curve_prefactor(H, point);
        nodes.re[j] = prefactor * plunge_stencil_apply(&stencil, H->values, 2);
        nodes.im[j] = prefactor * plunge_stencil_apply(&stencil, H->values + 1, 2);
    }
    return nodes;
}

/* Layer 0 is H1, and each term's H2 follows. */
static bool has_layer(const plunge_table *table, const plunge_results *results, size_t layer) {
    return layer == 0 || !is_in_second_order(results, &table->terms[layer - 1]);
}

static plunge_status amplitude_curve(const plunge_table *table, const plunge_results *results,
                                     size_t layer, plunge_lm mode, plunge_curve *curve,
                                     plunge_error *error) {
    const plunge_name name =
        layer ? plunge_term_variable(&table->terms[layer - 1], "H2_%d_%d", mode.l, mode.m)
              : plunge_format_name("H1_%d_%d", mode.l, mode.m);
    return read_amplitude(results, name.text, curve, error);
}

/* The modes of a layer share their times, and so their stencils. */
static plunge_status sample_layer(plunge_table *table, const plunge_results *results, size_t layer,
                                  plunge_error *error) {
    plunge_curve curves[PLUNGE_MAX_MODES] = {{0}};
    for (size_t mode = 0; mode < table->mode_count; mode++) {
        PLUNGE_TRY(
            amplitude_curve(table, results, layer, table->modes[mode], &curves[mode], error));
        if (curves[mode].times != curves[0].times ||
            curves[mode].isco_power != curves[0].isco_power)
            return PLUNGE_REFUSE(error, "the amplitudes do not share one axis");
    }
    for (size_t panel = 0; panel < table->panel_count; panel++)
        for (int j = 0; j < NODES; j++) {
            const plunge_point point = node_point(table, panel, j);
            const plunge_stencil stencil = plunge_curve_stencil(curves, point);
            const double prefactor = plunge_curve_prefactor(curves, point);
            for (size_t mode = 0; mode < table->mode_count; mode++) {
                complex_panel *H = layers_on(table, panel, table->modes[mode]) + layer;
                H->re[j] = prefactor * plunge_stencil_apply(&stencil, curves[mode].values, 2);
                H->im[j] = prefactor * plunge_stencil_apply(&stencil, curves[mode].values + 1, 2);
            }
        }
    return PLUNGE_OK;
}

static plunge_status list_contents(plunge_table *table, const plunge_results *results,
                                   arena *memory, plunge_error *error) {
    PLUNGE_TRY(check_wave_terms(results, "give a waveform", error));
    for (int l = 2;
         l <= HIGHEST_L && plunge_results_find(results, plunge_format_name("H1_%d_0", l).text); l++)
        table->l_max = l;
    if (table->l_max == 0)
        return PLUNGE_REFUSE(error, "they have no amplitudes of a plunge, which come from "
                                    "the gravity module, as in inputs/merger.ini");
    table->mode_count = plunge_mode_count(PLUNGE_WITH_M0, table->l_max);
    for (size_t k = 0; k < table->mode_count; k++)
        table->modes[k] = plunge_mode_at(PLUNGE_WITH_M0, k);
    plunge_term term;
    while (plunge_results_term(results, table->term_count, &term))
        table->term_count++;
    if (!(table->terms = arena_alloc(memory, table->term_count + 1, sizeof term)))
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < table->term_count; k++) {
        plunge_results_term(results, k, &table->terms[k]);
        if (has_layer(table, results, k + 1) &&
            !plunge_results_find(results, plunge_term_variable(&table->terms[k], "H2_2_2").text))
            return PLUNGE_REFUSE(
                error,
                "the force %s has no H2, which needs the module orbit and solver.equation = master",
                table->terms[k].name);
    }
    return PLUNGE_OK;
}

static plunge_status find_panels(plunge_table *table, const plunge_results *results,
                                 plunge_error *error) {
    double first_T = EARLIEST_T, last_T = 100;
    for (size_t layer = 0; layer <= table->term_count; layer++) {
        if (!has_layer(table, results, layer))
            continue;
        plunge_curve curve;
        PLUNGE_TRY(amplitude_curve(table, results, layer, table->modes[0], &curve, error));
        first_T = fmax(first_T, curve.times[0]);
        last_T = fmin(last_T, curve.times[curve.count - 1]);
    }
    if (first_T > BEFORE_MERGER_T || last_T < AFTER_MERGER_T)
        return PLUNGE_REFUSE(error, "the amplitudes do not cover the merger");
    cut_panels(table, first_T, last_T);
    return PLUNGE_OK;
}

static plunge_status sample_stress(plunge_table *table, const scalar_stress *stress,
                                   const plunge_results *results, arena *memory,
                                   plunge_error *error) {
    table->stress =
        arena_alloc(memory, stress->mode_count * table->panel_count, sizeof(complex_panel));
    if (!table->stress)
        return PLUNGE_NO_MEMORY(error);
    for (size_t mode = 0; mode < stress->mode_count; mode++) {
        plunge_curve H;
        PLUNGE_TRY(read_amplitude(results, stress_variable(stress->modes[mode]).text, &H, error));
        for (size_t panel = 0; panel < table->panel_count; panel++)
            table->stress[mode * table->panel_count + panel] = sample_amplitude(table, &H, panel);
    }
    return PLUNGE_OK;
}

static plunge_status fill_table(plunge_table *table, const plunge_results *results, arena *memory,
                                plunge_error *error) {
    PLUNGE_TRY(list_contents(table, results, memory, error));
    PLUNGE_TRY(find_panels(table, results, error));

    const size_t layers = table->term_count + 1, room = table->panel_count + 1;
    table->geodesic = arena_alloc(memory, room, sizeof(geodesic_panel));
    table->corrections = arena_alloc(memory, room * layers, sizeof(term_panel));
    table->amplitudes =
        arena_alloc(memory, room * layers * table->mode_count, sizeof(complex_panel));
    if (!table->geodesic || !table->corrections || !table->amplitudes)
        return PLUNGE_NO_MEMORY(error);
    sample_geodesic(table);
    for (size_t layer = 0; layer < layers; layer++)
        if (has_layer(table, results, layer))
            PLUNGE_TRY(sample_layer(table, results, layer, error));
    for (size_t k = 0; k < table->term_count; k++) {
        if (has_layer(table, results, k + 1))
            PLUNGE_TRY(sample_corrections(table, results, k, error));
        table->terms[k].name = NULL; /* it belongs to the results */
    }
    return PLUNGE_OK;
}

plunge_status load_plunge_table(plunge_table *table, loaded_model *model,
                                const plunge_results *results, arena *memory, plunge_error *error) {
    table->rule = model->rule;
    PLUNGE_TRY(fill_table(table, results, memory, error));
    for (int l = 2; l <= table->l_max; l++)
        PLUNGE_TRY(plunge_qnm_frequency(-2, l, 0, &table->qnm[l], error));
    model->table = table;
    model->modes = table->modes;
    model->mode_count = table->mode_count;
    PLUNGE_TRY(find_stress(&model->stress, results, table->l_max, error));
    return sample_stress(table, &model->stress, results, memory, error);
}
