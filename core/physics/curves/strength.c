/* How the force terms depend on the binary's mass ratio and charge. */
#include <plunge/results.h>

double plunge_term_strength(const plunge_term *term, double mass_ratio, double charge) {
    double power = 1;
    for (int k = 0; k < term->order; k++)
        power *= charge;
    return term->coupling * mass_ratio * power;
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
