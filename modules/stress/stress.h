#ifndef MODULES_STRESS_STRESS_H
#define MODULES_STRESS_STRESS_H

#include "system.h"

#include <plunge/waveform.h>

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

/* Some part of one target's H at each of the fine items' steps. */
typedef struct {
    double complex *values;
    double *errors;
} series;

typedef struct {
    series shells;                /* their finite part */
    series flux;                  /* the layer of that name */
    series pair;                  /* the leading pair, with its M */
    double complex *pair_changes; /* that, less the coarse items' */
} target_sums;

/* sums.c: from the items of one job, and one radius or 0. The memory is the task's. */
plunge_status sum_layers(plunge_task *task, stress_job job, double radius, size_t target,
                         target_sums *sums, plunge_error *error);

/* sum_frequency.c: the sum of the leading pair's QNM frequencies, and its amplitude in h_lm. */
plunge_status sum_frequency(plunge_lm mode, double complex *omega, plunge_error *error);
plunge_status fit_sum_amplitude(const plunge_results *inputs, const plunge_model *model,
                                plunge_lm mode, const target_sums *sums, plunge_estimate *amplitude,
                                plunge_error *error);

/* complete.c: the peaks and ringdown with the stress. */
plunge_status give_complete_shifts(plunge_task *task, const plunge_term *scalar,
                                   const target_sums *sums, plunge_error *error);

/* drift.c: the whole H2 of a circular orbit. */
plunge_status give_whole_H2(plunge_task *task, plunge_resolution resolution, plunge_error *error);

#endif
