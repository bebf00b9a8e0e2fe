/* Steps a system along a path, and saves its state on the way. */
#ifndef CORE_PHYSICS_MASTER_WALK_H
#define CORE_PHYSICS_MASTER_WALK_H

#include "slice.h"

/* What a ladder of resolutions needs saved with a walk. */
typedef struct {
    int level;
    double excess;
    bool is_from_1_0; /* that release began this evolution */
} walk_rung;

typedef struct {
    const plunge_system *system;
    const plunge_path *path;
    plunge_item *item; /* may be NULL */
    bool resumes;      /* from the item's saved state */
    double shares[2];  /* of the item that are done before and after this walk */
    const linearization *linearized;

    walk_rung rung;
    const double *coarser; /* rows that are saved too; afterwards it points to that copy */
    size_t coarser_size;

    double *rows; /* afterwards, one for each time */
} walk;

/* The rows lie in `memory`. */
plunge_status walk_path(walk *steps, arena *memory, plunge_error *error);

/* False on a fresh start. */
bool walk_saved_rung(const plunge_item *item, walk_rung *rung);

/* The system of one problem, whose component is put into `only`. */
plunge_system system_of_problem(const plunge_problem *problem, plunge_component *only);

#endif
