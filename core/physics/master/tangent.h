/* H2 is the change of the waves to first order in a force's strength delta. So it solves the
 * derivative of y' = A y + b with respect to delta, which is dy' = A dy + dA y + db. */
#ifndef CORE_PHYSICS_MASTER_TANGENT_H
#define CORE_PHYSICS_MASTER_TANGENT_H

#include "slice.h"

/* The slice's second part becomes the derivative of its first. */
plunge_status tangent_init(plunge_slice *slice, plunge_error *error);

/* Finds dA and db. The first part must be assembled at this time already. */
void tangent_assemble(plunge_slice *slice, double time);

/* Puts dA y into the second part's drive. */
void tangent_drive(const plunge_slice *slice, const double *y);

#endif
