/* Steps Teukolsky's equation along a path. */
#ifndef CORE_PHYSICS_TEUKOLSKY_FOLLOW_H
#define CORE_PHYSICS_TEUKOLSKY_FOLLOW_H

#include "core/numerics/stepping/walk.h"

#include <plunge/teukolsky.h>

/* The mark of this solver's saved states. */
enum { TEUKOLSKY_LAYOUT = -10 };

/* Gives a row for the start and each step of the path, in `memory`. */
plunge_status follow_kerr_path(const plunge_kerr_problem *problem, const plunge_kerr_path *path,
                               const walk_progress *progress, arena *memory, const double **rows,
                               plunge_error *error);

#endif
