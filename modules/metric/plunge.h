#ifndef MODULES_METRIC_PLUNGE_H
#define MODULES_METRIC_PLUNGE_H

#include "metric.h"

enum { FORCE_TIMES = 193, WAVE_TIMES = 800, WAVES_L_MAX = 5 };

/* An item is a group of modes, or else the waves. */
typedef struct {
    bool is_waves;
    int count;
    plunge_lm modes[METRIC_GROUP_SIZE];
} item_modes;

/* force.c: the regular field and the force term, from every item's rows at these x. */
plunge_status metric_give_force(plunge_task *task, const metric_sums *sums, const double *x,
                                plunge_error *error);

/* waves.c: the strain, from its item's rows at these T. */
plunge_status metric_give_waves(plunge_task *task, const plunge_item *item, const double *T,
                                plunge_error *error);

#endif
