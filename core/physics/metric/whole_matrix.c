/* An unknown is one component of one mode at one point of the mesh, where a vertex counts once. KLU
 * works in real numbers, so each has two rows. */
#include "whole_matrix.h"

#include <string.h>

plunge_status metric_matrix_init(metric_matrix *self, metric_field *field, plunge_error *error) {
    const mode_set *set = &field->set;
    arena *memory = &field->memory;
    self->field = field;
    self->places = arena_alloc(memory, set->row, sizeof *self->places);
    self->owners = arena_alloc(memory, set->row, sizeof *self->owners);
    self->row_ends = arena_alloc(memory, field->size, sizeof *self->row_ends);
    self->unit = arena_alloc(memory, field->size, sizeof(double));
    self->kept = arena_alloc(memory, field->size, sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (int k = 0; k < set->count; k++)
        for (int component = 0; component < set->modes[k].components; component++) {
            self->owners[self->width] = k;
            self->places[self->width++] = place_in_row(set, &set->modes[k], component);
        }
    return PLUNGE_OK;
}

void metric_matrix_free(metric_matrix *self) {
    sparse_free(&self->sparse);
}

static int point_of(const slice_mesh *mesh, int node) {
    return node - node / mesh->p;
}

static int point_count(const slice_mesh *mesh) {
    return mesh->cells * (mesh->p - 1) + 1;
}

/* The defect of one unknown, summed over the cells that hold its point. */
static double complex defect_at(const metric_matrix *self, int point, int unknown) {
    const metric_field *field = self->field;
    const int span = field->mesh.p - 1;
    double complex sum = 0;
    for (int cell = (point - 1) / span; cell <= point / span && cell < field->mesh.cells; cell++) {
        const double *own = field->defect + (point + cell) * field->set.row + self->places[unknown];
        sum += CMPLX(own[0], own[field->set.lanes]);
    }
    return sum;
}

/* Counts the entry, and stores it if there is a matrix to fill. */
static void put_entry(metric_matrix *self, SUNMatrixContent_Sparse matrix, sunindextype row,
                      sunindextype column, double complex value) {
    const double parts[2][2] = {{creal(value), -cimag(value)}, {cimag(value), creal(value)}};
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++) {
            const sunindextype at = self->row_ends[2 * row + i]++;
            if (matrix) {
                matrix->indexvals[at] = 2 * column + j;
                matrix->data[at] = parts[i][j];
            }
        }
    if (!matrix)
        self->pattern_mark = self->pattern_mark * 31 + (uint64_t)(row * 7919 + column);
}

/* A point acts only on those within one cell of it. So every (2 p - 1)th point can be tried at
 * once, and without spin every mode too. `columns` has the unknown that was tried for each mode. */
static void try_columns(metric_matrix *self, const metric_stage *stage, int first_point,
                        const int *columns, SUNMatrixContent_Sparse matrix) {
    const metric_field *field = self->field;
    const int p = field->mesh.p, period = 2 * p - 1;
    memset(self->unit, 0, field->size * sizeof *self->unit);
    for (int node = 0; node < mesh_nodes(&field->mesh); node++)
        for (int k = 0;
             point_of(&field->mesh, node) % period == first_point && k < field->set.count; k++)
            if (columns[k] >= 0)
                self->unit[node * field->set.row + self->places[columns[k]]] = 1;
    field_find_defect(field, stage, self->unit);
    for (int point = 0; point < point_count(&field->mesh); point++) {
        const int tried = point + p - 1 - (point + p - 1 + period - first_point) % period;
        for (int unknown = 0; unknown < self->width; unknown++) {
            const double complex value = -defect_at(self, point, unknown);
            if (value != 0)
                put_entry(self, matrix, (sunindextype)point * self->width + unknown,
                          (sunindextype)tried * self->width + columns[self->owners[unknown]],
                          value);
        }
    }
}

static void find_entries(metric_matrix *self, metric_stage stage, SUNMatrixContent_Sparse matrix) {
    const mode_set *set = &self->field->set;
    const bool has_spin = self->field->equation.on_grid;
    stage.per_step = 0;
    for (int trial = 0; trial < (has_spin ? self->width : EVEN_COMPONENTS); trial++) {
        int columns[set->count];
        for (int k = 0, first = 0; k < set->count; first += set->modes[k++].components)
            columns[k] = has_spin ? trial : trial < set->modes[k].components ? first + trial : -1;
        for (int point = 0; point < 2 * stage.mesh->p - 1; point++)
            try_columns(self, &stage, point, columns, matrix);
    }
}

/* KLU's analysis is kept while the pattern stays the same. */
static plunge_status factorize(metric_matrix *self, const metric_stage *stage,
                               plunge_error *error) {
    const sunindextype rows = 2 * (sunindextype)point_count(stage->mesh) * self->width;
    const uint64_t last_mark = self->pattern_mark;
    self->pattern_mark = 1;
    memset(self->row_ends, 0, rows * sizeof *self->row_ends);
    find_entries(self, *stage, NULL);
    sunindextype entries = 0;
    for (sunindextype row = 0; row < rows; row++) {
        const sunindextype length = self->row_ends[row];
        self->row_ends[row] = entries;
        entries += length;
    }
    if (self->pattern_mark != last_mark) {
        sparse_free(&self->sparse);
        if (!sparse_init(&self->sparse, rows, entries))
            return PLUNGE_NO_MEMORY(error);
        self->sparse.needs_pivots = true;
    }
    SUNMatrixContent_Sparse matrix = SM_CONTENT_S(self->sparse.matrix);
    memcpy(matrix->indexptrs, self->row_ends, rows * sizeof *self->row_ends);
    matrix->indexptrs[rows] = entries;
    find_entries(self, *stage, matrix);
    return sparse_factorize(&self->sparse)
               ? PLUNGE_OK
               : PLUNGE_FAIL(error, "KLU met a singular matrix, or ran out of memory");
}

plunge_status metric_matrix_solve(metric_matrix *self, const metric_stage *stage, bool is_new_stage,
                                  plunge_error *error) {
    const metric_field *field = self->field;
    if (is_new_stage) {
        memcpy(self->kept, field->defect, field->size * sizeof *self->kept);
        PLUNGE_TRY(factorize(self, stage, error));
        memcpy(field->defect, self->kept, field->size * sizeof *self->kept);
    }
    double complex *vector = (double complex *)NV_DATA_S(self->sparse.vector);
    for (int point = 0; point < point_count(&field->mesh); point++)
        for (int unknown = 0; unknown < self->width; unknown++)
            vector[point * self->width + unknown] = defect_at(self, point, unknown);
    if (!sparse_solve(&self->sparse))
        return PLUNGE_FAIL(error, "KLU met a singular matrix");
    for (int node = 0; node < mesh_nodes(&field->mesh); node++)
        for (int unknown = 0; unknown < self->width; unknown++) {
            const double complex value =
                vector[point_of(&field->mesh, node) * self->width + unknown];
            double *own = field->defect + node * field->set.row + self->places[unknown];
            own[0] = creal(value);
            own[field->set.lanes] = cimag(value);
        }
    return PLUNGE_OK;
}
