/* A stored array along the spin, nu, the charge and one more axis, ready to be interpolated in the
 * first three. It keeps its low-rank form, in single precision. */
#ifndef CORE_WAVEFORM_MODELS_IMR_GRID_ARRAY_H
#define CORE_WAVEFORM_MODELS_IMR_GRID_ARRAY_H

#include "core/common/arena.h"

#include <plunge/array.h>

enum { GRID_AXES = 3, LONGEST_ROW = 320, GRID_VECTOR = 8 };

/* One vector of the core along the last axis, and its place along the other three. */
typedef struct {
    float re[GRID_VECTOR], im[GRID_VECTOR];
    unsigned char place[GRID_AXES];
} core_vector;

typedef struct {
    size_t lengths[GRID_AXES + 1], ranks[GRID_AXES + 1];
    double *bases[GRID_AXES]; /* [node][rank]; NULL if the array is stored whole */
    /* Most of the core is zero, and is left out. The rest is sorted along the last axis. */
    core_vector *vectors;
    size_t ends[LONGEST_ROW / GRID_VECTOR]; /* where the vectors of each stretch of that axis end */
    float *last_basis;                      /* [rank][LONGEST_ROW] */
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

#endif
