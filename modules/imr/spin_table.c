/* The fast model's table for one spin, as arrays whose first axis is that spin (docs/files.md).
 * The module spins stacks them. They hold what changes slowly from one spin to the next. */
#include "imr.h"

#include <internal/amplitudes.h>
#include <plunge/qnm.h>

#include <math.h>
#include <string.h>

enum { NODES = PLUNGE_LIGHT_RING_PANEL * PLUNGE_PANEL_NODES + 1, MOST_SAMPLES = 512 };

/* Far below the solver's error, so that only the stack of all spins loses anything. */
static const double TOLERANCE = 1e-6;

#define SPIN_AXIS "spins_spin"

/* The three axes of the forces, in coordinates that are the same at every spin. */
static plunge_status give_force_axes(plunge_task *task, plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    const plunge_variable *T = plunge_results_find(inputs, "T_imr_forces"),
                          *radii = plunge_results_find(inputs, PLUNGE_CIRCULAR_AXIS "_imr_forces");
    double far_radii[PLUNGE_FAR_RADII];
    double *shares = plunge_task_alloc(task, radii->length, sizeof *shares);
    if (!shares)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < radii->length; k++)
        shares[k] = (plunge_chebyshev_node((int)radii->length, (int)k) + 1) / 2;
    plunge_far_radii(far_radii);
    PLUNGE_TRY(give_axis(task, "spins_T", "the plunge's time", T->values, T->length, error));
    PLUNGE_TRY(give_axis(task, "spins_circular", "ln(r/isco) over its value at the last radius",
                         shares, radii->length, error));
    return give_axis(task, "spins_far", "r/M, far away", far_radii, PLUNGE_FAR_RADII, error);
}

static plunge_status give_axes(plunge_task *task, const table_nodes *nodes, plunge_error *error) {
    const direct_item *plan = plunge_item_data(plunge_task_item(task, FIRST_TABLE_ORBIT));
    const double spin = plunge_task_spin(task);
    double times[MOST_SAMPLES];
    for (size_t k = 0; k < plan->ringing_count; k++)
        times[k] = (double)k * plan->ringing_step;
    PLUNGE_TRY(give_axis(task, SPIN_AXIS, "the hole's spin a", &spin, 1, error));
    PLUNGE_TRY(give_axis(task, "spins_nu", "m1 m2/M^2", nodes->nu, nodes->nu_count, error));
    PLUNGE_TRY(
        give_axis(task, "spins_charge", "lambda", nodes->charges, nodes->charge_count, error));
    PLUNGE_TRY(give_axis(task, "spins_time", "u/M after the light ring", times, plan->ringing_count,
                         error));
    PLUNGE_TRY(plunge_give_index(task, "spins_node", "node of the orbit", 0, NODES - 1, error));
    PLUNGE_TRY(plunge_give_index(task, "spins_variant",
                                 "1 with the stress, plus 2 with the remnant", 0,
                                 PLUNGE_DELAY_VARIANTS - 1, error));
    PLUNGE_TRY(plunge_give_index(task, "spins_factor_term", "term of a mode's factor", 0,
                                 FACTOR_NUMBERS - 1, error));
    PLUNGE_TRY(plunge_give_index(task, "spins_loss", "0 is the energy, and 1 the angular momentum",
                                 0, LATE_LOSSES - 1, error));
    return give_force_axes(task, error);
}

/* The array's axis for a variable that the fast model reads as it is; NULL for any other. */
static const char *axis_for(const plunge_variable *variable, int l_max) {
    const char *name = variable->name, *axis = variable->axes[0] ? variable->axes[0] : "";
    if (strcmp(name, axis) == 0)
        return NULL;
    if (strcmp(axis, "T_imr_forces") == 0)
        return "spins_T";
    if (strcmp(axis, PLUNGE_CIRCULAR_AXIS "_imr_forces") == 0)
        return "spins_circular";
    if (strcmp(axis, MODE_FACTOR_AXIS) == 0)
        return "spins_factor_term";
    if (strcmp(axis, LATE_LOSS_AXIS) == 0)
        return "spins_loss";
    const bool is_amplitude = strncmp(name, "far_H1_", 7) == 0 && name[7] - '0' <= l_max;
    return is_amplitude || strncmp(name, "far_imr_", 8) == 0 ? "spins_far" : NULL;
}

static plunge_status give_forces(plunge_task *task, plunge_error *error) {
    const plunge_variable *variable = NULL;
    for (size_t k = 0; (variable = plunge_results_at(plunge_inputs(task), k)); k++) {
        const char *axes[] = {SPIN_AXIS, axis_for(variable, direct_l_max(task))};
        if (!axes[1])
            continue;
        const plunge_name name = plunge_format_name("spins_%s", variable->name);
        const plunge_array array = {.size = sizeof array,
                                    .name = name.text,
                                    .units = variable->units,
                                    .description = variable->description,
                                    .axis_count = 2,
                                    .axes = axes,
                                    .is_complex = variable->is_complex,
                                    .values = variable->values};
        PLUNGE_TRY(plunge_give_array(task, &array, 0, error));
    }
    return PLUNGE_OK;
}

/* r_p, and the phase theta of -H22, at each node of each orbit. */
typedef struct {
    size_t count;
    double (*r)[NODES], (*theta)[NODES];
} table_orbits;

static plunge_status find_orbits(plunge_task *task, table_orbits *orbits, plunge_error *error) {
    orbits->r = plunge_task_alloc(task, orbits->count, sizeof *orbits->r);
    orbits->theta = plunge_task_alloc(task, orbits->count, sizeof *orbits->theta);
    if (!orbits->r || !orbits->theta)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < orbits->count; k++) {
        const plunge_item *item = plunge_task_item(task, FIRST_TABLE_ORBIT + k);
        const direct_item *plan = plunge_item_data(item);
        plunge_orbit *orbit = NULL;
        PLUNGE_TRY(plunge_orbit_new(plunge_inputs(task), &plan->orbit, &orbit, error));
        const double *z = plunge_orbit_nodes(orbit, &(size_t){0});
        for (size_t node = 0; node < NODES; node++)
            orbits->r[k][node] = plunge_orbit_at(orbit, z[node]).r;
        plunge_orbit_free(orbit);
        unwrap_phase_of_22(item, orbits->theta[k]);
    }
    return PLUNGE_OK;
}

static plunge_status give_on_grid(plunge_task *task, const char *last_axis, plunge_array array,
                                  plunge_error *error) {
    const char *axes[] = {SPIN_AXIS, "spins_nu", "spins_charge", last_axis};
    array.size = sizeof array;
    array.units = "1";
    array.axis_count = 4;
    array.axes = axes;
    return plunge_give_array(task, &array, TOLERANCE, error);
}

/* Each amplitude loses its leading power of r and its share of theta. The ringing loses those of
 * the light ring, and the turning of its own QNM. */
static plunge_status give_mode(plunge_task *task, const table_orbits *orbits, plunge_lm mode,
                               double complex *H, double complex *h, plunge_error *error) {
    double complex omega = 0;
    PLUNGE_TRY(
        plunge_kerr_qnm_frequency(-2, mode.l, mode.m, 0, plunge_task_spin(task), &omega, error));
    for (size_t k = 0; k < orbits->count; k++) {
        const plunge_item *item = plunge_task_item(task, FIRST_TABLE_ORBIT + k);
        const direct_item *plan = plunge_item_data(item);
        const double complex *solved = direct_mode(item, mode.l, mode.m);
        double complex factor = 0;
        for (size_t node = 0; node < NODES; node++) {
            factor = pow(orbits->r[k][node], plunge_amplitude_falloff(mode.l, mode.m)) *
                     cexp(-I * mode.m * orbits->theta[k][node] / 2);
            H[k * NODES + node] = factor * solved[node];
        }
        for (size_t j = 0; j < plan->ringing_count; j++)
            h[k * plan->ringing_count + j] =
                factor * solved[NODES + j] *
                cexp(I * creal(omega) * (double)j * plan->ringing_step);
    }
    const plunge_name names[] = {plunge_format_name("spins_H_%d_%d", mode.l, mode.m),
                                 plunge_format_name("spins_ringing_%d_%d", mode.l, mode.m)};
    const plunge_array before = {.name = names[0].text,
                                 .description = "amplitude of direct solves to the light ring",
                                 .is_complex = true,
                                 .values = (double *)H};
    const plunge_array after = {.name = names[1].text,
                                .description = "strain of direct solves after the light ring",
                                .is_complex = true,
                                .values = (double *)h};
    PLUNGE_TRY(give_on_grid(task, "spins_node", before, error));
    return give_on_grid(task, "spins_time", after, error);
}

static plunge_status give_amplitudes(plunge_task *task, size_t count, plunge_error *error) {
    table_orbits orbits = {.count = count};
    PLUNGE_TRY(find_orbits(task, &orbits, error));
    const plunge_array theta = {.name = "spins_theta",
                                .description = "phase of -H22 of direct solves",
                                .values = orbits.theta[0]};
    PLUNGE_TRY(give_on_grid(task, "spins_node", theta, error));
    double complex *H = plunge_task_alloc(task, count * (NODES + MOST_SAMPLES), sizeof *H);
    if (!H)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < plunge_mode_count(PLUNGE_WITHOUT_M0, direct_l_max(task)); k++)
        PLUNGE_TRY(give_mode(task, &orbits, plunge_mode_at(PLUNGE_WITHOUT_M0, k), H,
                             H + count * NODES, error));
    return PLUNGE_OK;
}

static plunge_status give_delays(plunge_task *task, const table_nodes *nodes,
                                 const plunge_model *shipped, plunge_error *error) {
    double delays[PLUNGE_DELAY_VARIANTS * PLUNGE_MOST_TABLE_NODES * PLUNGE_MOST_TABLE_NODES];
    PLUNGE_TRY(plunge_peak_delays(shipped, nodes->nu, nodes->nu_count, nodes->charges,
                                  nodes->charge_count, delays, error));
    const plunge_array array = plunge_delay_array(delays);
    return plunge_give_array(task, &array, 0, error);
}

plunge_status give_spin_table(plunge_task *task, const table_nodes *nodes,
                              const plunge_model *shipped, plunge_error *error) {
    PLUNGE_TRY(give_axes(task, nodes, error));
    PLUNGE_TRY(give_forces(task, error));
    PLUNGE_TRY(give_amplitudes(task, nodes->nu_count * nodes->charge_count, error));
    /* Without spin the model finds each peak for itself. */
    return plunge_task_spin(task) == 0 ? PLUNGE_OK : give_delays(task, nodes, shipped, error);
}
