/* Steps the metric's equation along a path. */
#ifndef CORE_PHYSICS_METRIC_FOLLOW_H
#define CORE_PHYSICS_METRIC_FOLLOW_H

#include "core/numerics/stepping/walk.h"

#include <internal/metric.h>

/* The mark of this solver's saved states. */
enum { METRIC_LAYOUT = -20 };

/* Gives a row for the start and each step, in `memory`. They hold the waves if the path has a
 * ringdown, and else the force. */
plunge_status follow_metric(const metric_problem *problem, const plunge_kerr_path *path,
                            const walk_progress *progress, arena *memory, const double **rows,
                            plunge_error *error);

#endif
