/* Gaussian elimination along the chain of cells, for each l by itself. It does not pivot, since
 * that would lose the weak modes' digits. A cell passes what is left of its last node to the next.
 *
 * A cell's matrix is alpha_i delta_ij + beta_i D_ij + D_ji delta_j + sum_q D_qi gamma_q D_qj, where
 * body = alpha psi + beta v and flux = delta psi + gamma v, and the body includes the momentum's
 * dot. Its factors lie column by column, with the pivots inverted. */
#include "rows.h"

enum { TILE = 4 }; /* entries that are summed together, in registers */

/* The last term of the matrix is plain + inertia_ll moving, since gamma is linear in M. */
typedef struct {
    size_t stride;
    double *plain, *moving;
    double *derivative; /* with padded rows */
} stiffness;

INLINE stiffness stiffness_in_scratch(const kerr_stage *stage) {
    const size_t p = stage->mesh->p, stride = (p + LANES - 1) / LANES * LANES;
    double *first = stage->scratch + 2 * (size_t)SCRATCH_MARGIN + 4 * p * stage->modes->width;
    const stiffness parts = {.stride = stride,
                             .plain = first,
                             .moving = first + p * stride,
                             .derivative = first + 2 * p * stride};
    for (size_t i = 0; i < p; i++)
        for (size_t j = 0; j < stride; j++)
            parts.derivative[i * stride + j] = j < p ? stage->mesh->derivative[i * p + j] : 0;
    return parts;
}

INLINE void stiffness_rows(int rows, int p, int first_row, size_t column, const double (*gamma)[2],
                           stiffness parts) {
    lanes plain[TILE] = {0}, moving[TILE] = {0};
    for (int q = 0; q < p; q++) {
        const double *D = parts.derivative + q * parts.stride;
        const lanes right = lanes_at(D + column), plain_right = gamma[q][0] * right,
                    moving_right = gamma[q][1] * right;
        for (int i = 0; i < rows; i++) {
            plain[i] += D[first_row + i] * plain_right;
            moving[i] += D[first_row + i] * moving_right;
        }
    }
    for (int i = 0; i < rows; i++) {
        *(lanes *)(parts.plain + (first_row + i) * parts.stride + column) = plain[i];
        *(lanes *)(parts.moving + (first_row + i) * parts.stride + column) = moving[i];
    }
}

INLINE void find_stiffness(int p, const node_terms *terms, stiffness parts) {
    double gamma[PLUNGE_MAX_NODES][2];
    for (int q = 0; q < p; q++) {
        const node_terms *at = &terms[q];
        gamma[q][1] = -at->W_w * at->w_per_J;
        gamma[q][0] = at->W_C_per_J + 2 * at->W_w * at->B_per_J + at->M * gamma[q][1];
    }
    for (size_t column = 0; column < parts.stride; column += LANES) {
        int i = 0;
        for (; i + TILE <= p; i += TILE)
            stiffness_rows(TILE, p, i, column, (const double(*)[2])gamma, parts);
        for (; i < p; i++)
            stiffness_rows(1, p, i, column, (const double(*)[2])gamma, parts);
    }
}

/* The filter's share of the matrix, but for the frame's turning, which the passes make up for. */
INLINE void add_filter(const kerr_stage *stage, int cell, stiffness parts) {
    const slice_mesh *mesh = stage->mesh;
    const int p = mesh->p;
    double ripple_rate[PLUNGE_MAX_NODES]; /* ripple . u, for a unit psi at each node */
    for (int j = 0; j < p; j++)
        ripple_rate[j] = creal(stage->sigma) * stage->ripple[j];
    for (int q = 0; q < p; q++)
        for (int j = 0; j < p; j++)
            ripple_rate[j] -=
                stage->ripple[q] * stage->terms[cell * p + q].w_per_J * mesh->derivative[q * p + j];
    const double damping = ripple_damping(stage, cell);
    for (int i = 0; i < p; i++)
        for (int j = 0; j < p; j++)
            parts.plain[i * parts.stride + j] += damping * stage->ripple[i] * ripple_rate[j];
}

/* One block's matrix on one cell. */
typedef struct {
    int p;
    stiffness parts;
    lanes inertia;
    complex_lanes alpha[PLUNGE_MAX_NODES], beta[PLUNGE_MAX_NODES], delta[PLUNGE_MAX_NODES];
} cell_matrix;

INLINE void describe_matrix(const kerr_stage *stage, const node_terms *terms, size_t block,
                            cell_matrix *matrix) {
    const multipoles *modes = stage->modes;
    const lanes twist = lanes_at(modes->twist.bands[REACH] + block),
                Lambda = lanes_at(modes->Lambda + block);
    const complex_lanes sigma = in_all_lanes(stage->sigma), none = real_lanes(0);
    matrix->inertia = lanes_at(modes->inertia.bands[REACH] + block);
    for (int i = 0; i < matrix->p; i++) {
        const node_terms *at = &terms[i];
        const lanes M = at->M + matrix->inertia;
        complex_lanes per_u = plus_scaled(in_all_lanes(at->weight_G), at->weight * M, sigma);
        per_u.im += at->weight * twist;
        matrix->alpha[i] = plus_product(in_all_lanes(at->weight_V), per_u, sigma);
        matrix->alpha[i].re += at->weight * Lambda;
        matrix->beta[i] =
            minus(plus(in_all_lanes(at->W_K), scaled(at->W_B, sigma)), scaled(at->w_per_J, per_u));
        matrix->delta[i] =
            plus_scaled(minus(none, in_all_lanes(at->W_K)), at->W_w * M - at->W_B, sigma);
    }
}

/* All but alpha. */
INLINE complex_lanes entry_of(const cell_matrix *matrix, size_t i, size_t j) {
    const stiffness *parts = &matrix->parts;
    const size_t at = i * parts->stride + j;
    const double D_ij = parts->derivative[at], D_ji = parts->derivative[j * parts->stride + i];
    const lanes stiff = parts->plain[at] + parts->moving[at] * matrix->inertia;
    return (complex_lanes){stiff + D_ij * matrix->beta[i].re + D_ji * matrix->delta[j].re,
                           D_ij * matrix->beta[i].im + D_ji * matrix->delta[j].im};
}

/* Crout's method: `count` entries of U along row k, from column j on. */
INLINE void find_upper(int count, const cell_matrix *matrix, size_t k, size_t j,
                       complex_lanes *factors) {
    const size_t p = matrix->p;
    complex_lanes sums[TILE];
    for (int n = 0; n < count; n++)
        sums[n] = entry_of(matrix, k, j + n);
    for (size_t q = 0; q < k; q++)
        for (int n = 0; n < count; n++)
            sums[n] = minus_product(sums[n], factors[q * p + k], factors[(j + n) * p + q]);
    for (int n = 0; n < count; n++)
        factors[(j + n) * p + k] = sums[n];
}

/* And of L down column k, from row i on. */
INLINE void find_lower(int count, const cell_matrix *matrix, size_t k, size_t i,
                       complex_lanes *factors) {
    const size_t p = matrix->p;
    complex_lanes sums[TILE];
    for (int n = 0; n < count; n++)
        sums[n] = entry_of(matrix, i + n, k);
    for (size_t q = 0; q < k; q++)
        for (int n = 0; n < count; n++)
            sums[n] = minus_product(sums[n], factors[k * p + q], factors[q * p + i + n]);
    for (int n = 0; n < count; n++)
        factors[k * p + i + n] = times(sums[n], factors[k * p + k]);
}

/* Calls one of those two on the entries from `first` to the edge, in tiles of a fixed size. */
#define IN_TILES(find, first)                                                                      \
    do {                                                                                           \
        size_t next = (first);                                                                     \
        for (; next + TILE <= p; next += TILE)                                                     \
            find(TILE, matrix, k, next, factors);                                                  \
        if (p - next == 3)                                                                         \
            find(3, matrix, k, next, factors);                                                     \
        else if (p - next == 2)                                                                    \
            find(2, matrix, k, next, factors);                                                     \
        else if (p - next == 1)                                                                    \
            find(1, matrix, k, next, factors);                                                     \
    } while (0)

/* The last pivot is left as it is, for the next cell to add to. */
INLINE void eliminate(const cell_matrix *matrix, complex_lanes *factors) {
    const size_t p = matrix->p;
    for (size_t k = 0; k < p; k++) {
        IN_TILES(find_upper, k);
        const complex_lanes pivot = plus(factors[k * p + k], matrix->alpha[k]);
        factors[k * p + k] = k + 1 < p ? reciprocal(pivot) : pivot;
        IN_TILES(find_lower, k + 1);
    }
}

INLINE size_t factors_offset(const slice_mesh *mesh, size_t block, int cell) {
    return (block / LANES * mesh->cells + cell) * mesh->p * mesh->p;
}

void FOR_VARIANT(kerr_factorize)(const kerr_stage *stage, double *factors) {
    const slice_mesh *mesh = stage->mesh;
    cell_matrix matrix;
    matrix.p = mesh->p;
    matrix.parts = stiffness_in_scratch(stage);
    for (int cell = 0; cell < mesh->cells; cell++) {
        const node_terms *terms = stage->terms + (size_t)cell * mesh->p;
        find_stiffness(mesh->p, terms, matrix.parts);
        if (stage->ripple)
            add_filter(stage, cell, matrix.parts);
        for (int block = 0; block < stage->modes->width; block += LANES) {
            complex_lanes *own = (complex_lanes *)factors + factors_offset(mesh, block, cell);
            describe_matrix(stage, terms, block, &matrix);
            if (cell > 0)
                matrix.alpha[0] = plus(matrix.alpha[0], own[-1]);
            eliminate(&matrix, own);
        }
    }
}

/* x becomes L^-1 x. Two columns at a time halve the traffic to x. */
INLINE void substitute_forwards(size_t p, const complex_lanes *factors, complex_lanes *restrict x) {
    for (size_t k = 0; k + 1 < p; k += 2) {
        const complex_lanes *column = factors + k * p, first = x[k];
        const complex_lanes second = x[k + 1] = minus_product(x[k + 1], column[k + 1], first);
        for (size_t i = k + 2; i < p; i++)
            x[i] = minus_product(minus_product(x[i], column[i], first), column[p + i], second);
    }
}

/* x becomes U^-1 x, where its last entry is solved for already. */
INLINE void substitute_backwards(int p, const complex_lanes *factors, complex_lanes *restrict x) {
    for (int k = p - 1; k > 0; k -= 2) {
        const complex_lanes *column = factors + (size_t)k * p, *before = column - p;
        const complex_lanes first = x[k] = k == p - 1 ? x[k] : times(x[k], column[k]);
        const complex_lanes second = x[k - 1] =
            times(minus_product(x[k - 1], column[k - 1], first), before[k - 1]);
        for (int i = k - 2; i >= 0; i--)
            x[i] = minus_product(minus_product(x[i], column[i], first), before[i], second);
    }
    if (p % 2)
        x[0] = times(x[0], factors[0]);
}

INLINE void correct_block(const slice_mesh *mesh, size_t width, const complex_lanes *factors,
                          double *defect, double *psi, lanes sums[2]) {
    const size_t p = mesh->p, row = 2 * width;
    complex_lanes x[PLUNGE_MAX_NODES], passed = real_lanes(0);
    for (size_t cell = 0; cell < (size_t)mesh->cells; cell++) {
        double *own = defect + cell * p * row;
        x[0] = plus(load(own, width), passed);
        for (size_t i = 1; i < p; i++)
            x[i] = load(own + i * row, width);
        substitute_forwards(p, factors + cell * p * p, x);
        for (size_t i = 0; i < p; i++)
            store(own + i * row, width, passed = x[i]);
    }
    passed = times(passed, reciprocal(factors[mesh->cells * p * p - 1]));
    for (size_t cell = mesh->cells; cell-- > 0;) {
        const size_t first = cell * p * row;
        for (size_t i = 0; i + 1 < p; i++)
            x[i] = load(defect + first + i * row, width);
        x[p - 1] = passed;
        substitute_backwards((int)p, factors + cell * p * p, x);
        passed = x[0];
        for (size_t i = 0; i < p; i++) {
            const complex_lanes value = plus(load(psi + first + i * row, width), x[i]);
            store(psi + first + i * row, width, value);
            store(defect + first + i * row, width, x[i]);
            sums[0] += x[i].re * x[i].re + x[i].im * x[i].im;
            sums[1] += value.re * value.re + value.im * value.im;
        }
    }
}

squares FOR_VARIANT(kerr_correct)(const kerr_stage *stage, const double *factors, double *defect,
                                  double *psi) {
    lanes sums[2] = {0};
    for (int block = 0; block < stage->modes->width; block += LANES)
        correct_block(stage->mesh, stage->modes->width,
                      (const complex_lanes *)factors + factors_offset(stage->mesh, block, 0),
                      defect + block, psi + block, sums);
    squares total = {0};
    for (int lane = 0; lane < LANES; lane++) {
        total.change += sums[0][lane];
        total.size += sums[1][lane];
    }
    return total;
}
