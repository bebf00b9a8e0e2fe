#ifndef MODULES_STRESS_STRESS_H
#define MODULES_STRESS_STRESS_H

#include "system.h"

#define PLUNGE_AXIS "T_stress"

/* What a set of items solves for. */
typedef enum { ON_PLUNGE, DIVERGENCE, ON_CIRCLE } stress_job;

/* Its result is a row for each step. */
typedef struct {
    stress_job job;
    shell_block block;
    plunge_resolution resolution;
    bool is_coarse; /* it serves to estimate the error */
    double radius;  /* of a circular orbit */
} stress_item;

/* items.c. Each adds the fine items and then the coarse ones. */
plunge_status add_plunge_items(plunge_task *task, stress_job job, plunge_error *error);
plunge_status add_circular_items(plunge_task *task, double radius, plunge_resolution resolution,
                                 plunge_error *error);
plunge_status compute_item(const plunge_task *task, plunge_item *item, plunge_error *error);
void step_times(const plunge_task *task, int steps, double *times);

/* One target's H at each time, with its errors. */
typedef struct {
    double complex *values;
    double *errors;
} series;

/* sums.c: the finite part of the shells, and the last layer, from the items of one job and radius.
 * A plunge has a value at each of the fine items' steps. The memory is the task's. */
plunge_status sum_shells(plunge_task *task, stress_job job, double radius, size_t target,
                         series *shells, series *last_layer, plunge_error *error);

/* complete.c: the peaks and ringdown with the stress. */
plunge_status give_complete_shifts(plunge_task *task, const plunge_term *scalar,
                                   plunge_error *error);

/* drift.c: the whole H2 of a circular orbit. */
plunge_status give_whole_H2(plunge_task *task, plunge_resolution resolution, plunge_error *error);

#endif
