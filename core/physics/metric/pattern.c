#include "pattern.h"

/* Those that meet the fewest others go first, since they fill in the least. */
static const int ORDER[EVEN_COMPONENTS] = {H_MM, H_NN, H_LL, H_LN, H_MM_BAR, H_NM, H_LM};

/* Numbers some unknowns, and then pads them to whole tiles. Returns the next row. */
static int number_group(cell_pattern *self, int row, int first, int count, int stride) {
    for (int k = 0; k < count; k++)
        self->unknown[first + k * stride] = row++;
    while (row % TILE)
        self->is_padding[row++] = true;
    return row;
}

static void number_unknowns(cell_pattern *self, int components, int p) {
    int row = 0;
    for (int k = 0; k < EVEN_COMPONENTS; k++)
        if (ORDER[k] < components)
            row = number_group(self, row, ORDER[k] * p + 1, p - 2, 1);
    row = number_group(self, row, 0, components, p);
    self->eliminated = row / TILE;
    self->side = number_group(self, row, p - 1, components, p) / TILE;
}

static int *tile_at(const cell_pattern *self, int row, int column) {
    return &self->tile_at[row * self->side + column];
}

/* What tile_at holds until the tiles are numbered. */
enum { EMPTY, IN_MATRIX, FILLED_IN };

/* Marks the tiles in which the component `from` acts on `to`: at each node, or between all. */
static void mark(const cell_pattern *self, int p, int to, int from, bool is_dense) {
    for (int i = 0; i < p; i++)
        for (int j = 0; j < p; j++)
            if (is_dense || i == j)
                *tile_at(self, self->unknown[to * p + i] / TILE,
                         self->unknown[from * p + j] / TILE) = IN_MATRIX;
}

/* Returns how many products there will be. */
static size_t mark_with_fill(const cell_pattern *self, const lane_matrices *matrices,
                             int components, int p) {
    for (int to = 0; to < components; to++) {
        mark(self, p, to, to, true);
        for (int from = 0; from < components;
             from++) /* what the cell before leaves at the vertex */
            *tile_at(self, self->unknown[to * p] / TILE, self->unknown[from * p] / TILE) =
                IN_MATRIX;
    }
    for (const matrix_entry *one = matrices->entries; one < matrices->entries + matrices->count;
         one++)
        mark(self, p, one->to, one->from, one->by != BY_VALUE);
    size_t products = 0;
    for (int pivot = 0; pivot < self->side; pivot++)
        for (int row = pivot + 1; row < self->side; row++)
            for (int column = pivot + 1; *tile_at(self, row, pivot) && column < self->side;
                 column++)
                if (*tile_at(self, pivot, column)) {
                    if (*tile_at(self, row, column) == EMPTY)
                        *tile_at(self, row, column) = FILLED_IN;
                    products++;
                }
    return products;
}

static void list_products(const cell_pattern *self) {
    int count = 0;
    for (int row = 0; row < self->side; row++)
        for (int tile = self->row_start[row]; tile < self->row_start[row + 1]; tile++) {
            const int column = self->tiles[tile].column;
            self->tiles[tile].first_product = count;
            for (int pivot = 0; pivot < row && pivot < column; pivot++) {
                const int left = *tile_at(self, row, pivot), right = *tile_at(self, pivot, column);
                if (left >= 0 && right >= 0)
                    self->products[count++] = (tile_product){left, right, pivot};
            }
        }
    self->tiles[self->row_start[self->side]].first_product = count;
}

plunge_status cell_pattern_init(cell_pattern *self, const lane_matrices *matrices, int components,
                                int p, arena *memory, plunge_error *error) {
    const size_t most_rows = ((size_t)components + 1) * (p + TILE);
    self->unknown = arena_alloc(memory, most_rows, sizeof(int));
    self->is_padding = arena_alloc(memory, most_rows, sizeof(bool));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    number_unknowns(self, components, p);
    const size_t side = self->side;
    self->tile_at = arena_alloc(memory, side * side, sizeof(int));
    self->row_start = arena_alloc(memory, side + 1, sizeof(int));
    self->tiles = arena_alloc(memory, side * side + 1, sizeof *self->tiles);
    if (memory->failed ||
        !(self->products = arena_alloc(memory, mark_with_fill(self, matrices, components, p),
                                       sizeof *self->products)))
        return PLUNGE_NO_MEMORY(error);
    for (int row = 0, count = 0; row < self->side; self->row_start[++row] = count)
        for (int column = 0; column < self->side; column++) {
            int *tile = tile_at(self, row, column);
            if (*tile != EMPTY)
                self->tiles[count] = (tile_plan){.column = column, .is_fill = *tile == FILLED_IN};
            *tile = *tile != EMPTY ? count++ : -1;
        }
    list_products(self);
    return PLUNGE_OK;
}
