/* A stage's whole matrix, with its coupling between l, solved by KLU. It is assembled apart from
 * the kernels, and so is the check on them. */
#ifndef CORE_PHYSICS_TEUKOLSKY_WHOLE_MATRIX_H
#define CORE_PHYSICS_TEUKOLSKY_WHOLE_MATRIX_H

#include "kernels.h"

typedef struct whole_matrix whole_matrix;

/* Call whole_matrix_free, before freeing the arena, even if this fails. */
plunge_status whole_matrix_new(const slice_mesh *mesh, const multipoles *modes, arena *memory,
                               whole_matrix **matrix, plunge_error *error);

/* Adds to psi the continuous field that meets the defect. */
plunge_status whole_matrix_correct(whole_matrix *matrix, const kerr_stage *stage,
                                   const double *defect, double *psi, plunge_error *error);

/* Both do nothing with NULL. */
void whole_matrix_renew_pivots(whole_matrix *matrix);
void whole_matrix_free(whole_matrix *matrix);

#endif
