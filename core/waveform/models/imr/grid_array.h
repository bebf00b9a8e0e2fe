/* A stored array along the spin, nu, the charge and one more axis, ready to be interpolated in the
 * first three. It keeps its low-rank form. */
#ifndef CORE_WAVEFORM_MODELS_IMR_GRID_ARRAY_H
#define CORE_WAVEFORM_MODELS_IMR_GRID_ARRAY_H

#include "core/common/arena.h"

#include <plunge/array.h>

#include <stdint.h>

enum { GRID_AXES = 3, LONGEST_ROW = 320 };

/* The core is cut into strips of this length along the last axis, and that axis's nodes into
 * blocks of the second. */
enum { STRIP = 8, GRID_BLOCK = 16 };

/* Where a strip of the core lies along the spin, and along nu and the charge together. */
typedef struct {
    uint16_t spin, binary;
} core_place;

/* A strip holds its real parts, and then its imaginary ones. Every waveform reads the whole core,
 * so its size sets the speed. The core is rounded to a step, and most strips fit into bytes. */
typedef struct {
    float numbers[2 * STRIP];
    core_place place;
} large_strip;

typedef struct {
    int8_t steps[2 * STRIP];
    core_place place;
} small_strip;

typedef struct {
    size_t lengths[GRID_AXES + 1], ranks[GRID_AXES + 1];
    double *bases[GRID_AXES];        /* [node][rank]; NULL if the array is stored whole */
    float (*last_basis)[GRID_BLOCK]; /* [block][rank]; the same */
    double step;
    /* Strips of zeros are left out. The rest are sorted along the last axis, and `ends` says
     * where those of each place on it end. */
    large_strip *large;
    small_strip *small;
    struct {
        size_t large, small;
    } ends[LONGEST_ROW / STRIP];
} grid_array;

/* Refuses an array that is missing, or does not lie along those four axes. */
plunge_status grid_array_load(grid_array *self, const plunge_results *results, const char *name,
                              const char *last_axis, bool is_complex, arena *memory,
                              plunge_error *error);

/* The values along the last axis. */
typedef struct {
    double re[LONGEST_ROW], im[LONGEST_ROW];
} grid_row;

/* There is a weight for each node of each of the first three axes. */
void grid_array_interpolate(const grid_array *self, const double *const weights[GRID_AXES],
                            grid_row *row);

/* A copy of any array's values, if it is stored whole and has that many; else NULL. */
void *copy_array(const plunge_results *results, const char *name, size_t count, bool is_complex,
                 arena *memory);

#endif
