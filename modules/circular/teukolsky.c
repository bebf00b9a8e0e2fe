/* A circular orbit by Teukolsky's equation. An item is one m of one field, with all its l. */
#include "circular.h"

#include <internal/options.h>

#include <math.h>

typedef struct {
    plunge_circle circle; /* but for its resolution and solver */
    int m;
} one_m;

static plunge_circle circle_of(const circular_orbit *orbit, plunge_circular_field field) {
    const bool is_gravity = field == PLUNGE_CIRCULAR_GRAVITY;
    return (plunge_circle){.size = sizeof(plunge_circle),
                           .hole = orbit->hole,
                           .radius = orbit->radius,
                           .field = field,
                           .l_max = is_gravity ? orbit->gw_flux_l_max : orbit->l_max,
                           .amplitude_l_max = is_gravity ? orbit->gravity_l_max : 0};
}

/* The key names all that the plan took from the deck, since each changes the result. */
static plunge_status add_item(plunge_task *task, const plunge_circle *circle, int m,
                              plunge_error *error) {
    const plunge_name key =
        circle->field == PLUNGE_CIRCULAR_GRAVITY
            ? plunge_format_name("r=%.17g gravity m=%d l<=%d,%d", circle->radius, m,
                                 circle->amplitude_l_max, circle->l_max)
            : plunge_format_name("r=%.17g scalar m=%d l<=%d", circle->radius, m, circle->l_max);
    const one_m data = {.circle = *circle, .m = m};
    plunge_item_plan plan = {.key = key.text, .data = &data, .data_size = sizeof data};
    PLUNGE_TRY(plunge_circle_plan_m(circle, m, &plan.result_size, &plan.cost, error));
    return plunge_add_item(task, &plan, error);
}

static plunge_status plan(plunge_task *task, const circular_orbit *orbit, plunge_error *error) {
    const plunge_circle scalar = circle_of(orbit, PLUNGE_CIRCULAR_SCALAR);
    const plunge_circle gravity = circle_of(orbit, PLUNGE_CIRCULAR_GRAVITY);
    for (int m = 0; orbit->has_scalar && m <= scalar.l_max; m++)
        PLUNGE_TRY(add_item(task, &scalar, m, error));
    for (int m = 1; m <= gravity.l_max || m <= gravity.amplitude_l_max; m++)
        PLUNGE_TRY(add_item(task, &gravity, m, error));
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    one_m own = *(const one_m *)plunge_item_data(item);
    const int cells = option_or(task, "cells", 0); /* the solver chooses what is left at 0 */
    own.circle.resolution = (plunge_resolution){
        .outer_cells = cells, .inner_cells = cells / 2, .nodes = option_or(task, "nodes", 0)};
    own.circle.solver = plunge_deck_solver(task);
    return plunge_circle_solve_m(&own.circle, own.m, plunge_item_result(item), error);
}

static plunge_status gather_field(const plunge_task *task, plunge_circle circle,
                                  plunge_estimate *columns, plunge_estimate *amplitudes,
                                  plunge_error *error) {
    const double *results[PLUNGE_CIRCULAR_HIGHEST_L + 1] = {0};
    const plunge_item *item = NULL;
    for (size_t index = 0; (item = plunge_task_item(task, index)); index++) {
        const one_m *data = plunge_item_data(item);
        if (data->circle.field == circle.field)
            results[data->m] = plunge_item_result(item);
    }
    return plunge_circle_gather(&circle, results, columns, amplitudes, error);
}

static plunge_status gather(const plunge_task *task, const circular_orbit *orbit,
                            circular_results *results, plunge_error *error) {
    if (orbit->has_scalar)
        PLUNGE_TRY(gather_field(task, circle_of(orbit, PLUNGE_CIRCULAR_SCALAR), results->scalar,
                                NULL, error));
    return gather_field(task, circle_of(orbit, PLUNGE_CIRCULAR_GRAVITY), results->gravity,
                        results->amplitudes, error);
}

const circular_equation circular_by_teukolsky = {.most_radius = INFINITY,
                                                 .usual_l_max = plunge_circular_force_l_max,
                                                 .plan = plan,
                                                 .compute = compute,
                                                 .gather = gather};
