/* The items: the gravitational field of a particle on a forced orbit. */
#include "imr.h"

#include <math.h>

enum { USUAL_L_MAX = 5 };

/* The table follows the ringing for this long after the light ring. */
static const double TABLE_RINGING = 150;

int direct_l_max(const plunge_task *task) {
    if (plunge_option_is_set(task, "l_max"))
        return plunge_option_integer(task, "l_max");
    /* It is NaN, and so no limit, if a plugin gives the amplitudes and announces nothing. */
    const double available = plunge_announced(task, "gravity_l_max");
    return available < USUAL_L_MAX ? (int)available : USUAL_L_MAX;
}

/* Solving the orbit is quick, and refuses an unusable force before the long work begins. */
static plunge_status find_last_time(const plunge_task *task, const plunge_orbit_settings *settings,
                                    double *since_light_ring, plunge_error *error) {
    plunge_orbit *orbit = NULL;
    PLUNGE_TRY(plunge_orbit_new(plunge_inputs(task), settings, &orbit, error));
    *since_light_ring = plunge_orbit_at(orbit, settings->refinement * PLUNGE_ORBIT_PANELS).u -
                        plunge_orbit_at(orbit, settings->refinement * PLUNGE_LIGHT_RING_PANEL).u;
    plunge_orbit_free(orbit);
    return PLUNGE_OK;
}

plunge_status direct_add_item(plunge_task *task, plunge_orbit_settings orbit, plunge_error *error) {
    size_t index = 0;
    while (plunge_task_item(task, index))
        index++;
    double last_time = 0;
    PLUNGE_TRY(find_last_time(task, &orbit, &last_time, error));
    direct_item item = {.orbit = orbit, .l_max = direct_l_max(task)};
    if (plunge_imr_solves_teukolsky(task))
        plan_by_teukolsky(task, index < FIRST_TABLE_ORBIT ? last_time : TABLE_RINGING, &item);
    else
        plan_by_master(task, &item);
    item.resolution.nodes += 2 * (orbit.refinement - 1);

    static const char *const ROLES[] = {"fine", "coarse", "disturbed", "table"};
    const plunge_name key = plunge_format_name(
        "%s nu=%.15g charge=%.15g order=%d l<=%d%s",
        ROLES[index < FIRST_TABLE_ORBIT ? index : FIRST_TABLE_ORBIT], orbit.nu, orbit.charge,
        orbit.gr_order, item.l_max, item.ringing_count ? " in Kerr" : "");
    const plunge_item_plan plan = {
        .key = key.text,
        .result_size = 2 * plunge_mode_count(PLUNGE_WITHOUT_M0, item.l_max) *
                       (item.node_count + item.ringing_count),
        .cost = orbit.refinement * plunge_evolution_cost(item.resolution, 2),
        .reads = "",
        .data = &item,
        .data_size = sizeof item};
    return plunge_add_item(task, &plan, error);
}

plunge_status direct_compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const direct_item *plan = plunge_item_data(item);
    plunge_orbit *orbit = NULL;
    PLUNGE_TRY(plunge_orbit_new(plunge_inputs(task), &plan->orbit, &orbit, error));
    const plunge_status status =
        (plan->ringing_count ? solve_by_teukolsky : solve_by_master)(task, item, orbit, error);
    plunge_orbit_free(orbit);
    return status;
}
