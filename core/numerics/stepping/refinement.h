/* Repeats a calculation at rising levels of resolution. The change from one level to the next
 * bounds the error. Level 0 is the resolution that was asked for. */
#ifndef CORE_NUMERICS_STEPPING_REFINEMENT_H
#define CORE_NUMERICS_STEPPING_REFINEMENT_H

#include "walk.h"

/* Fills the rows at progress->level, with one walk that takes `progress`. */
typedef plunge_status refinement_solve(const void *context, const walk_progress *progress,
                                       arena *memory, double *rows, plunge_error *error);

typedef struct {
    const char *name; /* for messages */
    size_t row_count, row_size;
    const double *tolerances; /* optional, one for each row: refine until no change is larger */
    refinement_solve *solve;
    const void *context;
} refinement;

/* Unless `changes` is NULL, it begins at level -1, and fills them too. */
plunge_status refine(const refinement *self, walk_saver saver, double *rows, double *changes,
                     plunge_error *error);

/* A level has half as many steps again as the one below. */
int steps_at_level(int steps, int level);

#endif
