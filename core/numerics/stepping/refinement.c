#include "refinement.h"

#include <math.h>
#include <string.h>

/* From level PATIENCE on, an error that grows is taken for rounding. */
enum { PATIENCE = 4, HIGHEST_LEVEL = 11 };

int steps_at_level(int steps, int level) {
    return (int)ceil(steps * pow(1.5, level));
}

/* For the progress bar. A level costs about twice the one below, and this one may be the last. */
static double share_done(int lowest_level, int level, double share_of_level) {
    const int levels = (level > 0 ? level : 0) - lowest_level + 1;
    return (ldexp(1 + share_of_level, level - lowest_level) - 1) / (ldexp(1, levels) - 1);
}

/* The largest change, in units of its tolerance. */
static double excess_of(const refinement *self, const double *changes) {
    double worst = 0;
    for (size_t k = 0; self->tolerances && changes && k < self->row_count * self->row_size; k++)
        worst = fmax(worst, fabs(changes[k]) / self->tolerances[k / self->row_size]);
    return worst;
}

/* While the level is solved, `changes` holds the rows of the level below. */
static plunge_status solve_level(const refinement *self, const walk_progress *progress,
                                 double *rows, double *changes, plunge_error *error) {
    arena memory = {0};
    const plunge_status status = self->solve(self->context, progress, &memory, rows, error);
    arena_free(&memory);
    for (size_t k = 0; status == PLUNGE_OK && changes && k < progress->coarser_size; k++)
        changes[k] = rows[k] - changes[k];
    return status;
}

plunge_status refine(const refinement *self, walk_saver saver, double *rows, double *changes,
                     plunge_error *error) {
    const int lowest_level = changes ? -1 : 0;
    const size_t size = self->row_count * self->row_size;
    walk_progress progress = {
        .saver = saver, .level = lowest_level, .coarser = changes, .coarser_size = size};
    if (saver.resumed) {
        progress.level = (int)saver.resumed[SAVED_LEVEL];
        progress.excess = saver.resumed[SAVED_EXCESS];
    }
    if (changes)
        memset(changes, 0, size * sizeof *changes);
    for (;; progress.level++, progress.saver.resumed = NULL) {
        progress.shares[0] = share_done(lowest_level, progress.level, 0);
        progress.shares[1] = share_done(lowest_level, progress.level, 1);
        PLUNGE_TRY(solve_level(self, &progress, rows, changes, error));
        const double excess = excess_of(self, changes);
        if (!changes || (progress.level >= 0 && excess <= 1))
            return PLUNGE_OK;
        const bool has_stalled = progress.level >= PATIENCE && excess > progress.excess;
        if (has_stalled || progress.level == HIGHEST_LEVEL)
            return PLUNGE_FAIL(error,
                               "%s: after %d refinements the error is still %.2g times the "
                               "tolerance; raise the tolerance",
                               self->name, progress.level, excess);
        progress.excess = excess;
        memcpy(changes, rows, size * sizeof *changes);
    }
}
