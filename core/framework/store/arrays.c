/* Adding arrays to the results, and finding them. */
#include "contents.h"
#include "core/common/sized.h"

#include <math.h>
#include <string.h>

_Static_assert((int)PLUNGE_MOST_AXES <= (int)TENSOR_MOST_AXES, "an array must fit in a tensor");

/* Far beyond any memory, and far enough below SIZE_MAX that no count of bytes overflows. */
static const double MOST_NUMBERS = (double)(SIZE_MAX / 64);

tensor stored_numbers(const plunge_results *results, const plunge_array *array) {
    tensor stored = {.axis_count = array->axis_count,
                     .parts = array->is_complex ? 2 : 1,
                     .numbers = array->core ? array->core : array->values};
    for (size_t k = 0; k < array->axis_count; k++)
        stored.lengths[k] = array->core ? array->ranks[k] : length_of_axis(results, array->axes[k]);
    return stored;
}

size_t basis_size(const plunge_results *results, const plunge_array *array, size_t axis) {
    return length_of_axis(results, array->axes[axis]) * array->ranks[axis];
}

static plunge_status check_shape(const plunge_results *results, const plunge_array *array,
                                 plunge_error *error) {
    if (!array->axes || array->axis_count < 1 || array->axis_count > PLUNGE_MOST_AXES)
        return PLUNGE_FAIL(error, "%s needs between 1 and %d axes", array->name, PLUNGE_MOST_AXES);
    if (!array->values == !array->core || (array->core && !(array->ranks && array->bases)))
        return PLUNGE_FAIL(error, "%s needs either values, or a core with ranks and bases",
                           array->name);
    double count = 1;
    for (size_t k = 0; k < array->axis_count; k++) {
        const size_t length = array->axes[k] ? length_of_axis(results, array->axes[k]) : 0;
        if (length == 0)
            return PLUNGE_FAIL(error, "the axis %s of %s was not given before it",
                               array->axes[k] ? array->axes[k] : "(none)", array->name);
        if (array->core && (!array->bases[k] || array->ranks[k] < 1 || array->ranks[k] > length))
            return PLUNGE_FAIL(error, "along %s, %s needs a basis, and a rank from 1 to %zu",
                               array->axes[k], array->name, length);
        count *= (double)length;
    }
    return count < MOST_NUMBERS ? PLUNGE_OK
                                : PLUNGE_FAIL(error, "%s has too many values", array->name);
}

static bool are_finite(const double *numbers, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (!isfinite(numbers[k]))
            return false;
    return true;
}

static bool is_finite(const plunge_results *results, const plunge_array *array) {
    const tensor stored = stored_numbers(results, array);
    for (size_t k = 0; array->core && k < array->axis_count; k++)
        if (!are_finite(array->bases[k], basis_size(results, array, k)))
            return false;
    return are_finite(stored.numbers, tensor_size(&stored));
}

/* Checks the caller's struct, which may be of another release, and copies it into `array`. */
static plunge_status take_array(const plunge_results *results, const plunge_array *given,
                                plunge_array *array, plunge_error *error) {
    const sized_type type = {.name = "plunge_array",
                             .first_size = SIZE_THROUGH(plunge_array, bases),
                             .size = sizeof *array};
    PLUNGE_TRY(sized_copy(type, given, array, error));
    PLUNGE_TRY(check_new_name(results, array->name, error));
    PLUNGE_TRY(check_shape(results, array, error));
    if (!array->is_borrowed && !is_finite(results, array))
        return PLUNGE_FAIL(error, "%s holds a number that is not finite", array->name);
    if (!(isfinite(array->error) && array->error >= 0))
        return PLUNGE_FAIL(error, "the error of %s is negative or not finite", array->name);
    return PLUNGE_OK;
}

static const double *kept(arena *memory, const plunge_array *array, const double *numbers,
                          size_t count) {
    return array->is_borrowed ? numbers : arena_copy(memory, numbers, count * sizeof *numbers);
}

/* NULL, or incomplete, if the results' memory has failed. */
static const plunge_array *copy_array(plunge_results *results, const plunge_array *array) {
    arena *memory = &results->memory;
    const size_t count = array->axis_count;
    const char **axes = arena_alloc(memory, count, sizeof *axes);
    const double **bases = array->core ? arena_alloc(memory, count, sizeof *bases) : NULL;
    for (size_t k = 0; axes && k < count; k++)
        axes[k] = arena_format(memory, "%s", array->axes[k]);
    for (size_t k = 0; bases && k < count; k++)
        bases[k] = kept(memory, array, array->bases[k], basis_size(results, array, k));
    const tensor stored = stored_numbers(results, array);
    const double *numbers = kept(memory, array, stored.numbers, tensor_size(&stored));
    const plunge_array own = {
        .size = sizeof own,
        .name = arena_format(memory, "%s", array->name),
        .units = arena_format(memory, "%s", array->units ? array->units : "1"),
        .description =
            arena_format(memory, "%s", array->description ? array->description : array->name),
        .axis_count = count,
        .axes = axes,
        .is_complex = array->is_complex,
        .error = array->error,
        .values = array->core ? NULL : numbers,
        .core = array->core ? numbers : NULL,
        .ranks = array->core ? arena_copy(memory, array->ranks, count * sizeof(size_t)) : NULL,
        .bases = bases};
    return arena_copy(memory, &own, sizeof own);
}

plunge_status plunge_results_add_array(plunge_results *results, const plunge_array *array,
                                       plunge_error *error) {
    plunge_array taken;
    PLUNGE_TRY(take_array(results, array, &taken, error));
    const plunge_array *own = copy_array(results, &taken);
    array_entry *all =
        arena_grow(&results->memory, results->arrays, results->array_count, sizeof *all);
    if (results->memory.failed)
        return PLUNGE_NO_MEMORY(error);
    all[results->array_count++].array = own;
    results->arrays = all;
    return PLUNGE_OK;
}

static plunge_status add_compact_form(plunge_results *results, const plunge_array *array,
                                      const compact_tensor *compact, plunge_error *error) {
    plunge_array smaller = *array;
    smaller.is_borrowed = false;
    smaller.error += compact->largest_change;
    if (compact->bases[0]) {
        smaller.values = NULL;
        smaller.core = compact->core.numbers;
        smaller.ranks = compact->core.lengths;
        smaller.bases = compact->bases;
    } else {
        smaller.values = compact->core.numbers;
    }
    return plunge_results_add_array(results, &smaller, error);
}

plunge_status plunge_results_add_compact(plunge_results *results, const plunge_array *array,
                                         double tolerance, plunge_error *error) {
    plunge_array taken;
    PLUNGE_TRY(take_array(results, array, &taken, error));
    if (!taken.values)
        return PLUNGE_FAIL(error, "%s is in the low-rank form already", taken.name);
    if (!(isfinite(tolerance) && tolerance > 0))
        return PLUNGE_REFUSE(error, "the tolerance of %s must be positive, and is %g", taken.name,
                             tolerance);
    const tensor whole = stored_numbers(results, &taken);
    arena memory = {0};
    compact_tensor compact;
    const plunge_status status = tensor_compact(&whole, tolerance, &compact, &memory)
                                     ? add_compact_form(results, &taken, &compact, error)
                                     : PLUNGE_NO_MEMORY(error);
    arena_free(&memory);
    return status;
}
