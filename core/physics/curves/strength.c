/* How the force terms depend on the binary's mass ratio and charge, and on the gauge. */
#include "strength.h"

#include <internal/wave_terms.h>

double plunge_term_strength(const plunge_term *term, double mass_ratio, double charge) {
    return term_strength(term, mass_ratio, charge, false);
}

bool plunge_results_feel_charge(const plunge_results *results) {
    plunge_term term;
    for (size_t k = 0; plunge_results_term(results, k, &term); k++)
        if (term.order != 0)
            return true;
    return false;
}

plunge_status refuse_gauge(const char *name, const char *use, plunge_error *error) {
    return PLUNGE_REFUSE(
        error, "the force %s depends on the gauge, so it corrects the orbit but cannot %s", name,
        use);
}

plunge_status plunge_results_check_gauge(const plunge_results *results, const char *use,
                                         plunge_error *error) {
    plunge_term term;
    for (size_t k = 0; plunge_results_term_name(results, k, &term); k++)
        if (plunge_term_traits(results, &term).depends_on_gauge)
            return refuse_gauge(term.name, use, error);
    return PLUNGE_OK;
}

bool is_in_second_order(const plunge_results *results, const plunge_term *term) {
    if (!plunge_results_find(results, "T_second"))
        return false;
    const plunge_force_traits traits = plunge_term_traits(results, term);
    return traits.depends_on_gauge && traits.self_force_of == PLUNGE_OF_GRAVITY;
}

plunge_status check_wave_terms(const plunge_results *results, const char *use,
                               plunge_error *error) {
    plunge_term term;
    for (size_t k = 0; plunge_results_term_name(results, k, &term); k++)
        if (plunge_term_traits(results, &term).depends_on_gauge &&
            !is_in_second_order(results, &term))
            return refuse_gauge(term.name, use, error);
    return PLUNGE_OK;
}

bool plunge_results_feel_sign(const plunge_results *results) {
    plunge_term term;
    for (size_t k = 0; plunge_results_term(results, k, &term); k++)
        if (term.order % 2)
            return true;
    return false;
}
