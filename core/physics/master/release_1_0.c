/* All that the code knows of release 1.0's checkpoints. An evolution that it began must end on its
 * mesh, and with its resolution and method. */
#include "release_1_0.h"

#include "core/framework/run/item_saver.h"

#include <plunge/schemes.h>
#include <string.h>

/* The first number of a saved state. Release 1.0 had none, and began with the level, which is at
 * least -1. */
enum { LAYOUT_OF_1_0 = -2, LAYOUT_OF_TODAY = -3 };

bool plunge_resumes_release_1_0(const plunge_item *item) {
    size_t size = 0;
    const double *saved = item ? plunge_item_resume(item, &size) : NULL;
    return size >= SAVED_HEADER && saved[SAVED_LAYOUT] != LAYOUT_OF_TODAY;
}

plunge_status master_saver(plunge_item *item, arena *memory, walk_saver *saver,
                           plunge_error *error) {
    *saver = item_saver(item, plunge_resumes_release_1_0(item) ? LAYOUT_OF_1_0 : LAYOUT_OF_TODAY);
    if (!saver->resumed || saver->resumed[SAVED_LAYOUT] <= LAYOUT_OF_1_0)
        return PLUNGE_OK;
    double *marked = arena_alloc(memory, saver->resumed_size + 1, sizeof *marked);
    if (!marked)
        return PLUNGE_NO_MEMORY(error);
    marked[SAVED_LAYOUT] = LAYOUT_OF_1_0;
    memcpy(marked + 1, saver->resumed, saver->resumed_size * sizeof *marked);
    saver->resumed = marked;
    saver->resumed_size++;
    return PLUNGE_OK;
}

causal_layout causal_layout_of(const walk_saver *saver) {
    return saver->layout == LAYOUT_OF_1_0 ? (causal_layout){.is_tuned = false, .ray_delay = 1}
                                          : TUNED_CAUSAL_LAYOUT;
}

/* Release 1.0 left the choice to the solver. */
plunge_method plunge_item_method(const plunge_item *item, plunge_method fresh) {
    return plunge_resumes_release_1_0(item) ? PLUNGE_METHOD_BEST : fresh;
}

/* In release 1.0 every item estimated its own error. */
bool plunge_item_estimates_error(const plunge_item *item, bool fresh) {
    return fresh || plunge_resumes_release_1_0(item);
}

plunge_resolution plunge_item_H1_resolution(const plunge_item *item, int l,
                                            plunge_resolution fresh) {
    if (!plunge_resumes_release_1_0(item))
        return fresh;
    const int outer_cells = l <= 4 ? 6 : l <= 8 ? 10 : 14;
    return (plunge_resolution){.outer_cells = outer_cells,
                               .inner_cells = 2,
                               .nodes = l == 3 || l == 4 ? 12 : 10,
                               .steps = 230 + 28 * l};
}
