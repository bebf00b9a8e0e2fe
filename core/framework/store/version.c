/* The oldest format that holds all that the results say. */
#include "contents.h"

int results_version(const plunge_results *results) {
    /* An earlier release would pair this table's amplitudes with half of its forces. */
    if (plunge_results_find(results, "imr_g_mended") ||
        plunge_results_find_array(results, "spins_imr_g_mended"))
        return RESULTS_VERSION_4;
    for (size_t k = 0; k < results->variable_count; k++)
        if (news_in(results->variables[k].variable) == NEW_TRAIT)
            return RESULTS_VERSION_3;
    if (plunge_results_find(results, "imr_start_radius"))
        return RESULTS_VERSION_3;
    const bool holds_spin = results->spin != 0 || plunge_results_are_gathered(results);
    return holds_spin || results->array_count > 0 ? RESULTS_VERSION_2 : RESULTS_VERSION_1;
}
