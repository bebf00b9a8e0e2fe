/* What the deck's keys mean for either solver, and the names of the results. */
#include "scalar.h"

#include <math.h>
#include <string.h>

/* The tolerance grows by this factor from the light ring to the horizon. */
static const double TOLERANCE_GROWTH = 1000;

const plunge_variable SCALAR_VARIABLES[PLUNGE_SCALAR_QUANTITIES] = {
    [PLUNGE_PHI] = {.name = "field",
                    .units = "q/m1",
                    .description = "the regular field at the particle"},
    [PLUNGE_GRAD_V] = {.name = "grad_v",
                       .units = "q/m1^2",
                       .description = "its derivative along v, at fixed r and phi"},
    [PLUNGE_GRAD_R] = {.name = "grad_r",
                       .units = "q/m1^2",
                       .description = "its derivative along r, at fixed v and phi"},
    [PLUNGE_GRAD_PHI] = {
        .name = "grad_phi", .units = "q/m1", .description = "its derivative along phi"}};

static bool has_choice(const plunge_task *task, const char *key, const char *choice) {
    return strcmp(plunge_option_text(task, key), choice) == 0;
}

plunge_mesh scalar_mesh(const plunge_task *task) {
    return has_choice(task, "mesh", "refined") ? PLUNGE_MESH_REFINED : PLUNGE_MESH_CAUSAL;
}

plunge_step_rule scalar_step_rule(const plunge_task *task) {
    return has_choice(task, "step_rule", "geometric") ? PLUNGE_STEPS_GEOMETRIC
                                                      : PLUNGE_STEPS_CROWDED;
}

void scalar_times(const plunge_task *task, double x[SCALAR_TIMES]) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double last_radius = hole->horizon / plunge_option_real(task, "last_sigma");
    const double last_x = fmin(plunge_hole_point(hole, last_radius).x, SCALAR_LAST_X);
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, SCALAR_FIRST_X, last_x, SCALAR_TIMES, x);
}

const double *scalar_tolerances(const plunge_task *task, const double *x, double *tolerances) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double at_light_ring = (hole->isco / hole->light_ring - 1) / hole->c; /* x^2 */
    for (int k = 0; k < SCALAR_TIMES; k++) {
        const double share = fmax(0, (x[k] * x[k] - at_light_ring) / (1 - at_light_ring));
        tolerances[k] = plunge_option_real(task, "tolerance") * pow(TOLERANCE_GROWTH, share);
    }
    return plunge_option_is_set(task, "tolerance") ? tolerances : NULL;
}

plunge_kerr_particle scalar_particle(const plunge_task *task, double x) {
    plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_plunge(plunge_task_hole(task), plunge_point_at(PLUNGE_CLOCK_X, x), &particle);
    return particle;
}

double scalar_probe_radius(const plunge_task *task) {
    const bool is_set = plunge_option_is_set(task, "probe_radius");
    return is_set ? plunge_option_real(task, "probe_radius") : plunge_task_hole(task)->light_ring;
}
