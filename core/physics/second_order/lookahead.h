/* The first order on the plunge, which runs a few steps ahead of the second.
 *
 * The source is costly, so it is sampled only where a step ends, and interpolated to the stages.
 * Only the samples of that one stencil are kept. */
#ifndef CORE_PHYSICS_SECOND_ORDER_LOOKAHEAD_H
#define CORE_PHYSICS_SECOND_ORDER_LOOKAHEAD_H

#include "core/physics/metric/follower.h"
#include "core/physics/slice/timetable.h"
#include "sources.h"

enum { KEPT_SAMPLES = 8 };

/* A group takes a whole step by itself, and so works in the cache. */
typedef struct {
    plunge_lm modes[METRIC_GROUP_SIZE];
    metric_problem problem;
    follower own;
    plunge_status status; /* of its last step */
    plunge_error error;
} mode_group;

typedef struct {
    const timetable *table;
    int group_count;
    mode_group *groups;
    first_order first;
    source_maker maker;
    size_t row;        /* of the timetable, which the groups have reached */
    bool must_restart; /* their steppers, before they go on */
    size_t first_kept; /* the row at which the stencil begins */
    double *times;     /* of each row, in the clock of its leg; the drop has one in each */
    double *samples, *blend;
} lookahead;

/* `mesh` is the first order's problem, but for its modes. `second` is a field of the second order.
 * Free each group's follower even if this fails. */
plunge_status lookahead_init(lookahead *self, const second_order_problem *problem,
                             const metric_problem *mesh, const timetable *table,
                             const metric_field *second, arena *memory, plunge_error *error);

plunge_status lookahead_start(lookahead *self, plunge_error *error);

/* Goes on until it has the samples that the second order needs for a step. */
plunge_status look_ahead(lookahead *self, size_t step, plunge_error *error);

/* The sample at a time within that step. It lasts until the next call. */
const double *sample_at(const lookahead *self, double time);

/* Copies the samples from a form that does not depend on the processor, or to it. The other pointer
 * is NULL, or both are. Returns how many numbers that form has. */
size_t copy_samples(const lookahead *self, const double *from, double *to);

#endif
