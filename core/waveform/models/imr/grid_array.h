/* A stored array along the spin, nu, the charge and one more axis, ready to be interpolated in the
 * first three. It keeps its low-rank form. */
#ifndef CORE_WAVEFORM_MODELS_IMR_GRID_ARRAY_H
#define CORE_WAVEFORM_MODELS_IMR_GRID_ARRAY_H

#include "core/common/arena.h"

#include <plunge/array.h>

#include <stdint.h>

enum { GRID_AXES = 3, LONGEST_ROW = 320 };

/* The core is cut into strips of this many numbers along the last axis, and that axis's nodes into
 * blocks of the second. */
enum { STRIP = 16, GRID_BLOCK = 16 };

/* Every waveform reads the whole core, so its size sets the speed. It is rounded to a step, and
 * three quarters of its strips hold only a few steps. So the strips are sorted by size. */
enum { TINY, SMALL, LARGE, STRIP_SIZES };

/* Where a strip lies along the spin, and along nu and the charge together. */
typedef struct {
    uint8_t spin, binary;
} core_place;

/* The strips of one size at one place on the last axis. Strips of zeros are left out. */
typedef struct {
    size_t count;
    void *numbers; /* whole steps in bytes, but for large strips, which are floats */
    core_place *places;
} strip_list;

typedef struct {
    size_t lengths[GRID_AXES + 1], ranks[GRID_AXES + 1];
    size_t parts;                    /* 2 if it is complex */
    double *bases[GRID_AXES];        /* [node][rank]; NULL if the array is stored whole */
    float (*last_basis)[GRID_BLOCK]; /* [block][rank]; the same */
    double step;
    strip_list (*strips)[STRIP_SIZES];
} grid_array;

/* Refuses an array that is missing, or does not lie along those four axes. */
plunge_status grid_array_load(grid_array *self, const plunge_results *results, const char *name,
                              const char *last_axis, bool is_complex, arena *memory,
                              plunge_error *error);

/* The values along the last axis. */
typedef struct {
    double re[LONGEST_ROW], im[LONGEST_ROW];
} grid_row;

/* There is a weight for each node of each of the first three axes. It fills at least the first
 * `count` nodes of the row. */
void grid_array_interpolate(const grid_array *self, const double *const weights[GRID_AXES],
                            size_t count, grid_row *row);

/* A copy of any array's values, if it is stored whole and has that many; else NULL. */
void *copy_array(const plunge_results *results, const char *name, size_t count, bool is_complex,
                 arena *memory);

#endif
