/* The plan for Gaussian elimination in one cell.
 *
 * A cell's matrix has a row for each component at each node. Most components meet only at the same
 * node, and many not at all, so two thirds of the work would be on zeros. Where those lie is the
 * same for every cell and stage, and is worked out once. The unit is a *tile* of 2 by 2 entries,
 * whose products fit the registers. */
#ifndef CORE_PHYSICS_METRIC_PATTERN_H
#define CORE_PHYSICS_METRIC_PATTERN_H

#include "coupling.h"

enum { TILE = 2 };

typedef struct {
    int column;
    bool is_fill;      /* it starts as zero, so it need be neither cleared nor read */
    int first_product; /* in `products`; the next tile's are the end of them */
} tile_plan;

/* A tile loses the product of these two, of L and U, if the row `pivot` of tiles is eliminated. */
typedef struct {
    int left, right, pivot;
} tile_product;

/* The unknowns come in this order: those inside the cell, those at its vertex towards infinity,
 * and those at the other, which the next cell eliminates. */
typedef struct {
    int side, eliminated; /* rows of tiles: all, and those before the last vertex */
    int *unknown;         /* the row of each component and node, as [component * p + node] */
    bool *is_padding;     /* by row */
    int *tile_at;         /* by row and column of tiles: its number, or -1 if it stays zero */
    int *row_start;       /* the first tile of each row, and past the last row their count */
    tile_plan *tiles;
    tile_product *products;
} cell_pattern;

static inline size_t tile_count(const cell_pattern *self) {
    return self->row_start[self->side];
}

/* The tiles between the eliminated rows and the last vertex. */
static inline size_t response_count(const cell_pattern *self) {
    return (size_t)self->eliminated * (self->side - self->eliminated);
}

plunge_status cell_pattern_init(cell_pattern *self, const lane_matrices *matrices, int components,
                                int p, arena *memory, plunge_error *error);

#endif
