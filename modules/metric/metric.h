#ifndef MODULES_METRIC_METRIC_H
#define MODULES_METRIC_METRIC_H

#include <internal/finite_part.h>
#include <internal/metric.h>

/* What the module does on one kind of orbit. */
typedef struct {
    plunge_status (*check)(plunge_task *task, plunge_error *error);
    plunge_status (*plan)(plunge_task *task, plunge_error *error);
    plunge_status (*compute)(const plunge_task *task, plunge_item *item, plunge_error *error);
    plunge_status (*finish)(plunge_task *task, plunge_error *error);
} metric_orbit;

extern const metric_orbit metric_by_plunge, metric_by_circle;

/* The radius of [circular], or NaN if the run has none. */
static inline double circle_radius(const plunge_task *task) {
    return plunge_announced(task, "circular_radius");
}

/* sums.c. The items' rows at each of some times, added up by l. Each array has the fine solve's
 * values, and then their changes from the coarse one. */
typedef struct {
    int l_max;
    size_t time_count;
    double *multipoles[METRIC_QUANTITIES]; /* [value or change][l][time] */
    double *heads[METRIC_ROW_HEAD];        /* [value or change][time] */
} metric_sums;

plunge_status start_sums(plunge_task *task, int l_max, size_t time_count, metric_sums *sums,
                         plunge_error *error);

/* An item's result is a row for each time, and then a row of changes for each. */
void add_to_sums(const metric_sums *sums, const plunge_lm *modes, int count, const double *result);

/* The share of the field's gradient by which the gauge condition is violated at one time. */
double gauge_violation(const metric_sums *sums, size_t time);

/* The regular part of a quantity. Its errors count the tail, the solver and the gauge's violation.
 * `sum` needs all its arrays but the weights. */
plunge_status regular_part(const metric_sums *sums, int quantity, const finite_part *sum,
                           plunge_error *error);

/* The names of the first METRIC_TORQUE quantities, which are parts of h^R. */
plunge_variable field_variable(int quantity);

#endif
