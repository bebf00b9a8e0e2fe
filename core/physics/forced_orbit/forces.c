#include "forces.h"

#include <math.h>

/* The profile holds the functions of gravity, and then those of each force term. */
enum { G, G_SECOND, F_R_SECOND, FIRST_TERM };
enum { F_PHI, F_R, MASS, PER_TERM };

static const char *const GRAVITY_NAMES[FIRST_TERM] = {
    [G] = "imr_g", [G_SECOND] = "imr_g_second", [F_R_SECOND] = "imr_f_r_second"};
static const char *const TERM_NAMES[PER_TERM] = {
    [F_PHI] = "imr_f_phi", [F_R] = "imr_f_r", [MASS] = "imr_mass"};

static size_t function_of(size_t term, size_t part) {
    return FIRST_TERM + PER_TERM * term + part;
}

static size_t gravity_function_count(int gr_order) {
    if (gr_order == 2)
        return FIRST_TERM;
    return gr_order == 1 ? G_SECOND : 0;
}

plunge_status forces_init(force_model *forces, const plunge_results *results, int gr_order,
                          bool adds_errors, arena *memory, plunge_error *error) {
    plunge_hole hole = PLUNGE_HOLE_INIT;
    PLUNGE_TRY(plunge_results_hole(results, &hole, error));
    if (hole.a != 0)
        return PLUNGE_REFUSE(
            error,
            "the forced orbit needs a hole without spin, but these results have a spin of %g",
            hole.a);
    plunge_term term;
    *forces = (force_model){.gr_order = gr_order};
    while (plunge_results_term(results, forces->term_count, &term))
        forces->term_count++;
    forces->terms = arena_alloc(memory, forces->term_count, sizeof term);
    if (!forces->terms)
        return PLUNGE_NO_MEMORY(error);
    profile *functions = &forces->functions;
    PLUNGE_TRY(
        profile_init_around(functions, &hole, function_of(forces->term_count, 0), memory, error));

    /* Every error is added so that it pushes inwards. Then no two of them cancel. */
    const double inwards = adds_errors ? -1 : 0;
    for (size_t k = 0; k < gravity_function_count(gr_order); k++)
        PLUNGE_TRY(profile_fill(functions, k, results, GRAVITY_NAMES[k], false, inwards, error));
    for (size_t k = 0; plunge_results_term(results, k, &term); k++) {
        for (size_t part = 0; part < PER_TERM; part++)
            PLUNGE_TRY(profile_fill(functions, function_of(k, part), results,
                                    plunge_term_variable(&term, "%s", TERM_NAMES[part]).text, false,
                                    term.coupling < 0 ? -inwards : inwards, error));
        forces->terms[k] = term;
        forces->terms[k].name = arena_format(memory, "%s", term.name);
        if (!forces->terms[k].name)
            return PLUNGE_NO_MEMORY(error);
    }
    return PLUNGE_OK;
}

net_force forces_at(const force_model *forces, double nu, double charge, double depth) {
    const profile_place place = profile_at(&forces->functions, depth);
    net_force net = {.f_phi =
                         nu * (profile_value(&place, G) + nu * profile_value(&place, G_SECOND)),
                     .f_r = nu * profile_value(&place, F_R_SECOND),
                     .mu = 1};
    for (size_t k = 0; k < forces->term_count; k++) {
        const double delta = plunge_term_strength(&forces->terms[k], nu, charge);
        net.f_phi += delta * profile_value(&place, function_of(k, F_PHI));
        net.f_r += delta * profile_value(&place, function_of(k, F_R));
        net.mu += delta * profile_value(&place, function_of(k, MASS));
    }
    return net;
}

plunge_status forces_refuse(const force_model *forces, double nu, double charge, double depth,
                            plunge_error *error) {
    const profile_place place = profile_at(&forces->functions, depth);
    plunge_name outward = {.text = ""};
    for (size_t k = 0; k < forces->term_count; k++) {
        const double delta = plunge_term_strength(&forces->terms[k], nu, charge);
        if (delta * profile_value(&place, function_of(k, F_PHI)) > 0)
            outward = plunge_format_name("%s%s%s", outward.text, *outward.text ? ", " : "",
                                         forces->terms[k].name);
    }
    return PLUNGE_REFUSE(error,
                         "with nu = %.4g and charge = %.4g the net force does not drive the orbit "
                         "inwards at r = %.4g M: %s%s",
                         nu, charge, forces_hole(forces)->isco * exp(-depth),
                         *outward.text ? "it is pushed outwards by the force " : "no force acts",
                         outward.text);
}
