/* How the force terms depend on the binary's mass ratio and charge. */
#include "strength.h"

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

bool plunge_results_feel_sign(const plunge_results *results) {
    plunge_term term;
    for (size_t k = 0; plunge_results_term(results, k, &term); k++)
        if (term.order % 2)
            return true;
    return false;
}
