/* Linear least squares, by the singular value decomposition. */
#include "core/common/arena.h"

#include <plunge/fits.h>

#include <float.h>
#include <gsl/gsl_linalg.h>
#include <math.h>

/* With the columns scaled to a like size, design = U S V^T D, and its pseudo-inverse is
 * D^-1 V S^-1 U^T. Singular values that are lost in rounding are left out. */
static plunge_status invert(arena *memory, const double *design, size_t rows, size_t columns,
                            double *inverse, plunge_error *error) {
    double *u = arena_copy(memory, design, rows * columns * sizeof *u);
    double *v = arena_alloc(memory, columns * columns, sizeof *v);
    double *singular = arena_alloc(memory, 3 * columns, sizeof *singular);
    if (!u || !v || !singular)
        return PLUNGE_NO_MEMORY(error);
    double *scales = singular + columns;
    gsl_matrix_view U = gsl_matrix_view_array(u, rows, columns);
    gsl_matrix_view V = gsl_matrix_view_array(v, columns, columns);
    gsl_vector_view S = gsl_vector_view_array(singular, columns);
    gsl_vector_view D = gsl_vector_view_array(scales, columns);
    gsl_vector_view work = gsl_vector_view_array(scales + columns, columns);
    if (gsl_linalg_balance_columns(&U.matrix, &D.vector) != GSL_SUCCESS ||
        gsl_linalg_SV_decomp(&U.matrix, &V.matrix, &S.vector, &work.vector) != GSL_SUCCESS)
        return PLUNGE_FAIL(error, "a least-squares fit did not converge");

    for (size_t j = 0; j < columns; j++)
        for (size_t i = 0; i < rows; i++) {
            double sum = 0;
            for (size_t k = 0; k < columns && singular[k] > DBL_EPSILON * singular[0]; k++)
                sum += v[j * columns + k] * u[i * columns + k] / singular[k];
            inverse[j * rows + i] = sum / scales[j];
        }
    return PLUNGE_OK;
}

plunge_status plunge_pseudo_inverse(const double *design, size_t rows, size_t columns,
                                    double *inverse, plunge_error *error) {
    if (columns == 0 || rows < columns)
        return PLUNGE_FAIL(error, "cannot fit %zu terms to %zu values", columns, rows);
    for (size_t k = 0; k < rows * columns; k++)
        if (!isfinite(design[k]))
            return PLUNGE_FAIL(error, "a least-squares fit has a term that is not finite");
    arena memory = {0};
    const plunge_status status = invert(&memory, design, rows, columns, inverse, error);
    arena_free(&memory);
    return status;
}
