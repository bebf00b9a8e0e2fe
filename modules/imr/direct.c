/* The gravitational field of a particle on a forced orbit, with one step from node to node. */
#include "imr.h"

#include <math.h>

#include <stdlib.h>

enum { USUAL_L_MAX = 5 };

/* The default resolutions up to that l and beyond it. */
static const plunge_resolution USUAL = {
    .outer_cells = 12, .inner_cells = 3, .nodes = 12, .steps = 1};
static const plunge_resolution FOR_HIGH_L = {
    .outer_cells = 13, .inner_cells = 3, .nodes = 15, .steps = 1};

int direct_l_max(const plunge_task *task) {
    if (plunge_option_is_set(task, "l_max"))
        return plunge_option_integer(task, "l_max");
    /* It is NaN, and so no limit, if a plugin gives the amplitudes and announces nothing. */
    const double available = plunge_announced(task, "gravity_l_max");
    return available < USUAL_L_MAX ? (int)available : USUAL_L_MAX;
}

static size_t nodes_of(const direct_item *plan) {
    return (size_t)plan->orbit.refinement * PLUNGE_ORBIT_PANELS * PLUNGE_PANEL_NODES + 1;
}

plunge_status direct_add_item(plunge_task *task, plunge_orbit_settings orbit, plunge_error *error) {
    const int l_max = direct_l_max(task);
    const plunge_resolution automatic = l_max <= USUAL_L_MAX ? USUAL : FOR_HIGH_L;
    direct_item item = {
        .orbit = orbit, .l_max = l_max, .resolution = plunge_deck_resolution(task, automatic)};
    item.resolution.nodes += 2 * (orbit.refinement - 1);
    /* Solving the orbit is quick, and refuses an unusable force before the long work begins. */
    plunge_orbit *tried = NULL;
    PLUNGE_TRY(plunge_orbit_new(plunge_inputs(task), &orbit, &tried, error));
    plunge_orbit_free(tried);

    size_t index = 0;
    while (plunge_task_item(task, index))
        index++;
    static const char *const ROLES[] = {"fine", "coarse", "disturbed", "table"};
    const plunge_name key =
        plunge_format_name("%s nu=%.15g charge=%.15g order=%d l<=%d",
                           ROLES[index < FIRST_TABLE_ORBIT ? index : FIRST_TABLE_ORBIT], orbit.nu,
                           orbit.charge, orbit.gr_order, l_max);
    const plunge_item_plan plan = {
        .key = key.text,
        .result_size = 2 * plunge_mode_count(PLUNGE_WITHOUT_M0, l_max) * nodes_of(&item),
        .cost = orbit.refinement * plunge_evolution_cost(item.resolution, 2),
        .reads = "",
        .data = &item,
        .data_size = sizeof item};
    return plunge_add_item(task, &plan, error);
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

plunge_status direct_compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const direct_item *plan = plunge_item_data(item);
    plunge_orbit *orbit = NULL;
    PLUNGE_TRY(plunge_orbit_new(plunge_inputs(task), &plan->orbit, &orbit, error));
    double complex *rows =
        calloc(plunge_mode_count(PLUNGE_WITHOUT_M0, plan->l_max) * nodes_of(plan), sizeof *rows);
    const plunge_status status =
        rows ? follow(task, item, orbit, rows, error) : PLUNGE_NO_MEMORY(error);
    free(rows);
    plunge_orbit_free(orbit);
    return status;
}

double complex direct_amplitude(const direct_solve *solve, int l, int m, double z) {
    double H[2];
    const size_t mode = plunge_mode_index(PLUNGE_WITHOUT_M0, l, m);
    plunge_orbit_interpolate(solve->orbit, (const double *)(solve->H + mode * solve->node_count), z,
                             H);
    return CMPLX(H[0], H[1]);
}

plunge_status direct_open(const plunge_task *task, size_t item, direct_solve *solve,
                          plunge_error *error) {
    const plunge_item *done = plunge_task_item(task, item);
    *solve = (direct_solve){.plan = plunge_item_data(done),
                            .H = (double complex *)plunge_item_result(done)};
    PLUNGE_TRY(plunge_orbit_new(plunge_inputs(task), &solve->plan->orbit, &solve->orbit, error));
    solve->z = plunge_orbit_nodes(solve->orbit, &solve->node_count);
    PLUNGE_TRY(plunge_orbit_peak(solve->orbit, (const double *)solve->H, &solve->z_peak, error));
    const plunge_orbit_point peak = plunge_orbit_at(solve->orbit, solve->z_peak);
    solve->u_peak = peak.u;
    /* This makes h22 real and positive at its peak, with phi_p near -pi/2. */
    solve->phi_zero =
        peak.phi - (carg(-direct_amplitude(solve, 2, 2, solve->z_peak)) - PLUNGE_PI) / 2;
    return PLUNGE_OK;
}

void direct_close(direct_solve *solve) {
    plunge_orbit_free(solve->orbit);
}

double complex direct_strain(const direct_solve *solve, int l, int m, double z) {
    const double phi_p = plunge_orbit_at(solve->orbit, z).phi - solve->phi_zero;
    return direct_amplitude(solve, l, m, z) * cexp(-I * m * phi_p);
}
