/* Warnings about force terms that are gravity's self-force, whether or not they say so. */
#include "imr.h"

#include <math.h>

/* A torque is taken for gravity's if it is within this share of it at most radii. */
static const double NEAR_GRAVITY = 0.2;

/* An f^r below this is only noise. Gravity's own is about 0.01 at the ISCO. */
static const double NEGLIGIBLE_F_R = 1e-7;

static bool looks_like_gravity(const plunge_results *inputs, const plunge_term *term) {
    const plunge_variable *g = plunge_results_find(inputs, "circular_imr_g"),
                          *torque = plunge_results_find(
                              inputs, plunge_term_variable(term, "circular_imr_f_phi").text);
    if (term->order != 0 || !g || !torque)
        return false;
    const size_t count = plunge_results_size(inputs, g);
    size_t near = 0;
    for (size_t k = 0; k < count; k++)
        near += fabs(term->coupling * torque->values[k] / g->values[k] - 1) < NEAR_GRAVITY;
    return 2 * near > count;
}

static bool is_felt(const plunge_results *inputs, const char *name) {
    const plunge_variable *f_r = plunge_results_find(inputs, name);
    for (size_t k = 0; f_r && k < plunge_results_size(inputs, f_r); k++)
        if (fabs(f_r->values[k]) > NEGLIGIBLE_F_R)
            return true;
    return false;
}

void warn_of_gravity_terms(plunge_task *task, int gr_order) {
    const plunge_results *inputs = plunge_inputs(task);
    plunge_term term;
    for (size_t k = 0; gr_order > 0 && plunge_results_term(inputs, k, &term); k++)
        if (looks_like_gravity(inputs, &term))
            plunge_warn(task,
                        "the force %s is added to gravity's torque, and is nearly the same. If it "
                        "is gravity's self-force, that counts twice: set force_table.self_force_of "
                        "= gravity, or that trait in a plugin",
                        term.name);
    if (gr_order == 2 &&
        (is_felt(inputs, "circular_imr_f_r_self_force") || is_felt(inputs, "imr_f_r_self_force")))
        plunge_warn(task, "the self-force's f^r is not used, since the second order in GR holds "
                          "gravity's f^r already; with imr.gr_order = 1 it is");
}
