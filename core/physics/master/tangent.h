/* The equation linearised in delta: with d for the derivative, dy' = A dy + dA y + db. */
#ifndef CORE_PHYSICS_MASTER_TANGENT_H
#define CORE_PHYSICS_MASTER_TANGENT_H

#include "slice.h"

/* The slice's second part becomes the derivative of its first. */
plunge_status tangent_init(plunge_slice *slice, plunge_error *error);

/* Follows the first part, once that is assembled. */
void tangent_assemble(plunge_slice *slice, double time);

/* Fills the second part's drive. */
void tangent_drive(const plunge_slice *slice, const double *y);

#endif
