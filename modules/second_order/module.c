/* Gravity's waves at second order in the mass ratio, on the plunge or on circular orbits
 * (docs/metric.md). */
#include "second_order.h"

#include <math.h>

static const plunge_option OPTIONS[] = {
    {.name = "l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 4,
     .max = SECOND_ORDER_HIGHEST_TARGET,
     .help = "the highest multipole of the waves; auto is 5 on the plunge, and else 7"},
    {.name = "shells",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 0,
     .max = SECOND_ORDER_MOST_SHELLS,
     .help = "the last l in the finite part of the source, from l_max + 12; auto is l_max + 17"},
    {.name = "radii",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 6,
     .max = MOST_ORBITS,
     .keeps_work = true,
     .help = "solve on this many circular orbits, for a table of z1, Phi and A_lm; 10 will do"},
    {"outer_cells", PLUNGE_INTEGER, "auto", 6, 64, 0, 0, "cells outside the particle"},
    {"inner_cells", PLUNGE_INTEGER, "auto", 2, 64, 0, 0, "cells inside the particle"},
    {"nodes", PLUNGE_INTEGER, "auto", 8, METRIC_MOST_NODES, 0, 0, "polynomials in each cell"},
    {"steps", PLUNGE_INTEGER, "auto", 48, 20000, 0, 0,
     "time steps on the plunge; a circular orbit has none"},
    {0}};

static const second_order_orbit *orbit_of(const plunge_task *task) {
    if (plunge_option_is_set(task, "radii"))
        return &second_order_by_inspiral;
    return isnan(plunge_announced(task, "circular_radius")) ? &second_order_by_plunge
                                                            : &second_order_by_circle;
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    return orbit_of(task)->check(task, error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    return orbit_of(task)->plan(task, error);
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    return orbit_of(task)->compute(task, item, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    return orbit_of(task)->finish(task, error);
}

const plunge_module second_order_module = {
    .name = "second_order",
    .summary = "Gravity's waves at second order, on the plunge or on circular orbits",
    .revision = 1,
    .options = OPTIONS,
    .gives = "second_order",
    .check = check,
    .plan = plan,
    .compute = compute,
    .finish = finish};
