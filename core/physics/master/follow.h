/* Steps a system of master equations along a path. */
#ifndef CORE_PHYSICS_MASTER_FOLLOW_H
#define CORE_PHYSICS_MASTER_FOLLOW_H

#include "core/numerics/stepping/walk.h"
#include "slice.h"

/* Gives a row for each time of the path, in `memory`. `linearized` may be NULL. */
plunge_status follow_path(const plunge_system *system, const plunge_path *path,
                          const linearization *linearized, const walk_progress *progress,
                          arena *memory, const double **rows, plunge_error *error);

/* The system of one problem, whose component is put into `only`. */
plunge_system system_of_problem(const plunge_problem *problem, plunge_component *only);

#endif
