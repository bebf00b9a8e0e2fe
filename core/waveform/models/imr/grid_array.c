#include "grid_array.h"

#include "core/common/clones.h"

#include <plunge/inspiral.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_AXIS = 200, MOST_BINARIES = PLUNGE_MOST_TABLE_NODES * PLUNGE_MOST_TABLE_NODES };

/* The table does not fit in the nearest caches, so it is asked for this many bytes early. */
enum { READ_AHEAD = 2048 };

static size_t strip_count(const grid_array *self) {
    return (self->ranks[GRID_AXES] + STRIP - 1) / STRIP;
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

/* The least size of a number other than 0. If that is no step of rounding, the strips do not fit
 * it, and count as large. */
static double find_step(const double *numbers, size_t count) {
    double least = INFINITY;
    for (size_t k = 0; k < count; k++) {
        const double size = numbers[k] == 0 ? INFINITY : fabs(numbers[k]);
        least = size < least ? size : least;
    }
    return isfinite(least) ? least : 1;
}

/* Puts a strip into the list that suits it, unless it is zero. */
static void keep_strip(grid_array *self, const double *numbers, size_t count, size_t parts,
                       core_place place, size_t strip) {
    bool is_zero = true, is_small = true;
    for (size_t k = 0; k < count * parts; k++)
        is_zero &= numbers[k] == 0;
    if (is_zero)
        return;
    large_strip large = {.place = place};
    small_strip small = {.place = place};
    const double per_step = 1 / self->step;
    for (size_t part = 0; part < parts; part++)
        for (size_t k = 0; k < count; k++) {
            const double number = numbers[k * parts + part], steps = number * per_step;
            const int8_t whole = (int8_t)(fabs(steps) <= INT8_MAX ? steps : 0);
            large.numbers[part * STRIP + k] = (float)number;
            small.steps[part * STRIP + k] = whole;
            is_small &= whole == steps;
        }
    if (is_small)
        self->small[self->ends[strip].small++] = small;
    else
        self->large[self->ends[strip].large++] = large;
}

static void sort_core(grid_array *self, const double *numbers, size_t parts) {
    const size_t binaries = self->ranks[1] * self->ranks[2], rank = self->ranks[GRID_AXES];
    self->step = find_step(numbers, self->ranks[0] * binaries * rank * parts);
    for (size_t strip = 0, first = 0; first < rank; strip++, first += STRIP) {
        if (strip > 0)
            self->ends[strip] = self->ends[strip - 1];
        for (size_t spin = 0, row = 0; spin < self->ranks[0]; spin++)
            for (size_t binary = 0; binary < binaries; binary++, row++)
                keep_strip(self, numbers + (row * rank + first) * parts,
                           rank - first < STRIP ? rank - first : STRIP, parts,
                           (core_place){.spin = (uint16_t)spin, .binary = (uint16_t)binary}, strip);
    }
}

/* Room for the whole core costs nothing until it is written, and only what is used is kept. */
static bool copy_core(grid_array *self, const double *numbers, size_t parts, arena *memory) {
    const size_t most = self->ranks[0] * self->ranks[1] * self->ranks[2] * strip_count(self) + 1;
    large_strip *large = self->large = malloc(most * sizeof *large);
    small_strip *small = self->small = malloc(most * sizeof *small);
    const bool has_room = large && small;
    if (has_room) {
        sort_core(self, numbers, parts);
        const size_t last = strip_count(self) - 1;
        self->large = arena_copy(memory, large, self->ends[last].large * sizeof *large);
        self->small = arena_copy(memory, small, self->ends[last].small * sizeof *small);
    }
    free(large);
    free(small);
    return has_room && !memory->failed;
}

plunge_status grid_array_load(grid_array *self, const plunge_results *results, const char *name,
                              const char *last_axis, bool is_complex, arena *memory,
                              plunge_error *error) {
    const plunge_array *array = plunge_results_find_array(results, name);
    *self = (grid_array){0};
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
    if (memory->failed ||
        !copy_core(self, array->core ? array->core : array->values, is_complex ? 2 : 1, memory))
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
}

INLINE double weight_at(const core_weights *weights, core_place place) {
    return weights->by_spin[place.spin] * weights->by_binary[place.binary];
}

/* Written out so, the bytes are widened by one instruction. */
INLINE void add_steps(double weight, const int8_t *steps, double *restrict sums) {
    typedef int8_t bytes __attribute__((vector_size(STRIP), aligned(1), may_alias));
    typedef int32_t integers __attribute__((vector_size(STRIP * sizeof(int32_t))));
    const bytes b = *(const bytes *)steps;
    const integers wide = {b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7]};
    int32_t numbers[STRIP];
    memcpy(numbers, &wide, sizeof numbers);
#pragma omp simd
    for (size_t k = 0; k < STRIP; k++)
        sums[k] += weight * numbers[k];
}

/* Each strip's sums stay in registers. They need double precision: the noise of single would show
 * in a waveform's finite differences. */
INLINE void sum_core(const grid_array *self, const core_weights *weights, grid_row *row) {
    size_t small = 0, large = 0;
    for (size_t strip = 0; strip < strip_count(self); strip++) {
        double re[STRIP] = {0}, im[STRIP] = {0};
        for (; small < self->ends[strip].small; small++) {
            __builtin_prefetch((const char *)&self->small[small] + READ_AHEAD);
            const double weight = weight_at(weights, self->small[small].place);
            add_steps(weight, self->small[small].steps, re);
            add_steps(weight, self->small[small].steps + STRIP, im);
        }
        double sums[2 * STRIP];
#pragma omp simd
        for (size_t k = 0; k < STRIP; k++) {
            sums[k] = self->step * re[k];
            sums[STRIP + k] = self->step * im[k];
        }
        for (; large < self->ends[strip].large; large++) {
            const double weight = weight_at(weights, self->large[large].place);
#pragma GCC unroll 16
            for (size_t k = 0; k < 2 * STRIP; k++)
                sums[k] += weight * self->large[large].numbers[k];
        }
        memcpy(row->re + strip * STRIP, sums, STRIP * sizeof *sums);
        memcpy(row->im + strip * STRIP, sums + STRIP, STRIP * sizeof *sums);
    }
}

INLINE void expand(const grid_array *self, const grid_row *by_rank, grid_row *row) {
    _Static_assert(LONGEST_ROW % GRID_BLOCK == 0, "a row is whole blocks");
    const size_t rank = self->ranks[GRID_AXES];
    for (size_t block = 0; block < block_count(self); block++) {
        double re[GRID_BLOCK] = {0}, im[GRID_BLOCK] = {0};
        for (size_t k = 0; k < rank; k++) {
            const float *basis = self->last_basis[block * rank + k];
            __builtin_prefetch((const char *)basis + READ_AHEAD);
#pragma omp simd
            for (size_t j = 0; j < GRID_BLOCK; j++) {
                re[j] += by_rank->re[k] * basis[j];
                im[j] += by_rank->im[k] * basis[j];
            }
        }
        memcpy(row->re + block * GRID_BLOCK, re, sizeof re);
        memcpy(row->im + block * GRID_BLOCK, im, sizeof im);
    }
}

ALSO_WITH_WIDE_VECTORS static void
interpolate(const grid_array *self, const double *const by_node[GRID_AXES], grid_row *row) {
    core_weights weights;
    grid_row by_rank = {0};
    weigh_core(self, by_node, &weights);
    sum_core(self, &weights, self->last_basis ? &by_rank : row);
    if (self->last_basis)
        expand(self, &by_rank, row);
}

void grid_array_interpolate(const grid_array *self, const double *const weights[GRID_AXES],
                            grid_row *row) {
    interpolate(self, weights, row);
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
