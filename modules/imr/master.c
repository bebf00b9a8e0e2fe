/* A direct solve by the master equation, without spin. */
#include "imr.h"

#include <stdlib.h>

/* The default resolutions up to this l and beyond it. */
enum { USUAL_L_MAX = 5 };
static const plunge_resolution USUAL = {
    .outer_cells = 12, .inner_cells = 3, .nodes = 12, .steps = 1};
static const plunge_resolution FOR_HIGH_L = {
    .outer_cells = 13, .inner_cells = 3, .nodes = 15, .steps = 1};

static void plan_by_master(const plunge_task *task, double last_time, direct_item *plan) {
    (void)last_time; /* it follows the orbit to its end */
    plan->resolution =
        plunge_deck_resolution(task, plan->l_max <= USUAL_L_MAX ? USUAL : FOR_HIGH_L);
    plan->node_count =
        (size_t)plan->orbit.refinement * PLUNGE_ORBIT_PANELS * PLUNGE_PANEL_NODES + 1;
}

static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        const size_t place =
            plunge_mode_index(PLUNGE_WITHOUT_M0, reading.harmonic.l, reading.harmonic.m);
        ((double complex *)row)[place] = plunge_strain_amplitude(&reading);
    }
}

static plunge_status follow(const plunge_task *task, plunge_item *item, const plunge_orbit *orbit,
                            double complex *rows, plunge_error *error) {
    const direct_item *plan = plunge_item_data(item);
    const size_t modes = plunge_mode_count(PLUNGE_WITHOUT_M0, plan->l_max);
    plunge_component components[2 * HIGHEST_L];
    const plunge_system system = {.components = components,
                                  .component_count =
                                      plunge_gravity_components(plan->l_max, components),
                                  .resolution = plan->resolution,
                                  .solver = plunge_deck_solver(task),
                                  .row_size = 2 * modes,
                                  .observe = observe};
    /* The run-up is short on the orbit's clock, but at r = 200 it lasts 1e5 M or more. */
    plunge_path path = {.worldline = plunge_orbit_worldline(orbit),
                        .mesh = PLUNGE_MESH_INSPIRAL,
                        .run_up = {-0.004, -0.002},
                        .stretch = PLUNGE_PANEL_NODES};
    path.times = plunge_orbit_nodes(orbit, &path.time_count);
    PLUNGE_TRY(plunge_follow(&system, &path, item, (double *)rows, error));
    double complex *H = (double complex *)plunge_item_result(item);
    for (size_t mode = 0; mode < modes; mode++)
        for (size_t node = 0; node < path.time_count; node++)
            *H++ = rows[node * modes + mode];
    return PLUNGE_OK;
}

static plunge_status solve_by_master(const plunge_task *task, plunge_item *item,
                                     const plunge_orbit *orbit, plunge_error *error) {
    const direct_item *plan = plunge_item_data(item);
    double complex *rows =
        calloc(plunge_mode_count(PLUNGE_WITHOUT_M0, plan->l_max) * plan->node_count, sizeof *rows);
    const plunge_status status =
        rows ? follow(task, item, orbit, rows, error) : PLUNGE_NO_MEMORY(error);
    free(rows);
    return status;
}

const direct_equation direct_by_master = {
    .plan = plan_by_master, .solve = solve_by_master, .key_suffix = ""};
