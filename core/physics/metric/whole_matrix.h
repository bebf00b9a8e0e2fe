/* A stage's whole matrix, with its coupling between l, solved by KLU.
 *
 * The matrix is read off the defects of unit fields. So it shares nothing with the tuned path's
 * assembly and elimination, and checks both. */
#ifndef CORE_PHYSICS_METRIC_WHOLE_MATRIX_H
#define CORE_PHYSICS_METRIC_WHOLE_MATRIX_H

#include "core/numerics/stepping/sparse.h"
#include "field.h"

typedef struct {
    const metric_field *field;
    sparse_system sparse;
    int width;              /* complex unknowns at one point of the mesh */
    size_t *places;         /* of each of those in a row */
    int *owners;            /* and its mode */
    sunindextype *row_ends; /* while the matrix is counted and filled */
    uint64_t pattern_mark;  /* which changes when the pattern does */
    double *unit, *kept;    /* room for two fields */
} metric_matrix;

plunge_status metric_matrix_init(metric_matrix *self, metric_field *field, plunge_error *error);
void metric_matrix_free(metric_matrix *self);

/* Overwrites the field's defect with the correction that meets it. */
plunge_status metric_matrix_solve(metric_matrix *self, const metric_stage *stage, bool is_new_stage,
                                  plunge_error *error);

#endif
