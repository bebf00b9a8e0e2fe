/* Steps a system along a path, and saves its state on the way. */
#ifndef CORE_BLACKHOLE_WALK_H
#define CORE_BLACKHOLE_WALK_H

#include "../common/arena.h"

#include <plunge/field.h>

/* A saved state holds these, the coarser rows, the solution mode by mode, and the rows so far. */
enum { SAVED_LEVEL, SAVED_STEP, SAVED_EXCESS, SAVED_HEADER };

typedef struct {
    const plunge_system *system;
    const plunge_path *path;
    plunge_item *item; /* may be NULL */
    bool resumes;      /* from the item's saved state */
    double shares[2];  /* of the item that are done before and after this walk */

    /* What a ladder of resolutions needs saved with the walk. Afterwards `coarser` points to that
     * copy. */
    int level;
    double excess;
    const double *coarser;
    size_t coarser_size;

    double *rows; /* afterwards, one for each time */
} walk;

/* The rows lie in `memory`. */
plunge_status walk_path(walk *steps, arena *memory, plunge_error *error);

/* NULL on a fresh start. */
const double *walk_saved_state(const plunge_item *item);

/* The system of one problem, whose component is put into `only`. */
plunge_system system_of_problem(const plunge_problem *problem, plunge_component *only);

#endif
