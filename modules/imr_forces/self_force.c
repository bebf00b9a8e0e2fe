/* A term that is gravity's self-force. The waves' torque is the same force, so the term takes its
 * place. It then belongs to GR, and stays when a waveform leaves the force terms out. */
#include "force_function.h"

#include <math.h>

/* In any usual gauge the torque on a circular orbit is that of its waves. A term that is further
 * from it than this share gets a warning. */
static const double LARGEST_IMBALANCE = 1e-2;

static plunge_estimate times(double factor, plunge_estimate value) {
    return (plunge_estimate){.re = factor * value.re, .error = fabs(factor) * value.error};
}

static void scale(const sample_points *at, double factor, force_function *function) {
    for (size_t k = 0; k < at->radius_count; k++)
        function->outside[k] = times(factor, function->outside[k]);
    for (size_t k = 0; k < TIMES; k++)
        function->inside[k] = times(factor, function->inside[k]);
}

static plunge_status check_balance(plunge_task *task, const plunge_term *term,
                                   const sample_points *at, const force_function *torque,
                                   const force_function *g, plunge_error *error) {
    double worst = 1, radius = 0;
    for (size_t k = 0; k < at->near_count; k++) {
        const double ratio = torque->outside[k].re / g->outside[k].re;
        if (!(ratio > 0))
            return PLUNGE_REFUSE(error,
                                 "as gravity's self-force it must drive the orbit inwards, and at "
                                 "r_p = %.4g it does not",
                                 at->radii[k]);
        if (fabs(ratio - 1) > fabs(worst - 1)) {
            worst = ratio;
            radius = at->radii[k];
        }
    }
    if (fabs(worst - 1) > LARGEST_IMBALANCE)
        plunge_warn(task,
                    "the force %s is gravity's self-force, but at r_p = %.4g its torque is %.4g "
                    "times what the waves carry off",
                    term->name, radius, worst);
    return PLUNGE_OK;
}

plunge_status take_self_force(plunge_task *task, const plunge_term *term, const sample_points *at,
                              force_function *g, plunge_error *error) {
    force_function *parts = plunge_task_alloc(task, TERM_PARTS, sizeof *parts);
    if (!parts)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(sample_term(task, term, at, parts, error));
    for (size_t k = 0; k < TIMES; k++)
        if (parts[TERM_MASS].inside[k].re != 0)
            return PLUNGE_REFUSE(error, "gravity's self-force does not change the mass");
    force_function *torque = &parts[TERM_F_PHI];
    scale(at, term->coupling, torque);
    scale(at, term->coupling, &parts[TERM_F_R]);
    PLUNGE_TRY(check_balance(task, term, at, torque, g, error));

    /* Far away the flux is better than one power of r, so it is scaled to meet the term. */
    const size_t last = at->near_count - 1;
    for (size_t k = at->near_count; k < at->radius_count; k++)
        torque->outside[k] = times(torque->outside[last].re / g->outside[last].re, g->outside[k]);
    *g = *torque;
    const plunge_variable f_r = {.name = "imr_f_r_self_force",
                                 .units = "1/M",
                                 .description = "f^r of gravity's self-force, per nu"};
    return give_function(task, at, f_r, &parts[TERM_F_R], error);
}
