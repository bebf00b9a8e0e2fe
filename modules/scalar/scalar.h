#ifndef MODULES_SCALAR_SCALAR_H
#define MODULES_SCALAR_SCALAR_H

#include <plunge/field.h>
#include <plunge/text.h>

#define SCALAR_AXIS "x_scalar"
enum { SCALAR_TIMES = 193 };
enum { LAST_L_OF_SMALL_MESH = 56 };

/* An item's result is a row for each time, and then a row of changes for each. A row holds the
 * field and its gradient, and for a single mode R at the particle as well. */
typedef struct {
    plunge_lm mode; /* m may be PLUNGE_EVERY_M */
    bool is_spectrum;
    bool borrows_error; /* from a nearby l; its own changes are then zero */
    plunge_resolution resolution;
    double probe_radius;
} scalar_item;

extern const char *const SCALAR_NAMES[PLUNGE_SCALAR_QUANTITIES];
extern const char *const SCALAR_UNITS[PLUNGE_SCALAR_QUANTITIES];

/* multipoles.c */
void scalar_times(const plunge_task *task, double times[SCALAR_TIMES]);
size_t scalar_row_size(const scalar_item *plan);
plunge_status scalar_add_item(plunge_task *task, plunge_lm mode, bool is_spectrum,
                              plunge_error *error);
plunge_status scalar_compute(const plunge_task *task, plunge_item *item, plunge_error *error);

/* self_force.c: from every l to the regular field and the force. */
plunge_status scalar_give_self_force(plunge_task *task, const double *times, plunge_error *error);

/* sample.c: the chosen modes as they are. */
plunge_status scalar_give_sample(plunge_task *task, plunge_error *error);

#endif
