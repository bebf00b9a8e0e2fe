/* What every module includes: its task, its hole, the results so far, and axes along the orbit. */
#ifndef PLUNGE_MODULE_H
#define PLUNGE_MODULE_H

#include <plunge/hole.h>
#include <plunge/results.h>
#include <plunge/task.h>

PLUNGE_BEGIN_INTERFACE

/* The one hole that the task sees. It lasts to the end of the run. Not for a module that gathers.
 */
const plunge_hole *plunge_task_hole(const plunge_task *task);

/* Gives an axis of times along the plunge. */
plunge_status plunge_give_times(plunge_task *task, const char *name, plunge_clock clock,
                                const double *times, size_t count, plunge_error *error);

/* Gives an axis of the radii of circular orbits. Its name begins with PLUNGE_CIRCULAR_AXIS. */
plunge_status plunge_give_radii(plunge_task *task, const char *name, const double *radii,
                                size_t count, plunge_error *error);

PLUNGE_END_INTERFACE

#endif
