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

const direct_equation *direct_equation_of(const plunge_task *task) {
    return plunge_imr_solves_teukolsky(task) ? &direct_by_teukolsky : &direct_by_master;
}

/* Solving the orbits is quick, and refuses an unusable force before the long work begins. The times
 * count from the light ring. */
static plunge_status find_last_times(plunge_task *task, const orbit_list *orbits,
                                     double start_radius, double *times, plunge_error *error) {
    for (size_t k = 0; k < orbits->count; k++) {
        const plunge_orbit_settings *settings = &orbits->settings[k];
        plunge_orbit *orbit = NULL;
        const plunge_status status =
            orbit_new_starting_at(plunge_inputs(task), settings, start_radius, &orbit, error);
        if (status == PLUNGE_BAD_INPUT && k >= FIRST_TABLE_ORBIT)
            return plunge_blame_option(task, settings->charge != 0 ? "largest_charge" : "table",
                                       error);
        PLUNGE_TRY(status);
        times[k] = plunge_orbit_at(orbit, settings->refinement * PLUNGE_ORBIT_PANELS).u -
                   plunge_orbit_at(orbit, settings->refinement * PLUNGE_LIGHT_RING_PANEL).u;
        plunge_orbit_free(orbit);
    }
    return PLUNGE_OK;
}

/* A whole number of total masses, out to which every orbit falls steadily. */
static plunge_status find_common_start(const plunge_task *task, const orbit_list *orbits,
                                       double *start_radius, plunge_error *error) {
    for (size_t k = 0; k < orbits->count; k++) {
        double steady = 0;
        PLUNGE_TRY(find_steady_radius(plunge_inputs(task), &orbits->settings[k], &steady, error));
        *start_radius = steady < *start_radius * (1 - 1e-12) ? floor(steady) : *start_radius;
    }
    return PLUNGE_OK;
}

/* The orbits start as far out as the forces are known. If one of them cannot, they all start where
 * the forces let them, or else its refusal stands. */
static plunge_status choose_start(plunge_task *task, const orbit_list *orbits, double *start_radius,
                                  double *last_times, plunge_error *error) {
    const double known = *start_radius = radius_known_to(plunge_inputs(task));
    const double least = least_start_radius(plunge_task_hole(task));
    if (plunge_option_is_set(task, "start_radius")) {
        *start_radius = plunge_option_real(task, "start_radius");
        if (*start_radius >= least && *start_radius <= known)
            return find_last_times(task, orbits, *start_radius, last_times, error);
        plunge_error_set(error,
                         "it must lie between twice the ISCO's radius, %g, and the last radius of "
                         "the forces, %g",
                         least, known);
        return plunge_blame_option(task, "start_radius", error);
    }
    const plunge_status status = find_last_times(task, orbits, known, last_times, error);
    if (status != PLUNGE_BAD_INPUT)
        return status;
    plunge_error ignored;
    if (find_common_start(task, orbits, start_radius, &ignored) != PLUNGE_OK ||
        *start_radius == known || *start_radius < least ||
        find_last_times(task, orbits, *start_radius, last_times, &ignored) != PLUNGE_OK)
        return status;
    plunge_warn(
        task,
        "the orbits start at r = %g M, and no waveform can start before that. From further out: %s",
        *start_radius, error->message);
    return PLUNGE_OK;
}

static plunge_status add_item(plunge_task *task, size_t index, plunge_orbit_settings orbit,
                              double start_radius, double last_time, plunge_error *error) {
    const direct_equation *equation = direct_equation_of(task);
    direct_item item = {.orbit = orbit, .start_radius = start_radius, .l_max = direct_l_max(task)};
    equation->plan(task, index < FIRST_TABLE_ORBIT ? last_time : TABLE_RINGING, &item);
    item.resolution.nodes += 2 * (orbit.refinement - 1);

    static const char *const ROLES[] = {"fine", "coarse", "disturbed", "table"};
    const plunge_name start = plunge_format_name(" r<=%.9g", start_radius);
    const plunge_name key = plunge_format_name(
        "%s nu=%.15g charge=%.15g order=%d l<=%d%s%s",
        ROLES[index < FIRST_TABLE_ORBIT ? index : FIRST_TABLE_ORBIT], orbit.nu, orbit.charge,
        orbit.gr_order, item.l_max, start_radius < PLUNGE_FARTHEST_RADIUS ? start.text : "",
        equation->key_suffix);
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

plunge_status direct_add_items(plunge_task *task, const orbit_list *orbits, plunge_error *error) {
    double start_radius = 0, last_times[MOST_ORBITS] = {0};
    PLUNGE_TRY(choose_start(task, orbits, &start_radius, last_times, error));
    for (size_t k = 0; k < orbits->count; k++)
        PLUNGE_TRY(add_item(task, k, orbits->settings[k], start_radius, last_times[k], error));
    return PLUNGE_OK;
}

plunge_status direct_compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const direct_item *plan = plunge_item_data(item);
    plunge_orbit *orbit = NULL;
    PLUNGE_TRY(orbit_new_starting_at(plunge_inputs(task), &plan->orbit, plan->start_radius, &orbit,
                                     error));
    const plunge_status status = direct_equation_of(task)->solve(task, item, orbit, error);
    plunge_orbit_free(orbit);
    return status;
}
