#ifndef CORE_PHYSICS_CURVES_STRENGTH_H
#define CORE_PHYSICS_CURVES_STRENGTH_H

#include <plunge/results.h>

/* plunge_term_strength for a charge that may be imaginary. The term's order is then even. */
static inline double term_strength(const plunge_term *term, double mass_ratio, double charge,
                                   bool is_imaginary) {
    double power = is_imaginary && term->order % 4 ? -1 : 1;
    for (int k = 0; k < term->order; k++)
        power *= charge;
    return term->coupling * mass_ratio * power;
}

/* The refusal of plunge_results_check_gauge. */
plunge_status refuse_gauge(const char *name, const char *use, plunge_error *error);

#endif
