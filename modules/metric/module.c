/* The metric perturbation of the small body, and gravity's self-force (docs/metric.md). */
#include "metric.h"

#include <plunge/circular.h>

#include <math.h>

static const plunge_option OPTIONS[] = {
    {.name = "l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 0,
     .max = PLUNGE_CIRCULAR_HIGHEST_L,
     .keeps_work = true,
     .help = "the highest multipole, from 16; auto is 26 on the plunge, and else suits the orbit"},
    {.name = "gauge",
     .type = PLUNGE_REAL,
     .fallback = "auto",
     .min = -INFINITY,
     .max = INFINITY,
     .keeps_work = true,
     .help = "the k of the monopole's gauge, from 0.1 to 10; auto is 2 on the plunge, and on a "
             "circular orbit 0, which is Lorenz's"},
    {.name = "waves",
     .type = PLUNGE_BOOLEAN,
     .fallback = "yes",
     .keeps_work = true,
     .help = "on the plunge, also give the strain to l = 5, to compare with H1"},
    {"outer_cells", PLUNGE_INTEGER, "auto", 3, 64, 0, 0, "cells outside the particle"},
    {"inner_cells", PLUNGE_INTEGER, "auto", 2, 64, 0, 0, "cells inside the particle"},
    {"nodes", PLUNGE_INTEGER, "auto", 8, METRIC_MOST_NODES, 0, 0, "polynomials in each cell"},
    {"steps", PLUNGE_INTEGER, "auto", 24, 20000, 0, 0, "time steps on the plunge"},
    {0}};

/* The monopole's growing mode is damped at a rate that goes as k. A large k makes it steep. */
static const double LEAST_GAUGE = 0.1, MOST_GAUGE = 10;

static const metric_orbit *orbit_of(const plunge_task *task) {
    return isnan(circle_radius(task)) ? &metric_by_plunge : &metric_by_circle;
}

static plunge_status check_gauge(const plunge_task *task, plunge_error *error) {
    const double k = plunge_option_real(task, "gauge");
    const bool is_on_circle = orbit_of(task) == &metric_by_circle;
    if (isnan(k) || (k == 0 && is_on_circle))
        return PLUNGE_OK;
    if (k <= 0)
        return PLUNGE_REFUSE(error, "this gauge is unstable: the monopole grows %s; take k = 2",
                             k < 0 ? "exponentially" : "in proportion to time");
    if (k < LEAST_GAUGE || k > MOST_GAUGE)
        return PLUNGE_REFUSE(error,
                             "this gauge is too near an unstable one, or too steep for the "
                             "mesh; take k from %g to %g",
                             LEAST_GAUGE, MOST_GAUGE);
    if (is_on_circle && plunge_task_spin(task) != 0)
        return PLUNGE_REFUSE(error, "with a spin the monopole is not apart from the other l, so "
                                    "there is only Lorenz gauge; leave the key out");
    return PLUNGE_OK;
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    if (plunge_option_is_set(task, "l_max") &&
        plunge_option_integer(task, "l_max") < PLUNGE_LOWEST_FITTED_L) {
        plunge_error_set(error,
                         "these are too few l for the fit of the tail, without which the sum "
                         "diverges; it needs %d",
                         PLUNGE_LOWEST_FITTED_L);
        return plunge_blame_option(task, "l_max", error);
    }
    if (check_gauge(task, error) != PLUNGE_OK)
        return plunge_blame_option(task, "gauge", error);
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

const plunge_module metric_module = {
    .name = "metric",
    .summary = "The regular metric and gravity's self-force, on the plunge or a circular orbit",
    .revision = 1,
    .options = OPTIONS,
    .gives = "force",
    .check = check,
    .plan = plan,
    .compute = compute,
    .finish = finish};
