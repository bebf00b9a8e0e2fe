/* Finds Tucker's low-rank form of a tensor. Along each axis in turn, a greedy Gram-Schmidt process
 * builds a basis for the lines along that axis, as for the reduced bases of surrogate waveforms.
 * All numbers are then rounded, so that their last bits are zero and compress well. */
#include "tensor.h"

#include <math.h>

/* The first try leaves out lines as long as the tolerance, and each later one is twice as strict.
 * Two or three tries are usual. More mean that the tolerance is near the rounding of doubles. */
enum { MOST_TRIES = 8 };

/* The rounding errors of a basis's vectors add in quadrature, so this covers a few hundred. */
static const double BASIS_ROUNDING_MARGIN = 16;

/* To a multiple of the largest power of two that does not exceed `most_step`. */
static void round_numbers(double *numbers, size_t count, double most_step) {
    const double step = exp2(floor(log2(most_step)));
    for (size_t k = 0; k < count; k++)
        if (fabs(numbers[k]) < 0x1p52 * step)
            numbers[k] = round(numbers[k] / step) * step + 0.0; /* adding 0 turns -0 into 0 */
}

static double dot(const double *a, const double *b, size_t length) {
    double sum = 0;
    for (size_t k = 0; k < length; k++)
        sum += a[k] * b[k];
    return sum;
}

static void remove_component(double *line, const double *unit, size_t length) {
    const double component = dot(line, unit, length);
    for (size_t k = 0; k < length; k++)
        line[k] -= component * unit[k];
}

/* Vectors of one length, one after another. */
typedef struct {
    size_t count, length;
    double *numbers;
} vectors;

static vectors lines_along(const tensor *self, size_t axis, arena *memory) {
    const size_t size = tensor_size(self), length = self->lengths[axis];
    const size_t stride = tensor_stride(self, axis);
    const vectors lines = {.count = size / length,
                           .length = length,
                           .numbers = arena_alloc(memory, size, sizeof(double))};
    for (size_t line = 0; lines.numbers && line < lines.count; line++) {
        const double *first = self->numbers + line / stride * length * stride + line % stride;
        for (size_t k = 0; k < length; k++)
            lines.numbers[line * length + k] = first[k * stride];
    }
    return lines;
}

static const double *longest_of(const vectors *lines, double *norm) {
    const double *longest = lines->numbers;
    *norm = 0;
    for (size_t k = 0; k < lines->count; k++) {
        const double *line = lines->numbers + k * lines->length;
        const double own = sqrt(dot(line, line, lines->length));
        if (own > *norm) {
            longest = line;
            *norm = own;
        }
    }
    return longest;
}

/* Adds the longest line to the basis and removes its direction from all, until none is longer than
 * the threshold. No line has a component along vector k larger than norms[k]. */
static void grow_basis(vectors *lines, double threshold, vectors *basis, double *norms) {
    const size_t length = lines->length;
    for (; basis->count < length && basis->count < lines->count; basis->count++) {
        const double *longest = longest_of(lines, &norms[basis->count]);
        if (basis->count > 0 && norms[basis->count] <= threshold)
            return;
        double *unit = basis->numbers + basis->count * length;
        for (size_t k = 0; k < length; k++)
            unit[k] = longest[k];
        for (size_t k = 0; k < basis->count; k++) /* a second time, since rounding builds up */
            remove_component(unit, basis->numbers + k * length, length);
        const double norm = sqrt(dot(unit, unit, length));
        for (size_t k = 0; k < length && norm > 0; k++)
            unit[k] /= norm;
        for (size_t k = 0; k < lines->count; k++)
            remove_component(lines->numbers + k * length, unit, length);
    }
}

/* Shortens the core along one axis. Gives its new numbers, or NULL if memory runs out. */
static double *reduce_axis(compact_tensor *compact, size_t axis, double threshold, arena *memory) {
    arena scratch = {0};
    vectors lines = lines_along(&compact->core, axis, &scratch);
    const size_t length = lines.length, most = length < lines.count ? length : lines.count;
    vectors basis = {.length = length,
                     .numbers = arena_alloc(&scratch, most, length * sizeof(double))};
    double *norms = arena_alloc(&scratch, most, sizeof *norms), *core = NULL;
    if (!scratch.failed) {
        grow_basis(&lines, threshold, &basis, norms);
        core = tensor_multiply(&compact->core, axis, basis.numbers, basis.count, memory);
    }
    double *columns = core ? arena_alloc(memory, basis.count, length * sizeof *columns) : NULL;
    for (size_t j = 0; columns && j < basis.count; j++) {
        double *vector = basis.numbers + j * length;
        round_numbers(vector, length,
                      threshold / fmax(norms[j], threshold) / BASIS_ROUNDING_MARGIN);
        for (size_t k = 0; k < length; k++)
            columns[k * basis.count + j] = vector[k];
    }
    compact->bases[axis] = columns;
    arena_free(&scratch);
    return columns ? core : NULL;
}

/* NaN if any value is. */
static double largest_change(const tensor *whole, const double *numbers) {
    double largest = 0;
    for (size_t k = 0, size = tensor_size(whole); k < size && !isnan(largest); k += whole->parts) {
        const double imaginary = whole->parts == 2 ? numbers[k + 1] - whole->numbers[k + 1] : 0;
        const double change = hypot(numbers[k] - whole->numbers[k], imaginary);
        largest = change <= largest ? largest : change;
    }
    return largest;
}

static bool try_low_rank(const tensor *whole, double threshold, compact_tensor *compact,
                         arena *memory) {
    *compact = (compact_tensor){.core = *whole};
    double *core = reduce_axis(compact, 0, threshold, memory);
    for (size_t axis = 1; core && axis < whole->axis_count; axis++)
        core = reduce_axis(compact, axis, threshold, memory);
    if (!core)
        return false;
    round_numbers(core, tensor_size(&compact->core), threshold);

    tensor rebuilt = compact->core;
    for (size_t axis = whole->axis_count; axis-- > 0;)
        if (!tensor_multiply(&rebuilt, axis, compact->bases[axis], whole->lengths[axis], memory))
            return false;
    compact->largest_change = largest_change(whole, rebuilt.numbers);
    return true;
}

static bool is_smaller(const compact_tensor *compact, const tensor *whole) {
    size_t size = tensor_size(&compact->core);
    for (size_t axis = 0; axis < whole->axis_count; axis++)
        size += whole->lengths[axis] * compact->core.lengths[axis];
    return size < tensor_size(whole);
}

bool tensor_compact(const tensor *whole, double tolerance, compact_tensor *compact, arena *memory) {
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        if (!try_low_rank(whole, ldexp(tolerance, -tries), compact, memory))
            return false;
        if (!is_smaller(compact, whole))
            break;
        if (compact->largest_change <= tolerance)
            return true;
        arena_free(memory);
    }
    double *rounded = arena_copy(memory, whole->numbers, tensor_size(whole) * sizeof *rounded);
    if (!rounded)
        return false;
    round_numbers(rounded, tensor_size(whole), tolerance);
    *compact = (compact_tensor){.core = *whole, .largest_change = largest_change(whole, rounded)};
    compact->core.numbers = rounded;
    return true;
}
