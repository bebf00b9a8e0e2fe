#ifndef MODULES_METRIC_PLUNGE_H
#define MODULES_METRIC_PLUNGE_H

#include "metric.h"

enum { FORCE_TIMES = 193, WAVE_TIMES = 800, WAVES_L_MAX = 5 };

/* Without spin each mode stands alone. An item is as many of each parity as fill the widest SIMD
 * lanes, and they are the next in the order of l and then m. */
enum { MODES_OF_EACH_PARITY = 8 };
typedef struct {
    bool is_waves;
    int count;
    plunge_lm modes[2 * MODES_OF_EACH_PARITY];
} item_modes;

/* force.c: the regular field and the force term, from every item's rows at these x. */
plunge_status metric_give_force(plunge_task *task, const metric_sums *sums, const double *x,
                                plunge_error *error);

/* waves.c: the strain, from its item's rows at these T. */
plunge_status metric_give_waves(plunge_task *task, const plunge_item *item, const double *T,
                                plunge_error *error);

#endif
