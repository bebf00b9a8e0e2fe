/* Gaussian elimination along the chain of cells, by the plan of pattern.h. It pivots only within a
 * tile. On the way inwards, each cell writes its unknowns as a linear function of those at its last
 * vertex, and passes what is left of that vertex's equations on. The way back fills in the values.
 */
#include "slots.h"

#include <string.h>
#ifdef __AVX2__
#include <immintrin.h>
#endif

typedef struct {
    complex_lanes at[TILE][TILE];
} tile;

typedef float short_lanes __attribute__((vector_size(LANES * sizeof(float)), may_alias));
typedef struct {
    short_lanes at[TILE][TILE][2];
} short_tile;

/* One cell's part of a batch's factors. */
typedef struct {
    const cell_pattern *pattern;
    int p, components;
    int eliminated; /* rows of tiles; the last cell eliminates all */
    tile *tiles, *responses;
    short_tile *kept;
    complex_lanes *x;
} cell_factors;

INLINE complex_lanes *entry_of(const cell_factors *cell, int to, int i, int from, int j) {
    const cell_pattern *plan = cell->pattern;
    const unsigned row = plan->unknown[to * cell->p + i],
                   column = plan->unknown[from * cell->p + j];
    const int number = plan->tile_at[row / TILE * plan->side + column / TILE];
    return &cell->tiles[number].at[row % TILE][column % TILE];
}

INLINE void add_to(complex_lanes *sum, complex_lanes value) {
    *sum = plus(*sum, value);
}

INLINE void clear(tile *one) {
    one->at[0][0] = one->at[0][1] = one->at[1][0] = one->at[1][1] = real_lanes(0);
}

INLINE int pivot_number(const cell_factors *cell, int row) {
    return cell->pattern->tile_at[row * cell->pattern->side + row];
}

INLINE tile *pivot_of(const cell_factors *cell, int row) {
    return &cell->tiles[pivot_number(cell, row)];
}

/* The scalar's matrix is alpha_i delta_ij + beta_i D_ij + D_ji delta_j + sum_q D_qi gamma_q D_qj,
 * where body = alpha psi + beta v and flux = delta psi + gamma v. Every component has it. */
INLINE void add_scalar_matrix(const metric_stage *stage, const node_terms *terms, size_t first_slot,
                              const cell_factors *cell) {
    const int p = cell->p;
    const double *D = stage->mesh->derivative;
    const complex_lanes sigma = sigma_of(stage, first_slot);
    double gamma[METRIC_MOST_NODES];
    complex_lanes delta[METRIC_MOST_NODES];
    for (int q = 0; q < p; q++) {
        const node_terms *at = &terms[q];
        gamma[q] = at->W_C_per_J + at->W_w * (2 * at->B_per_J - at->M * at->w_per_J);
        delta[q] = minus(scaled(at->W_w * at->M - at->W_B, sigma), in_all_lanes(at->W_K));
    }
    for (int i = 0; i < p; i++) {
        const node_terms *at = &terms[i];
        const complex_lanes per_u =
            plus(in_all_lanes(at->weight_G), scaled(at->weight * at->M, sigma));
        const complex_lanes alpha = plus_product(in_all_lanes(at->weight_V), per_u, sigma);
        const complex_lanes beta =
            minus(plus(in_all_lanes(at->W_K), scaled(at->W_B, sigma)), scaled(at->w_per_J, per_u));
        double stiffness[METRIC_MOST_NODES] = {0};
        for (int q = 0; q < p; q++)
            for (int j = 0; j < p; j++)
                stiffness[j] += D[q * p + i] * gamma[q] * D[q * p + j];
        for (int j = 0; j < p; j++) {
            complex_lanes value = plus(scaled(D[i * p + j], beta), scaled(D[j * p + i], delta[j]));
            value.re += stiffness[j];
            for (int k = 0; k < cell->components; k++)
                *entry_of(cell, k, i, k, j) = i == j ? plus(value, alpha) : value;
        }
        for (int k = 0; k < cell->components; k++)
            entry_of(cell, k, i, k, i)->re +=
                at->weight * of_slot(stage->set->Lambda, first_slot + k);
    }
}

INLINE void add_coupling(const metric_stage *stage, const coupling *matrices, int batch, int node,
                         const cell_factors *cell) {
    const int p = cell->p, i = node % p;
    const lane_matrices *own = &matrices->own[batch];
    const node_terms *terms = &stage->terms[node];
    const node_point point = stage->mesh->points[node];
    const complex_lanes sigma = sigma_of(stage, stage->set->batches[batch].first_slot);
    double weights[MOST_RADII];
    radii_weights(&matrices->radii, point.rho, weights);
    for (int k = 0; k < own->count; k++) {
        const matrix_entry one = own->entries[k];
        const complex_lanes value = scaled(terms->weight, entry_at(matrices, own, k, weights));
        if (one.by != BY_RHO)
            add_to(entry_of(cell, one.to, i, one.from, i),
                   one.by == BY_TAU ? times(value, sigma) : value);
        if (one.by == BY_VALUE)
            continue;
        const double per_v = one.by == BY_TAU ? -terms->w_per_J : point.rho * point.rho / point.J;
        for (int j = 0; j < p; j++)
            add_to(entry_of(cell, one.to, i, one.from, j),
                   scaled(per_v * stage->mesh->derivative[i * p + j], value));
    }
}

typedef complex_lanes vertex_matrix[EVEN_COMPONENTS][EVEN_COMPONENTS];

INLINE void assemble(const metric_stage *stage, const coupling *matrices, int batch, int first,
                     const cell_factors *cell, vertex_matrix passed) {
    const cell_pattern *plan = cell->pattern;
    const int last = cell->p - 1;
    const size_t first_slot = stage->set->batches[batch].first_slot;
    for (size_t number = 0; number < tile_count(plan); number++)
        if (!plan->tiles[number].is_fill)
            clear(&cell->tiles[number]);
    for (int row = 0; row < TILE * plan->side; row++)
        if (plan->is_padding[row])
            pivot_of(cell, row / TILE)->at[row % TILE][row % TILE] = real_lanes(1);
    add_scalar_matrix(stage, stage->terms + first, first_slot, cell);
    for (int i = 0; i <= last; i++)
        add_coupling(stage, matrices, batch, first + i, cell);
    for (int to = 0; to < cell->components; to++) {
        for (int from = 0; first > 0 && from < cell->components; from++)
            add_to(entry_of(cell, to, 0, from, 0), passed[to][from]);
        if (stage->pins && first + last == pin_node(stage->mesh))
            entry_of(cell, to, last, to, last)->re += of_slot(stage->pins, first_slot + to);
    }
}

INLINE void subtract_product(tile *sum, const tile *left, const tile *right) {
    for (int k = 0; k < TILE; k++)
        for (int i = 0; i < TILE; i++)
            for (int j = 0; j < TILE; j++)
                sum->at[i][j] = minus_product(sum->at[i][j], left->at[i][k], right->at[k][j]);
}

/* A pivot is kept as minus its inverse, so that subtract_product can divide by it. */
INLINE tile minus_inverse(const tile *pivot) {
    const complex_lanes(*x)[TILE] = pivot->at;
    const complex_lanes factor =
        reciprocal(minus_product(times(x[0][0], x[1][1]), x[0][1], x[1][0]));
    return (tile){{{scaled(-1, times(factor, x[1][1])), times(factor, x[0][1])},
                   {times(factor, x[1][0]), scaled(-1, times(factor, x[0][0]))}}};
}

/* Doolittle's method, row by row. */
INLINE void factorize(const cell_factors *cell) {
    const cell_pattern *plan = cell->pattern;
    tile *tiles = cell->tiles;
    for (int row = 0; row < plan->side; row++)
        for (int number = plan->row_start[row]; number < plan->row_start[row + 1]; number++) {
            const int column = plan->tiles[number].column;
            const tile_product *product = plan->products + plan->tiles[number].first_product;
            const tile_product *end = plan->products + plan->tiles[number + 1].first_product;
            tile sum = plan->tiles[number].is_fill ? (tile){0} : tiles[number];
            for (; product < end && product->pivot < cell->eliminated; product++)
                subtract_product(&sum, &tiles[product->left], &tiles[product->right]);
            if (column > row || column >= cell->eliminated) {
                tiles[number] = sum;
            } else if (column == row) {
                tiles[number] = minus_inverse(&sum);
            } else {
                tile divided = {0};
                subtract_product(&divided, &sum, pivot_of(cell, column));
                tiles[number] = divided;
            }
        }
}

/* Substitutes backwards for the columns of the last vertex, which gives minus the response to it.
 */
INLINE void find_responses(const cell_factors *cell) {
    const cell_pattern *plan = cell->pattern;
    const int rows = plan->eliminated;
    for (int column = rows; column < plan->side; column++) {
        tile *responses = cell->responses + (size_t)(column - rows) * rows;
        for (int row = rows; row-- > 0;) {
            const int own = plan->tile_at[row * plan->side + column];
            tile sum = own < 0 ? (tile){0} : cell->tiles[own], divided = {0};
            for (int number = pivot_number(cell, row) + 1;
                 number < plan->row_start[row + 1] && plan->tiles[number].column < rows; number++)
                subtract_product(&sum, &cell->tiles[number],
                                 &responses[plan->tiles[number].column]);
            subtract_product(&divided, pivot_of(cell, row), &sum);
            responses[row] = divided;
        }
    }
}

INLINE void keep_tiles(const cell_factors *cell) {
    const lanes *from = &cell->tiles->at[0][0].re;
    short_lanes *to = cell->kept->at[0][0];
    for (size_t k = 0; k < tile_count(cell->pattern) * 2 * TILE * TILE; k++)
        to[k] = __builtin_convertvector(from[k], short_lanes);
}

INLINE lanes lengthened(short_lanes x) {
#if LANES == 8 && defined(__AVX512F__) /* gcc would convert each half by itself */
    return _mm512_cvtps_pd(x);
#elif LANES == 4 && defined(__AVX2__)
    return _mm256_cvtps_pd(x);
#else
    return __builtin_convertvector(x, lanes);
#endif
}

INLINE tile factor_tile(const cell_factors *cell, bool is_kept, int number) {
    if (!is_kept)
        return cell->tiles[number];
    tile found;
    for (int i = 0; i < TILE; i++)
        for (int j = 0; j < TILE; j++)
            found.at[i][j] = (complex_lanes){lengthened(cell->kept[number].at[i][j][0]),
                                             lengthened(cell->kept[number].at[i][j][1])};
    return found;
}

INLINE void subtract_action(complex_lanes sum[TILE], const tile *matrix, const complex_lanes *x) {
    for (int k = 0; k < TILE; k++)
        for (int i = 0; i < TILE; i++)
            sum[i] = minus_product(sum[i], matrix->at[i][k], x[k]);
}

/* One row of tiles of x, less a range of that row's tiles times x. Kept columns are left out. */
INLINE void subtract_tiles(const cell_factors *cell, bool is_kept, int row, int first, int end,
                           complex_lanes sum[TILE]) {
    const tile_plan *plans = cell->pattern->tiles;
    for (int i = 0; i < TILE; i++)
        sum[i] = cell->x[TILE * row + i];
    for (int number = first; number < end && plans[number].column < cell->eliminated; number++) {
        const tile one = factor_tile(cell, is_kept, number);
        subtract_action(sum, &one, cell->x + (size_t)TILE * plans[number].column);
    }
}

/* Solves the cell as if the field at its last vertex were zero. That vertex keeps its defect. */
INLINE void substitute(const cell_factors *cell, bool is_kept) {
    const cell_pattern *plan = cell->pattern;
    complex_lanes sum[TILE];
    for (int row = 0; row < plan->side; row++) {
        subtract_tiles(cell, is_kept, row, plan->row_start[row], pivot_number(cell, row), sum);
        memcpy(cell->x + (size_t)TILE * row, sum, sizeof sum);
    }
    for (int row = cell->eliminated; row-- > 0;) {
        complex_lanes solved[TILE] = {0};
        subtract_tiles(cell, is_kept, row, pivot_number(cell, row) + 1, plan->row_start[row + 1],
                       sum);
        const tile pivot = factor_tile(cell, is_kept, pivot_number(cell, row));
        subtract_action(solved, &pivot, sum);
        memcpy(cell->x + (size_t)TILE * row, solved, sizeof solved);
    }
}

INLINE complex_lanes *unknown_of(const cell_factors *cell, int component, int i) {
    return &cell->x[cell->pattern->unknown[component * cell->p + i]];
}

INLINE void add_responses(const cell_factors *cell, const cell_factors *next) {
    const int rows = cell->eliminated;
    for (int k = 0; k < cell->components; k++)
        *unknown_of(cell, k, cell->p - 1) = *unknown_of(next, k, 0);
    const tile *response = cell->responses;
    for (size_t column = rows; column < (size_t)cell->pattern->side; column++)
        for (size_t row = 0; row < (size_t)rows; row++)
            subtract_action(cell->x + TILE * row, response++, cell->x + TILE * column);
}

INLINE cell_factors cell_of(const metric_stage *stage, int batch, const batch_factors *factors,
                            size_t cell) {
    const cell_pattern *plan = &factors->pattern;
    return (cell_factors){
        .pattern = plan,
        .p = stage->mesh->p,
        .components = stage->set->batches[batch].components,
        .eliminated = (int)cell + 1 < stage->mesh->cells ? plan->eliminated : plan->side,
        .tiles = (tile *)factors->tiles,
        .kept = factors->kept ? (short_tile *)factors->kept + cell * tile_count(plan) : NULL,
        .responses = (tile *)factors->responses + cell * response_count(plan),
        .x = (complex_lanes *)factors->unknowns + cell * TILE * plan->side};
}

void FOR_VARIANT(metric_solve)(const metric_stage *stage, const coupling *matrices, int batch,
                               const batch_factors *factors, double *defect) {
    const int p = stage->mesh->p, cells = stage->mesh->cells;
    const size_t first_slot = stage->set->batches[batch].first_slot;
    cell_factors neighbour = {0};
    vertex_matrix passed;
    for (int index = 0; index < cells; index++) {
        const cell_factors cell = cell_of(stage, batch, factors, index);
        if (matrices) {
            assemble(stage, matrices, batch, index * p, &cell, passed);
            factorize(&cell);
            find_responses(&cell);
            if (cell.kept)
                keep_tiles(&cell);
        }
        for (int k = 0; k < cell.components; k++) {
            for (int from = 0; matrices && from < cell.components; from++)
                passed[k][from] = *entry_of(&cell, k, p - 1, from, p - 1);
            for (int i = 0; i < p; i++)
                *unknown_of(&cell, k, i) = row_of(stage, defect, index * p + i)[first_slot + k];
            if (index > 0)
                add_to(unknown_of(&cell, k, 0), *unknown_of(&neighbour, k, p - 1));
        }
        if (cell.kept)
            substitute(&cell, true);
        else
            substitute(&cell, false);
        neighbour = cell;
    }
    for (int index = cells; index-- > 0;) {
        const cell_factors cell = cell_of(stage, batch, factors, index);
        if (index + 1 < cells)
            add_responses(&cell, &neighbour);
        for (int k = 0; k < cell.components; k++)
            for (int i = 0; i < p; i++)
                row_to_fill(stage, defect, index * p + i)[first_slot + k] =
                    *unknown_of(&cell, k, i);
        neighbour = cell;
    }
}
