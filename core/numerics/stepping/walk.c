#include "walk.h"

#include <string.h>

/* The parts of a saved state. */
typedef struct {
    double *header, *coarser, *solution, *rows;
} state;

static size_t size_at_step(const walk *self, state saved, size_t step) {
    return (size_t)(saved.rows - saved.header) + (step + 1) * self->row_size;
}

static plunge_status resume(const walk *self, const walk_progress *progress, state saved,
                            plunge_error *error) {
    const walk_saver *saver = &progress->saver;
    const double step = saver->resumed[SAVED_STEP];
    if (!(step >= 0 && step < (double)self->step_count) ||
        saver->resumed_size != size_at_step(self, saved, (size_t)step))
        return PLUNGE_FAIL(error, "the saved state does not fit this problem; use --fresh");
    memcpy(saved.header, saver->resumed, saver->resumed_size * sizeof(double));
    if (progress->coarser)
        memcpy(progress->coarser, saved.coarser, progress->coarser_size * sizeof(double));
    self->operations->restore(self->solver, saved.solution);
    return PLUNGE_OK;
}

static plunge_status begin(const walk *self, const walk_progress *progress, state saved,
                           plunge_error *error) {
    saved.header[SAVED_LAYOUT] = progress->saver.layout;
    saved.header[SAVED_LEVEL] = progress->level;
    saved.header[SAVED_EXCESS] = progress->excess;
    if (progress->coarser)
        memcpy(saved.coarser, progress->coarser, progress->coarser_size * sizeof(double));
    PLUNGE_TRY(self->operations->start(self->solver, error));
    return self->operations->observe(self->solver, saved.rows, error);
}

/* A walk can resume only where a stretch begins, so that is the state offered, even in mid-stretch.
 */
static plunge_status offer_state(const walk *self, const walk_progress *progress, state saved,
                                 plunge_error *error) {
    const walk_saver *saver = &progress->saver;
    if (!saver->offer)
        return PLUNGE_OK;
    const double step = saved.header[SAVED_STEP], share = step / (double)self->step_count;
    const double done = (1 - share) * progress->shares[0] + share * progress->shares[1];
    /* A state with no work in it would only tie the folder to these settings. */
    const bool has_work = step > 0 || done > 0;
    return saver->offer(saver->context, done, has_work ? saved.header : NULL,
                        size_at_step(self, saved, (size_t)step), error);
}

static plunge_status begin_stretch(const walk *self, const walk_progress *progress, state saved,
                                   size_t step, plunge_error *error) {
    saved.header[SAVED_STEP] = (double)step;
    if (progress->saver.offer)
        self->operations->save(self->solver, saved.solution);
    PLUNGE_TRY(offer_state(self, progress, saved, error));
    return self->operations->restart(self->solver, step, error);
}

plunge_status take_walk(const walk *self, const walk_progress *progress, arena *memory,
                        const double **rows, plunge_error *error) {
    const size_t before_rows = SAVED_HEADER + progress->coarser_size + self->solution_size;
    double *numbers =
        arena_alloc(memory, before_rows + (self->step_count + 1) * self->row_size, sizeof *numbers);
    if (!numbers)
        return PLUNGE_NO_MEMORY(error);
    const state saved = {.header = numbers,
                         .coarser = numbers + SAVED_HEADER,
                         .solution = numbers + SAVED_HEADER + progress->coarser_size,
                         .rows = numbers + before_rows};
    *rows = saved.rows;
    PLUNGE_TRY((progress->saver.resumed ? resume : begin)(self, progress, saved, error));

    const walk_operations *solver = self->operations;
    for (size_t step = (size_t)saved.header[SAVED_STEP]; step < self->step_count; step++) {
        if (step % self->stretch == 0)
            PLUNGE_TRY(begin_stretch(self, progress, saved, step, error));
        const plunge_status status = walk_must_stop(&progress->saver)
                                         ? PLUNGE_STOPPED
                                         : solver->step(self->solver, step, error);
        if (status == PLUNGE_STOPPED)
            PLUNGE_TRY(offer_state(self, progress, saved, error));
        PLUNGE_TRY(status);
        PLUNGE_TRY(solver->observe(self->solver, saved.rows + (step + 1) * self->row_size, error));
    }
    return PLUNGE_OK;
}
