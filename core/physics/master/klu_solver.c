/* The chain as one sparse matrix with a block for each m, solved by SUNDIALS' KLU. That works in
 * real numbers, so each unknown has two rows. Each cell's R(-1) is an unknown of its own: without
 * it a cell would depend on every cell between it and the particle. */
#include "klu_solver.h"

static int first_value_unknown(const chain *system) {
    return chain_junction(system) + 1;
}

static sunindextype block_size(const chain *system) {
    return 2 * (sunindextype)(first_value_unknown(system) + chain_cell_count(system));
}

/* Writes the matrix row by row. `part` is 0 in a real row and 1 in an imaginary one. */
typedef struct {
    SUNMatrixContent_Sparse matrix;
    sunindextype block_start, entries;
    int part;
    double shift; /* step m phi_rate */
} row_writer;

static void put_part(row_writer *row, int unknown, int part, double value) {
    row->matrix->indexvals[row->entries] = row->block_start + 2 * (sunindextype)unknown + part;
    row->matrix->data[row->entries++] = value;
}

static void put(row_writer *row, int unknown, double value) {
    put_part(row, unknown, row->part, value);
}

static void put_shift(row_writer *row, int unknown) {
    put_part(row, unknown, 1 - row->part, row->part ? -row->shift : row->shift);
}

static bool is_beside_particle(const chain *system, int cell) {
    return cell == chain_first_cell(system, OUTER) || cell == chain_first_cell(system, INNER);
}

static void put_node_row(row_writer *row, const chain *system, int node) {
    const int p = system->p, cell = node / p, i = node % p, first = cell * p, next = first + p;
    const double step = system->step, g = system->g[node];
    for (int j = 0; j < p; j++) {
        const double entry =
            system->transport[i * p + j] * system->c[first + j] + g * system->integral[i * p + j];
        put(row, first + j, (i == j ? system->identity : 0) - step * entry);
    }
    put_shift(row, node);
    put(row, first_value_unknown(system) + cell, -step * g);
    if (cell + 1 < chain_cell_count(system) && !is_beside_particle(system, cell + 1))
        put(row, next, step * system->lift[i] * system->c[next]);
}

static void put_junction_row(row_writer *row, const chain *system) {
    put(row, chain_junction(system), system->identity);
    put_shift(row, chain_junction(system));
    for (int side = 0; side < SIDES; side++) {
        const int beside = chain_first_cell(system, side) * system->p;
        put(row, beside, system->step * system->c[beside]);
    }
}

static void put_value_row(row_writer *row, const chain *system, int cell) {
    const int p = system->p, value = first_value_unknown(system) + cell;
    put(row, value, 1);
    if (is_beside_particle(system, cell)) {
        put(row, chain_junction(system), -1);
        return;
    }
    put(row, value - 1, -1);
    for (int j = 0; j < p; j++)
        put(row, (cell - 1) * p + j, -system->integral[(p - 1) * p + j]);
}

static void fill_matrix(const chain *system, SUNMatrix matrix) {
    row_writer row = {.matrix = SM_CONTENT_S(matrix)};
    row.matrix->indexptrs[0] = 0;
    for (int mode = 0; mode < system->modes; mode++) {
        row.block_start = mode * block_size(system);
        row.shift = system->step * system->m[mode] * system->phi_rate;
        for (int k = 0; k < block_size(system); k++) {
            const int unknown = k / 2;
            row.part = k % 2;
            if (unknown < chain_junction(system))
                put_node_row(&row, system, unknown);
            else if (unknown == chain_junction(system))
                put_junction_row(&row, system);
            else
                put_value_row(&row, system, unknown - first_value_unknown(system));
            row.matrix->indexptrs[row.block_start + k + 1] = row.entries;
        }
    }
}

bool klu_solver_init(sparse_system *sparse, const chain *system) {
    const sunindextype size = system->modes * block_size(system), longest_row = system->p + 3;
    return sparse_init(sparse, size, size * longest_row);
}

bool klu_solver_solve(sparse_system *sparse, const chain *system, double *b) {
    double complex *values = (double complex *)NV_DATA_S(sparse->vector);
    const sunindextype stride = block_size(system) / 2;
    N_VConst(0, sparse->vector);
    for (int mode = 0; mode < system->modes; mode++)
        for (int k = 0; k <= chain_junction(system); k++)
            values[mode * stride + k] = chain_get(system, b, mode, k);

    fill_matrix(system, sparse->matrix);
    if (!sparse_factorize(sparse) || !sparse_solve(sparse))
        return false;
    for (int mode = 0; mode < system->modes; mode++)
        for (int k = 0; k <= chain_junction(system); k++)
            chain_set(system, b, mode, k, values[mode * stride + k]);
    return true;
}
