/* Lets a solver's walk report its progress to an item, and be checkpointed with it. */
#ifndef CORE_FRAMEWORK_RUN_ITEM_SAVER_H
#define CORE_FRAMEWORK_RUN_ITEM_SAVER_H

#include "core/numerics/stepping/walk.h"

#include <plunge/task.h>

static inline plunge_status offer_to_item(void *item, double share_done, const double *state,
                                          size_t size, plunge_error *error) {
    return plunge_item_yield(item, share_done, state, size, error);
}

static inline bool item_must_stop(void *item) {
    return plunge_item_must_stop(item);
}

/* The item may be NULL. */
static inline walk_saver item_saver(plunge_item *item, double layout) {
    walk_saver saver = {.offer = item ? offer_to_item : NULL,
                        .must_stop = item ? item_must_stop : NULL,
                        .context = item,
                        .layout = layout};
    const double *resumed = item ? plunge_item_resume(item, &saver.resumed_size) : NULL;
    saver.resumed = saver.resumed_size >= SAVED_HEADER ? resumed : NULL;
    return saver;
}

#endif
