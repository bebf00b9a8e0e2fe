#include "forces.h"

#include <math.h>

/* The functions of gravity, and then those of each term. */
enum { G, G_SECOND, F_R_SECOND, FIRST_TERM };
enum { F_PHI, F_R, MASS, PER_TERM };

plunge_status forces_init(force_model *forces, const plunge_results *results, int gr_order,
                          bool adds_errors, arena *memory, plunge_error *error) {
    static const char *const GRAVITY[FIRST_TERM] = {"imr_g", "imr_g_second", "imr_f_r_second"};
    static const char *const TERM[PER_TERM] = {"imr_f_phi", "imr_f_r", "imr_mass"};
    plunge_term term;
    *forces = (force_model){.gr_order = gr_order};
    while (plunge_results_term(results, forces->term_count, &term))
        forces->term_count++;
    if (!(forces->terms = arena_alloc(memory, forces->term_count, sizeof term)))
        return PLUNGE_NO_MEMORY(error);
    profile *functions = &forces->functions;
    PLUNGE_TRY(profile_init(functions, FIRST_TERM + PER_TERM * forces->term_count, memory, error));
    const double inwards = adds_errors ? -1 : 0; /* so that no two errors cancel */
    const size_t of_gravity = gr_order == 2 ? FIRST_TERM : gr_order == 1 ? G_SECOND : 0;
    for (size_t k = 0; k < of_gravity; k++)
        PLUNGE_TRY(profile_fill(functions, k, results, GRAVITY[k], false, inwards, error));
    for (size_t k = 0; plunge_results_term(results, k, &term); k++) {
        for (size_t part = 0; part < PER_TERM; part++)
            PLUNGE_TRY(profile_fill(functions, FIRST_TERM + PER_TERM * k + part, results,
                                    plunge_term_variable(&term, "%s", TERM[part]).text, false,
                                    term.coupling < 0 ? -inwards : inwards, error));
        forces->terms[k] = term;
        if (!(forces->terms[k].name = arena_format(memory, "%s", term.name)))
            return PLUNGE_NO_MEMORY(error);
    }
    return PLUNGE_OK;
}

net_force forces_at(const force_model *forces, double nu, double charge, double depth) {
    const profile_place place = profile_at(&forces->functions, depth);
    net_force net = {nu * (profile_value(&place, G) + nu * profile_value(&place, G_SECOND)),
                     nu * profile_value(&place, F_R_SECOND), 1};
    for (size_t k = 0; k < forces->term_count; k++) {
        const double delta = plunge_term_strength(&forces->terms[k], nu, charge);
        const size_t first = FIRST_TERM + PER_TERM * k;
        net.f_phi += delta * profile_value(&place, first + F_PHI);
        net.f_r += delta * profile_value(&place, first + F_R);
        net.mu += delta * profile_value(&place, first + MASS);
    }
    return net;
}

plunge_status forces_refuse(const force_model *forces, double nu, double charge, double depth,
                            plunge_error *error) {
    const profile_place place = profile_at(&forces->functions, depth);
    plunge_name culprits = {""};
    for (size_t k = 0; k < forces->term_count; k++)
        if (plunge_term_strength(&forces->terms[k], nu, charge) *
                profile_value(&place, FIRST_TERM + PER_TERM * k + F_PHI) >
            0)
            culprits = plunge_format_name("%s%s%s", culprits.text, *culprits.text ? ", " : "",
                                          forces->terms[k].name);
    return PLUNGE_REFUSE(error,
                         "with nu = %.4g and charge = %.4g the net force does not drive the orbit "
                         "inwards at r = %.4g M: %s%s",
                         nu, charge, 6 * exp(-depth),
                         *culprits.text ? "it is pushed outwards by the force " : "no force acts",
                         culprits.text);
}
