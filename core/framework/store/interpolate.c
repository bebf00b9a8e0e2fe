/* Reading an array, whole or between its nodes. */
#include "contents.h"

#include <string.h>

static bool is_interpolated(const double *const *weights, size_t axis) {
    return weights && weights[axis];
}

/* The weights of the basis vectors along an axis, from those of its nodes. */
static const double *weights_of_basis(const plunge_results *results, const plunge_array *array,
                                      size_t axis, const double *weights, arena *memory) {
    tensor basis = {.axis_count = 2,
                    .lengths = {length_of_axis(results, array->axes[axis]), array->ranks[axis]},
                    .parts = 1,
                    .numbers = array->bases[axis]};
    return tensor_multiply(&basis, 0, weights, 1, memory);
}

/* The sums come first, since each shrinks the work that is left. So the whole of a low-rank array
 * is built only if the whole is asked for. NULL if memory runs out. */
static const double *contract(const plunge_results *results, const plunge_array *array,
                              const double *const *weights, arena *memory) {
    tensor left = stored_numbers(results, array);
    for (size_t k = 0; k < array->axis_count; k++) {
        if (!is_interpolated(weights, k))
            continue;
        const double *row =
            array->core ? weights_of_basis(results, array, k, weights[k], memory) : weights[k];
        if (!row || !tensor_multiply(&left, k, row, 1, memory))
            return NULL;
    }
    for (size_t k = array->axis_count; array->core && k-- > 0;)
        if (!is_interpolated(weights, k) &&
            !tensor_multiply(&left, k, array->bases[k], length_of_axis(results, array->axes[k]),
                             memory))
            return NULL;
    return left.numbers;
}

plunge_status plunge_results_interpolate(const plunge_results *results, const char *name,
                                         const double *const *weights, double *values, size_t count,
                                         plunge_error *error) {
    const plunge_array *array = plunge_results_find_array(results, name);
    if (!array)
        return PLUNGE_REFUSE(error, "the results hold no array '%s'", name);
    size_t left = 1;
    for (size_t k = 0; k < array->axis_count; k++)
        left *= is_interpolated(weights, k) ? 1 : length_of_axis(results, array->axes[k]);
    if (count != left)
        return PLUNGE_REFUSE(error, "the axes of %s that are kept have %zu values, not %zu", name,
                             left, count);
    arena memory = {0};
    const double *found = contract(results, array, weights, &memory);
    if (found)
        memcpy(values, found, count * (array->is_complex ? 2 : 1) * sizeof *values);
    arena_free(&memory);
    return found ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}
