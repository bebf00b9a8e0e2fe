#include "stress_table.h"

#include <string.h>

static plunge_name name_of(const char *stem, plunge_lm mode) {
    return plunge_format_name("%s_%d_%d", stem, mode.l, mode.m);
}

static plunge_status fill_mode(stress_table *table, const plunge_results *results,
                               const plunge_table *plunge, size_t mode, plunge_error *error) {
    const plunge_lm lm = table->modes[mode];
    const plunge_name name = name_of("H2_stress", lm);
    plunge_curve H;
    PLUNGE_TRY(plunge_results_curve(results, name.text, &H, error));
    for (size_t panel = 0; panel < plunge->panel_count; panel++)
        for (int j = 0; j < NODES; j++) {
            const plunge_point point = plunge_table_node(plunge, panel, j);
            complex_panel *nodes = &table->on_plunge[mode * plunge->panel_count + panel];
            nodes->re[j] = plunge_curve_real(&H, point);
            nodes->im[j] = plunge_curve_imag(&H, point);
        }
    PLUNGE_TRY(profile_fill(&table->by_depth, 2 * mode, results, name.text, true, 0, error));
    if ((lm.l + lm.m) % 2)
        return PLUNGE_OK;
    PLUNGE_TRY(plunge_results_curve(results, name_of("H2_stress_flux", lm).text, &H, error));
    const plunge_point end = plunge_point_at(H.clock, H.times[H.count - 1]);
    table->offsets[mode] = CMPLX(plunge_curve_real(&H, end), plunge_curve_imag(&H, end));
    return PLUNGE_OK;
}

plunge_status fill_stress_table(stress_table *table, const plunge_results *results,
                                const plunge_table *plunge, arena *memory, plunge_error *error) {
    plunge_term term = {.name = ""};
    while (plunge_results_term(results, table->term, &term) && strcmp(term.name, "scalar") != 0)
        table->term++;
    for (int l = 2; l <= IMR_HIGHEST_L && l <= plunge->l_max && table->term < plunge->term_count &&
                    plunge_results_find(results, name_of("H2_stress", (plunge_lm){l, l}).text);
         l++)
        for (int m = l; m > 0; m--)
            table->modes[table->mode_count++] = (plunge_lm){l, m};
    PLUNGE_TRY(profile_init(&table->by_depth, 2 * table->mode_count, memory, error));
    table->on_plunge =
        arena_alloc(memory, table->mode_count * plunge->panel_count, sizeof(complex_panel));
    if (!table->on_plunge)
        return PLUNGE_NO_MEMORY(error);
    for (size_t mode = 0; mode < table->mode_count; mode++)
        PLUNGE_TRY(fill_mode(table, results, plunge, mode, error));
    return PLUNGE_OK;
}
