/* Takes a solver through its steps, notes a row after each, and saves all that it needs to carry
 * on. The solver keeps its own times, so it may change its clock or its mesh on the way. */
#ifndef CORE_NUMERICS_STEPPING_WALK_H
#define CORE_NUMERICS_STEPPING_WALK_H

#include "core/common/arena.h"

#include <stdbool.h>

/* What a walk needs of a solver. Step k leads from row k to row k + 1. */
typedef struct {
    /* Brings the solution to the first row. */
    plunge_status (*start)(void *solver, plunge_error *error);
    /* Comes before the first step of each stretch. What follows must depend only on what `save`
     * writes, so that a resumed run repeats the arithmetic of an unbroken one. */
    plunge_status (*restart)(void *solver, size_t step, plunge_error *error);
    plunge_status (*step)(void *solver, size_t step, plunge_error *error);
    plunge_status (*observe)(void *solver, double *row, plunge_error *error);
    /* The solution, in a form that does not depend on the processor. */
    void (*save)(const void *solver, double *solution);
    void (*restore)(void *solver, const double *solution);
} walk_operations;

typedef struct {
    const walk_operations *operations;
    void *solver;
    size_t step_count, stretch; /* the state is offered for saving once in `stretch` steps */
    size_t row_size, solution_size;
} walk;

/* A saved state holds these, the coarser rows, the solution, and the rows so far. */
enum { SAVED_LAYOUT, SAVED_LEVEL, SAVED_STEP, SAVED_EXCESS, SAVED_HEADER };

/* Where a walk is saved, and what it resumes from. With zeros it is neither. The state that is
 * offered is NULL before any work is done. */
typedef struct {
    plunge_status (*offer)(void *context, double share_done, const double *state, size_t size,
                           plunge_error *error);
    bool (*must_stop)(void *context); /* may be NULL */
    void *context;
    const double *resumed; /* at least SAVED_HEADER long; NULL on a fresh start */
    size_t resumed_size;
    double layout; /* the solver's own mark for the form of its solution */
} walk_saver;

/* A walk's place in a refinement, which is saved with it. */
typedef struct {
    walk_saver saver;
    double shares[2]; /* of the whole work that are done before and after this walk */
    int level;
    double excess;   /* of the level below: its largest change, in units of the tolerance */
    double *coarser; /* that level's results, which resuming restores */
    size_t coarser_size;
} walk_progress;

/* A solver whose steps are long may ask this within one, and return PLUNGE_STOPPED. */
static inline bool walk_must_stop(const walk_saver *saver) {
    return saver->must_stop && saver->must_stop(saver->context);
}

/* Gives step_count + 1 rows, which lie in `memory`. */
plunge_status take_walk(const walk *self, const walk_progress *progress, arena *memory,
                        const double **rows, plunge_error *error);

#endif
