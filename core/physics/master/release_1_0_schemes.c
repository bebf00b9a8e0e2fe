/* The schemes of release 1.0, for the items that it left half done. */
#include <plunge/schemes.h>

/* It left the choice to the solver. */
plunge_method plunge_item_method(const plunge_item *item, plunge_method fresh) {
    return plunge_resumes_release_1_0(item) ? PLUNGE_METHOD_BEST : fresh;
}

/* Every item estimated its own error. */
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
