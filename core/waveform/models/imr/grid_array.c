#include "grid_array.h"

#include "core/common/clones.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_AXIS = 200 };

static size_t stretch_count(const grid_array *self) {
    return (self->ranks[GRID_AXES] + GRID_VECTOR - 1) / GRID_VECTOR;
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
    return true;
}

/* Returns false if the vector is zero. */
static bool read_vector(const grid_array *self, const double *numbers, size_t parts, size_t row,
                        size_t stretch, core_vector *vector) {
    const size_t *ranks = self->ranks, first = stretch * GRID_VECTOR;
    const size_t left = ranks[GRID_AXES] - first, count = left < GRID_VECTOR ? left : GRID_VECTOR;
    numbers += (row * ranks[GRID_AXES] + first) * parts;
    bool is_zero = true;
    for (size_t k = 0; k < count * parts; k++)
        is_zero &= numbers[k] == 0;
    if (is_zero)
        return false;
    *vector = (core_vector){.place = {(unsigned char)(row / ranks[2] / ranks[1]),
                                      (unsigned char)(row / ranks[2] % ranks[1]),
                                      (unsigned char)(row % ranks[2])}};
    for (size_t k = 0; k < count; k++) {
        vector->re[k] = (float)numbers[k * parts];
        vector->im[k] = parts == 2 ? (float)numbers[k * parts + 1] : 0;
    }
    return true;
}

/* Room for the whole core costs nothing until it is written, and only what is used is kept. */
static bool copy_core(grid_array *self, const double *numbers, size_t parts, arena *memory) {
    const size_t rows = self->ranks[0] * self->ranks[1] * self->ranks[2];
    core_vector *room = malloc((rows * stretch_count(self) + 1) * sizeof *room);
    if (!room)
        return false;
    size_t count = 0;
    for (size_t stretch = 0; stretch < stretch_count(self); stretch++) {
        for (size_t row = 0; row < rows; row++)
            count += read_vector(self, numbers, parts, row, stretch, &room[count]);
        self->ends[stretch] = count;
    }
    self->vectors = count ? arena_copy(memory, room, count * sizeof *room) : NULL;
    free(room);
    return !memory->failed;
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
        self->last_basis = arena_alloc(memory, rank * LONGEST_ROW, sizeof *self->last_basis);
    if (memory->failed ||
        !copy_core(self, array->core ? array->core : array->values, is_complex ? 2 : 1, memory))
        return PLUNGE_NO_MEMORY(error);
    for (size_t node = 0; array->core && node < self->lengths[GRID_AXES]; node++)
        for (size_t k = 0; k < rank; k++)
            self->last_basis[k * LONGEST_ROW + node] =
                (float)array->bases[GRID_AXES][node * rank + k];
    return PLUNGE_OK;
}

/* From the weights of an axis's nodes to those of its basis vectors. */
static void weigh_basis(const grid_array *self, size_t axis, const double *by_node,
                        double *by_rank) {
    const size_t rank = self->ranks[axis];
    for (size_t k = 0; k < rank; k++)
        by_rank[k] = self->bases[axis] ? 0 : by_node[k];
    for (size_t node = 0; self->bases[axis] && node < self->lengths[axis]; node++)
        for (size_t k = 0; by_node[node] != 0 && k < rank; k++)
            by_rank[k] += by_node[node] * self->bases[axis][node * rank + k];
}

/* Each stretch's sums stay in registers. */
ALSO_WITH_WIDE_VECTORS static void sum_core(const grid_array *self,
                                            const double (*weights)[LONGEST_AXIS], grid_row *sums) {
    size_t next = 0;
    for (size_t stretch = 0; stretch < stretch_count(self); stretch++) {
        double re[GRID_VECTOR] = {0}, im[GRID_VECTOR] = {0};
        for (; next < self->ends[stretch]; next++) {
            const core_vector *vector = &self->vectors[next];
            const unsigned char *place = vector->place;
            const double weight =
                weights[0][place[0]] * weights[1][place[1]] * weights[2][place[2]];
            for (size_t k = 0; k < GRID_VECTOR; k++) {
                re[k] += weight * vector->re[k];
                im[k] += weight * vector->im[k];
            }
        }
        memcpy(sums->re + stretch * GRID_VECTOR, re, sizeof re);
        memcpy(sums->im + stretch * GRID_VECTOR, im, sizeof im);
    }
}

ALSO_WITH_WIDE_VECTORS static void expand(const grid_array *self, const grid_row *by_rank,
                                          grid_row *row) {
    enum { BLOCK = 2 * GRID_VECTOR };
    _Static_assert(LONGEST_ROW % BLOCK == 0, "a row is whole blocks");
    for (size_t first = 0; first < self->lengths[GRID_AXES]; first += BLOCK) {
        double re[BLOCK] = {0}, im[BLOCK] = {0};
        for (size_t k = 0; k < self->ranks[GRID_AXES]; k++)
            for (size_t j = 0; j < BLOCK; j++) {
                const double basis = self->last_basis[k * LONGEST_ROW + first + j];
                re[j] += by_rank->re[k] * basis;
                im[j] += by_rank->im[k] * basis;
            }
        memcpy(row->re + first, re, sizeof re);
        memcpy(row->im + first, im, sizeof im);
    }
}

void grid_array_interpolate(const grid_array *self, const double *const weights[GRID_AXES],
                            grid_row *row) {
    double by_rank[GRID_AXES][LONGEST_AXIS];
    for (size_t axis = 0; axis < GRID_AXES; axis++)
        weigh_basis(self, axis, weights[axis], by_rank[axis]);
    grid_row sums = {0};
    sum_core(self, (const double(*)[LONGEST_AXIS])by_rank, self->last_basis ? &sums : row);
    if (self->last_basis)
        expand(self, &sums, row);
}
