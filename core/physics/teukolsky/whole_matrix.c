/* An unknown is one l at one point of the mesh, where a vertex counts once. KLU works in real
 * numbers, so each has two rows. */
#include "whole_matrix.h"

#include "core/numerics/stepping/sparse.h"

#include <string.h>

/* Pivoting loses the weak multipoles' digits, and refining the solution wins them back. */
enum { REFINEMENTS = 2 };

struct whole_matrix {
    sparse_system sparse;
    int cells; /* for which the pattern was made */
    double *right_side, *solution;
};

plunge_status whole_matrix_new(const slice_mesh *mesh, const multipoles *modes, arena *memory,
                               whole_matrix **matrix, plunge_error *error) {
    whole_matrix *self = *matrix = arena_alloc(memory, 1, sizeof *self);
    if (!self)
        return PLUNGE_NO_MEMORY(error);
    const size_t rows = 2 * (size_t)mesh_nodes(mesh) * modes->count;
    self->right_side = arena_alloc(memory, rows, sizeof(double));
    self->solution = arena_alloc(memory, rows, sizeof(double));
    return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

void whole_matrix_renew_pivots(whole_matrix *matrix) {
    if (matrix)
        matrix->sparse.needs_pivots = true;
}

void whole_matrix_free(whole_matrix *matrix) {
    if (matrix)
        sparse_free(&matrix->sparse);
}

/* What a unit psi of multipole k + d at node j of a cell adds to u, the flux and the body of
 * multipole k at its node q, as slice/weak_form.h defines them. */
typedef struct {
    double complex u, flux, body;
} response;

static response response_at(const kerr_stage *stage, int cell, int q, int j, int k, int d) {
    const slice_mesh *mesh = stage->mesh;
    const multipoles *modes = stage->modes;
    const node_terms *at = &stage->terms[cell * mesh->p + q];
    const double own = d == 0, psi = q == j, v = mesh->derivative[q * mesh->p + j];
    const double complex u = stage->sigma * psi - at->w_per_J * v;
    const double complex P =
        (own * at->M + modes->inertia.bands[REACH + d][k]) * u + own * at->B_per_J * v;
    return (response){.u = own * u,
                      .flux = at->W_w * P + own * (at->W_C_per_J * v - at->W_B * u - at->W_K * psi),
                      .body = at->weight *
                                  (stage->sigma * P + I * modes->twist.bands[REACH + d][k] * u) +
                              own * (at->weight_G * u + at->W_K * v +
                                     (at->weight_V + at->weight * modes->Lambda[k]) * psi)};
}

/* What the cells that hold both points add to their entry. */
static double complex entry_between(const kerr_stage *stage, int point, int other, int k, int d) {
    const int p = stage->mesh->p;
    double complex sum = 0;
    for (int cell = (point - 1) / (p - 1); cell <= point / (p - 1) && cell < stage->mesh->cells;
         cell++) {
        const int i = point - cell * (p - 1), j = other - cell * (p - 1);
        if (j < 0 || j >= p)
            continue;
        sum += response_at(stage, cell, i, j, k, d).body;
        for (int q = 0; q < p; q++) {
            const response at = response_at(stage, cell, q, j, k, d);
            sum += stage->mesh->derivative[q * p + i] * at.flux;
            if (stage->ripple)
                sum += ripple_damping(stage, cell) * stage->ripple[i] * stage->ripple[q] * at.u;
        }
    }
    return sum;
}

static int last_point(const slice_mesh *mesh) {
    return mesh->cells * (mesh->p - 1);
}

/* Writes the real row of one unknown, and then its imaginary row. */
static void put_rows(const kerr_stage *stage, SUNMatrixContent_Sparse matrix, int point, int k) {
    const int count = stage->modes->count, span = stage->mesh->p - 1,
              reach = stage->modes->s == 0 ? 1 : REACH;
    const int first = (point - 1) / span * span, next_vertex = (point / span + 1) * span;
    const sunindextype row = 2 * ((sunindextype)point * count + k), start = matrix->indexptrs[row];
    sunindextype end = start;
    for (int other = first; other <= next_vertex && other <= last_point(stage->mesh); other++)
        for (int d = k < reach ? -k : -reach; d <= reach && k + d < count; d++) {
            const double complex entry = entry_between(stage, point, other, k, d);
            for (int part = 0; part < 2; part++, end++) {
                matrix->indexvals[end] = 2 * ((sunindextype)other * count + k + d) + part;
                matrix->data[end] = part ? -cimag(entry) : creal(entry);
            }
        }
    const sunindextype length = end - start;
    memcpy(matrix->indexvals + end, matrix->indexvals + start, length * sizeof *matrix->indexvals);
    for (sunindextype n = 0; n < length; n += 2) {
        matrix->data[end + n] = -matrix->data[start + n + 1];
        matrix->data[end + n + 1] = matrix->data[start + n];
    }
    matrix->indexptrs[row + 1] = end;
    matrix->indexptrs[row + 2] = end + length;
}

static plunge_status factorize(whole_matrix *self, const kerr_stage *stage, plunge_error *error) {
    const slice_mesh *mesh = stage->mesh;
    const int count = stage->modes->count;
    if (self->cells != mesh->cells) {
        const sunindextype entries =
            4 * (sunindextype)mesh->cells * mesh->p * mesh->p * count * BANDS;
        sparse_free(&self->sparse);
        if (!sparse_init(&self->sparse, 2 * (sunindextype)(last_point(mesh) + 1) * count, entries))
            return PLUNGE_NO_MEMORY(error);
        self->sparse.needs_pivots = true;
        self->cells = mesh->cells;
    }
    SM_INDEXPTRS_S(self->sparse.matrix)[0] = 0;
    for (int point = 0; point <= last_point(mesh); point++)
        for (int k = 0; k < count; k++)
            put_rows(stage, SM_CONTENT_S(self->sparse.matrix), point, k);
    return sparse_factorize(&self->sparse)
               ? PLUNGE_OK
               : PLUNGE_FAIL(error, "the linear solver met a singular matrix");
}

static bool solve_and_refine(whole_matrix *self) {
    SUNMatrixContent_Sparse matrix = SM_CONTENT_S(self->sparse.matrix);
    double *vector = NV_DATA_S(self->sparse.vector);
    memset(self->solution, 0, matrix->M * sizeof *self->solution);
    for (int pass = 0; pass <= REFINEMENTS; pass++) {
        for (sunindextype row = 0; row < matrix->M; row++) {
            vector[row] = self->right_side[row];
            for (sunindextype n = matrix->indexptrs[row]; n < matrix->indexptrs[row + 1]; n++)
                vector[row] -= matrix->data[n] * self->solution[matrix->indexvals[n]];
        }
        if (!sparse_solve(&self->sparse))
            return false;
        for (sunindextype row = 0; row < matrix->M; row++)
            self->solution[row] += vector[row];
    }
    return true;
}

/* The row of the matrix that belongs to a number of a field. Padding has none. */
static size_t row_of(const kerr_stage *stage, int node, int k, int part) {
    const int point = node - node / stage->mesh->p;
    return 2 * ((size_t)point * stage->modes->count + k) + part;
}

plunge_status whole_matrix_correct(whole_matrix *matrix, const kerr_stage *stage,
                                   const double *defect, double *psi, plunge_error *error) {
    PLUNGE_TRY(factorize(matrix, stage, error));
    const int nodes = mesh_nodes(stage->mesh), count = stage->modes->count;
    const size_t width = stage->modes->width;
    memset(matrix->right_side, 0, 2 * (size_t)nodes * count * sizeof(double));
    for (int half_row = 0; half_row < 2 * nodes; half_row++)
        for (int k = 0; k < count; k++)
            matrix->right_side[row_of(stage, half_row / 2, k, half_row % 2)] +=
                defect[half_row * width + k];
    if (!solve_and_refine(matrix))
        return PLUNGE_FAIL(error, "the linear solver met a singular matrix");
    for (int half_row = 0; half_row < 2 * nodes; half_row++)
        for (int k = 0; k < count; k++)
            psi[half_row * width + k] +=
                matrix->solution[row_of(stage, half_row / 2, k, half_row % 2)];
    return PLUNGE_OK;
}
