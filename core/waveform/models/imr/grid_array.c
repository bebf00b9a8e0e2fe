#include "grid_array.h"

#include "core/common/vector_math.h"

#include <plunge/inspiral.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_AXIS = 200, MOST_BINARIES = PLUNGE_MOST_TABLE_NODES * PLUNGE_MOST_TABLE_NODES };

_Static_assert(LONGEST_AXIS <= 256 && MOST_BINARIES <= 256, "a strip's place fits into two bytes");

/* The table does not fit in the nearest caches, so it is asked for this many bytes early. */
enum { READ_AHEAD = 2048 };

/* The most steps that a tiny strip holds, and the numbers from which the step is found. */
enum { TINY_STEPS = 7, STEP_SAMPLES = 1000 };

static size_t row_size(const grid_array *self) {
    return self->ranks[GRID_AXES] * self->parts;
}

static size_t strip_count(const grid_array *self) {
    return (row_size(self) + STRIP - 1) / STRIP;
}

static size_t block_count(const grid_array *self) {
    return (self->lengths[GRID_AXES] + GRID_BLOCK - 1) / GRID_BLOCK;
}

static bool has_axes(const plunge_results *results, const plunge_array *array,
                     const char *last_axis, size_t *lengths) {
    const char *const axes[] = {"spins_spin", "spins_nu", "spins_charge", last_axis};
    if (array->axis_count != GRID_AXES + 1)
        return false;
    for (size_t k = 0; k <= GRID_AXES; k++) {
        if (strcmp(array->axes[k], axes[k]) != 0)
            return false;
        lengths[k] = plunge_results_find(results, axes[k])->length;
        if (lengths[k] > (k < GRID_AXES ? LONGEST_AXIS : LONGEST_ROW) ||
            (array->core && array->ranks[k] > lengths[k]))
            return false;
    }
    return lengths[1] * lengths[2] <= MOST_BINARIES;
}

/* The step is the least size of a number other than 0. The core's last numbers are its smallest, so
 * some thousand of them show it. If that is no step of rounding, the strips do not fit it, and
 * count as large. */
static double find_step(const double *numbers, size_t count) {
    double least = INFINITY;
    for (size_t k = count, seen = 0; k > 0 && seen < STEP_SAMPLES; k--)
        if (numbers[k - 1] != 0) {
            least = fmin(least, fabs(numbers[k - 1]));
            seen++;
        }
    return isfinite(least) ? least : 1;
}

/* It is STRIP_SIZES for a strip of zeros. */
INLINE int size_of_strip(const double *numbers, size_t count, double per_step) {
    int64_t any = 0, not_tiny = 0, large = 0; /* counts */
#pragma omp simd reduction(+ : any, not_tiny, large)
    for (size_t k = 0; k < count; k++) {
        const double steps = fabs(numbers[k]) * per_step;
        any += steps != 0;
        not_tiny += steps > TINY_STEPS;
        large += (steps > INT8_MAX) | (steps != (steps + ROUNDER) - ROUNDER);
    }
    return large ? LARGE : not_tiny ? SMALL : any ? TINY : STRIP_SIZES;
}

static size_t strip_length(const grid_array *self, size_t strip) {
    const size_t left = row_size(self) - strip * STRIP;
    return left < STRIP ? left : STRIP;
}

/* Gives each strip's size, row after row, and makes room for it in its list. */
ALSO_WITH_AVX2 static void measure_strips(grid_array *self, const double *numbers, size_t rows,
                                          uint8_t *sizes, arena *memory) {
    const size_t strips = strip_count(self);
    const double per_step = 1 / self->step;
    size_t counts[2 * LONGEST_ROW / STRIP][STRIP_SIZES + 1] = {{0}};
    for (size_t row = 0; row < rows; row++, numbers += row_size(self))
        for (size_t strip = 0; strip < strips; strip++) {
            const int size =
                size_of_strip(numbers + strip * STRIP, strip_length(self, strip), per_step);
            counts[strip][size]++;
            *sizes++ = (uint8_t)size;
        }
    for (size_t strip = 0; strip < strips; strip++)
        for (int size = 0; size < STRIP_SIZES; size++) {
            strip_list *list = &self->strips[strip][size];
            const size_t bytes = STRIP * (size == LARGE ? sizeof(float) : 1);
            list->numbers = arena_alloc(memory, counts[strip][size], bytes);
            list->places = arena_alloc(memory, counts[strip][size], sizeof(core_place));
        }
}

INLINE void append_strip(strip_list *list, int size, const double *restrict numbers, size_t length,
                         double per_step) {
    if (size == LARGE) {
        float *large = (float *)list->numbers + list->count * STRIP;
        for (size_t k = 0; k < length; k++)
            large[k] = (float)numbers[k];
    } else {
        int8_t *steps = (int8_t *)list->numbers + list->count * STRIP;
#pragma omp simd simdlen(STRIP)
        for (size_t k = 0; k < length; k++)
            steps[k] = (int8_t)(int32_t)(numbers[k] * per_step);
    }
    list->count++;
}

ALSO_WITH_AVX2 static void sort_strips(grid_array *self, const double *numbers,
                                       const uint8_t *sizes) {
    const size_t strips = strip_count(self);
    const double per_step = 1 / self->step;
    for (size_t spin = 0; spin < self->ranks[0]; spin++)
        for (size_t binary = 0; binary < self->ranks[1] * self->ranks[2]; binary++) {
            for (size_t strip = 0; strip < strips; strip++, sizes++) {
                if (*sizes == STRIP_SIZES)
                    continue;
                strip_list *list = &self->strips[strip][*sizes];
                list->places[list->count] = (core_place){(uint8_t)spin, (uint8_t)binary};
                append_strip(list, *sizes, numbers + strip * STRIP, strip_length(self, strip),
                             per_step);
            }
            numbers += row_size(self);
        }
}

static bool copy_core(grid_array *self, const double *numbers, arena *memory) {
    const size_t rows = self->ranks[0] * self->ranks[1] * self->ranks[2];
    self->step = find_step(numbers, rows * row_size(self));
    self->strips = arena_alloc(memory, strip_count(self), sizeof *self->strips);
    uint8_t *sizes = malloc(rows * strip_count(self));
    if (sizes && !memory->failed)
        measure_strips(self, numbers, rows, sizes, memory);
    const bool has_room = sizes && !memory->failed;
    if (has_room)
        sort_strips(self, numbers, sizes);
    free(sizes);
    return has_room;
}

plunge_status grid_array_load(grid_array *self, const plunge_results *results, const char *name,
                              const char *last_axis, bool is_complex, arena *memory,
                              plunge_error *error) {
    const plunge_array *array = plunge_results_find_array(results, name);
    *self = (grid_array){.parts = is_complex ? 2 : 1};
    if (!array || array->is_complex != is_complex ||
        !has_axes(results, array, last_axis, self->lengths))
        return PLUNGE_REFUSE(error, "%s is missing, or has the wrong shape", name);
    memcpy(self->ranks, array->core ? array->ranks : self->lengths, sizeof self->ranks);
    const size_t rank = self->ranks[GRID_AXES];
    for (size_t k = 0; array->core && k < GRID_AXES; k++)
        self->bases[k] =
            arena_copy(memory, array->bases[k], self->lengths[k] * self->ranks[k] * sizeof(double));
    if (array->core)
        self->last_basis = arena_alloc(memory, block_count(self) * rank, sizeof *self->last_basis);
    if (memory->failed || !copy_core(self, array->core ? array->core : array->values, memory))
        return PLUNGE_NO_MEMORY(error);
    for (size_t node = 0; array->core && node < self->lengths[GRID_AXES]; node++)
        for (size_t k = 0; k < rank; k++)
            self->last_basis[node / GRID_BLOCK * rank + k][node % GRID_BLOCK] =
                (float)array->bases[GRID_AXES][node * rank + k];
    return PLUNGE_OK;
}

/* From the weights of an axis's nodes to those of its basis vectors. */
INLINE void weigh_basis(const grid_array *self, size_t axis, const double *by_node,
                        double *restrict by_rank) {
    const size_t rank = self->ranks[axis];
    const double *basis = self->bases[axis];
    for (size_t k = 0; k < rank; k++)
        by_rank[k] = basis ? 0 : by_node[k];
    for (size_t node = 0; basis && node < self->lengths[axis]; node++)
        for (size_t k = 0; k < rank; k++)
            by_rank[k] += by_node[node] * basis[node * rank + k];
}

typedef struct {
    double by_spin[LONGEST_AXIS], by_binary[MOST_BINARIES];
    float rough_by_spin[LONGEST_AXIS], rough_by_binary[MOST_BINARIES];
} core_weights;

INLINE void weigh_core(const grid_array *self, const double *const by_node[GRID_AXES],
                       core_weights *weights) {
    double by_nu[LONGEST_AXIS], by_charge[LONGEST_AXIS];
    weigh_basis(self, 0, by_node[0], weights->by_spin);
    weigh_basis(self, 1, by_node[1], by_nu);
    weigh_basis(self, 2, by_node[2], by_charge);
    for (size_t nu = 0, binary = 0; nu < self->ranks[1]; nu++)
        for (size_t charge = 0; charge < self->ranks[2]; charge++)
            weights->by_binary[binary++] = by_nu[nu] * by_charge[charge];
    for (size_t k = 0; k < self->ranks[0]; k++)
        weights->rough_by_spin[k] = (float)weights->by_spin[k];
    for (size_t k = 0; k < self->ranks[1] * self->ranks[2]; k++)
        weights->rough_by_binary[k] = (float)weights->by_binary[k];
}

INLINE double weight_at(const core_weights *weights, core_place place) {
    return weights->by_spin[place.spin] * weights->by_binary[place.binary];
}

/* Written out so, the bytes are widened by one instruction. */
INLINE void widen(const int8_t *steps, int32_t *wide) {
    typedef int8_t bytes __attribute__((vector_size(STRIP), aligned(1), may_alias));
    typedef int32_t integers __attribute__((vector_size(STRIP * sizeof(int32_t))));
    __builtin_prefetch(steps + READ_AHEAD);
    const bytes b = *(const bytes *)steps;
    const integers all = {b[0], b[1], b[2],  b[3],  b[4],  b[5],  b[6],  b[7],
                          b[8], b[9], b[10], b[11], b[12], b[13], b[14], b[15]};
    memcpy(wide, &all, sizeof all);
}

INLINE void add_tiny_strip(const strip_list *list, size_t n, const core_weights *weights,
                           float *restrict sums) {
    const core_place place = list->places[n];
    const float weight =
        weights->rough_by_spin[place.spin] * weights->rough_by_binary[place.binary];
    int32_t steps[STRIP];
    widen((const int8_t *)list->numbers + n * STRIP, steps);
#pragma omp simd
    for (size_t k = 0; k < STRIP; k++)
        sums[k] += weight * (float)steps[k];
}

/* The sums need double precision, since the noise of single would show in a waveform's finite
 * differences. But the tiny strips add up to under 1e-3, so their noise is 1e-10. */
INLINE void sum_strips(const strip_list *lists, double step, const core_weights *weights,
                       double *restrict result) {
    float even[STRIP] = {0}, odd[STRIP] = {0}; /* two sums, so that one need not wait */
    for (size_t n = 0; n + 1 < lists[TINY].count; n += 2) {
        add_tiny_strip(&lists[TINY], n, weights, even);
        add_tiny_strip(&lists[TINY], n + 1, weights, odd);
    }
    if (lists[TINY].count % 2)
        add_tiny_strip(&lists[TINY], lists[TINY].count - 1, weights, even);
    double sums[STRIP];
    for (size_t k = 0; k < STRIP; k++)
        sums[k] = even[k] + odd[k];
    for (size_t n = 0; n < lists[SMALL].count; n++) {
        const double weight = weight_at(weights, lists[SMALL].places[n]);
        int32_t steps[STRIP];
        widen((const int8_t *)lists[SMALL].numbers + n * STRIP, steps);
#pragma omp simd
        for (size_t k = 0; k < STRIP; k++)
            sums[k] += weight * steps[k];
    }
    for (size_t k = 0; k < STRIP; k++)
        sums[k] *= step;
    for (size_t n = 0; n < lists[LARGE].count; n++) {
        const double weight = weight_at(weights, lists[LARGE].places[n]);
        const float *numbers = (const float *)lists[LARGE].numbers + n * STRIP;
        __builtin_prefetch((const char *)numbers + READ_AHEAD);
#pragma GCC unroll 16
        for (size_t k = 0; k < STRIP; k++)
            sums[k] += weight * numbers[k];
    }
    memcpy(result, sums, sizeof sums);
}

INLINE void expand_block(const grid_array *self, const double *by_rank, size_t block,
                         grid_row *row) {
    const size_t rank = self->ranks[GRID_AXES], parts = self->parts;
    double re[GRID_BLOCK] = {0}, im[GRID_BLOCK] = {0};
    for (size_t k = 0; k < rank; k++) {
        const float *basis = self->last_basis[block * rank + k];
        __builtin_prefetch((const char *)basis + READ_AHEAD);
#pragma omp simd
        for (size_t j = 0; j < GRID_BLOCK; j++) {
            re[j] += by_rank[k * parts] * basis[j];
            im[j] += by_rank[k * parts + 1] * basis[j]; /* meaningless for a real array */
        }
    }
    memcpy(row->re + block * GRID_BLOCK, re, sizeof re);
    memcpy(row->im + block * GRID_BLOCK, im, sizeof im);
}

ALSO_WITH_WIDE_VECTORS static void interpolate(const grid_array *self,
                                               const double *const by_node[GRID_AXES], size_t count,
                                               grid_row *row) {
    _Static_assert(LONGEST_ROW % GRID_BLOCK == 0, "a row is whole blocks");
    core_weights weights;
    double by_rank[2 * LONGEST_ROW + 1];
    weigh_core(self, by_node, &weights);
    for (size_t strip = 0; strip < strip_count(self); strip++)
        sum_strips(self->strips[strip], self->step, &weights, by_rank + strip * STRIP);
    by_rank[row_size(self)] = 0;
    for (size_t block = 0; self->last_basis && block * GRID_BLOCK < count; block++)
        expand_block(self, by_rank, block, row);
    for (size_t node = 0; !self->last_basis && node < count; node++) {
        row->re[node] = by_rank[node * self->parts];
        row->im[node] = by_rank[node * self->parts + 1];
    }
}

void grid_array_interpolate(const grid_array *self, const double *const weights[GRID_AXES],
                            size_t count, grid_row *row) {
    interpolate(self, weights, count, row);
}

void *copy_array(const plunge_results *results, const char *name, size_t count, bool is_complex,
                 arena *memory) {
    const plunge_array *array = plunge_results_find_array(results, name);
    size_t size = 1;
    for (size_t k = 0; array && k < array->axis_count; k++)
        size *= plunge_results_find(results, array->axes[k])->length;
    if (!array || !array->values || array->is_complex != is_complex || size != count)
        return NULL;
    return arena_copy(memory, array->values, count * (is_complex ? 2 : 1) * sizeof(double));
}
